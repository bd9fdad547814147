"""Values as people type them, and messages that speak the language of their caller."""

import ast
import re

import pytest

import tlsynth
from support.paths import ROOT
from tlsynth.cli import main as program
from tlsynth.cli.flag_names import with_flags

COMMAND_WRITERS = ("decoupler", "openems")  # these build a whole command line, word by word
QUICK = ("--no-validate", "--no-report", "--json")


def test_ounces_percentages_and_roughness_reach_the_board(run):
    board = ("--er", 4, "--height", "1mm", "--thickness", "0.5oz", "--tan-delta", "2%", "--roughness", "1um")
    assert run("wilkinson", "--f0", "1GHz", *board, *QUICK).status == 0
    assert tlsynth.load("wilkinson.json").board == tlsynth.Board(4, 1e-3, 17.5e-6, 0.02, roughness=1e-6)


@pytest.mark.parametrize(
    ("f0", "is_doubted"), [("24000", True), ("24kHz", False), ("24000Hz", False), ("2400000000", False)]
)
def test_a_bare_low_frequency_gets_a_warning(run, f0, is_doubted):
    warnings = run("wilkinson", "--f0", f0, *QUICK).json["warnings"]
    assert (
        any("--f0" in warning and "did you mean 24000MHz?" in warning for warning in warnings) == is_doubted
    )


def options_with_units():
    for command in program.COMMANDS:
        for option in program._application(command).commands[command].params:
            if option.metavar in ("FREQ", "LENGTH", "NUMBER", "OHM", "DB", "DEG", "PERCENT", "GAMMA", "TIME"):
                yield command, option.opts[0]


def test_every_unreadable_value_gets_a_plain_line_whose_example_reads(run):
    options = {flag: command for command, flag in options_with_units()}
    assert len(options) > 40
    for flag, command in options.items():
        match = re.fullmatch(
            rf"tlsynth: {flag}: cannot read 'x'; write it like (\S+)( or \S+)?\n",
            run(command, flag, "x").refusal,
        )
        assert match, (flag, run(command, flag, "x").stderr)
        assert "cannot read" not in run(command, flag, match[1]).refusal  # only the rest is missing


@pytest.mark.parametrize(
    ("flag", "example"),
    [("--er", "4.4"), ("--tan-delta", "0.02"), ("--thickness", "35um"), ("--min-feature", "0.1mm")],
)
def test_the_example_suits_the_option(run, flag, example):
    assert f"like {example}" in run("wilkinson", "--f0", "1GHz", flag, "x").refusal


def test_python_names_the_argument_and_the_command_line_the_flag(run):
    with pytest.raises(tlsynth.InputError, match="`tan_delta`"):
        tlsynth.Board(4, 1e-3, tan_delta=2)
    assert (
        "--tan-delta of 2" in run("wilkinson", "--f0", "1GHz", "--substrate", "FR4", "--tan-delta", 2).refusal
    )
    with pytest.raises(tlsynth.InputError, match="`coupling_db`"):
        tlsynth.branchline(f0=1e9, coupling_db=-3)
    assert "--coupling" in run("branchline", "--f0", "1GHz", "--coupling", -3).refusal


def test_keywords_with_values_become_flags_with_values():
    assert with_flags('use `method="standard"` or `lossy=True` and `solve=False`, not `make test`') == (
        "use --method standard or --lossy and --no-solve, not `make test`"
    )


def test_no_message_of_the_library_names_a_flag():
    """A whole command, as in `tlsynth merge ... --pairs`, is advice that holds for any caller."""
    package = ROOT / "plugin" / "tlsynth"
    offenders, parts = [], set()
    for path in sorted(set(package.rglob("*.py")) - set(package.glob("cli/*.py"))):
        for node in ast.walk(ast.parse(path.read_text())):
            if not isinstance(node, ast.Constant | ast.JoinedStr) or node in parts:
                continue
            parts.update(ast.walk(node))
            text = ast.unparse(node).removeprefix("f")[1:]
            is_command = "tlsynth " in text or (text.startswith("--") and path.parent.name in COMMAND_WRITERS)
            if re.search(r"(?<![\w-])--[a-z]", text) and not is_command:
                offenders.append(f"{path.name}:{node.lineno}")
    assert offenders == []
