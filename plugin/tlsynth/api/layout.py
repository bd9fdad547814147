"""`layout`: from a design to the files of a board that can be ordered."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tlsynth.api.design import Design, as_design
from tlsynth.api.layout_board import on_its_board
from tlsynth.api.layout_steps import Outcome, Solving
from tlsynth.base.errors import InputError
from tlsynth.base.files import write_files
from tlsynth.circuit import Board, Circuit, Port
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

if TYPE_CHECKING:
    import skrf

__all__ = ["Layout", "layout", "write_layout"]


@dataclass(frozen=True, repr=False)
class Layout:
    """A board, and the files that were written for it.

    Lengths are in metres. Coordinates are those of the Gerber files: seen from above, with (0, 0) at the
    board's lower left corner.

    Attributes
    ----------
    design : Design
        The circuit that the copper stands for, from edge port to edge port but for its matched feeds. It is
        not changed by tuning: `network` gives what the copper does.
    passed : bool
        False if a rule is broken, the specification is missed, a check fails, or solving was interrupted
        before it had any result.
    figures : dict
        The field solution's figures by name, like `return_loss_db`. It is empty if nothing was solved.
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
    outcome: Outcome

    @property
    def passed(self) -> bool:
        return not self.outcome.is_abandoned and all(answer.reply != "no" for answer in self.answers)

    @property
    def figures(self) -> dict[str, Any]:
        return {figure.key: figure.value for figure in self.outcome.figures}

    @property
    def ports(self) -> tuple[EdgePort, ...]:
        return self.artwork.ports

    @property
    def parts(self) -> tuple[ChipPart, ...]:
        return self.artwork.parts

    @property
    def size(self) -> tuple[float, float]:
        return self.artwork.size

    def network(self, *, loaded: bool = False) -> skrf.Network:
        """The field solution at the board's ports, as a scikit-rf network. `loaded` attaches the array."""
        if (response := self.outcome.response) is None:
            raise InputError("this copper was only drawn, so it has no field solution")
        names = [port.name for port in self.ports]
        circuit = Circuit(Port(name, name, z0=z0) for name, z0 in zip(names, response.z0, strict=True))
        circuit.add(response, *names)
        load, frequencies = self.design.load, response.frequencies
        board = DesignRecord(circuit, self.design.f0, name=f"{self.design.name}_copper", load=load)
        return board.network(
            frequencies[load.covers(frequencies)] if loaded and load else frequencies, loaded=loaded
        )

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
            "figures": self.figures,
            **{table.key: table.records() for table in self.outcome.tables},
            "notes": self.outcome.notes,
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
    tune: bool = True,
    check: str | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Callable[[str], None] | None = None,
) -> Layout:
    """Draw a design's copper, tune it in the field solver, and write the files of a board to order.

    They are a KiCad board and footprint, a zip of Gerber and drill files, DXF, SVG, a bill of materials if
    there are parts, and a report. The copper's field solution is written as Touchstone and as a passive
    subcircuit. Either all of them are written, or none. Ctrl-C ends the tuning and keeps the best copper.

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
    tune : bool
        With False the copper is solved as it is drawn.
    check : {"openems"}, optional
        Also write the copper as an openEMS model and, if that program is installed, compare the results.
    jobs : int
        Processes to solve on. The result does not depend on their number.
    scheduler : str, optional
        The address of a Dask scheduler to solve on instead.
    progress : callable, optional
        Called with a line of text at each step.

    Returns
    -------
    Layout
        The files are written even if it has not `passed`, so that the report can show why.

    Raises
    ------
    InputError
        The design has no board or no layout, its copper does not fit or is too large for the field solver,
        or a file cannot be read or written.

    Examples
    --------
    >>> import tempfile, tlsynth
    >>> design = tlsynth.wilkinson(f0=2.4e9).on_board(tlsynth.laminate("RO4003C"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     board = tlsynth.layout(design, folder, solve=False)
    >>> [port.direction for port in board.ports], board.parts[0].package, board.passed
    ([180, 0, 0], '0402', True)
    """
    options = DrawingOptions(package=package, connector=connector)
    solving = Solving(solve=solve, tune=tune, check=check, jobs=jobs, scheduler=scheduler, progress=progress)
    return write_layout(design, folder, board, options, solving)


def write_layout(
    given: DesignRecord | str | PathLike[str],
    folder: str | PathLike[str],
    board: Board | None,
    options: DrawingOptions,
    solving: Solving,
    spell: Callable[[str], str] = str,
) -> Layout:
    """`spell` rewrites the report's remarks for their reader."""
    if not isinstance(given, DesignRecord | str | PathLike):
        raise InputError(f"`design` must be a Design or the path of a design file, not {given!r:.40}")
    if any(path.exists() and not path.is_dir() for path in (Path(folder), *Path(folder).parents)):
        raise InputError(f"`folder` {folder} is a file, or lies under one")
    saved, inputs = (given, []) if isinstance(given, DesignRecord) else (design_file.load(given), [given])
    design = etched_part(on_its_board(saved, board))
    artwork = draw(design, options)
    result = _solved(design, artwork, options, solving)
    drawn, artwork = result.drawn or (design, artwork)

    violations = tuple(check_rules(artwork, drawn.circuit))
    answers = (rules_answer(violations), *result.answers)
    warnings = (*_warnings(design, artwork), *result.warnings)
    files = board_files(drawn, artwork, violations) | result.files
    files[f"{file_stem(design.name)}_layout.html"] = layout_html(
        drawn, artwork, violations, answers, warnings, result.sections, spell
    )
    written = write_files({Path(folder, name): content for name, content in files.items()}, inputs)
    warnings += tuple(_stale_results(Path(folder), file_stem(design.name), files))
    return Layout(as_design(design), artwork, violations, answers, warnings, tuple(written), result)


def _solved(design: DesignRecord, artwork: Artwork, options: DrawingOptions, solving: Solving) -> Outcome:
    if not solving.solve:
        return Outcome.unsolved("It was drawn and not solved")
    from tlsynth.api.layout_solving import solve_layout  # the field solver takes a while to import

    return solve_layout(design, artwork, options, solving)


def _stale_results(folder: Path, stem: str, written: Collection[str]) -> list[str]:
    """An earlier run's field solution would be taken for this copper's. It is the user's, so it stays."""
    result = re.compile(rf"{re.escape(stem)}_(copper(_decoupled)?\.(s\d+p|lib)|openems_port\d+\.xml)")
    names = sorted(path.name for path in folder.glob(f"{stem}_*") if result.fullmatch(path.name))
    if stale := [name for name in names if name not in written]:
        return [f"not written by this run, so perhaps of other copper: {', '.join(stale)}"]
    return []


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
