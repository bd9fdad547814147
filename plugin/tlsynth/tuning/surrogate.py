"""A circuit that stands in for the field solver between its solutions.

It is the design's own circuit with every line's impedance and length shifted, an inductance in series with
every part, a capacitance at every net and a delay at every port. These are fitted to a field solution, so
that the circuit responds to the knobs as the copper does. Its derivatives are exact: a branch's admittance y
changes S by -2 v v^T dy, where v holds the voltages across that branch for a wave into each port.
"""

from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.circuit import CoupledLines, Inductor, Line, Resistor
from tlsynth.circuit.loss import complex_nepers_of
from tlsynth.solver.branches import Branches
from tlsynth.tuning.family_targets import at_board_ports
from tlsynth.tuning.knobs import VALUES, Knobs

__all__ = ["Surrogate"]

# How far each kind of shift is expected to go, and how much of S the circuit is not expected to explain.
_IMPEDANCE, _RADIANS, _VALUE, _REACTANCE, _SUSCEPTANCE, _PORT_RADIANS = 0.04, 0.15, 0.1, 0.4, 0.08, 0.15
_UNEXPLAINED = 0.01
_LEAST_NEPERS = 1e-4  # keeps a half wave's admittance finite
_MOST_FITTED = 5  # frequencies


class Surrogate:
    """Parameters, in order: the logarithms of the lines' impedances, of their lengths and of the lumped
    values; then, at f0, the parts' reactances, the nets' susceptances and the ports' phases."""

    def __init__(self, knobs: Knobs, frequencies: FloatArray) -> None:
        design = at_board_ports(knobs.design)
        branches = Branches.of(design.circuit)
        lines, lumped, nodes, ports = branches.lines, branches.lumped, branches.nodes, len(branches.port_z0)
        weights = np.zeros((nodes, len(branches.weights)))
        for column, entries in enumerate(branches.weights):
            for node, gain in entries:
                weights[node, column] += gain
        self._weights = np.hstack([weights[:, :-ports], np.eye(nodes)])
        self._ports = weights[:, -ports:] / np.sqrt(branches.port_z0)
        self._level = float(branches.port_z0.mean())
        self._ratios = frequencies[:, None] / design.f0
        self._z0 = np.array([line.z0 for line in lines])
        radians = np.radians([line.degrees(design.f0) for line in lines])
        nepers = complex_nepers_of([line.loss for line in lines], frequencies) + _LEAST_NEPERS
        self._lengths = nepers + 1j * self._ratios * radians
        self._lumped = branches.admittances(frequencies)[:, 2 * len(lines) : -ports]
        self._powers = np.array([-1 if isinstance(part, Resistor | Inductor) else 1 for part in lumped])
        self._splits = np.cumsum([len(lines), len(lines), len(lumped), len(lumped), nodes])
        self._spread = np.concatenate(
            [
                np.full(len(lines), _IMPEDANCE),
                _RADIANS / np.maximum(radians, 0.5),
                np.full(len(lumped), _VALUE),
                np.full(len(lumped), _REACTANCE),
                np.full(nodes, _SUSCEPTANCE),
                np.full(ports, _PORT_RADIANS),
            ]
        )
        self._per_knob = _parameters_per_knob(knobs, len(lines), len(self._spread))
        self._shifts = np.zeros(len(self._spread))

    @property
    def unseen(self) -> np.ndarray:
        """The knobs that the circuit knows nothing of: the widths and gaps of coupled strips."""
        return np.flatnonzero(~self._per_knob.any(axis=0))

    def fit(self, setting: FloatArray, s: ComplexArray) -> None:
        """Shift the circuit until, at `setting`, it gives about `s`."""
        chosen = np.unique(np.linspace(0, len(s) - 1, _MOST_FITTED).round().astype(int))
        rows, columns = np.triu_indices(s.shape[-1])
        weight = 1 / (_UNEXPLAINED * np.sqrt(len(chosen)))

        def flat(values: ComplexArray) -> FloatArray:
            entries = weight * values[..., rows, columns].reshape(*values.shape[:-3], -1)
            return np.concatenate([entries.real, entries.imag], axis=-1)

        def solved(scaled: FloatArray) -> _Solved:
            return self._solve(self._per_knob @ setting + scaled * self._spread, chosen)

        def residuals(scaled: FloatArray) -> FloatArray:
            return np.concatenate([flat(solved(scaled).s - s[chosen]), scaled])

        def jacobian(scaled: FloatArray) -> FloatArray:
            return np.vstack([flat(solved(scaled).slopes()).T * self._spread, np.eye(len(scaled))])

        found = least_squares(residuals, self._shifts / self._spread, jacobian, ftol=1e-3, max_nfev=30)
        self._shifts = found.x * self._spread

    def s(self, setting: FloatArray) -> ComplexArray:
        return self._solve(self._per_knob @ setting + self._shifts).s

    def slopes(self, setting: FloatArray) -> ComplexArray:
        """[knob, frequency, out, in]"""
        return np.tensordot(
            self._per_knob.T, self._solve(self._per_knob @ setting + self._shifts).slopes(), 1
        )

    def _solve(self, parameters: FloatArray, chosen: np.ndarray | slice = slice(None)) -> "_Solved":
        impedances, lengths, values, reactances, susceptances, phases = np.split(parameters, self._splits)
        ratios = self._ratios[chosen]
        half, scale = self._lengths[chosen] * np.exp(lengths) / 2, 0.5 / (self._z0 * np.exp(impedances))
        tanh, bare = np.tanh(half), self._lumped[chosen] * np.exp(self._powers * values)
        per_reactance, per_susceptance = 1j * ratios * self._level, 1j * ratios / self._level
        lumped = 1 / (1 / bare + per_reactance * reactances)
        y = np.hstack([scale * tanh, scale / tanh, lumped, per_susceptance * susceptances])
        matrix = (self._weights * y[:, None]) @ self._weights.T + self._ports @ self._ports.T
        turns = np.exp(-1j * ratios * phases)[:, None]
        voltages = np.linalg.solve(matrix, self._ports * turns)
        s: np.ndarray = (2 * self._ports.T @ voltages - np.eye(len(phases)) * turns) * turns.transpose(
            0, 2, 1
        )
        by_length = np.hstack([scale * half * (1 - tanh**2), scale * half * (1 - tanh**-2)])
        of_lines = -y[:, : 2 * len(scale)], by_length
        of_parts = self._powers * lumped**2 / bare, -per_reactance * lumped**2
        return _Solved(s, self._weights.T @ voltages, of_lines, of_parts, per_susceptance, ratios)


