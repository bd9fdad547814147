"""A refusal names the Python argument, and the command line names its flag."""

import inspect

import pytest

import tlsynth

BOARD = tlsynth.Board(er=10, height=0.635e-3)
NEEDED = {
    "interdigital": {"coupling_db": 3, "board": BOARD},
    "dc_block": {"bandwidth_percent": 50},
    "coupled_lines": {"widths": [1e-3, 1e-3], "gaps": [1e-3], "board": BOARD},
}
FAMILIES = "branchline ratrace coupled_line lumped_coupler quadrature wilkinson gysel divider combiner"
FAMILIES += " transformer balun quarter_wave interdigital dc_block coupled_lines"


@pytest.mark.parametrize("family", FAMILIES.split())
def test_every_bad_argument_is_named(family):
    make = getattr(tlsynth, family)
    for argument in inspect.signature(make).parameters.keys() - {"bonded"}:
        for bad in (-1e3, "much"):
            with pytest.raises(tlsynth.InputError, match=f"`{argument}`") as refusal:
                make(**{"f0": 1e9, **NEEDED.get(family, {}), argument: bad})
            assert "--" not in str(refusal.value)


@pytest.mark.parametrize(
    ("words", "flag"),
    [
        ("ratrace --coupling 200", "--coupling must"),
        ("gysel --split 50", "--split must"),
        ("wilkinson --bandwidth 50", "give --sections 2 or more"),
        ("combiner --hybrid-impedance 0", "--hybrid-impedance must"),
        ("balun --max-lines 0", "--max-lines must"),
        ("dc-block --bandwidth 300", "--bandwidth must"),
        ("interdigital --coupling 70 --substrate FR4", "--coupling is 70 dB"),
        ("interdigital", "--substrate"),
        ("lines --widths 1mm --terminations 0 --substrate FR4", "--terminations must"),
    ],
)
def test_the_command_line_names_the_flag(run, words, flag):
    refusal = run(*words.split(), "--f0", "1GHz").refusal
    assert flag in refusal and "`" not in refusal
