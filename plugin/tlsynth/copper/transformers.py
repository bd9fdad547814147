"""Quarter-wave transformers and the half-wave balun."""

from math import inf

from tlsynth.copper.artwork import Artwork
from tlsynth.copper.finishing import finish
from tlsynth.copper.folding import LONG, plan_folding
from tlsynth.copper.part_finder import NotItsFamily
from tlsynth.copper.paths import EAST, SOUTH, WEST
from tlsynth.copper.sketch import Sketch

__all__ = ["draw_half_wave_balun", "draw_quarter_wave"]


def draw_quarter_wave(sketch: Sketch) -> Artwork:
    """Steps in a row, which wind about their axis if the row is long."""
    wiring = sketch.wiring
    if not wiring.on("source"):
        raise NotItsFamily("no line leaves the source")
    steps = wiring.run("source", wiring.on("source")[0])
    is_long = sum(sketch.size(name)[1] for name, _ in steps) > LONG
    at = 0j
    sketch.feed("source", [at], WEST)
    for name, net in steps:
        width, length = sketch.size(name)
        folding = plan_folding(sketch, [name], beyond=0 if is_long else inf, is_one_sided=False)
        path = folding.path(at, EAST, length, width, 1)
        sketch.line(name, path, net)
        at = path[-1]
    sketch.feed("load", [at], EAST)
    return finish(sketch)


def draw_half_wave_balun(sketch: Sketch) -> Artwork:
    """The source runs straight through to the load's plus leg, and the half wave leads to its minus leg."""
    name = sketch.wiring.between("source", "minus")
    width, length = sketch.size(name)
    path = plan_folding(sketch, [name], beyond=LONG / 3).path(0, SOUTH, length, width, -1)
    sketch.line(name, path, "source")
    sketch.feed("source", [path[0]], WEST)
    sketch.feed("load+", [path[0]], EAST)
    sketch.feed("load-", [path[-1]], EAST)
    return finish(sketch, equal=("load+", "load-"))
