"""Ground pads for an edge-mounted SMA jack with the usual 9.5 mm flange."""

from shapely import Polygon

from tlsynth.copper.artwork import Via
from tlsynth.copper.polygons import rectangle, xy
from tlsynth.copper.sketch import Sketch

__all__ = ["LAUNCH_DEPTH", "NARROW_FEED", "SMA_PITCH", "fits_sma", "launch", "pad_span"]

LAUNCH_DEPTH = 5.1e-3  # from the board's edge
SMA_PITCH = 12.7e-3  # the least at which neighbouring plugs can be tightened
NARROW_FEED = 0.5e-3  # the usual pin overhangs a feed that is narrower
_LEGS = 4.25e-3  # from the pin to the middle of each ground leg
_PAD = (3.2e-3, 5.4e-3)  # from the pin to the two sides of each ground pad
_VIAS = 3


def pad_span(sketch: Sketch, width: float) -> tuple[float, float]:
    """From the middle of a feed to the two sides of a pad, which stays a board height clear of the feed."""
    inner = max(_PAD[0], width / 2 + max(sketch.board.height, sketch.rules.gap))
    return inner, max(_PAD[1], inner + 1.5 * sketch.via_pad)


def fits_sma(sketch: Sketch, width: float) -> bool:
    return pad_span(sketch, width)[0] <= _LEGS


def launch(sketch: Sketch, at: complex, direction: complex, width: float) -> tuple[list[Polygon], list[Via]]:
    """The two pads beside the port at `at`, and the vias that ground them."""
    inner, outer = pad_span(sketch, width)
    length = LAUNCH_DEPTH - sketch.rules.edge
    count = max(1, min(_VIAS, int(length / (1.5 * sketch.via_pad))))
    middle = at - direction * (LAUNCH_DEPTH - length / 2)
    pads, vias = [], []
    for side in (1j * direction, -1j * direction):
        pads.append(rectangle(middle + side * (inner + outer) / 2, length, outer - inner, direction))
        row = middle + side * (inner + 0.6 * sketch.via_pad)  # close to the feed, where the current returns
        for k in range(count):
            centre = row + direction * length / count * (k - (count - 1) / 2)
            vias.append(Via(xy(centre), sketch.drill, sketch.via_pad))
    return pads, vias
