"""What a column's heading says that it holds: `S[2,1]`, `re:Trc1_S21`, `S21(DEG)`, `dB(S(2,1)) []`..."""

import re
from dataclasses import dataclass, replace

__all__ = ["Heading", "read_heading", "split_cells"]

_LONGEST = 200
_FREQUENCY = re.compile(r"(?:f|freq|frequency|frequencies|stimulus)(?:[\s_/(\[]*(?:in )?([kmgt]?hz)[)\]]?)?")
_ENTRY = re.compile(
    r"(?<![a-z0-9])(?:(?P<letter>[szyn])"
    r"(?:\s?[\[(]\s*([\w:.]+)\s*,\s*([\w:.]+)\s*[\])]|_?(\d{1,4})[_,](\d{1,4})|_?(\d)(\d)|(0\d|\d\d)(\d\d))(?!\d)"
    r"|portz\[(?P<port>\d{1,4})\])",
    re.IGNORECASE,
)
_PART_FIRST = re.compile(r"^(re|im|db|mag|ang|real|imag)(?=s\d)", re.IGNORECASE)  # ReS11
_TRACE_NAME = re.compile(r"(?<=:)[\w\[\]]+_(?=s\d)", re.IGNORECASE)  # re:Trc1_S11
_PARTS = {  # the first that fits counts, so that "Mag (dB)" is db and "Phase (rad)" is rad
    "rad": {"rad", "radians"},
    "deg": {"deg", "degree", "degrees", "\N{DEGREE SIGN}", "ang"},
    "phase": {"phase", "angle", "arg", "ph"},
    "db": {"db", "logmag", "log", "mlog"},
    "mag": {"mag", "magnitude", "abs", "lin", "linear", "linmag", "mlin"},
    "re": {"re", "real", "r"},
    "im": {"im", "imag", "imaginary", "i"},
    "x": {"x"},
    "y": {"y"},
}
_KNOWN_WORDS = {"u", "part", "in", "cang", "tr", "trc", "trace", "ch"}.union(*_PARTS.values())
_PAIRS = {"ri": ("re", "im"), "ma": ("mag", "deg"), "db": ("db", "deg")}


@dataclass(frozen=True)
class Heading:
    text: str
    quantity: str = ""  # frequency, S, Z, Y, N (as MDIF's option line says), PortZ, or none of these
    ports: tuple[str, ...] = ()  # to and from, as the file numbers or names them
    part: str = ""  # a key of _PARTS, or the frequency's unit; empty if not stated

    def pair(self, form: str) -> list["Heading"]:
        """The two columns of a complex value in the form ri, ma or db."""
        return [replace(self, part=part) for part in _PAIRS[form]]


def read_heading(text: str) -> Heading:
    # HFSS puts the values of its variables after a dash.
    name = text.partition(" - ")[0].strip() if len(text) < _LONGEST else ""
    if match := _FREQUENCY.fullmatch(name.lower()):
        return Heading(text, "frequency", part=match[1] or "")
    name = _PART_FIRST.sub(r"\1 ", _TRACE_NAME.sub("", name))
    if not (match := _ENTRY.search(name)):
        return Heading(text)
    rest = f"{name[: match.start()]} {name[match.end() :]}".lower()
    words = set(re.findall(r"[a-z]+|[^\w\s()\[\]:.|]", rest))
    # Anything else is some function of the entry, such as its VSWR or its group delay.
    if words - _KNOWN_WORDS or _ENTRY.search(rest):
        return Heading(text)
    part = next((part for part, names in _PARTS.items() if words & names), "")
    if not part and "|" in rest:
        part = "mag"
    ports = tuple(port.lstrip("0") or "0" for port in match.groups()[1:] if port)
    return Heading(text, match["letter"].upper() if match["letter"] else "PortZ", ports, part)


def split_cells(text: str) -> list[str]:
    """The cells of a line that hold anything. The comma of `S(1,1)` or `S1,1` parts none."""
    masked = re.sub(
        r"[(\[][^()\[\]]*[)\]]|(?<![a-z])s\d{1,4},\d", lambda m: "x" * len(m[0]), text, flags=re.I
    )
    separator = next((mark for mark in ";\t," if mark in masked), None)
    cells = re.finditer(
        f"[^{separator}]+" if separator else r"\S+(?:\s+[(\[]\S*)*", masked if separator else text
    )
    return [name for cell in cells if (name := text[cell.start() : cell.end()].strip())]
