"""All the files that describe a board."""

from collections.abc import Iterator, Sequence

from tlsynth.base.files import Content
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.violation import Violation
from tlsynth.design import DesignRecord
from tlsynth.formats.csv_table import csv_text
from tlsynth.formats.design_outputs import file_stem
from tlsynth.formats.fabrication.dxf import dxf_text
from tlsynth.formats.fabrication.gerber import gerber_files, zipped
from tlsynth.formats.fabrication.kicad.board import board_text
from tlsynth.formats.fabrication.kicad.footprint import footprint_text
from tlsynth.formats.fabrication.kicad.setup import project_text
from tlsynth.formats.fabrication.layers import all_vias
from tlsynth.formats.fabrication.legend import legend_of
from tlsynth.formats.fabrication.order_note import note_text
from tlsynth.formats.fabrication.parts import bill_of_materials
from tlsynth.formats.fabrication.picture import svg_text
from tlsynth.formats.fabrication.stack import stack_of

__all__ = ["board_files", "board_warnings"]


def board_files(
    design: DesignRecord, artwork: Artwork, violations: Sequence[Violation] = ()
) -> dict[str, Content]:
    """Each file's content, by its path within the output folder."""
    stem, labels = file_stem(design.name), legend_of(design, artwork)
    for_the_house = gerber_files(stem, artwork, labels) | {
        "README.txt": note_text(design, artwork, violations)
    }
    files: dict[str, Content] = {
        f"{stem}.kicad_pcb": board_text(design, artwork, labels),
        f"{stem}.kicad_pro": project_text(stem, artwork.board, artwork.ports[0].width),
        f"{stem}.pretty/{stem}.kicad_mod": footprint_text(design, artwork),
        f"{stem}_gerber.zip": zipped(for_the_house),
        f"{stem}.dxf": dxf_text(artwork),
        f"{stem}.svg": svg_text(design.name, artwork, labels, violations),
    }
    if artwork.parts:
        files[f"{stem}_bom.csv"] = csv_text(bill_of_materials(artwork))
    return files


def board_warnings(artwork: Artwork) -> Iterator[str]:
    """Where the board that would be ordered differs from the one that was designed for."""
    if not artwork.board.thickness:
        yield (
            f"the lines are sized for perfectly flat metal, but the files ask for "
            f"{stack_of(artwork.board).copper * 1e6:.3g} um of copper; give the board's `thickness`"
        )
    if stack_of(artwork.board).layers > 2 and not all_vias(artwork):
        yield "no via joins the ground planes, so whatever connects to the ports must join them"
