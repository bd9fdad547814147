"""What the scanned header and rows of a Touchstone file mean, and signs that it may not mean what it says."""

import re
from collections.abc import Iterator

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.formats.touchstone.line_scan import LineScan
from tlsynth.formats.touchstone.numerals import (
    CUT_SHORT,
    complex_values,
    in_hertz,
    looks_cut_short,
    sampled_rows,
)
from tlsynth.formats.touchstone.raw_network import RawNetwork, frequency_blocks
from tlsynth.formats.touchstone.remarks import LineError, Remarks, counted, in_ohms
from tlsynth.formats.touchstone.rows import find_rows

__all__ = ["parse_touchstone"]

_MODE = re.compile(r"s(\d{1,4})|[dc](\d{1,4}),(\d{1,4})", re.ASCII)


def parse_touchstone(data: bytes, file_name: str, remarks: Remarks) -> RawNetwork:
    scan = LineScan(data, remarks)
    ports, starts = find_rows(scan, file_name)
    lines = np.array(scan.data.lines)[starts[:-1]]
    rows = np.frombuffer(scan.data.values, count=sum(scan.data.counts[: starts[-1]])).reshape(len(lines), -1)
    stated = scan.keywords.per_port("Reference", ports) or scan.options.resistances
    if len(stated) not in (1, ports):
        cause = f"the option line has {len(stated)} reference impedances for {counted(ports, 'port')}"
        raise LineError(scan.options.line, cause)
    references = np.full(ports, stated, dtype=complex)
    impedances = scan.comments.port_impedances(lines, ports)
    is_s = scan.options.parameter == "s"
    is_normalised = not is_s and _is_normalised(scan, ports, references, impedances)
    impedances = impedances if is_s else None
    if impedances is None and (is_s or is_normalised) and (references.real <= 0).any():
        line = scan.keywords.lines.get("Reference", scan.options.line)
        cause = f"a reference impedance must be above zero, not {in_ohms(references[references.real <= 0])}"
        raise LineError(line, f"{cause}; export the data renormalised to 50 ohm")
    remarks.warnings += _header_warnings(scan, references, impedances)
    if scan.options.form == "ma" and any((rows[row, 1::2] < 0).any() for row in sampled_rows(len(rows))):
        remarks.warnings.append(
            "some magnitudes are negative: the numbers may be DB or RI, but are read as MA"
        )
    has_noise = starts[-1] < len(scan.decimals)
    if scan.ends_in_data and not has_noise and looks_cut_short(data, np.array(scan.decimals)[starts[1:] - 1]):
        remarks.warnings.append(f"line {scan.data.lines[-1]}: {CUT_SHORT}")

    matrices, modes = _matrices(scan, rows, ports), ()
    if entries := scan.keywords.per_port("Mixed-Mode Order", ports):
        line = scan.keywords.lines["Mixed-Mode Order"]
        if impedances is not None:
            raise LineError(line, "with mixed-mode data, Port Impedance comments could mean modes or ports")
        order, mode_references, modes = zip(*_mode_layout(line, entries, references.tolist()), strict=True)
        matrices, references = matrices[:, np.array(order)[:, None], order], np.array(mode_references)
    # HFSS, which writes the impedance comments, uses travelling waves.
    definition = scan.comments.definition or ("power" if impedances is None else "traveling")
    kind = definition if is_s else scan.options.parameter.upper()
    references = references if impedances is None else impedances
    frequencies = in_hertz(rows[:, 0], scan.options.unit)
    return RawNetwork(frequencies, matrices, references, kind, is_normalised, modes, lines)


def _matrices(scan: LineScan, rows: FloatArray, ports: int) -> ComplexArray:
    """The pairs of `rows` become complex values in place, so that a large file is held only once."""
    entries, shape = rows[:, 1:].view(complex), scan.keywords.word("Matrix Format", "full")
    is_by_column = ports == 2 and shape == "full" and scan.keywords.word("Two-Port Data Order") != "12_21"
    for block in frequency_blocks(len(rows), ports):
        values = complex_values(rows[block, 1::2], rows[block, 2::2], scan.options.form)
        entries[block] = values[:, [0, 2, 1, 3]] if is_by_column else values
    if shape != "full":
        i, j = np.tril_indices(ports) if shape == "lower" else np.triu_indices(ports)
        matrices = np.empty((len(rows), ports, ports), dtype=complex)
        matrices[:, i, j] = matrices[:, j, i] = entries
        return matrices
    return entries.reshape(-1, ports, ports)


