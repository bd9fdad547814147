"""From a file's bytes to a table: the checked rows go to scikit-rf in a form that it reads rightly."""

import io
from decimal import Context, Decimal
from itertools import pairwise

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.formats.touchstone.doubts import doubts_of_header, doubts_of_numbers
from tlsynth.formats.touchstone.keywords import mode_layout
from tlsynth.formats.touchstone.options import UNIT_POWERS
from tlsynth.formats.touchstone.rows import find_rows
from tlsynth.formats.touchstone.scan import Scan
from tlsynth.formats.touchstone.table import LineError, Remarks, Table, counted, in_ohms, points_per_block

__all__ = ["parse_file"]

_EXACT = Context(prec=20)  # a caller may have set the global one to few digits


def parse_file(data: bytes, file_name: str, remarks: Remarks) -> Table:
    scan = Scan(data, remarks)
    ports, starts = find_rows(scan, file_name)
    lines = np.array(scan.lines)[starts[:-1]]
    offsets = np.append(scan.offsets, len(scan.text))[starts]
    references = _stated_references(scan, ports)
    impedances = scan.comments.port_impedances(lines, ports)
    is_s = scan.options.parameter == "s"
    is_normalised = not is_s and _is_normalised(scan, ports, references, impedances)
    impedances = impedances if is_s else None
    if impedances is None and (is_s or is_normalised) and (references.real <= 0).any():
        line = scan.keywords.lines.get("Reference", scan.options.line)
        cause = f"a reference impedance must be above zero, not {in_ohms(references[references.real <= 0])}"
        raise LineError(line, f"{cause}; export the data renormalised to 50 ohm")
    remarks.warnings += [*doubts_of_header(scan, references, impedances), *doubts_of_numbers(scan, offsets)]

    table = Table(
        frequencies=np.empty(len(lines)),
        matrices=np.empty((len(lines), ports, ports), dtype=complex),
        references=np.broadcast_to(references if impedances is None else impedances, (len(lines), ports)),
        is_normalised=is_normalised,
        lines=lines,
    )
    step = points_per_block(ports)
    for first in range(0, len(lines), step):
        block = slice(first, first + step)
        rows = [scan.text[a:b].decode() for a, b in pairwise(offsets[first : first + step + 1].tolist())]
        text = _clean_text(scan, ports, rows, None if impedances is None else impedances[block])
        frequencies, table.matrices[block], s_def = _through_scikit_rf(text)
        table.frequencies[block] = _in_hertz(frequencies, UNIT_POWERS[scan.options.unit])
        # With no impedance comments scikit-rf names no definition, and its networks use power waves.
        table.kind = (
            (s_def or scan.comments.definition or "power") if is_s else scan.options.parameter.upper()
        )
    _arrange_modes(scan, table, references, has_impedances=impedances is not None)
    return table


def _clean_text(scan: Scan, ports: int, rows: list[str], impedances: ComplexArray | None) -> str:
    """Always version 2, S and Hz, so that scikit-rf looks for no noise data and converts nothing."""
    keywords = scan.keywords
    # A triangle has no order to state, and scikit-rf mirrors the wrong half under 21_12.
    order = keywords.word("Two-Port Data Order", "21_12") if keywords.is_full else "12_21"
    header = [
        f"! S-parameter uses the {scan.comments.definition} definition" if scan.comments.definition else "",
        "[Version] 2.0",
        f"# Hz S {scan.options.form} R 50",
        f"[Number of Ports] {ports}",
        f"[Two-Port Data Order] {order}",
        f"[Matrix Format] {keywords.word('Matrix Format', 'full')}",
        "[Network Data]",
    ]
    if impedances is not None:
        parts = np.ascontiguousarray(impedances).view(float).tolist()
        rows = [f"{r}\n! Port Impedance {' '.join(map(repr, z))}" for r, z in zip(rows, parts, strict=True)]
    return "\n".join([*header, *rows, "[End]"])


def _through_scikit_rf(text: str) -> tuple[FloatArray, ComplexArray, str | None]:
    from skrf.io import Touchstone

    stream = io.StringIO(text)
    stream.name = "rows.ts"
    with np.errstate(all="ignore"):  # an overflow is refused later, with its line
        parsed = Touchstone(stream)
    result = parsed.f, parsed.s, parsed.s_def
    vars(parsed).clear()  # it refers to itself, and would keep every block's numbers until a collection
    return result


def _in_hertz(frequencies: FloatArray, power: int) -> FloatArray:
    """Scaled in decimal, so that 1.001 GHz is exactly 1001000000 Hz."""
    if not power:
        return frequencies
    return np.array([float(Decimal(repr(f)).scaleb(power, _EXACT)) for f in frequencies.tolist()])


def _stated_references(scan: Scan, ports: int) -> ComplexArray:
    values = [
        complex(word) for word in scan.keywords.per_port("Reference", ports)
    ] or scan.options.resistances
    if len(values) not in (1, ports):
        cause = f"the option line has {len(values)} reference impedances for {counted(ports, 'port')}"
        raise LineError(scan.options.line, cause)
    return np.broadcast_to(np.array(values, dtype=complex), (ports,))


def _is_normalised(scan: Scan, ports: int, references: ComplexArray, impedances: ComplexArray | None) -> bool:
    """Version 1 gives Z, Y, H and G in units of the reference; version 2 in ohms and siemens."""
    name, line = scan.options.parameter.upper(), scan.options.line
    if name in "HG" and (ports != 2 or "Mixed-Mode Order" in scan.keywords.values):
        raise LineError(line, f"{name}-parameters are defined for two single-ended ports only")
    if scan.keywords.values and "Version" not in scan.keywords.values:
        raise LineError(
            line, f"keywords but no [Version], so the {name}-parameters may or may not be normalised"
        )
    if scan.keywords.word("Version").startswith("2"):
        return False
    if impedances is not None and not scan.states_reference and (impedances != references).any():
        cause = f"no R on the option line, so the {name}-parameters may be in units of 50 ohm"
        raise LineError(line, f"{cause} or of the Port Impedance comments; export S-parameters")
    return True


def _arrange_modes(scan: Scan, table: Table, references: ComplexArray, *, has_impedances: bool) -> None:
    if entries := scan.keywords.per_port("Mixed-Mode Order", table.ports):
        line = scan.keywords.lines["Mixed-Mode Order"]
        if has_impedances:
            raise LineError(line, "with mixed-mode data, Port Impedance comments could mean modes or ports")
        order, mode_references, modes = zip(*mode_layout(line, entries, references.tolist()), strict=True)
        table.matrices = table.matrices[:, np.array(order)[:, None], order]
        table.references = np.broadcast_to(np.array(mode_references), table.references.shape)
        table.modes = modes if set(modes) != {"single-ended"} else ()
