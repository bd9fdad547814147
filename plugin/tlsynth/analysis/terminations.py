"""How a network's response depends on its terminations, and which terminations suit it best.

After Y. K. Chin, 1982, sections 2.3, 3.2 and 3.3. Complex terminations use power waves, so that a reflection
of zero is a conjugate match.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import networkx as nx
import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, is_whole, require_positive
from tlsynth.circuit import Block, Circuit, CoupledLines
from tlsynth.design import DesignRecord

if TYPE_CHECKING:
    import skrf

__all__ = ["Terminations", "renormalise", "terminations"]

_MOST_PORTS = 32
_REACH = 100.0  # the search stays within this factor of its start
_STAY = 1e-5  # a slight pull to the start, which decides between terminations that match equally well
_EXACT = 1e-6

Groups = tuple[tuple[int, ...], ...]


@dataclass(frozen=True, eq=False)
class Terminations:
    """Sets of terminations at one frequency. Each set has one impedance in ohms for each group of ports.

    Attributes
    ----------
    f0 : float
        In Hz.
    groups : tuple of tuples of int
        The ports, counted from 1, that share each termination.
    s : ndarray
        S at f0, referred to `given`.
    given : ndarray
        The ports' own impedances.
    non_converting : ndarray or None
        The set that reflects every mode into itself, where one exists.
    one_pass : ndarray
        From that set, or from `given`, each group matched once in turn.
    real, complex : ndarray
        The resistances, and the impedances, with the least total reflection.
    """

    f0: float
    groups: Groups
    s: ComplexArray
    given: FloatArray
    non_converting: FloatArray | None
    one_pass: FloatArray
    real: FloatArray
    complex: ComplexArray

    def s_at(self, impedances: ArrayLike) -> ComplexArray:
        """S of power waves in other terminations (equation 2-17).

        Parameters
        ----------
        impedances : array_like
            Terminations in ohms, real or complex: one for all, or one for each group.

        Returns
        -------
        ndarray
            S as [out, in].

        Raises
        ------
        InputError
            An impedance has no resistance above zero, or their number is wrong.
        """
        members = _members(self.groups)
        return renormalise(self.s, members @ self.given, members @ _impedances(impedances, len(self.groups)))

    def sensitivity(self, impedances: ArrayLike | None = None, change: float = 0.0) -> ComplexArray:
        """The change of S with the resistance of each termination.

        Equation 3-1 is this over -S, which does not exist at a null.

        Parameters
        ----------
        impedances : array_like, optional
            Terminations in ohms, real or complex: one for all, or one for each group. The default is `given`.
        change : float
            Take the mean slope over this many ohms. Zero gives the exact slope.

        Returns
        -------
        ndarray
            dS / dR per ohm, as [group, out, in].

        Raises
        ------
        InputError
            An impedance has no resistance above zero, or their number is wrong.
        """
        ohms = _impedances(self.given if impedances is None else impedances, len(self.groups))
        s = self.s_at(ohms)
        if change:
            return np.array([self.s_at(ohms + change * one) - s for one in np.eye(len(ohms))]) / change
        steps = [np.diag(ports) for ports in (_members(self.groups) / (2 * ohms.real)).T]
        return np.array([s @ step @ s - step for step in steps])


def renormalise(s: ArrayLike, old: ArrayLike, new: ArrayLike) -> ComplexArray:
    """S[..., out, in] moved from the terminations `old` to `new` (equation 2-17), real or complex.

    >>> renormalise([[0]], 50, 150).real.round(9).tolist()
    [[-0.5]]
    """
    s = np.asarray(s, dtype=complex)
    if s.ndim < 2 or s.shape[-1] != s.shape[-2] or not np.isfinite(s).all():
        raise InputError("S must be square matrices of finite numbers")
    before, after = (_impedances(z, s.shape[-1])[:, None] for z in (old, new))
    unit = np.eye(s.shape[-1])
    scale = np.sqrt(before.real * after.real)
    voltages, currents = (before.conj() * unit + before * s) / scale, (unit - s) / scale
    try:
        return (voltages - after.conj() * currents) @ np.linalg.inv(voltages + after * currents)
    except np.linalg.LinAlgError:
        raise InputError("the network is active, and oscillates in these terminations") from None


def terminations(
    network: DesignRecord | skrf.Network | Block,
    *,
    f0: float | None = None,
    groups: Sequence[Sequence[int]] | None = None,
) -> Terminations:
    """Find the terminations that suit a network best, and its sensitivity to them [1]_.

    Parameters
    ----------
    network : Design or skrf.Network
        Of up to 32 ports. A decoupler is studied with its antennas attached.
    f0 : float, optional
        The frequency, in Hz. The default is the design's own, or the only one of tabulated data.
    groups : sequence of sequences of int, optional
        Each lists ports, counted from 1, that share one termination. By default the two ends of a coupled
        line do, and every other port has its own.

    Returns
    -------
    Terminations
        The sets `given`, `non_converting`, `one_pass`, `real` and `complex`, each with one impedance in
        ohms for each group, and the methods `s_at` and `sensitivity`.

    Raises
    ------
    InputError
        The network is not passive or has too many ports, `f0` is missing or outside its data, or `groups`
        names a port twice or one that does not exist.

    Examples
    --------
    >>> import tlsynth
    >>> pair = tlsynth.coupled_line(coupling_db=10, f0=1e9, z0=75)
    >>> tlsynth.terminations(pair).non_converting.round(3).tolist()
    [75.0, 75.0]

    References
    ----------
    .. [1] Y. K. Chin, "Analysis and Applications of Multiple Coupled Line Structures in an Inhomogeneous
       Medium", Oregon State University, 1982, sections 2.3, 3.2 and 3.3.
    """
    f0, s, ohms, circuit = _sample(network, f0)
    if len(s) > _MOST_PORTS:
        raise InputError(f"terminations are optimised for up to {_MOST_PORTS} ports, not {len(s)}")
    if np.linalg.norm(s, 2) > 1.05:
        raise InputError(f"the network is not passive at f0: it has a gain of {np.linalg.norm(s, 2):.3g}")
    shared = _completed(_line_ends(circuit) if groups is None else groups, len(s))
    members = _members(shared)
    given = ohms[[group[0] - 1 for group in shared]]
    s = renormalise(s, ohms, members @ given)

    def matched(start: ComplexArray, free: list[int], is_complex: bool = False) -> ComplexArray:
        return _least_reflection(s, members, given, start, free, is_complex)

    non_converting = _non_converting(circuit, shared)
    one_pass = np.array(given if non_converting is None else non_converting, dtype=complex)
    every = list(range(len(shared)))
    for group in every:
        one_pass = matched(one_pass, [group])
    real = matched(one_pass, every)
    return Terminations(
        f0, shared, s, given, non_converting, one_pass.real, real.real, matched(real, every, True)
    )


def _least_reflection(
    s: ComplexArray,
    members: FloatArray,
    given: FloatArray,
    start: ComplexArray,
    free: list[int],
    is_complex: bool,
) -> ComplexArray:
    """`start` with the `free` groups moved to where their own ports reflect least."""
    from scipy.optimize import least_squares

    watched = members[:, free].any(axis=1)

    def impedances(x: FloatArray) -> ComplexArray:
        moved = start.copy()
        moved[free] *= np.exp(x[: len(free)]) + (1j * x[len(free) :] if is_complex else 0)
        return moved

    def reflections(x: FloatArray) -> FloatArray:
        own = renormalise(s, members @ given, members @ impedances(x)).diagonal()[watched]
        return np.concatenate([own.real, own.imag, _STAY * x])

    reach = np.repeat([np.log(_REACH), _REACH] if is_complex else [np.log(_REACH)], len(free))
    return impedances(
        least_squares(reflections, 0 * reach, bounds=(-reach, reach), gtol=1e-12, max_nfev=100).x
    )


def _non_converting(circuit: Circuit | None, groups: Groups) -> FloatArray | None:
    """Terminations that stand in one ratio to every mode's impedance on each line (appendix C).

    Lines that are bonded at both ends count as one. The set exists when dividing the rows of LC by it makes a
    symmetric matrix. Its level is Cristal's, at which the modes' mismatches balance.
    """
    if circuit is None or len(circuit.parts) != 1 or any(len(group) != 2 for group in groups):
        return None
    _, lines, pins = circuit.parts[0]
    if not isinstance(lines, CoupledLines):
        return None
    ends = [{circuit.ports[port - 1].plus for port in group} for group in groups]
    wires = [set(pins[line :: lines.conductors]) for line in range(lines.conductors)]
    bonds = np.array([[wire == nets for nets in ends] for wire in wires], dtype=float)
    if not (bonds.any(axis=0).all() and bonds.any(axis=1).all()):
        return None
    inductance = np.linalg.inv(bonds.T @ np.linalg.solve(lines.inductance, bonds))
    capacitance = bonds.T @ np.array(lines.capacitance) @ bonds
    vectors, modes = CoupledLines(inductance, capacitance, 1.0).modes()
    impedance = (vectors * [mode.z0 for mode in modes]) @ vectors.T

    if modes[0].delay - modes[-1].delay < _EXACT * modes[0].delay:  # any mixture of TEM modes is a mode
        ratios = np.sqrt(impedance.diagonal() / np.linalg.inv(impedance).diagonal())
    else:
        product = inductance @ capacitance
        product -= np.diag(product.diagonal())
        if not (product.diagonal(-1) * product.diagonal(1) > 0).all():
            return None
        ratios = np.cumprod(np.append(1, product.diagonal(-1) / product.diagonal(1)))
        scaled = product / ratios[:, None]
        if np.abs(scaled - scaled.T).max() > 1e3 * _EXACT * np.abs(scaled).max():
            return None
    return ratios * np.exp((np.linalg.slogdet(impedance)[1] - np.log(ratios).sum()) / len(ratios))


def _sample(
    network: DesignRecord | skrf.Network | Block, f0: float | None
) -> tuple[float, ComplexArray, FloatArray, Circuit | None]:
    """f0, S there, its references, and the circuit if there is one and no load hides its ports."""
    if isinstance(network, DesignRecord):
        f0 = network.f0 if f0 is None else require_positive("`f0`", f0)
        s = network.s(f0, loaded=network.load is not None)[0]
        ohms = np.array([port.z0 for port in network.ports[: len(s)]])
        return f0, s, ohms, None if network.load else network.circuit
    if not isinstance(network, Block):
        if not all(hasattr(network, name) for name in ("f", "s", "z0")):
            raise InputError(f"`network` must be a design or a skrf.Network, not {type(network).__name__}")
        if not np.size(network.z0) or (network.z0 != network.z0[0].real).any():
            raise InputError("renormalise `network` to real, constant impedances first")
        network = Block(network.f, network.s, network.z0[0].real)
    if f0 is None and len(network.frequencies) > 1:
        raise InputError(f"tabulated data need `f0` ({network.span})")
    f0 = require_positive("`f0`", network.frequencies[0] if f0 is None else f0)
    network.require_covered(f0, "`f0`")
    return f0, network.with_sample(f0).at(f0)[0], network.z0, None


def _line_ends(circuit: Circuit | None) -> list[list[int]]:
    """Ports of one impedance that the conductors of coupled lines join."""
    if circuit is None:
        return []
    metal = nx.Graph()
    for _, lines, pins in circuit.parts:
        if isinstance(lines, CoupledLines):
            metal.add_edges_from(zip(pins[: lines.conductors], pins[lines.conductors :], strict=True))
    numbered = list(enumerate(circuit.ports, 1))
    joined = [
        [(k, port.z0) for k, port in numbered if port.plus in nets] for nets in nx.connected_components(metal)
    ]
    return [[k for k, _ in ports] for ports in joined if len({z0 for _, z0 in ports}) == 1]


def _completed(groups: Sequence[Sequence[int]], ports: int) -> Groups:
    """`groups` in order, with each port that they leave out as a group of its own."""
    if not np.iterable(groups) or not all(np.iterable(group) for group in groups):
        raise InputError("`groups` must be lists of port numbers, like [[1, 2], [3, 4]]")
    named = [port for group in groups for port in group]
    for place, port in enumerate(named):
        if not is_whole(port) or not 1 <= port <= ports:
            raise InputError(f"`groups`: there is no port {port!r:.20}; the network has ports 1 to {ports}")
        if port in named[:place]:
            raise InputError(f"port {port} is named twice in `groups`")
    alone = [(port,) for port in range(1, ports + 1) if port not in named]
    return tuple(sorted([tuple(sorted(map(int, group))) for group in groups if len(group)] + alone))


def _members(groups: Groups) -> FloatArray:
    """[port, group] is one where the port is in the group."""
    ports = sum(map(len, groups))
    return np.array([[port + 1 in group for group in groups] for port in range(ports)], dtype=float)


def _impedances(values: ArrayLike, count: int) -> ComplexArray:
    try:
        ohms = np.array(values, dtype=complex).ravel()
    except (TypeError, ValueError, OverflowError):
        raise InputError("`impedances` must be numbers, in ohms") from None
    if len(ohms) not in (1, count):
        raise InputError(f"`impedances` must be one termination or {count}, not {len(ohms)}")
    if not ((ohms.real > 1e-9) & (np.abs(ohms) < 1e12)).all():
        raise InputError("each of `impedances` must be finite, with a resistance above zero")
    return np.resize(ohms, count)
