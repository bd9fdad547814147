import re

from hypothesis import given
from hypothesis import strategies as st

from support.fuzzing import fuzz
from tlsynth.formats.spice.safe_text import identifier


def test_names_that_lose_characters_stay_apart():
    names = ["\xe4", "\xf6", "x" * 70 + "a", "x" * 70 + "b"]
    assert len({identifier(name) for name in names}) == len(names)


@fuzz(200)
@given(st.text(max_size=80))
def test_any_name_becomes_a_plain_identifier(name):
    assert re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,66}", identifier(name))
