"""Feeds from a network out to the board's edges, and where those edges lie."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise
from math import ceil, pi, sqrt, tan

import numpy as np
import shapely

from tlsynth.copper.launches import LAUNCH_DEPTH, SMA_PITCH, pad_span
from tlsynth.copper.paths import EAST, NORTH, SOUTH, WEST, bow, line_length, meander
from tlsynth.copper.sketch import Feed, Sketch

__all__ = ["SIDES", "feed_length", "lay_feeds", "port_pitch", "straight_run"]

SIDES = {EAST: 0, NORTH: 90, WEST: 180, SOUTH: 270}
_LEAST_MARGIN = 2e-3
_ROOMY = 1.1  # feeds that must be spread at all go this much beyond the least pitch
_EQUAL = 1e-6  # a difference of length that is not worth a bend


def port_pitch(sketch: Sketch, width: float) -> float:
    """The distance at which to put two ports on one edge."""
    return _ROOMY * _least_pitch(sketch, width)


def _least_pitch(sketch: Sketch, width: float) -> float:
    """How close two ports on one edge may be."""
    apart = width + 1.5 * sketch.clearance  # feeds run side by side for longer than a meander's legs
    if sketch.options.connector == "none":
        return apart
    return max(apart, SMA_PITCH, 2 * pad_span(sketch, width)[1] + 2 * sketch.rules.gap)


def straight_run(sketch: Sketch) -> float:
    """The room between an edge that has ports and all copper but their straight feeds."""
    if sketch.options.connector == "none":
        return _margin(sketch)
    return max(_margin(sketch), LAUNCH_DEPTH + max(sketch.clearance * 2 / 3, 1e-3))


def feed_length(sketch: Sketch, feed: Feed) -> float:
    return feed.added + line_length(feed.path, feed.width, sketch.fringe)


def lay_feeds(
    sketch: Sketch, equal: Collection[str], least_run: float
) -> tuple[list[Feed], dict[complex, float]]:
    """Draw the feeds, those of the ports in `equal` to one length. Also give each edge's distance out."""
    points = shapely.get_coordinates([track.shape for track in sketch.tracks()]) @ (1, 1j)
    network = {side: float((points / side).real.max()) for side in SIDES}
    feeds = []
    for side in SIDES:
        row = [_turned(feed, 1 / side) for feed in sketch.feeds if feed.direction == side]
        row.sort(key=lambda feed: feed.path[-1].imag)
        if row and not row[0].is_on_edge:
            row = _spread(sketch, row, network[side], f"spread at {SIDES[side]}", bool(equal))
            row = _levelled(sketch, row, network[side], equal)
        feeds += [_turned(feed, side) for feed in row]

    edges = {side: _edge(sketch, feeds, side, network[side], least_run) for side in SIDES}
    lengths = {f.direction: feed_length(sketch, _out_to(f, edges)) for f in feeds if f.port.name in equal}
    for side, length in lengths.items():
        edges[side] += max(lengths.values()) - length
    edges = {side: round(distance, 9) for side, distance in edges.items()}
    feeds = [_out_to(feed, edges) for feed in feeds]
    for feed in feeds:
        sketch.strip(f"the feed of {feed.port.name}", feed.path, feed.width, (feed.port.plus,) * 2)
    return feeds, edges


def _margin(sketch: Sketch) -> float:
    """Ground plane beyond the copper, for the fields that fringe there."""
    return max(sketch.clearance, _LEAST_MARGIN, 2 * sketch.rules.edge)


def _turned(feed: Feed, rotation: complex) -> Feed:
    path = tuple(point * rotation for point in feed.path)
    return replace(feed, path=path, direction=feed.direction * rotation)


def _extended(feed: Feed, *points: complex) -> Feed:
    return replace(feed, path=(*feed.path, *points))


def _out_to(feed: Feed, edges: dict[complex, float]) -> Feed:
    across = (feed.path[-1] / feed.direction).imag
    return _extended(feed, complex(edges[feed.direction], across) * feed.direction)


def _clear_of(sketch: Sketch, row: Sequence[Feed], network: float) -> float:
    """The x from which a row of feeds that head east is free to bend."""
    half = max(2 * sketch.rules.gap, *(feed.width / 2 for feed in row))
    return max(network + half, *(feed.path[-1].real + 2 * half for feed in row))


