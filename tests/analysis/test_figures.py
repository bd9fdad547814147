import pytest

from tlsynth.analysis.figures import format_value


@pytest.mark.parametrize(
    ("value", "unit", "printed"),
    [
        (216.84, "dB", "> 100 dB"),
        (-300.0, "dB", "< -100 dB"),
        (100.0000001, "dB", "100.00 dB"),
        (-99.5, "dB", "-99.50 dB"),
        (270.0, "deg", "270.00 deg"),
    ],
)
def test_a_level_past_any_measurement_is_not_printed(value, unit, printed):
    assert format_value(value, unit) == printed


def test_json_keeps_the_number(run):
    words = ("ratrace", "--f0", "1GHz", "--no-validate", "--no-report")
    assert "> 100 dB" in run(*words).stdout
    assert run(*words, "--json").json["figures"]["isolation_db"] > 200
