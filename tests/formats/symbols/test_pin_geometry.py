"""Symbols as they are drawn. A simulation cannot tell that a pin points the wrong way."""

import numpy as np
import pytest
from kiutils.symbol import SymbolLib

import tlsynth


def exported(editor, suffix, folder):
    paths = [p for p in tlsynth.export(tlsynth.branchline(f0=1e9), editor, folder) if p.suffix == suffix]
    assert paths
    return paths


def test_kicad_pins_run_from_their_wire_to_the_box_in_port_order(tmp_path):
    """A pin is placed by the end that takes the wire. Its angle points to the body, and y grows upwards."""
    for path in exported("kicad", ".kicad_sym", tmp_path):
        (symbol,) = SymbolLib.from_file(str(path)).symbols
        (box,) = (item for unit in symbol.units for item in unit.graphicItems)
        pins = {pin.name: pin for unit in symbol.units for pin in unit.pins}
        for pin in pins.values():
            inner_end = pin.position.X + pin.length * np.cos(np.radians(pin.position.angle))
            assert abs(pin.position.X) > abs(inner_end) == pytest.approx(abs(box.end.X))
        assert pins["input"].position.Y == pins["through"].position.Y > pins["coupled"].position.Y


def test_ltspice_labels_lie_inside_the_box(tmp_path):
    """LEFT justifies a label's left end at its pin."""
    (path,) = exported("ltspice", ".asy", tmp_path)
    pins = [line.split() for line in path.read_text().splitlines() if line.startswith("PIN ")]
    assert {(int(x) < 0, justified) for _, x, _, justified, _ in pins} == {(True, "LEFT"), (False, "RIGHT")}
