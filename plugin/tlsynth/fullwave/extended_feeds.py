"""Feeds carried on past the board's edge, so that no source stands at a reference plane.

Lengths are in board heights.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray
from tlsynth.base.errors import InputError
from tlsynth.copper.artwork import Artwork
from tlsynth.fullwave.meshing.contour import xy

__all__ = ["Launch", "with_launches"]


@dataclass(frozen=True)
class Launch:
    """The strip from a reference plane, with its middle `at`, for `length` towards `outwards`."""

    at: complex
    outwards: complex
    width: float
    length: float

    def across(self, distance: float) -> ComplexArray:
        """The points on its two edges, `distance` out from the reference plane."""
        return self.at + self.outwards * (distance + np.array([-0.5j, 0.5j]) * self.width)

    def local(self, points: ComplexArray) -> ComplexArray:
        """`points` as distance out from the plane, plus j times distance from the middle."""
        return (points - self.at) / self.outwards

    def holds(self, points: ComplexArray) -> np.ndarray:
        local = self.local(points)
        return (local.real > 0) & (local.real < self.length) & (np.abs(local.imag) < self.width / 2)


def with_launches(artwork: Artwork, least: float) -> tuple[shapely.Geometry, list[Launch]]:
    """The copper with the end of each feed moved outwards, by `least` or by its width if that is more."""
    if not artwork.ports:
        raise InputError("the copper has no ports")
    unit = artwork.board.height
    copper = shapely.transform(artwork.copper, lambda points: points / unit)
    points = shapely.get_coordinates(copper) @ [1, 1j]
    launches = []
    for port in artwork.ports:
        at, outwards, width = complex(*port.at) / unit, 1j ** (port.direction // 90), port.width / unit
        local = (points - at) / outwards
        is_end = (np.abs(local.real) < 0.01 * width) & (np.abs(local.imag) < 0.51 * width)
        if port.direction % 90 or not is_end.any() or np.ptp(local.imag[is_end]) < 0.98 * width:
            raise InputError(f"port {port.name} is not at the square end of a feed of its width")
        low, high = local.imag[is_end].min(), local.imag[is_end].max()
        launch = Launch(at + 0.5j * (low + high) * outwards, outwards, high - low, max(least, width))
        if copper.intersects(shapely.LineString(xy(at + outwards * np.array([0.02 * width, launch.length])))):
            raise InputError(f"port {port.name} does not point out of the board: there is copper beyond it")
        points[is_end] = at + outwards * (launch.length + 1j * local.imag[is_end])
        launches.append(launch)
    copper = shapely.set_coordinates(copper, xy(points))
    if not copper.is_valid:
        raise InputError("the copper crosses itself, or two feeds meet beyond the board's edge")
    return copper, launches