def _spread(
    sketch: Sketch, row: list[Feed], network: float, decision: str, needs_detours: bool
) -> list[Feed]:
    """Move feeds that head east apart at 45 degrees, each as little as will give them room."""
    now = np.array([feed.path[-1].imag for feed in row])
    widest = max(feed.width for feed in row)
    pitch = _least_pitch(sketch, widest)
    if len(row) > 2 and needs_detours:
        pitch = max(pitch, 2.5 * widest + 2 * sketch.fringe + sketch.clearance)
    if sketch.choose(decision, bool(np.any(np.diff(now) < pitch - _EQUAL))):
        pitch *= _ROOMY
    slack = now - pitch * np.arange(len(row))
    moves = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) / 2 - slack
    moves[np.abs(moves) < _EQUAL] = 0
    # An outer feed turns first, so that the next keeps its distance along the diagonal.
    starts = np.full(len(row), _clear_of(sketch, row, network))
    for sign in (1, -1):
        for outer, inner in pairwise(range(len(row))[::-sign]):
            if min(sign * moves[outer], sign * moves[inner]) > 0:
                starts[inner] = starts[outer] + tan(pi / 8) * min(abs(now[outer] - now[inner]), pitch)
    return [
        _extended(feed, complex(x, y), complex(x + abs(move), y + move)) if move else feed
        for feed, x, y, move in zip(row, starts, now, moves, strict=True)
    ]


def _levelled(sketch: Sketch, row: list[Feed], network: float, equal: Collection[str]) -> list[Feed]:
    """Give the shorter of the feeds in `equal` a detour, away from the row's middle."""
    surplus = {f.port.name: feed_length(sketch, f) - f.path[-1].real for f in row if f.port.name in equal}
    start, middle = _clear_of(sketch, row, network), (row[0].path[-1].imag + row[-1].path[-1].imag) / 2
    is_uneven = bool(surplus) and max(surplus.values()) - min(surplus.values()) > _EQUAL
    if sketch.choose(f"detours beside {row[0].port.name}", is_uneven):
        row = [_extended(feed, complex(start, feed.path[-1].imag)) for feed in row]
    levelled = []
    for index, feed in enumerate(row):
        missing = max(surplus.values()) - surplus[feed.port.name] if feed.port.name in equal else 0.0
        if missing > _EQUAL:
            y = feed.path[-1].imag
            side = 1 if y > middle else -1
            beside = abs(row[index + side].path[-1].imag - y) if 0 <= index + side < len(row) else np.inf
            room = min(beside - feed.width - sketch.clearance, 2 * _least_pitch(sketch, feed.width))
            if (
                beside == np.inf and missing < 2 * feed.width + sketch.clearance
            ):  # nothing is in the way, so one step aside will do
                detour = [complex(start, y), complex(start, y) + (1 + 1j * side) * missing / (sqrt(2) - 1)]
            else:
                detour = _detour(sketch, feed, complex(start, y), missing, side, room)
            feed = _extended(feed, *detour)
        levelled.append(feed)
    return levelled


def _detour(
    sketch: Sketch, feed: Feed, start: complex, extra: float, side: int, room: float
) -> list[complex]:
    """A path east from `start` that is `extra` longer than its span, and about `room` wide at the most."""
    width, pitch = feed.width, feed.width + sketch.clearance
    rise = extra / (2 * (sqrt(2) - 1))
    shallowest, deepest = (2 * depth - 4 * sketch.mitre_saving(width) for depth in (width, room))
    fewest = ceil(extra / max(deepest, width))
    is_slight = rise < max(min(room, pitch), width)
    turns = sketch.choose(f"turns in the feed of {feed.port.name}", 0 if is_slight else fewest)
    if not (fewest <= turns and turns * shallowest < extra) and (turns or not is_slight):
        turns = 0 if is_slight else fewest  # a feed is matched, so its shape may jump
    if not turns:
        span = 2 * rise + 2 * width
        return bow(start, start + span, span + extra, 2 * width, side)
    span = (2 * turns - 1) * pitch + 2 * width
    return meander(start, start + span, span + extra, width, pitch, turns, side, sketch.fringe)[:-1]


def _edge(sketch: Sketch, feeds: list[Feed], side: complex, network: float, least_run: float) -> float:
    """How far out the edge on `side` must be."""
    own = [feed for feed in feeds if feed.direction == side]
    if own and own[0].is_on_edge:
        return (own[0].path[-1] / side).real
    copper = max(network, *((point / side).real + f.width / 2 for f in feeds for point in f.path))
    pads = [
        (feed.path[-1] / side).real + pad_span(sketch, feed.width)[1]
        for feed in feeds
        if sketch.options.connector == "sma" and not (feed.direction / side).real
    ]
    if own:
        return max([copper, *pads]) + max(straight_run(sketch), least_run, *(feed.width for feed in own))
    return max([copper + _margin(sketch), *(pad + 2 * sketch.rules.edge for pad in pads)])
