"""The layers of the board that is ordered, from the top down."""

from dataclasses import dataclass

from tlsynth.circuit import Board
from tlsynth.lines.laminates import laminate_of

__all__ = ["THINNEST_FOIL", "Stack", "stack_of"]

THINNEST_FOIL = 18e-6  # half an ounce, which stands in for a design's perfect flat metal


@dataclass(frozen=True)
class Stack:
    """`dielectrics` are the heights between neighbouring copper layers, in metres.

    `signal` counts the copper layers from 0. All the others are ground planes.
    """

    laminate: str
    copper: float
    dielectrics: tuple[float, ...]
    signal: int = 0

    @property
    def layers(self) -> int:
        return len(self.dielectrics) + 1

    @property
    def thickness(self) -> float:
        return sum(self.dielectrics) + self.layers * self.copper

    @property
    def is_buried(self) -> bool:
        return self.signal > 0

    def name(self, layer: int) -> str:
        """As KiCad calls it, which board houses know too."""
        return {0: "F.Cu", self.layers - 1: "B.Cu"}.get(layer, f"In{layer}.Cu")


def stack_of(board: Board) -> Stack:
    row, copper = laminate_of(board), board.thickness or min(THINNEST_FOIL, board.height / 4)
    laminate = row.order_as if row else board.name or f"any laminate of er {board.er:g}"
    if board.medium == "stripline":
        return Stack(laminate, copper, ((board.height - copper) / 2,) * 2, signal=1)
    if row and row.layers == 4 and row.finished_height:
        core = row.finished_height - 2 * board.height - 4 * copper
        return Stack(laminate, copper, (board.height, core, board.height))
    return Stack(laminate, copper, (board.height,))
