import numpy as np
import pytest

from tlsynth import InputError
from tlsynth.lines.cables import CABLE_NAMES, cable_at, wire_pair

# Belden's tables for its 84316, 8216, 8259 and 9258, in dB per 100 feet at 1, 10, 100 and 400 MHz.
PRINTED = {
    "RG-316": (1.2, 2.7, 8.3, 17.5),
    "RG-174": (1.9, 3.3, 8.4, 19.0),
    "RG-58": (0.4, 1.5, 5.4, 12.4),
    "RG-8X": (0.3, 0.9, 3.1, 6.6),
}


@pytest.mark.parametrize("name", PRINTED)
def test_loss_is_within_a_sixth_of_the_makers_table(name):
    ours = [cable_at(name, f).db_per_metre * 30.48 for f in (1e6, 1e7, 1e8, 4e8)]
    assert ours == pytest.approx(PRINTED[name], rel=1 / 6)


@pytest.mark.parametrize("name", CABLE_NAMES)
def test_a_piece_has_its_delay_and_loss(name):
    cable = cable_at(name.lower().replace("-", " "), 128e6)
    line = cable.line(2.0)
    assert line.delay == pytest.approx(2 / (299792458 * cable.velocity_factor))
    assert 8.685890 * line.loss.nepers(128e6) == pytest.approx(2 * cable.db_per_metre)


def test_a_military_suffix_is_ignored():
    assert [cable_at(name, 1e8).name for name in ("RG-58C/U", "RG316/U", "rg-8x")] == [
        "RG-58",
        "RG-316",
        "RG-8X",
    ]


@pytest.mark.parametrize("loss", ["0.3", "0.3dB/m", "30 dB/100m", "9.144dB/100ft", "0.15dB/m@25MHz"])
def test_own_cable(loss):
    cable = cable_at(f"75ohm:70%:{loss}:2.5mm", 100e6)
    assert (cable.z0, cable.velocity_factor, cable.width) == (75, 0.7, 2.5e-3)
    assert cable.db_per_metre == pytest.approx(0.3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("RG-317", "nearest are RG-316"),
        (None, "unknown `cable`"),
        ("50:0.7", "OHMS:VELOCITY:LOSS"),
        ("50:70:0.3", "velocity factor"),
        ("50:0.7:-1", "loss"),
        ("50:0.7:much", "loss"),
        ("50:0.7:0.3@0Hz", "frequency"),
        ("50:0.7:0.3:5", "diameter"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        cable_at(text, 1e8)


def test_a_wide_pair_in_air_follows_the_handbook_formulas():
    pair = wire_pair(2e-3, 80e-3, 1.0, 1e7)
    assert pair.z0 == pytest.approx(276 * np.log10(80), rel=2e-3)
    ohms_per_metre = 8.3e-8 * np.sqrt(1e7) / 1e-3
    assert pair.db_per_metre == pytest.approx(4.343 * ohms_per_metre / pair.z0, rel=0.01)
