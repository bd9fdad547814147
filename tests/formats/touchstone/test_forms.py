"""Every sample form gives the S-matrix of expected.json, or names its cause."""

import json

import numpy as np
import pytest

from support.paths import DATA
from tlsynth.base.errors import InputError
from tlsynth.formats.touchstone import read_touchstone

FORMS = DATA / "touchstone"
EXPECTED = json.loads((FORMS / "expected.json").read_text())
FAULTY_LINES = {
    "nan_value.s2p": 3,
    "s1p_data_named.s2p": 2,
    "time_unit_option.s2p": 1,
    "truncated_last_row.s2p": 4,
    "truncated_last_row.s3p": 8,
    "truncated_only_row.s2p": 2,
    "v2_cut_in_reference.ts": 4,
    "v2_missing_row.ts": 5,
}


def forms_with(key):
    return [name for name, expected in EXPECTED.items() if key in expected]


@pytest.mark.parametrize("name", forms_with("s"))
def test_form_is_read(name):
    reading = read_touchstone(FORMS / name)
    assert len(reading.block.frequencies) == EXPECTED[name]["points"]
    np.testing.assert_allclose(reading.block.at(2e9)[0], np.array(EXPECTED[name]["s"]) @ [1, 1j], atol=2e-9)
    assert reading.is_one_path == name.startswith("one_path")
    assert not reading.is_mixed_mode
    assert bool(reading.warnings) == name.startswith(("one_path", "hfss_R50_but"))


@pytest.mark.parametrize("name", forms_with("refuse"))
def test_form_is_refused(name):
    with pytest.raises(InputError) as refusal:
        read_touchstone(FORMS / name)
    assert EXPECTED[name]["refuse"] in str(refusal.value)
    place = f"{name}: line {FAULTY_LINES[name]}: " if name in FAULTY_LINES else f"{name}: "
    assert place in str(refusal.value)


@pytest.mark.parametrize("name", forms_with("warn"))
def test_form_is_read_with_a_warning(name):
    assert read_touchstone(FORMS / name).warnings == (EXPECTED[name]["warn"],)
