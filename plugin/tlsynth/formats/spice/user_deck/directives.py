"""The dot cards that give a circuit its values. Only what is written anew here ever reaches ngspice."""

import re

from tlsynth.formats.spice.user_deck.expressions import NUMBER, assignments, braced, checked, is_constant
from tlsynth.formats.spice.user_deck.statements import Statement

__all__ = ["directive_lines"]

# These set up or print an analysis, or have been dealt with. Validation runs its own, so they are left out.
_LEFT_OUT = """ac backanno csparam dc disto end four global ic meas measure net nodeset noise op plot print
    probe pss pz save sens sp step tf title tran width""".split()  # noqa: SIM905
_MODEL = re.compile(r" ?[^ ]+ (?:ltra|urc|r|res|c|l)\b(?!.*\bisperl\b)")
_FUNCTION = re.compile(r" ?([a-z_]\w*) ?(\([\w, ]*\)) ?=? ?(.+)", re.ASCII)
_CIRCUIT_OPTION = re.compile(rf"\b(temp|tnom|scale) ?= ?({NUMBER}[a-z]*)", re.ASCII)


def directive_lines(statement: Statement, *, is_outermost: bool) -> list[str]:
    """What ngspice is given for one dot card. It may be nothing."""
    keyword = statement.keyword
    rest = statement.text.removeprefix(keyword)
    if keyword in (".param", ".params", ".func"):
        lines = _definitions(statement, keyword, rest)
        if not is_outermost and not all(map(is_constant, lines)):
            raise statement.error("a parameter that depends on a voltage, a current or time is not linear")
        return list(filter(is_constant, lines))  # outside a subcircuit, the others are the test bench's
    if keyword == ".model":  # no element that is admitted can use a model of another type
        return [f".model {checked(statement, rest).strip()}"] if _MODEL.match(rest) else []
    if keyword in (".if", ".elseif", ".else", ".endif"):
        return [f"{keyword} {checked(statement, rest).strip()}".strip()]
    if keyword in (".temp", ".opt", ".option", ".options"):
        options = _CIRCUIT_OPTION.findall(f"temp={rest.strip(' =')}" if keyword == ".temp" else rest)
        return [f".options {name}={value}" for name, value in options]
    if keyword[1:] not in _LEFT_OUT:
        raise statement.error(f"{keyword!r:.40} is not supported")
    return []


def _definitions(statement: Statement, keyword: str, rest: str) -> list[str]:
    if keyword != ".func":
        pairs = assignments(statement, rest)
        return [f".func {name} {value}" if "(" in name else f".param {name}={value}" for name, value in pairs]
    function = _FUNCTION.fullmatch(checked(statement, rest))
    if function is None:
        raise statement.error("expected .func NAME(ARGUMENTS) {EXPRESSION}")
    return [f".func {function[1]}{function[2]} {braced(function[3])}"]
