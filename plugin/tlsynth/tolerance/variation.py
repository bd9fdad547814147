"""A design as a function of its random variables, solved for many samples at a time.

A sample is a row of deviations, one per variable, each from -1 to 1 of that variable's tolerance.
"""

from collections.abc import Iterator
from dataclasses import astuple, fields, replace
from typing import NamedTuple

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import Block, Board, Circuit, CoupledLines, Element, Inductor, Line, Loss
from tlsynth.circuit.loss import complex_nepers
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import traces
from tlsynth.lines.single_strip import strip
from tlsynth.solver.branches import line_admittances, lumped_admittance
from tlsynth.solver.nodal import NodalSystem
from tlsynth.tolerance.coupled_variation import VariedSection, mesh_nets
from tlsynth.tolerance.surfaces import Surfaces
from tlsynth.tolerance.tolerances import LABELS, LENGTHS, Tolerances

__all__ = ["Values", "Variable", "Variation"]

_SHARED = ("etch", "er", "height")


class Variable(NamedTuple):
    """`kind` is a field of `Tolerances`."""

    name: str
    kind: str


class Values(NamedTuple):
    """Element values with a first axis of samples.

    `lines` is [sample, line, (impedance, delay, conductor loss, dielectric loss)], each loss as its line
    states it.
    """

    lines: FloatArray
    sections: list[FloatArray]
    lumped: FloatArray
    is_broken: np.ndarray


class Variation:
    def __init__(self, design: DesignRecord, tolerances: Tolerances) -> None:
        parts = design.circuit.parts
        lines = {name: element for name, element, _ in parts if isinstance(element, Line)}
        widths = {trace.part: trace.width for trace in traces(design) if trace.width}
        self._line_names = list(lines)
        self._losses = [line.loss or Loss(design.f0) for line in lines.values()]
        self._lines = np.array(
            [
                (line.z0, line.delay, loss.conductor, loss.dielectric)
                for line, loss in zip(lines.values(), self._losses, strict=True)
            ]
        ).reshape(-1, 4)
        self._is_etched = np.array([name in widths for name in lines], dtype=bool)
        self._surfaces = None
        if design.board and self._is_etched.any():
            etched = np.array([widths[name] for name in lines if name in widths])
            self._surfaces = _strip_surfaces(etched, design.board, design.f0, tolerances)
        self._sections = {
            name: VariedSection(element, design.board, design.f0, tolerances)
            for name, element, _ in parts
            if isinstance(element, CoupledLines)
        }
        self._lumped = {name: e for name, e, _ in parts if not isinstance(e, Line | CoupledLines | Block)}

        self.variables = [Variable(LABELS[kind], kind) for kind in _SHARED]
        self.variables += [_own_variable(name, name in widths) for name in lines]
        self.variables += [_part_variable(name, element) for name, element in self._lumped.items()]
        for name in self._sections:
            self.variables.append(_own_variable(name, name in widths))
            if name not in widths:
                self.variables.append(Variable(f"{name} coupling", "impedance"))
        self._scales = np.array(
            [getattr(tolerances, v.kind) / (1 if v.kind in LENGTHS else 100) for v in self.variables]
        )
        # The tolerances that have any effect on this design.
        self.kinds = {variable.kind for variable in self.variables[len(_SHARED) :]}
        self.kinds |= set(_SHARED) if widths else {"er"} if lines or self._sections else set()
        self._system = NodalSystem(_skeleton(design.circuit))
        self.batch_size = self._system.block_size

    def values(self, deviations: FloatArray) -> Values:
        changes = deviations * self._scales
        etch, er, height = changes[:, :1], 1 + changes[:, 1], 1 + changes[:, 2]
        own, lumped, rest = np.split(
            changes[:, len(_SHARED) :], np.cumsum([len(self._lines), len(self._lumped)]), 1
        )
        is_broken = np.zeros(len(changes), dtype=bool)

        factors = np.ones((len(changes), *self._lines.shape))
        factors[..., 1] = np.sqrt(er)[:, None]
        factors[..., 0] = (1 + own) / factors[..., 1]
        if self._surfaces:
            etches = etch + own[:, self._is_etched]
            factors[:, self._is_etched] = np.exp(self._surfaces.change(etches, er, height))
            is_broken |= self._surfaces.is_broken(etches)

        sections = []
        for section in self._sections.values():
            own, rest = np.split(rest, [1 if section.surfaces else 2], 1)
            if section.surfaces:
                sections.append(section.etched(etch + own, er, height))
                is_broken |= section.surfaces.is_broken(etch + own)
            else:
                sections.append(section.scaled(1 + own[:, 0], 1 + own[:, 1], er))
        nominal = np.array([astuple(element)[0] for element in self._lumped.values()])
        return Values(self._lines * factors, sections, nominal * (1 + lumped), is_broken)

    def scattering(self, values: Values, frequencies: FloatArray) -> Iterator[ComplexArray]:
        """S[sample, out, in] at one frequency after another."""
        z0, delay, conductor, dielectric = values.lines.transpose(2, 0, 1)
        modes = [
            s.modes(matrices) for s, matrices in zip(self._sections.values(), values.sections, strict=True)
        ]
        port_z0 = self._system.branches.port_z0
        terminations = np.broadcast_to(1 / port_z0, (len(z0), len(port_z0)))
        stated_at = np.array([loss.frequency for loss in self._losses])
        roughness = np.array([loss.roughness for loss in self._losses])
        for frequency in frequencies:
            omega, nepers = 2 * np.pi * frequency, None
            if self._lines[:, 2:].any():
                nepers = complex_nepers(conductor, dielectric, roughness, frequency / stated_at)
            pairs = [np.split(line_admittances(z0, omega * delay, nepers), 2, axis=1)]
            pairs += [list(section.admittances(frequency)) for section in modes]
            columns = [pair[side] for side in (0, 1) for pair in pairs]
            for element, value in zip(self._lumped.values(), values.lumped.T, strict=True):
                columns.append(lumped_admittance(element, value[:, None], omega))
            yield self._system.solve(np.hstack([*columns, terminations]), np.full(len(z0), frequency))

    def circuit(self, nominal: Circuit, deviations: FloatArray) -> Circuit:
        """The circuit of one sample."""
        values = self.values(deviations[None])
        elements: dict[str, Element] = {}
        for name, loss, row in zip(self._line_names, self._losses, values.lines[0], strict=True):
            z0, delay, conductor, dielectric = row
            varied = Loss(loss.frequency, conductor, dielectric, loss.roughness)
            elements[name] = Line(z0, delay, varied if conductor or dielectric else None)
        for (name, section), matrices in zip(self._sections.items(), values.sections, strict=True):
            elements[name] = section.element(matrices[0])
        for (name, element), value in zip(self._lumped.items(), values.lumped[0], strict=True):
            elements[name] = replace(element, **{fields(element)[0].name: value})
        return nominal.mapped(lambda part: elements.get(part.name, part.element))


