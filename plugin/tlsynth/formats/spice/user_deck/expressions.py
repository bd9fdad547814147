"""The text of values. ngspice evaluates it; here it is only found harmless, well bracketed and linear."""

import re

from tlsynth.formats.spice.user_deck.statements import Statement

__all__ = [
    "NUMBER",
    "SIGNAL",
    "SPACED_UNIT",
    "assignments",
    "braced",
    "checked",
    "is_constant",
    "is_linear",
    "with_units_joined",
]

NUMBER = r"[+-]?(?:\d++\.?\d*+|\.\d++)(?:e[+-]?\d++)?"
SIGNAL = re.compile(r"\b([vi]) ?\(([^()]*+)\)")

# With no backtick, dollar, semicolon or backslash, no part of ngspice can take the text for a command.
_FOREIGN = re.compile(r"[^\w .,+*/^(){}'=<>?:!&|%-]", re.ASCII)
_VARYING = re.compile(r"\b[vi] ?\(|\btime\b")
_NAME_OR_BRACKET = re.compile(r"(?<![\w.])([a-z_]\w*+(?: ?\([\w, ]*+\))?) ?=(?!=)|[(){}']", re.ASCII)
_UNIT = r"(?:meg|[tgkmunpf])?(?:hz|ohms?)|[munpf][shf]|meg"
SPACED_UNIT = re.compile(rf"(?<![\w.])({NUMBER}) ({_UNIT})(?![\w(]| ?=)")


def checked(statement: Statement, text: str) -> str:
    text = text.replace('"', "'")
    if _FOREIGN.search(text):
        raise statement.error(f"a value cannot be read: {text!r:.40}")
    if text.count("{") != text.count("}") or text.count("(") != text.count(")") or text.count("'") % 2:
        raise statement.error("a bracket, brace or quote is not closed")
    return with_units_joined(text)


def with_units_joined(text: str) -> str:
    """Qucs-S writes `F=1 GHz`, which ngspice refuses. Set apart like that, MHz can only mean megahertz."""
    return SPACED_UNIT.sub(lambda found: found[1] + found[2].replace("mhz", "meghz"), text)


def assignments(statement: Statement, text: str) -> list[tuple[str, str]]:
    """Each NAME=VALUE of a list, with the value in braces. A value may be bare and have spaces."""
    text = checked(statement, text.replace("params:", " "))
    names, depth, is_quoted = [], 0, False
    for found in _NAME_OR_BRACKET.finditer(text):
        if found[0] == "'":
            is_quoted = not is_quoted
        elif found[1] is None:
            depth += 1 if found[0] in "({" else -1
        elif not depth and not is_quoted:
            names.append(found)
    starts = [*(name.start() for name in names), len(text)]
    values = [text[name.end() : stop].strip(" ,") for name, stop in zip(names, starts[1:], strict=True)]
    if text[: starts[0]].strip(" ,") or not all(values):
        raise statement.error(f"expected NAME=VALUE, not {text.strip()!r:.40}")
    return [(name[1], braced(value)) for name, value in zip(names, values, strict=True)]


def braced(value: str) -> str:
    """ngspice misreads a bare expression with spaces, and can hang on one with commas."""
    if re.fullmatch(rf"{NUMBER}[a-z]*|\{{[^{{}}]*\}}", value):
        return value
    value = re.sub(r"'([^']*)'", r"(\1)", value)
    return "{" + value.replace("{", "(").replace("}", ")") + "}"


def is_constant(text: str) -> bool:
    """Whether it depends on no voltage, current or time. It may depend on frequency."""
    return not _VARYING.search(text)


def is_linear(text: str) -> bool:
    """Whether it is a sum of constants, and of voltages and currents that are each scaled by a constant."""
    text = SIGNAL.sub("@", text).replace("'", "").replace("{", "(").replace("}", ")").replace(" ", "")
    if not is_constant(text):
        return False
    levels = [""]  # each closed bracket becomes @ if it holds a signal, and otherwise a constant
    for piece in re.split(r"([()])", text):
        if piece == "(":
            levels.append("")
        elif piece == ")" and len(levels) > 1:
            inner = levels.pop()
            if "@" in inner and not _is_flat_and_linear(inner):
                return False
            levels[-1] += "@" if "@" in inner else "k"
        else:
            levels[-1] += piece
    return len(levels) == 1 and _is_flat_and_linear(levels[0])


def _is_flat_and_linear(text: str) -> bool:
    """A signal may not be divided by, raised, compared, or follow a name, which would be a function's."""
    unsigned = re.sub(r"(?<=[*/^])[+-]+|(?<=[\d.]e)[+-]", "", text.replace("**", "^"))
    if "@" in unsigned and re.search(r"[<>?:!&|%=,]|[/^\w]@|@\^", unsigned):
        return False
    return all(term.count("@") <= 1 for term in re.split(r"[+-]", unsigned))
