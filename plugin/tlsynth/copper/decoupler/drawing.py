"""Laying a decoupler's strips where the placement puts them."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import GROUND, Circuit, Line, Part
from tlsynth.circuit.topology import is_planar
from tlsynth.copper.artwork import Artwork
from tlsynth.copper.decoupler.etched_part import has_edge_feeds
from tlsynth.copper.decoupler.floorplan import BOW, STRAIGHT
from tlsynth.copper.decoupler.placement import Placement, Shapes, Sizes, best_shapes, place, shortest_first
from tlsynth.copper.decoupler.rails_and_rungs import DOWN, UP, Ends, Ladder, find_ladder
from tlsynth.copper.decoupler.routing import OWN_FEED, Routing
from tlsynth.copper.decoupler.spacing import Spacing, spacing_on
from tlsynth.copper.finishing import finish
from tlsynth.copper.launches import SMA_PITCH
from tlsynth.copper.part_finder import NotItsFamily
from tlsynth.copper.paths import EAST, NORTH, SOUTH, WEST, bow, line_length, meander
from tlsynth.copper.sketch import Sketch
from tlsynth.design import DesignRecord

__all__ = ["NotRoutable", "draw_decoupler"]

_FAN = "antenna feeds fan out"
_NEGLIGIBLE = 5e-8  # metres


class NotRoutable(InputError):
    def __init__(self, design: DesignRecord, why: str) -> None:
        super().__init__(f"{why}; make a routable network with: {_command_for(design)}")


def draw_decoupler(sketch: Sketch) -> Artwork:
    """The copper of a decoupler's `etched_part`."""
    design, names = sketch.design, list(sketch.parts)
    ladder, routing = _ladder_of(design), Routing.of(design)
    pitch = routing.antenna_pitch_m
    if (
        pitch is not None
        and pitch < SMA_PITCH
        and len(ladder.rails) > 1
        and sketch.options.connector == "sma"
    ):
        raise InputError(
            f"SMA plugs need {format_quantity(SMA_PITCH, 'm')}, and this design's antenna ports are "
            f'{format_quantity(pitch, "m")} apart; use `connector="none"`, or design it with a wider pitch'
        )
    spacing = spacing_on(sketch.board, design.f0, design.ports[-1].z0, pitch)
    widths, lengths = np.array([sketch.size(name) for name in names]).T
    placement = _placement(sketch, ladder, spacing, Sizes(lengths, widths), routing)
    for line, start, path in _paths(placement):
        sketch.line(names[line], path, str(start))
    radios, antennas = design.ports[: len(ladder.rails)], design.ports[len(ladder.rails) :]
    plan = placement.plan
    for radio, antenna, y, port_y in zip(radios, antennas, plan.y, plan.port_y, strict=True):
        sketch.feed(radio.name, [placement.point(plan.x[radio.plus], y)], WEST)
        sketch.port_on_edge(antenna.name, placement.point(plan.edge, port_y), EAST)
    return finish(sketch)


def _ladder_of(design: DesignRecord) -> Ladder:
    circuit, count = design.circuit, len(design.ports) // 2
    if not has_edge_feeds(design) or any(
        not isinstance(part.element, Line) or part.name.startswith(OWN_FEED) for part in circuit.parts
    ):
        raise NotItsFamily("it is not a network of lines from the radios to the antenna edge")
    nets = [port.plus for port in circuit.ports]
    ladder = find_ladder([_ends(circuit, part) for part in circuit.parts], nets[:count], nets[count:])
    if ladder is not None:
        return ladder
    if not is_planar(circuit):
        raise NotRoutable(design, "this network's lines must cross, so it cannot be etched on one layer")
    raise NotRoutable(
        design,
        "this network cannot be drawn without crossings as one rail from each radio to its antenna, "
        "with rungs between neighbouring rails",
    )


def _ends(circuit: Circuit, part: Part) -> Ends:
    joined = [net for net in part.nets[::2] if net != GROUND and circuit.pin_count(net) > 1]
    if not joined:
        raise NotItsFamily(f"{part.name} is joined to nothing")
    return joined[0], joined[1] if len(joined) > 1 else None


def _placement(sketch: Sketch, ladder: Ladder, spacing: Spacing, sizes: Sizes, routing: Routing) -> Placement:
    """With the shapes that are held, for as long as they fit. Otherwise they are chosen anew."""
    decisions = [f"turns of {name}" for name in sketch.parts]
    if {*decisions, _FAN} <= sketch.choices.keys():
        held = Shapes(tuple(sketch.choices[decision] for decision in decisions), bool(sketch.choices[_FAN]))
        if placement := place(ladder, spacing, sizes, held):
            return placement
    for plain in dict.fromkeys(_plain_shapes(list(sketch.parts), ladder, spacing, sizes, routing)):
        shapes = best_shapes(ladder, spacing, sizes, plain)
        if shapes and (placement := place(ladder, spacing, sizes, shapes)):
            sketch.choices |= {**dict(zip(decisions, shapes.turns, strict=True)), _FAN: int(shapes.fans_out)}
            return placement
    raise NotRoutable(sketch.design, "on this board the network's lines leave each other no room")


