"""What decouplers of lumped parts and of cable have in common with every other design."""

import pytest

import tlsynth
from tlsynth.report.summary import summarise

KINDS = {"lumped": {"series": "E24"}, "coax": {"cable": "RG-316"}}


def designed(antennas, parts, **options):
    return tlsynth.decouple(antennas / "two_loops.s2p", 128e6, parts=parts, **KINDS[parts], **options)


@pytest.fixture(scope="module", params=KINDS)
def design(request, antennas):
    return designed(antennas, request.param, effort=0.03, power=100)


def test_it_saves_and_exports_with_its_loss(design, tmp_path):
    design.save(tmp_path / "saved.json")
    opened = tlsynth.load(tmp_path / "saved.json")
    assert summarise(opened) == summarise(design)
    for dialect in ("ngspice", "ltspice", "qucsator", "xyce", "spectre", "gnucap"):
        ideal, lossy = (
            "".join(path.read_text() for path in tlsynth.export(opened, dialect, tmp_path / dialect, loss))
            for loss in (False, True)
        )
        assert len(lossy) > len(ideal), dialect


def test_ngspice_agrees_in_ac_and_in_time(design):
    assert tlsynth.validate(design, lossy=True, transient=True).passed


def test_its_yield_falls_with_the_tolerance(design):
    field = "parts_percent" if design.spec["parts"] == "lumped" else "er_percent"
    tight, loose = (tlsynth.estimate_yield(design, samples=100, confirm=0, **{field: t}) for t in (0.1, 40))
    assert tight.pass_rate == 1
    assert loose.pass_rate < 0.8


def test_it_has_no_layout_and_takes_no_board(design, run):
    design.save("saved.json")
    assert "has no layout; to etch one" in run("layout", "saved.json", "--substrate", "FR4").refusal
    with pytest.raises(tlsynth.InputError, match="cannot go on `board`"):
        design.on_board(tlsynth.laminate("FR4"))


def test_a_seed_gives_one_design_on_any_workers(design, antennas):
    shared = designed(antennas, design.spec["parts"], effort=0.03, jobs=2)
    assert shared.circuit.parts == design.circuit.parts


@pytest.mark.parametrize("parts", KINDS)
def test_an_interrupt_keeps_the_best_design_so_far(parts, antennas):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    design = designed(antennas, parts, progress=interrupt)
    assert "interrupted" in design.warnings[-1]
    assert design.shortfall is None


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--parts chips", "choose lines, lumped or coax"),
        ("--series E24", "--series needs --parts lumped"),
        ("--power 10W", "--power needs --parts lumped or --parts coax"),
        ("--cable RG-316", "--cable needs --parts coax"),
        ("--parts coax", "needs --cable"),
        ("--parts coax --cable RG-361", "RG-316"),
        ("--parts coax --cable RG-316,", "--cable must name"),
        ("--parts coax --cable RG-316 --method standard", "needs --method buildable"),
        ("--parts coax --cable RG-316 --z-min 30", "--z-min needs --parts lines"),
        ("--parts lumped --substrate FR4", "needs --parts lines"),
        ("--parts lumped --max-lines 8", "--max-lines needs"),
        ("--parts lumped --series E6", "--series must be"),
        ("--parts lumped --q-inductor 0.5", "--q-inductor is reactance over resistance"),
        ("--parts lumped --power -1", "--power"),
        ("--parts lumped --effort 0", "--effort"),
        ("--parts lumped --method standard --series E24", "--series needs --method buildable"),
        ("--parts lumped --method standard --band 127MHz:129MHz", "--band needs --method buildable"),
        ("--parts lumped --method standard --lossy", "--lossy needs --q-inductor"),
    ],
)
def test_an_option_that_cannot_work_is_refused_by_name(words, message, run, antennas):
    assert message in run("decouple", antennas / "two_loops.s2p", "--f0", "128MHz", *words.split()).refusal


def test_lines_at_a_low_frequency_point_to_the_other_parts(antennas):
    low = tlsynth.decouple(antennas / "two_loops.s2p", 128e6, method="standard")
    high = tlsynth.decouple(antennas / "two_monopoles.s2p", 1e9, method="standard")
    assert '`parts="lumped"`' in " ".join(low.notes + low.warnings)
    assert "parts=" not in " ".join(high.notes + high.warnings)
