"""Where copper, or the space between copper, is narrower than a limit."""

from typing import NamedTuple

import numpy as np
import shapely

from tlsynth.copper.artwork import Point
from tlsynth.copper.polygons import GRID

__all__ = ["SLACK", "Narrow", "narrows"]

SLACK = 50 * GRID  # a dimension that sits on its limit is rounded to either side of it
_FACING = -0.5  # the cosine between two edges' normals: they face each other within 60 degrees
_PARALLEL = -0.9


class Narrow(NamedTuple):
    size: float
    at: Point


def narrows(shapes: list[shapely.Polygon], limit: float, *, in_copper: bool) -> list[Narrow]:
    """Each pair of edges that face each other across less than `limit`, the narrowest and longest first.

    Edges that meet are a corner, however sharp, and not a narrow place. So are two that would meet at
    a clear angle, but for one short edge that blunts their tip.
    """
    rings = shapely.get_rings(shapely.orient_polygons(shapes))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    is_edge = (ring[:-1] == ring[1:]) & (points[:-1] != points[1:]).any(axis=1)
    ends = np.stack([points[:-1], points[1:]], axis=1)[is_edge]
    edges = shapely.linestrings(ends)
    along = (ends[:, 1] - ends[:, 0]) @ (1, 1j)
    normals = along / np.abs(along) * (1j if in_copper else -1j)

    a, b = shapely.STRtree(edges).query(edges, "dwithin", limit - SLACK)
    are_opposed = (a < b) & ((normals[a] * normals[b].conj()).real < _FACING)
    a, b = a[are_opposed], b[are_opposed]
    spans = (shapely.get_coordinates(shapely.shortest_line(edges[a], edges[b])) @ (1, 1j)).reshape(-1, 2)
    across = spans[:, 1] - spans[:, 0]
    are_facing = ((across / normals[a]).real > GRID) & ((across / normals[b]).real < -GRID)

    next_edge = _successors(ring[:-1][is_edge])
    for before, after in ((a, b), (b, a)):
        is_blunted = (next_edge[next_edge[before]] == after) & (np.abs(along[next_edge[before]]) < limit)
        are_facing &= ~(is_blunted & ((normals[a] * normals[b].conj()).real > _PARALLEL))

    found = []
    for first, second, size in zip(a[are_facing], b[are_facing], np.abs(across[are_facing]), strict=True):
        # Parallel edges are equally close all along, and the middle of that stretch is the place to show.
        stretch = edges[first] & edges[second].buffer(size + SLACK)
        middle = shapely.shortest_line(stretch.centroid if stretch.length else edges[first], edges[second])
        rank = round(size, 8), -round(stretch.length, 6)
        found.append((rank, Narrow(float(size), (middle.centroid.x, middle.centroid.y))))
    return [narrow for _, narrow in sorted(found)]


def _successors(rings: np.ndarray) -> np.ndarray:
    """For each edge the next one around its ring, given the ring of each."""
    following = np.arange(len(rings)) + 1
    lasts = np.diff(rings, append=-1) != 0
    following[lasts] = np.searchsorted(rings, rings[lasts])
    return following
