import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.fuzzing import fuzz
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity, parse_quantity
from tlsynth.circuit import Sweep

UNITS = ["Hz", "m", "ohm", "H", "F", "s", "dB", "deg", "%", ""]


@pytest.mark.parametrize("text", ["2.4GHz", "2.4G", "2400 MHz", "2.4e9", "2400mhz", " 2.4 ghz ", "2400000k"])
def test_frequencies_as_engineers_type_them(text):
    assert parse_quantity(text, "Hz") == 2.4e9


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("0.635mm", "m", 635e-6),
        ("20mil", "m", 508e-6),
        ("35\N{MICRO SIGN}m", "m", 35e-6),
        ("2m", "m", 2),
        ("1.5k", "ohm", 1500),
        ("50\N{OHM SIGN}", "ohm", 50),
        ("3.3pF", "F", 3.3e-12),
        ("\N{MINUS SIGN}3dB", "dB", -3),
        ("80%", "%", 80),
    ],
)
def test_other_quantities(text, unit, value):
    assert parse_quantity(text, unit) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "2,4GHz", "1e999", "2.4mm", "GHz", "1_000", "1 2"])
def test_what_is_no_frequency_is_refused_by_name(text):
    with pytest.raises(InputError, match="--f0"):
        parse_quantity(text, "Hz", "--f0")


@fuzz(200)
@given(st.floats(1e-14, 1e13), st.sampled_from(["m", "ohm", "H", "F", "s"]))
def test_what_is_printed_reads_back(value, unit):
    assert parse_quantity(format_quantity(value, unit, 12), unit) == pytest.approx(value, rel=1e-11, abs=0)


@fuzz(400)
@given(st.text(max_size=12) | st.text("0123456789.,:eE+- kMGmuHzil%", max_size=24), st.sampled_from(UNITS))
def test_any_text_gives_a_number_or_one_line(text, unit):
    for read in (lambda: parse_quantity(text, unit), lambda: Sweep.parse(text).stop):
        try:
            assert math.isfinite(read())
        except InputError as error:
            assert len(str(error).splitlines()) == 1
