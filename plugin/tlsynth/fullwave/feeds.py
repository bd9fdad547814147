"""Calibrated ports. Each feed is carried on past the board's edge and driven by posts at its new end.

That launch is measured on a straight line of twice its length, and taken out again. Driving both ends of
the line in phase leaves an open circuit in its middle, and in antiphase a short, through which the current
is known. So the calibration needs no value for the line's impedance or speed. Lengths are in board heights.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.circuit import Board
from tlsynth.copper.artwork import EdgePort
from tlsynth.fullwave.currents import driven_currents
from tlsynth.fullwave.impedance import TERMINATION
from tlsynth.fullwave.meshing.contour import xy
from tlsynth.fullwave.meshing.density import Density
from tlsynth.fullwave.meshing.mesh import Mesh, make_mesh
from tlsynth.fullwave.structure import Structure, discretise

__all__ = ["Launch", "calibrated", "launch_matrix", "launched_mesh", "with_launches"]

LENGTH = 5.0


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

    def holds(self, points: ComplexArray) -> np.ndarray:
        local = (points - self.at) / self.outwards
        return (local.real > 0) & (local.real < self.length) & (np.abs(local.imag) < self.width / 2)

    @property
    def end(self) -> shapely.LineString:
        return shapely.LineString(xy(self.across(self.length)))


def with_launches(
    copper: shapely.Geometry, ports: tuple[EdgePort, ...], board: Board, density: Density
) -> tuple[shapely.Geometry, list[Launch]]:
    """`copper` with the end of each feed moved outwards."""
    points = shapely.get_coordinates(copper) @ [1, 1j]
    launches = []
    for port in ports:
        at, outwards = complex(*port.at) / board.height, 1j ** (port.direction // 90)
        width = port.width / board.height
        local = (points - at) / outwards
        is_end = (np.abs(local.real) < 0.01 * width) & (np.abs(local.imag) < 0.51 * width)
        if port.direction % 90 or not is_end.any() or np.ptp(local.imag[is_end]) < 0.98 * width:
            raise InputError(f"port {port.name} is not at the square end of a feed of its width")
        low, high = local.imag[is_end].min(), local.imag[is_end].max()
        length = max(LENGTH * density.fringe, width)
        launches.append(Launch(at + 0.5j * (low + high) * outwards, outwards, high - low, length))
        points[is_end] = at + outwards * (length + 1j * local.imag[is_end])
    extended = shapely.set_coordinates(shapely.transform(copper, np.copy), xy(points))
    if not extended.is_valid:
        raise InputError("a port does not point out of the board: its feed runs into other copper")
    return extended, launches


def launched_mesh(copper: shapely.Geometry, launches: list[Launch], density: Density) -> Mesh:
    """A mesh whose launches all have the cells that they have when they are calibrated."""
    planes = np.concatenate([launch.across(0) for launch in launches])
    return make_mesh(copper, density, planes, np.concatenate([each.across(each.length) for each in launches]))


@lru_cache(maxsize=16)
def _through(board: Board, width: float, length: float, density: Density) -> Structure:
    launches = [Launch(0, outwards, width, length) for outwards in (-1, 1)]
    mesh = launched_mesh(shapely.box(-length, -width / 2, length, width / 2), launches, density)
    return discretise(mesh, board, [launch.end for launch in launches])


def launch_matrix(board: Board, launch: Launch, density: Density, frequency: float) -> ComplexArray:
    """The chain matrix from a port's posts to its reference plane."""
    return _launch_matrix(board, round(launch.width, 5), round(launch.length, 5), density, frequency)


@lru_cache(maxsize=1024)
def _launch_matrix(
    board: Board, width: float, length: float, density: Density, frequency: float
) -> ComplexArray:
    line = _through(board, width, length, density)
    in_phase, antiphase = (driven_currents(line, frequency) @ [[1, 1], [1, -1]]).T
    into_open, into_short = (line.ports @ in_phase).mean(), (line.ports @ antiphase) @ [0.5, -0.5]
    through_short = into_short - np.sign(line.cells.centres.real.round(6)) @ (line.outflow @ antiphase) / 2
    b, d = (1 - TERMINATION * into_short) / through_short, into_short / through_short
    open_impedance = 1 / into_open - TERMINATION
    c = 1 / (open_impedance * d - b)
    return np.array([[open_impedance * c, b], [c, d]])


def calibrated(
    into_posts: ComplexArray, chains: list[ComplexArray], z0: FloatArray
) -> tuple[ComplexArray, ComplexArray]:
    """S at the reference planes, from the ports' currents. Also the waves that each source sends in there."""
    (a, b), (c, d) = np.moveaxis(chains, 0, 2)[..., None]
    at_posts = np.eye(len(z0)) - TERMINATION * into_posts
    voltages, currents = d * at_posts - b * into_posts, a * into_posts - c * at_posts
    root = np.sqrt(z0)[:, None]
    incident, leaving = (voltages / root + currents * root) / 2, (voltages / root - currents * root) / 2
    return np.linalg.solve(incident.T, leaving.T).T, incident
