"""`layout`: from a design to the files of a board that can be ordered."""

from collections.abc import Callable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from tlsynth.api.design import Design, as_design
from tlsynth.api.layout_board import on_its_board
from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files
from tlsynth.circuit import Board
from tlsynth.copper.artwork import Artwork, ChipPart, EdgePort
from tlsynth.copper.decoupler.etched_part import etched_part
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.copper.rules import check_rules
from tlsynth.copper.violation import Violation
from tlsynth.design import DesignRecord
from tlsynth.formats import design_file
from tlsynth.formats.design_outputs import file_stem
from tlsynth.formats.fabrication.board_files import board_files, board_warnings
from tlsynth.formats.fabrication.parts import kind_and_value, wire_table
from tlsynth.lines.etching import current_warnings
from tlsynth.report.answers import Answer
from tlsynth.report.layout_page import layout_html
from tlsynth.report.layout_tables import rules_answer

__all__ = ["Layout", "layout", "write_layout"]


@dataclass(frozen=True, repr=False)
class Layout:
    """A board, and the files that were written for it.

    Lengths are in metres. Coordinates are those of the Gerber files: seen from above, with (0, 0) at the
    board's lower left corner.

    Attributes
    ----------
    design : Design
        What is on the board, from edge port to edge port but for its matched feeds.
    ports : tuple
        In port order, each with `name`, `at` (x, y), `width`, and `direction` out of the board in degrees.
    parts : tuple
        The chip parts, each with `name`, `element`, `package` and the centres of its two `pads`.
    size : tuple of float
        Along x and y.
    violations : tuple
        The broken rules, each with `rule`, `what` and `at`. A board that has any should not be ordered.
    warnings : tuple of str
    files : tuple of pathlib.Path
    """

    design: Design
    artwork: Artwork
    violations: tuple[Violation, ...]
    answers: tuple[Answer, ...]
    warnings: tuple[str, ...]
    files: tuple[Path, ...]

    @property
    def ports(self) -> tuple[EdgePort, ...]:
        return self.artwork.ports

    @property
    def parts(self) -> tuple[ChipPart, ...]:
        return self.artwork.parts

    @property
    def size(self) -> tuple[float, float]:
        return self.artwork.size

    def __repr__(self) -> str:
        width, height = (side * 1e3 for side in self.size)
        broken = len(self.violations)
        return f"<Layout {self.design.name!r}: {width:.1f} x {height:.1f} mm, {broken} rule violations>"

    def as_json(self) -> dict[str, Any]:
        """What `tlsynth layout --json` prints."""
        return {
            "name": self.design.name,
            "family": self.design.family,
            "f0_hz": self.design.f0,
            "size_m": list(self.size),
            "ports": [_port_json(port) for port in self.ports],
            "parts": [_part_json(chip) for chip in self.parts],
            "bond_wires": wire_table(self.artwork).records(),
            "violations": [
                {"rule": found.rule, "what": found.what, "x_m": found.at[0], "y_m": found.at[1]}
                for found in self.violations
            ],
            "verdict": {answer.key: answer.as_json() for answer in self.answers},
            "warnings": list(self.warnings),
            "files": [str(path) for path in self.files],
        }


def layout(
    design: DesignRecord | str | PathLike[str],
    folder: str | PathLike[str] = ".",
    *,
    board: Board | None = None,
    package: str = "0402",
    connector: str = "sma",
    solve: bool = True,
) -> Layout:
    """Draw a design's copper, check its rules, and write the files of a board that can be ordered.

    They are a KiCad board and footprint, a zip of Gerber and drill files, DXF, SVG, a bill of materials if
    there are parts, and a report. Either all of them are written, or none.

    Parameters
    ----------
    design : Design or path
        A path names a design file.
    folder : path
        Where the files go. It is made if need be.
    board : Board, optional
        For a design that has none, or in place of its own.
    package : {"0201", "0402", "0603", "0805", "1206", "2512"}
        The size of the chip parts.
    connector : {"sma", "none"}
        Pads for edge-mounted SMA jacks, or bare feeds.
    solve : bool
        With False the copper is only drawn.

    Returns
    -------
    Layout
        The files are written even if it has `violations`, so that its picture can show them.

    Raises
    ------
    InputError
        The design has no board or no layout, its copper does not fit, or a file cannot be read or written.

    Examples
    --------
    >>> import tempfile, tlsynth
    >>> design = tlsynth.wilkinson(f0=2.4e9).on_board(tlsynth.laminate("RO4003C"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     board = tlsynth.layout(design, folder, solve=False)
    >>> [port.direction for port in board.ports], board.parts[0].package, board.violations
    ([180, 0, 0], '0402', ())
    """
    return write_layout(design, folder, board, DrawingOptions(package=package, connector=connector), solve)


def write_layout(
    given: DesignRecord | str | PathLike[str],
    folder: str | PathLike[str],
    board: Board | None,
    options: DrawingOptions,
    solve: bool,
    spell: Callable[[str], str] = str,
) -> Layout:
    """`spell` rewrites the report's remarks for their reader."""
    if not isinstance(given, DesignRecord | str | PathLike):
        raise InputError(f"`design` must be a Design or the path of a design file, not {given!r:.40}")
    if Path(folder).exists() and not Path(folder).is_dir():
        raise InputError(f"`folder` {folder} is a file, not a folder")
    saved, inputs = (given, []) if isinstance(given, DesignRecord) else (design_file.load(given), [given])
    design = etched_part(on_its_board(saved, board))
    artwork = draw(design, options)

    violations = tuple(check_rules(artwork, design.circuit))
    answers = (rules_answer(violations), _not_solved())
    warnings = _warnings(design, artwork)
    files = board_files(design, artwork, violations)
    files[f"{file_stem(design.name)}_layout.html"] = layout_html(
        design, artwork, violations, answers, warnings, spell=spell
    )
    written = write_files({Path(folder, name): content for name, content in files.items()}, inputs)
    return Layout(as_design(design), artwork, violations, answers, warnings, tuple(written))


def _not_solved() -> Answer:
    scope = "It was drawn and not solved, and its junctions will move the result."
    return Answer("copper", "Does the copper meet the specification?", "not checked", scope)


def _warnings(design: DesignRecord, artwork: Artwork) -> tuple[str, ...]:
    shortfall = [f"the design misses its specification: {design.shortfall}"] if design.shortfall else []
    return (*shortfall, *current_warnings(design), *artwork.warnings, *board_warnings(artwork))


def _port_json(port: EdgePort) -> dict[str, Any]:
    return {
        "name": port.name,
        "x_m": port.at[0],
        "y_m": port.at[1],
        "width_m": port.width,
        "direction_deg": port.direction,
        "z0": port.z0,
    }


def _part_json(chip: ChipPart) -> dict[str, Any]:
    kind, value = kind_and_value(chip)
    pads = [list(pad) for pad in chip.pads]
    return {"name": chip.name, "kind": kind, "value": value, "package": chip.package, "pads_m": pads}
