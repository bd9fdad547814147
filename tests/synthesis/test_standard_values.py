import pytest

from tlsynth import InputError
from tlsynth.synthesis.standard_values import nearest_value, require_series, values_around, values_between


@pytest.mark.parametrize("count", [12, 24, 96])
@pytest.mark.parametrize("decade", [1e-12, 1e-9, 1.0, 1e3])
def test_a_decade_has_as_many_values_as_the_name_says(count, decade):
    values = values_between(f"E{count}", decade, 10 * decade)
    assert len(values) == count + 1
    assert values[0] == decade


def test_neighbours():
    assert values_around("E12", 9e-12) == (8.2e-12, 1e-11)
    assert values_around("E24", 4.7e-9) == (4.7e-9, 4.7e-9)
    assert [nearest_value("E12", ohms) for ohms in (90.5, 90.6)] == [82, 100]  # they part at sqrt(8200)


def test_the_series_is_checked():
    assert require_series("e24") == "E24"
    with pytest.raises(InputError, match="`series` must be E12"):
        require_series("E13")
