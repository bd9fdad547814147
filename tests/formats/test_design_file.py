import json
from dataclasses import fields, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tlsynth
from support.circuits import F0, line_s, one_line, random_array, random_circuit
from support.fuzzing import fuzz
from support.paths import DATA
from tlsynth import Design
from tlsynth.base.errors import InputError
from tlsynth.circuit import Board, Circuit, CoupledLines, CoupledLoss, Line, Loss, LumpedLoss, Strips
from tlsynth.formats.design_file import VERSION, design_text, parse_design, schema
from tlsynth.report.answers import answers_of
from tlsynth.report.summary import summarise

SAMPLES = DATA / "designs"


def design_with_everything(version=VERSION):
    """A value in every field that `version` has."""
    roughness = 1e-6 if version >= 2 else 0.0
    winding = LumpedLoss(0.5, [[1e10, 0.5, 1e18]], 1e-13) if version >= 2 else None
    circuit = Circuit(["radio", "antenna"])
    circuit.add(Line(50, 1e-9, Loss(F0, 0.01, 0.02, roughness * 5e5)), "radio", "a")
    pair = CoupledLines.of_even_odd(70, 36, 2.5e-10)
    loss = CoupledLoss(F0, np.eye(2), 1e-3 * np.eye(2), roughness * 5e5)
    strips = Strips((1e-3, 1e-3), (2e-4,))
    circuit.add(CoupledLines(pair.inductance, pair.capacitance, pair.length, strips, loss), *"abc", "antenna")
    circuit.add(random_array(2, points=3), "b", "c")
    circuit.add(tlsynth.Resistor(100), "b", "c")
    circuit.add(tlsynth.Inductor(1e-8, winding), "b", "0")
    circuit.add(tlsynth.Capacitor(1e-12), "c", "0")
    return Design(
        circuit,
        F0,
        spec={"nested": [1, 2.5, None, {"ok": True}]},
        name='Ω "quoted"\n',
        load=random_array(1, points=3),
        board=Board(4.4, 1.6e-3, 35e-6, 0.02, min_feature=1e-4, name="FR4", roughness=roughness),
        notes=("a note",),
        warnings=("a warning",),
        shortfall="missed",
    )


@pytest.mark.parametrize("seed", [None, *range(10)])
def test_round_trip_is_exact(seed, tmp_path):
    design = design_with_everything() if seed is None else Design(random_circuit(seed), F0)
    design.save(tmp_path / "d.json")
    loaded = tlsynth.load(tmp_path / "d.json")
    assert loaded == design
    assert design_text(loaded) == design_text(design)
    assert np.array_equal(loaded.s(), design.s())


@pytest.mark.parametrize("version", range(1, VERSION + 1))
def test_every_released_version_opens_whole(version):
    loaded, built = tlsynth.load(SAMPLES / f"v{version}_everything.json"), design_with_everything(version)
    assert replace(loaded, circuit=built.circuit, load=built.load) == built
    assert [part[::2] for part in loaded.circuit.parts] == [part[::2] for part in built.circuit.parts]
    assert np.abs(loaded.s(loaded=True) - built.s(loaded=True)).max() < 1e-12
    line = tlsynth.load(SAMPLES / f"v{version}_line.json")
    assert np.abs(line.s(F0) - line_s(75, np.pi / 2)).max() < 1e-14


RELEASED_S = json.loads((SAMPLES / "v1_s_at_f0.json").read_text())


@pytest.mark.parametrize("family", RELEASED_S)
def test_each_family_of_version_1_is_whole_and_solves_as_its_release_did(family):
    path = SAMPLES / "v1_families" / f"{family}.json"
    design = tlsynth.load(path)
    real, imaginary = np.array(RELEASED_S[family])
    assert np.abs(design.s(design.f0)[0] - real - 1j * imaginary).max() < 1e-11
    saved = dict(leaves(json.loads(design_text(design))))
    lost = [place for place, value in leaves(json.loads(path.read_text())) if saved.get(place, ...) != value]
    assert lost == [("version",)]
    assert summarise(design).figures
    assert answers_of(design, tlsynth.validate(design, points=3))[0].reply == "yes"


