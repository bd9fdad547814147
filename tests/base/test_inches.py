import pytest

from tlsynth.base.units import parse_quantity


@pytest.mark.parametrize("text", ["1000mil", "1000 mils", "1000thou", "1in", "1 inch", "2.54cm", "25400um"])
def test_every_spelling_of_an_inch(text):
    assert parse_quantity(text, "m") == 0.0254