def _plain_shapes(
    names: list[str], ladder: Ladder, spacing: Spacing, sizes: Sizes, routing: Routing
) -> Iterator[tuple[int, ...]]:
    """First the shapes that the search found room for. For a changed or foreign network, guesses follow."""
    straight_sets = [ladder.straight_forest(shortest_first(spacing, sizes, k)) for k in (3, 4, 6, np.inf)]
    if routing.straight_lines is not None:
        straight_sets.insert(
            0, frozenset(k for k, name in enumerate(names) if name in routing.straight_lines)
        )
        yield tuple(STRAIGHT if line in straight_sets[0] else 1 for line in range(ladder.lines))
    tiny = ladder.straight_forest(shortest_first(spacing, sizes, 1.5))
    for straight, pitches in product(straight_sets, (0, 3, 4.5)):
        bowed = straight.union(shortest_first(spacing, sizes, pitches))
        yield tuple(STRAIGHT if line in tiny else BOW if line in bowed else 1 for line in range(ladder.lines))


def _paths(placement: Placement) -> Iterator[tuple[int, object, list[complex]]]:
    """Each line, the node that it starts from, and its centre line."""
    plan, ladder = placement.plan, placement.plan.ladder
    for k, (nodes, segments) in enumerate(zip(ladder.rails, ladder.segments, strict=True)):
        for order, (line, (node, following)) in enumerate(zip(segments, pairwise(nodes), strict=True)):
            here = placement.point(plan.x[node], plan.y[k])
            onward = [placement.point(plan.x[following], plan.y[k])]
            if line == segments[-1]:
                onward = [
                    placement.point(plan.fan, plan.y[k]),
                    placement.point(plan.fan + plan.slants[k], plan.port_y[k]),
                    placement.point(plan.edge, plan.port_y[k]),
                ]
            towards = NORTH if ladder.meander_side(k, order) == UP else SOUTH
            yield line, node, _folded(placement, line, [here, *onward], EAST, towards)
            for side, direction in ((UP, NORTH), (DOWN, SOUTH)):
                branch = ladder.branches.get((node, side))
                if branch is None or (branch.other is not None and side == UP):
                    continue
                route = plan.routes[branch.line]
                end = here + direction * placement.at(route.end - route.start)
                if branch.other is not None:
                    end = placement.point(plan.x[branch.other], plan.y[k + 1])
                yield branch.line, node, _folded(placement, branch.line, [here, end], direction, WEST)


def _folded(
    placement: Placement, line: int, path: list[complex], along: complex, towards: complex
) -> list[complex]:
    """The `path` with the line's meander, if it has one, on its first stretch."""
    plan, turns = placement.plan, placement.plan.turns[line]
    route, width = plan.routes[line], placement.at(plan.widths[line])
    extra, side = placement.at(plan.lengths[line]) - line_length(path, width), round((towards / along).imag)
    if turns == STRAIGHT or extra < _NEGLIGIBLE:
        return path
    lead = width / 4 if turns == BOW else width
    first = path[0] + along * (placement.at(route.first_leg - route.start) - lead)
    last = path[0] + along * (placement.at(route.last_leg - route.start) + lead)
    length, pitch = abs(last - first) + extra, width + placement.at(plan.clearance)
    if turns == BOW:
        folds = bow(first, last, length, width / 2, side)
    else:
        folds = meander(first, last, length, width, pitch, turns, side, plan.spacing.fringe)
    return [path[0], *folds, *path[1:]]


def _command_for(design: DesignRecord) -> str:
    """The command line is the same for whoever reads it, so here the flags are spelled out."""
    board, ports = design.board, len(design.ports) // 2
    words = [f"tlsynth decouple ARRAY.s{ports}p --f0 {design.f0 / 1e6:.9g}MHz"]
    if design.ports[-1].z0 != 50:
        words.append(f"--z0 {design.ports[-1].z0:g}")
    if feeds := design.spec.get("feed_degrees"):
        words.append(f"--feed-length {','.join(f'{degrees:g}' for degrees in feeds)}")
    if board is not None:
        words.append(f"--er {board.er:g} --height {board.height * 1e3:g}mm")
        words.append(f"--thickness {board.thickness * 1e6:g}um --tan-delta {board.tan_delta:g}")
        if board.medium != "microstrip":
            words.append(f"--medium {board.medium}")
    return " ".join(words)
