"""A board of every family with its files, over both media, both connectors and a four-layer stack-up."""

import io
import zipfile
from dataclasses import dataclass, replace
from functools import cache

import shapely

import tlsynth
from support.etched import RO4003C, STRIPLINE, etched
from support.paths import DATA
from tlsynth.base.files import write_files
from tlsynth.copper.drawing import draw
from tlsynth.copper.options import DrawingOptions
from tlsynth.formats.fabrication.board_files import board_files

# Each is a recipe, its board, and the options of its drawing.
BOARDS = {
    "branchline": ("two-section branchline", RO4003C, {}),
    "ratrace": ("ratrace", RO4003C, {"connector": "none"}),
    "wilkinson": ("unequal wilkinson", RO4003C, {"package": "0603"}),
    "tree": ("tree of four", RO4003C, {"connector": "none"}),
    "gysel": ("gysel", RO4003C, {}),
    "lumped": ("lumped", RO4003C, {}),
    "quadrature": ("quadrature", RO4003C, {"connector": "none"}),
    "quarter_wave": ("quarter-wave", RO4003C, {}),
    "balun": ("balun", RO4003C, {}),
    "interdigital": ("four fingers", RO4003C, {}),
    "dc_block": ("dc-block", RO4003C, {"connector": "none"}),
    "lines": ("lines", RO4003C, {"connector": "none"}),
    "decoupler": (None, RO4003C, {}),
    "stripline_coupler": ("coupled-line", STRIPLINE, {"connector": "none"}),
    "stripline_gysel": ("gysel", STRIPLINE, {}),
    "four_layers": ("wilkinson", tlsynth.laminate("JLC7628"), {}),
}


@dataclass
class Fabricated:
    design: object
    artwork: object
    files: dict

    @property
    def copper(self):
        """All that is on the signal layer."""
        return shapely.union_all([self.artwork.copper, *self.artwork.launches])

    @property
    def zipped(self):
        (content,) = (content for name, content in self.files.items() if name.endswith("_gerber.zip"))
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return {name: archive.read(name).decode() for name in archive.namelist()}

    def gerber(self, function):
        """The one file with that function, whatever its name."""
        (text,) = (text for text in self.zipped.values() if f"TF.FileFunction,{function}" in text)
        return text

    def write(self, folder):
        """The files' paths, by their extensions."""
        written = write_files({folder / name: content for name, content in self.files.items()})
        return {path.suffix: path for path in written}


def fabricate(design, artwork):
    return Fabricated(design, artwork, board_files(design, artwork))


@cache
def fabricated(name):
    recipe, board, options = BOARDS[name]
    if recipe is None:
        design = tlsynth.decouple(DATA / "antennas" / "two_monopoles.s2p", 1e9, board=board, effort=0.1)
    else:
        design = etched(recipe, board=board)
    design = replace(design, name=name)
    return fabricate(design, draw(design, DrawingOptions(**options)))


AWKWARD = '=../"a") (b \\ ${X} ~{c} $\\d$ <i>&%*\nM02*'


@cache
def awkwardly_named():
    """A Wilkinson whose name, laminate, ports and resistor are all named with each format's own syntax."""
    design = replace(etched("wilkinson", 1e9, replace(RO4003C, name=AWKWARD)), name=AWKWARD)
    artwork = draw(design)
    names = ['"${X}\\', "$\\d$", "\u5929\udc80"]
    ports = tuple(replace(port, name=name) for port, name in zip(artwork.ports, names, strict=True))
    return fabricate(design, replace(artwork, ports=ports, parts=(replace(artwork.parts[0], name=AWKWARD),)))
