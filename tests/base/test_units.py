import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.fuzzing import fuzz
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity, parse_quantity, parse_range
from tlsynth.circuit import Sweep

UNITS = ["Hz", "m", "ohm", "H", "F", "s", "dB", "deg", "%", "", "copper", "ratio"]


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


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("1oz", "copper", 35e-6),
        ("0.5 OZ", "copper", 17.5e-6),
        ("18um", "copper", 18e-6),
        ("2%", "ratio", 0.02),
        ("0.27 %", "ratio", 0.0027),
        ("0.02", "ratio", 0.02),
    ],
)
def test_ounces_and_percentages(text, unit, value):
    assert parse_quantity(text, unit) == value


def test_only_copper_comes_in_ounces():
    with pytest.raises(InputError, match="cannot read"):
        parse_quantity("1oz", "m")


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("990:1010MHz", "990MHz"),
        ("2.4:2.5G", "2.4GHz"),
        ("990:1.01GHz", "990MHz"),
        ("135:138kHz", "135kHz"),
        ("990MHz:1010", "1010MHz"),
        ("900MHz:1.1", "1.1GHz"),
    ],
)
def test_an_end_without_its_unit_gets_the_likely_one(text, meant):
    with pytest.raises(InputError, match=rf"did you mean {meant}\?"):
        parse_range(text, "Hz", "--band")


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("0:1GHz", (0, 1e9)),
        ("9.9e8:1.01GHz", (9.9e8, 1.01e9)),
        ("1000:10MHz", (1e3, 1e7)),
        ("5Hz:9MHz", (5, 9e6)),
    ],
)
def test_ranges_that_mean_hertz_are_read(text, ends):
    assert parse_range(text, "Hz", "--sweep") == ends
