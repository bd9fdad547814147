"""How small a fault the verdict sees, and whether it points to the right place."""

import numpy as np
import pytest
from pytest import approx

import tlsynth
from support.tabulated import F0
from tlsynth import Circuit, Design, Resistor
from tlsynth.verification.verdict import Check, Samples


@pytest.mark.parametrize(("error", "status"), [(0.5e-9, "passed"), (2e-9, "failed")])
def test_a_design_is_held_to_one_part_in_a_billion(error, status, tmp_path):
    circuit = Circuit(["in"])
    circuit.add(Resistor(50), "in", "0")
    deck = tmp_path / "load.cir"
    deck.write_text(f"* a load\n.subckt load a\nR1 a 0 {50 * (1 + error) / (1 - error)!r}\n.ends\n")
    verdict = tlsynth.validate(Design(circuit, F0), deck, points=2)
    assert verdict.status == status
    assert verdict.as_json()["max_error"] == approx(error, rel=1e-3)


def test_a_check_names_the_entry_as_out_and_then_in():
    expected = np.full((2, 2, 2), 0.1 + 0j)
    simulated = expected.copy()
    simulated[1, 1, 0], simulated[0, 0, 0] = 1.0, 0.01 * 10**0.5
    check = Check.of("key", "label", Samples(np.array([1e9, 2e9]), simulated), expected, 1e-9)
    assert (check.entry, check.frequency) == ("S(2,1)", 2e9)
    assert (check.error, check.return_loss_error_db, check.coupling_error_db) == approx((0.9, 10, 20))
