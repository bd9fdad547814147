"""Ferrite toroids by name, from `data/cores.toml`: a winding's impedance, room, flux and heat."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files
from math import asin, floor, log, pi, sqrt

from tlsynth.base.arrays import FloatArray
from tlsynth.base.names import known_name
from tlsynth.circuit import Inductor
from tlsynth.circuit.lumped_loss import LumpedLoss

__all__ = ["CORE_NAMES", "Core", "Ferrite", "core_named"]

_MU_0 = 4e-7 * pi
_FILL = 0.9  # of the way round the hole; the rest keeps the winding's two ends apart
_COOLING = 12.0  # watts per square metre and kelvin, by convection and radiation in still air


@dataclass(frozen=True)
class Ferrite:
    """`saturation` is in tesla at 100 degrees Celsius. `branches` are those of `LumpedLoss.core`."""

    permeability: float
    saturation: float
    curie_celsius: float
    branches: list[list[float]]


@dataclass(frozen=True)
class Core:
    """A toroid of rectangular section. Sizes are in metres, and `al` in henries per turn squared."""

    name: str
    outer: float
    inner: float
    height: float
    al: float
    ferrite: Ferrite

    def choke(self, turns: int) -> Inductor:
        return Inductor(self.al * turns**2, LumpedLoss(core=self.ferrite.branches))

    def most_turns(self, width: float, thickness: float) -> int:
        """In one layer, of a line that takes `width` of the hole's rim and stands `thickness` off it."""
        if width > self.inner:
            return 0
        circle = self.inner - thickness  # through the middle of each turn
        return max(1, floor(_FILL * pi / asin(width / circle))) if width < circle else 1

    def line_length(self, turns: int, thickness: float) -> float:
        """Of tight turns, with a lead of half the core's diameter at each end."""
        return turns * (2 * self.height + self.outer - self.inner + pi * thickness) + self.outer

    def peak_flux_density(self, rms_volts: FloatArray, frequencies: FloatArray, turns: int) -> FloatArray:
        """In tesla, averaged over the section, by Faraday's law."""
        section = self.height * (self.outer - self.inner) / 2
        return sqrt(2) * rms_volts / (2 * pi * frequencies * turns * section)

    def temperature_rise(self, watts: FloatArray) -> FloatArray:
        """In kelvin, once it has settled."""
        surface = pi * (self.outer + self.inner) * (self.height + (self.outer - self.inner) / 2)
        return watts / (_COOLING * surface)


def _cores() -> dict[str, Core]:
    table = tomllib.loads(files("tlsynth").joinpath("data/cores.toml").read_text("utf-8"))
    cores = {}
    for size, row in table["size"].items():
        outer, inner, height = (mm * 1e-3 for mm in row["mm"])
        for mix, values in table["mix"].items():
            name, ferrite = f"{size}-{mix}", Ferrite(**values)
            from_size = _MU_0 * ferrite.permeability * height * log(outer / inner) / (2 * pi)
            al = row["al_nh"][mix] * 1e-9 if mix in row["al_nh"] else from_size
            cores[name] = Core(name, outer, inner, height, al, ferrite)
    return cores


_CORES = _cores()
CORE_NAMES = tuple(_CORES)


def core_named(name: str) -> Core:
    """Letter case and punctuation do not matter.

    >>> round(core_named("ft-240-43").choke(10).inductance * 1e6, 1)
    107.5
    """
    return _CORES[known_name("`core`", name, _CORES)]