def _is_normalised(scan: LineScan, ports: int, stated: ComplexArray, impedances: ComplexArray | None) -> bool:
    """Version 1 gives Z, Y, H and G in units of the reference; version 2 in ohms and siemens."""
    name, line = scan.options.parameter.upper(), scan.options.line
    if name in "HG" and (ports != 2 or "Mixed-Mode Order" in scan.keywords.values):
        raise LineError(line, f"{name}-parameters are defined for two single-ended ports only")
    if scan.keywords.values and "Version" not in scan.keywords.values:
        cause = "keywords but no [Version]"
        raise LineError(line, f"{cause}, so the {name}-parameters may or may not be normalised")
    if scan.keywords.word("Version").startswith("2"):
        return False
    if impedances is not None and not scan.states_reference and (impedances != stated).any():
        cause = f"no R on the option line, so the {name}-parameters may be in units of 50 ohm"
        raise LineError(line, f"{cause} or of the Port Impedance comments; export S-parameters")
    return True


def _mode_layout(line: int, entries: list[str], references: list[complex]) -> list[tuple[int, complex, str]]:
    """For each port of the result: its row in the file's matrix, its reference, and what it is.

    As in scikit-rf, a pair's differential mode takes the lower of its two port numbers, and its common
    mode the higher.
    """
    layout: dict[int, tuple[int, complex, str]] = {}
    pairs: dict[str, set[tuple[int, ...]]] = {"d": set(), "c": set(), "s": set()}
    for row, entry in enumerate(entries):
        match = _MODE.fullmatch(entry.rstrip(","))
        ports = [int(number) for number in match.groups() if number] if match else []
        if not ports or not all(1 <= port <= len(entries) for port in ports):
            raise LineError(line, f"{entry[:40].upper()!a} in [Mixed-Mode Order] is no mode of these ports")
        if len({references[port - 1] for port in ports}) > 1:
            raise LineError(line, f"the two ports of {entry.upper()} have different reference impedances")
        mode, reference, names = entry[0], references[ports[0] - 1], ",".join(map(str, ports))
        pairs[mode].add(tuple(sorted(ports)))
        if mode == "d":
            layout[min(ports)] = row, 2 * reference, f"differential {names}"
        elif mode == "c":
            layout[max(ports)] = row, reference / 2, f"common {names}"
        else:
            layout[ports[0]] = row, reference, "single-ended"
    if len(layout) != len(entries) or pairs["d"] != pairs["c"]:
        cause = "[Mixed-Mode Order] must name each port once"
        raise LineError(line, f"{cause}: alone (S), or in a pair (D and C)")
    return [layout[port] for port in sorted(layout)]


def _header_warnings(scan: LineScan, stated: ComplexArray, impedances: ComplexArray | None) -> Iterator[str]:
    """`stated` are the header's references, and `impedances` those of the comments."""
    keywords, comments = scan.keywords, scan.comments
    is_full_pair = len(stated) == 2 and keywords.word("Matrix Format", "full") == "full"
    if is_full_pair and keywords.word("Version").startswith("2") and not keywords.word("Two-Port Data Order"):
        yield "no [Two-Port Data Order]: 21_12 is assumed, as in version 1"
    if len(comments.mode_names) > 1 and "Mixed-Mode Order" not in keywords.values:
        yield "comments name mixed-mode terms such as Sdd11, but the ports are read as single-ended"
    if impedances is not None:
        if scan.states_reference and not np.allclose(impedances, stated, rtol=1e-6, atol=0):
            yield "the Port Impedance comments differ from the header's reference; the comments count"
    elif comments.says_unrenormalised and not scan.states_reference:
        yield "the data are not renormalised and their port impedances are not given: 50 ohm is assumed"
    elif others := comments.mentioned_ohms.keys() - {*range(len(stated) + 1), *stated.real.tolist()}:
        line, ohms = min((comments.mentioned_ohms[ohms], ohms) for ohms in others)
        yield f"line {line}: a comment names a port impedance of {ohms:g} ohm, but the header's counts"
