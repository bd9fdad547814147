"""The family of connected designs. Its closed form joins the waves of the parts' own closed forms."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tlsynth.analysis.figures import Column, Table
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block, Capacitor, Circuit, Inductor, Line, Port, Resistor, Sweep
from tlsynth.design import DesignRecord
from tlsynth.synthesis import network_algebra
from tlsynth.synthesis.connected_spec import ConnectedPart, ConnectedSpec
from tlsynth.synthesis.family import ClosedForm, Family

__all__ = ["ELEMENT", "connected_families"]

# The family of a part that is one element or one block of data.
ELEMENT = "element"

FamilyOf = Callable[[DesignRecord], Family]


def _part_design(whole: DesignRecord, record: ConnectedPart) -> DesignRecord:
    placed = {part.name: part for part in whole.circuit.parts}
    circuit = Circuit(Port(*port) for port in record.ports)
    for own_name, name in record.elements.items():
        circuit.add(placed[name].element, *placed[name].nets, name=own_name)
    f0 = record.f0
    return DesignRecord(circuit, f0, record.family, record.spec, sweep=Sweep(f0, f0, 1))


def _element(design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    z0 = design.ports[0].z0
    omega = 2 * np.pi * design.f0 * network_algebra.radians(frequencies, design.f0) / (np.pi / 2)
    match design.circuit.parts[0].element:
        case Block() as block:
            return ClosedForm(frequencies, block.at(frequencies))
        case Line(z, delay):
            return ClosedForm(
                frequencies, network_algebra.chain_s(network_algebra.line(z, omega * delay), z0, z0)
            )
        case Resistor(ohms):
            impedance = np.full(len(omega), ohms, dtype=complex)
        case Inductor(henries):
            impedance = 1j * omega * henries
        case Capacitor(farads):
            impedance = 1 / (1j * omega * farads)
        case _:
            return None
    return ClosedForm(frequencies, ((impedance - z0) / (impedance + z0))[:, None, None])


def _closed_form(family_of: FamilyOf, design: DesignRecord, frequencies: FloatArray) -> ClosedForm | None:
    spec = ConnectedSpec.of(design)
    if (cascade := spec.cascade) is None:
        return None
    parts = [_part_design(design, record) for record in spec.parts.values()]
    forms = []
    for part in parts:
        if (form := family_of(part).closed_form(part, frequencies)) is None:
            return None
        forms.append(form)
        frequencies = frequencies[np.isin(frequencies, form.frequencies)]  # some hold at their f0 alone
        if not frequencies.size:
            return None

    references = np.array([port.z0 for part in parts for port in part.ports])
    shared = references.copy()
    for first, second in cascade.pairs:
        shared[second] = shared[first]
    cuts = np.cumsum([len(part.ports) for part in parts])[:-1]
    networks = [
        network_algebra.renormalise(form.s[np.isin(form.frequencies, frequencies)], old, new)
        for form, old, new in zip(forms, np.split(references, cuts), np.split(shared, cuts), strict=True)
    ]
    return ClosedForm(frequencies, network_algebra.join(networks, cascade.pairs, cascade.kept))


def _tables(design: DesignRecord) -> list[Table]:
    columns = [Column("part", "Part"), Column("family", "Family"), Column("elements", "Elements")]
    rows = [
        (label, part.family, len(part.elements)) for label, part in ConnectedSpec.of(design).parts.items()
    ]
    return [Table("parts", "Connected parts", columns, rows)]


def connected_families(family_of: FamilyOf) -> dict[str, Family]:
    """`family_of` finds the family of each part, which may itself be a connected design."""
    return {
        "connected": Family(
            "Connected design", "multiport", partial(_closed_form, family_of), tables=_tables
        ),
        ELEMENT: Family("Single element", "multiport", _element),
    }