def _own_variable(name: str, is_etched: bool) -> Variable:
    return Variable(f"{name} etch", "line_etch") if is_etched else Variable(f"{name} impedance", "impedance")


def _part_variable(name: str, element: Element) -> Variable:
    """A core's branches are stated per henry, so its whole impedance moves with its inductance."""
    if isinstance(element, Inductor) and element.loss and element.loss.core:
        return Variable(f"{name} core", "core")
    return Variable(f"{name} value", "parts")


def _strip_surfaces(widths: FloatArray, board: Board, f0: float, tolerances: Tolerances) -> Surfaces:
    def solve(varied: Board, etches: FloatArray) -> FloatArray:
        z0, eps_eff, *losses = strip(varied, widths + etches, f0)
        delay = np.sqrt(eps_eff)  # of a strip whose length is fixed
        return np.log(np.stack([z0, delay, *(loss * delay + 1e-30 for loss in losses)], axis=-1))

    return Surfaces(solve, board, tolerances, widths)


def _skeleton(circuit: Circuit) -> Circuit:
    """The same wiring with single lines first and then each section's mesh. Its values are never used."""
    skeleton = Circuit(circuit.ports)
    for _, element, nets in sorted(circuit.parts, key=lambda part: isinstance(part.element, CoupledLines)):
        if isinstance(element, CoupledLines):
            for pins in mesh_nets(nets):
                skeleton.add(Line(1.0, 1.0), *pins)
        else:
            skeleton.add(element, *nets)
    return skeleton
