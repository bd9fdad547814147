import numpy as np
import pytest

import tlsynth
from tlsynth.report.summary import summarise
from tlsynth.synthesis.catalogue import family_of

F0 = 1e8
E12 = {10, 12, 15, 18, 22, 27, 33, 39, 47, 56, 68, 82}


def ratings(design):
    return next(table for table in summarise(design).tables if table.key == "ratings").records()


@pytest.mark.parametrize(
    ("family", "settings"),
    [
        ("wilkinson", {"z0": 75, "split_db": 2}),
        ("wilkinson", {"ways": 3, "sections": 2}),
        ("wilkinson", {"ways": 3, "form": "tree"}),
        ("gysel", {"ways": 3}),
        ("divider", {}),
        ("divider", {"ways": 4}),
        ("combiner", {}),
        ("lumped_coupler", {"coupling_db": 10}),
        ("quadrature", {}),
    ],
)
def test_values_are_standard_and_the_closed_form_has_them(family, settings):
    exact, design = (getattr(tlsynth, family)(f0=F0, series=series, **settings) for series in (None, "e12"))
    assert design.circuit != exact.circuit and "series" not in exact.spec
    for before, after in zip(exact.circuit.parts, design.circuit.parts, strict=True):
        if isinstance(after.element, tlsynth.Resistor | tlsynth.Capacitor):
            wanted, value = (next(iter(vars(part.element).values())) for part in (before, after))
            assert round(value / 10 ** np.floor(np.log10(value) - 1), 9) in E12
            assert value == pytest.approx(wanted, rel=0.23)
    f = F0 * np.array([0.8, 1.0, 1.3])
    np.testing.assert_allclose(family_of(design).closed_form(design, f).s, design.s(f), atol=1e-9)


@pytest.mark.parametrize(
    ("design", "output_failed", "input_failed"),
    [
        (tlsynth.wilkinson(f0=F0, power=100), 25, 25),
        (tlsynth.gysel(f0=F0, power=100), 12.5, 12.5),
        (tlsynth.wilkinson(f0=F0, ways=4, power=100), 25 * (3 / 4) ** 2, 25 * (3 / 4) ** 2),
        (tlsynth.divider(f0=F0, degrees=0.01, power=100), 25, 25),
        (tlsynth.combiner(f0=F0, degrees=0.01, power=100), 0, 25),
    ],
)
def test_a_resistors_heat_is_the_textbooks(design, output_failed, input_failed):
    for row in ratings(design):
        assert list(row.values())[1:] == pytest.approx([0, output_failed, input_failed], abs=1e-3)


def test_a_coupler_lists_its_capacitors_voltages():
    across_input = ratings(tlsynth.lumped_coupler(coupling_db=10, f0=F0, power=50))[2]
    assert across_input["voltage_v"] == pytest.approx(50)  # to the isolated port, which is at rest
    assert across_input["current_a"] == pytest.approx(1 / 3)


def test_the_command_line(run):
    words = "gysel --f0 1GHz --split 3 --series E96 --power 1kW --no-report --json"
    result = run(*words.split()).json
    assert result["validation"]["status"] == "passed"
    assert [row["resistance_ohm"] for row in result["elements"] if row["kind"] == "resistor"] == [35.7, 69.8]
    assert len(result["ratings"]) == 2
    assert "--series must be" in run("quadrature", "--f0", "1GHz", "--series", "E7").refusal
