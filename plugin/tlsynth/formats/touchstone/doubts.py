"""Signs that a file which can be read may not mean what it says. Each gives a warning."""

from collections.abc import Iterator

import numpy as np

from tlsynth.base.arrays import ComplexArray
from tlsynth.formats.touchstone.scan import Scan

__all__ = ["doubts_of_header", "doubts_of_numbers"]

_SAMPLED_ROWS = 20


def doubts_of_header(scan: Scan, references: ComplexArray, impedances: ComplexArray | None) -> Iterator[str]:
    """`references` are the header's, and `impedances` those of the comments."""
    keywords, comments = scan.keywords, scan.comments
    is_full_pair = len(references) == 2 and keywords.is_full
    if is_full_pair and keywords.word("Version").startswith("2") and not keywords.word("Two-Port Data Order"):
        yield "no [Two-Port Data Order]: 21_12 is assumed, as in version 1"
    if len(comments.mode_names) > 1 and "Mixed-Mode Order" not in keywords.values:
        yield "comments name mixed-mode terms such as Sdd11, but the ports are read as single-ended"
    if impedances is not None:
        if scan.states_reference and not np.allclose(impedances, references, rtol=1e-6, atol=0):
            yield "the Port Impedance comments differ from the header's reference; the comments count"
    elif comments.says_unrenormalised and not scan.states_reference:
        yield "the data are not renormalised and their port impedances are not given: 50 ohm is assumed"
    elif others := comments.mentioned_ohms.keys() - {*range(len(references) + 1), *references.real.tolist()}:
        line, ohms = min((comments.mentioned_ohms[ohms], ohms) for ohms in others)
        yield f"line {line}: a comment names a port impedance of {ohms:g} ohm, but the header's counts"


def doubts_of_numbers(scan: Scan, offsets: np.ndarray) -> Iterator[str]:
    """`offsets` are where the rows start in the scanned text, and where the last one ends."""
    count = len(offsets) - 1
    picked = np.unique(np.linspace(0, count - 1, _SAMPLED_ROWS).astype(int))
    rows = [scan.text[offsets[row] : offsets[row + 1]].split() for row in picked]
    if scan.options.form == "ma" and any(float(word) < 0 for row in rows for word in row[1::2]):
        yield "some magnitudes are negative: the numbers may be DB or RI, but are read as MA"
    # A file cut inside its last number has no number missing. Numbers of fixed width still show it.
    *others, last = (len(row[-1].partition(b".")[2]) for row in rows)
    is_unfinished = not scan.ends_cleanly and offsets[-1] == len(scan.text)
    if is_unfinished and len(others) >= 2 and last < min(others) == max(others) >= 4:
        yield f"line {scan.lines[-1]}: the last number is shorter than those above; the file may be cut short"
