from math import dist

import pytest

from support.fabricated import BOARDS, fabricated
from tlsynth.formats.fabrication.legend import legend_of


@pytest.mark.parametrize("name", [name for name, (_, _, options) in BOARDS.items() if not options])
def test_each_port_has_its_number_beside_it(name):
    board = fabricated(name)
    ports, labels = board.artwork.ports, legend_of(board.design, board.artwork)
    for number, port in enumerate(ports, 1):
        (label,) = (label for label in labels if label.text in (f"{number} {port.name}", str(number)))
        assert min(ports, key=lambda other: dist(other.at, label.at)) is port