def test_a_version_1_loss_stated_away_from_f0_gives_the_same_s_at_f0():
    content = json.loads((SAMPLES / "v1_line.json").read_text())
    content["elements"][0] |= {"z0": 50, "loss": {"frequency": F0 / 4, "conductor": 0.01, "dielectric": 0.02}}
    nepers = 0.01 * 2 + 0.02 * 4
    assert parse_design(json.dumps(content)).s(F0)[0, 1, 0] == pytest.approx(-1j * np.exp(-nepers), abs=1e-12)


def leaves(value, path=()):
    if not isinstance(value, dict | list):
        yield path, value
        return
    for key, item in value.items() if isinstance(value, dict) else enumerate(value):
        yield from leaves(item, (*path, key))


def test_no_field_is_left_out_of_the_schema():
    """It would be lost on saving, in silence."""
    for record, saved in schema.RECORDS.items():
        assert {field.name for field in fields(record)} == set(saved), record
    assert {field.name for field in fields(Design)} - {"circuit"} == set(schema.DESIGN) - {
        "ports",
        "elements",
    }


def test_the_newest_sample_has_every_field_of_the_schema():
    """So the schema cannot change without a new sample, and a thought for the version."""
    sample = json.loads((SAMPLES / f"v{VERSION}_everything.json").read_text())
    assert set(paths_in(sample)) == set(paths_in(json.loads(design_text(design_with_everything()))))
    assert {element["kind"] for element in sample["elements"]} == set(schema.KINDS)


def damaged(path, value):
    content = json.loads(design_text(design_with_everything()))
    holder = content
    for key in path[:-1]:
        holder = holder[key]
    if value is ...:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return json.dumps(content)


@pytest.mark.parametrize(
    ("path", "value", "cause"),
    [
        (["version"], VERSION + 1, "newer"),
        (["version"], True, "whole number"),
        (["format"], "other", "not a tlsynth design"),
        (["f0"], float("nan"), "NaN is not a finite number"),
        (["f0"], 5e9, "outside the data"),
        (["ports"], ..., "'ports' is missing"),
        (["extra"], 1, "'extra' is unknown"),
        (["elements", 0, "z0"], -5, "element 1: .* must be above zero"),
        (["elements", 0, "z0"], "50", "must be a number"),
        (["elements", 0, "z0"], True, "element 1: z0: must be a number"),
        (["elements", 0, "loss", "conductor"], ..., "element 1: loss: the field 'conductor' is missing"),
        (["notes"], "text", "notes: must be a list"),
        (["elements", 0, "kind"], "diode", "unknown kind"),
        (["elements", 0, "nets"], ["a", "b"], "4 pins, not 2"),
        (["elements", 1, "name"], "T1", "two elements"),
        (["elements", 1, "inductance", 0, 1], 1.0, "not symmetric"),
        (["load", "s_real", 0], [], "rows of equal length"),
        (["load", "z0"], [75.0], "reference impedances differ"),
        (["board", "er"], 0.5, "board: `er`"),
    ],
)
def test_damage_is_named(path, value, cause):
    with pytest.raises(InputError, match=cause):
        parse_design(damaged(path, value))


@pytest.mark.parametrize(
    "data", [b"", b"[]", b"\x80\x04", b"[" * 100_000, design_text(one_line())[:-9], '{"a": 1, "a": 2}']
)
def test_other_files_are_refused(data):
    with pytest.raises(InputError):
        parse_design(data)


def paths_in(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield (*path, key)
        yield from paths_in(item, (*path, key))


ANY_JSON = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=4) | st.just(10**400),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner, max_size=2),
    max_leaves=4,
)


@fuzz(300)
@given(
    st.sampled_from(list(paths_in(json.loads(design_text(design_with_everything()))))),
    ANY_JSON | st.just(...),
)
def test_any_damage_gives_a_working_design_or_one_line(path, value):
    try:
        design = parse_design(damaged(path, value))
        assert np.isfinite(design.s(design.f0)).all()
        assert parse_design(design_text(design)) == design
    except InputError as error:
        assert len(str(error).splitlines()) == 1