@dataclass(frozen=True)
class _Solved:
    """S, the voltages across the branches, and the derivatives of their admittances by the parameters."""

    s: ComplexArray
    across: ComplexArray
    of_lines: tuple[np.ndarray, np.ndarray]  # by impedance and by length
    of_parts: tuple[np.ndarray, np.ndarray]  # by value and by reactance
    of_nets: np.ndarray
    ratios: FloatArray

    def slopes(self) -> ComplexArray:
        """[parameter, frequency, out, in]"""
        per_admittance = -2 * np.einsum("fbi,fbj->bfij", self.across, self.across)
        counts = np.cumsum([self.of_lines[0].shape[1], self.of_parts[0].shape[1]])
        lines, parts, nets = np.split(per_admittance, counts)
        slopes = []
        for derivative in self.of_lines:
            in_phase, antiphase = np.split(lines * derivative.T[..., None, None], 2)
            slopes.append(in_phase + antiphase)
        slopes += [parts * derivative.T[..., None, None] for derivative in self.of_parts]
        slopes.append(nets * self.of_nets[..., None])
        unit = np.eye(self.s.shape[-1])
        touches = unit[:, None, :, None] + unit[:, None, None, :]
        return np.concatenate([*slopes, -1j * self.ratios[..., None] * self.s * touches])


def _parameters_per_knob(knobs: Knobs, lines: int, parameters: int) -> FloatArray:
    rows: dict[tuple[str, str], range] = {}
    line, lumped = 0, 2 * lines
    for name, element, _ in knobs.design.circuit.parts:
        if isinstance(element, Line):
            rows[name, "z0"], rows[name, "delay"] = (
                range(line, line + 1),
                range(lines + line, lines + line + 1),
            )
            line += 1
        elif isinstance(element, CoupledLines):
            rows[name, "length"] = range(lines + line, lines + line + element.conductors)
            line += element.conductors
        else:
            rows[name, VALUES[type(element)]] = range(lumped, lumped + 1)
            lumped += 1
    matrix = np.zeros((parameters, len(knobs)))
    for column, knob in enumerate(knobs.each):
        for name in knob.parts:
            matrix[list(rows.get((name, knob.quantity), ())), column] = knob.scale
    return matrix
