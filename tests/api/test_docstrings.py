"""Public docstrings are whole, and the reference page is theirs."""

import inspect
import re

import pytest

import tlsynth
from scripts import make_reference

CALLABLE = [name for name in tlsynth.__all__ if not name.endswith("Error")]


@pytest.mark.parametrize("name", CALLABLE)
def test_each_parameter_the_errors_and_an_example_are_given(name):
    value = getattr(tlsynth, name)
    text = inspect.getdoc(value)
    described = set(re.findall(r"\w+", " ".join(re.findall(r"(?m)^([\w, *]+?)(?: : .*)?$", text))))
    assert set(inspect.signature(value).parameters) - described == set()
    assert "\n>>> " in text
    assert "\nRaises\n---" in text or name == "Modes"  # which is made by methods that have their own
    assert "DesignRecord" not in text


@pytest.mark.parametrize(
    "name", [n for n in CALLABLE if getattr(tlsynth, n).__module__ == "tlsynth.api.families"]
)
def test_each_synthesis_names_the_source_of_its_formula(name):
    assert name == "connect" or "\nReferences\n---" in inspect.getdoc(getattr(tlsynth, name))


def test_the_reference_is_up_to_date():
    assert make_reference.PAGE.read_text("utf-8") == make_reference.reference(), "run `make reference`"
