"""The distances that a decoupler's copper keeps on its board."""

from dataclasses import dataclass
from math import sqrt

from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Board, Circuit, Line
from tlsynth.copper.feeds import port_pitch, straight_run
from tlsynth.copper.options import DrawingOptions
from tlsynth.copper.sketch import Sketch
from tlsynth.design import DesignRecord
from tlsynth.lines.single_strip import chart

__all__ = ["Spacing", "spacing_on"]

_MOST_SLACK = 25  # degrees


@dataclass(frozen=True)
class Spacing:
    """In metres. They suit either connector, so that the choice of one does not change the network.

    `fringe` is what a mitre saves beyond its share of the width. `run` is the straight feed before the
    antenna edge. The ports there are `antenna_pitch` apart, or else at least `connector_pitch`. `slack` is
    the change of length that a line should have room for.
    """

    clearance: float
    fringe: float
    feed_width: float
    run: float
    connector_pitch: float
    antenna_pitch: float | None
    slack: float

    @property
    def fan_pitch(self) -> float:
        """Feeds this far apart still keep the clearance where they run at 45 degrees."""
        return sqrt(2) * (self.feed_width + self.clearance)


def spacing_on(board: Board, f0: float, z0: float, antenna_pitch: float | None) -> Spacing:
    sketch = Sketch(DesignRecord(Circuit(["port"], z0), f0, board=board), DrawingOptions(connector="sma"))
    width = sketch.width_of(z0, "each port's feed (`z0`)")
    # What junctions do to a line's length, and so what tuning must undo, grows with the strips' size.
    slack = min(width + sketch.clearance, chart(board, f0).length(Line.of_degrees(z0, _MOST_SLACK, f0)))
    run = max(straight_run(sketch), width)
    spacing = Spacing(
        sketch.clearance, sketch.fringe, width, run, port_pitch(sketch, width), antenna_pitch, slack
    )
    if antenna_pitch is not None and antenna_pitch < spacing.fan_pitch:
        raise InputError(
            f"`antenna_pitch` of {format_quantity(antenna_pitch, 'm', 3)} is too small: feeds on this board "
            f"couple unless they are {format_quantity(1.005 * spacing.fan_pitch, 'm', 3)} apart"
        )
    return spacing
