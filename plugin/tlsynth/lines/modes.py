"""The normal modes of n lossless coupled lines, and the 2n-port that they make.

The notation is that of Y. K. Chin, "Analysis and Applications of Multiple Coupled Line Structures in an
Inhomogeneous Medium", 1982, chapter II. Ports are the near ends 1..n, then the far ends in the same order.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import CoupledLines
from tlsynth.circuit.coupled import SPEED_OF_LIGHT

__all__ = ["Modes", "physical_matrices"]

_ROUNDING = 0.01  # how far another solver's printed figures may break a physical law
_NO_VOLTAGE = 1e-7  # of a mode's largest
_SLOWEST = 1e4  # an effective permittivity above this is a mistake of units


@dataclass(frozen=True, eq=False)
class Modes:
    """The normal modes of n lossless coupled lines [1]_. Make one with `of` or `from_parameters`.

    The ports of its network functions are the near ends 1 to n, then the far ends in the same order.

    Attributes
    ----------
    delays : ndarray
        Of each mode, in s/m.
    voltages : ndarray
        Each mode's voltages as [line, mode], in V.
    currents : ndarray
        The currents that go with them, in A.

    Examples
    --------
    >>> import tlsynth
    >>> pair = tlsynth.coupled_line(coupling_db=20, f0=1e9).circuit.parts[0].element
    >>> tlsynth.Modes.of(pair.inductance, pair.capacitance).impedances.round(2).tolist()
    [[55.28, 45.23], [55.28, 45.23]]

    References
    ----------
    .. [1] Y. K. Chin, "Analysis and Applications of Multiple Coupled Line Structures in an Inhomogeneous
       Medium", Oregon State University, 1982, chapter II.
    """

    delays: FloatArray
    voltages: FloatArray
    currents: FloatArray

    @classmethod
    def of(cls, inductance: ArrayLike, capacitance: ArrayLike) -> "Modes":
        """The modes of lines with these matrices.

        Parameters
        ----------
        inductance : array_like
            The n x n matrix, in H/m.
        capacitance : array_like
            The n x n Maxwell matrix, in F/m.

        Returns
        -------
        Modes
            Slowest first. Each has 1 V on the first line that carries it.

        Raises
        ------
        InputError
            A matrix is not square, symmetric and positive definite.

        Examples
        --------
        >>> import tlsynth
        >>> tlsynth.Modes.of([[250e-9]], [[100e-12]]).impedances.round(6).tolist()
        [[50.0]]
        """
        metre = CoupledLines(inductance, capacitance, 1.0)
        voltages, lines = metre.modes()
        first = np.argmax(np.abs(voltages) > 1e-3, axis=0)
        voltages = voltages / voltages[first, range(len(lines))]
        delays = np.array([line.delay for line in lines])
        return cls(delays, voltages, np.array(metre.capacitance) @ voltages / delays)

    @classmethod
    def from_parameters(cls, eps_eff: ArrayLike, voltages: ArrayLike, impedances: ArrayLike) -> "Modes":
        """The modes that another solver or a table gives.

        Parameters
        ----------
        eps_eff : array_like
            Each mode's effective permittivity.
        voltages : array_like
            As [line][mode], in any scale.
        impedances : array_like
            As [line][mode], in ohms. Where a mode has no voltage the entry is ignored, and may be None.

        Returns
        -------
        Modes
            In the order given.

        Raises
        ------
        InputError
            The modes are dependent, not orthogonal, faster than light, or carry no power forward.

        Examples
        --------
        >>> import tlsynth
        >>> modes = tlsynth.Modes.from_parameters([7, 6], [[1, 1], [1, -1]], [[70, 30], [70, 30]])
        >>> modes.characteristic_impedance.round(6).tolist()
        [[50.0, 20.0], [20.0, 50.0]]
        """
        permittivities = _numbers("`eps_eff`", eps_eff)
        vectors, ohms = _numbers("`voltages`", voltages), _numbers("`impedances`", impedances)
        n = permittivities.size
        if not n or permittivities.shape != (n,) or {vectors.shape, ohms.shape} != {(n, n)}:
            raise InputError("n modes need n of `eps_eff`, and n x n `voltages` and `impedances`")
        _require_finite("`eps_eff` and `voltages`", permittivities, vectors)
        _require_speeds(permittivities)
        sizes = np.abs(vectors).max(axis=0)
        if sizes.min() < 1e-30 or np.linalg.svd(vectors / sizes, compute_uv=False)[-1] < 1e-6:
            raise InputError("the modes' `voltages` are not independent: one mode is a mixture of the others")
        carried = np.abs(vectors) > _NO_VOLTAGE * sizes
        if not ((np.abs(ohms[carried]) > 1e-30) & (np.abs(ohms[carried]) < 1e30)).all():
            raise InputError(
                "a mode needs an impedance in `impedances`, other than zero, "
                "on each line where it has a voltage"
            )
        currents = np.where(carried, vectors / np.where(carried, ohms, 1), 0)

        power = vectors.T @ currents
        if power.diagonal().min() <= 0:
            raise InputError(
                f"mode {power.diagonal().argmin() + 1} carries no power forward; check its `impedances`"
            )
        shared = np.abs(power / np.sqrt(np.outer(power.diagonal(), power.diagonal())) - np.eye(n))
        modes = cls(np.sqrt(permittivities) / SPEED_OF_LIGHT, vectors, currents)
        admittance = currents @ np.linalg.inv(vectors)
        if _asymmetry(admittance) > _ROUNDING or _asymmetry(modes._capacitance()) > _ROUNDING:
            first, second = sorted(int(k) + 1 for k in np.unravel_index(shared.argmax(), shared.shape))
            raise InputError(
                f"modes {first} and {second} are not orthogonal (they share {100 * shared.max():.2g} % of "
                "their power), so the lines would not be reciprocal; check their `voltages` and `impedances`"
            )
        return modes

    @property
    def eps_eff(self) -> FloatArray:
        """Each mode's effective permittivity."""
        return (self.delays * SPEED_OF_LIGHT) ** 2

    @property
    def impedances(self) -> np.ma.MaskedArray:
        """Voltage over current in ohms, as [line, mode]. It is masked where either is zero."""
        absent = np.zeros(self.voltages.shape, dtype=bool)
        for vectors in (self.voltages, self.currents):
            absent |= np.abs(vectors) <= _NO_VOLTAGE * np.abs(vectors).max(axis=0)
        return np.ma.masked_array(self.voltages / np.where(absent, 1, self.currents), absent)

    @property
    def characteristic_impedance(self) -> FloatArray:
        """The matrix, in ohms, that relates the voltages of any forward wave to its currents."""
        return self.voltages @ np.linalg.inv(self.currents)

    def matrices(self) -> tuple[FloatArray, FloatArray]:
        """The matrices per metre that have these modes.

        Returns
        -------
        inductance, capacitance : ndarray
            In H/m, and as a Maxwell matrix in F/m.

        Examples
        --------
        >>> import tlsynth
        >>> line = tlsynth.Modes.of([[250e-9]], [[100e-12]])  # 50 ohm, 5 ns/m
        >>> round(line.matrices()[1].item() * 1e12)
        100
        """
        inductance = (self.voltages * self.delays) @ np.linalg.inv(self.currents)
        capacitance = self._capacitance()
        return (inductance + inductance.T) / 2, (capacitance + capacitance.T) / 2

    def quarter_wave(self, f0: float) -> float:
        """The length at which the modes' mean electrical length is 90 degrees.

        Parameters
        ----------
        f0 : float
            In Hz.

        Returns
        -------
        float
            In metres.

        Raises
        ------
        InputError
            `f0` is not a positive number.

        Examples
        --------
        >>> import tlsynth
        >>> line = tlsynth.Modes.of([[250e-9]], [[100e-12]])  # 50 ohm, 5 ns/m
        >>> round(line.quarter_wave(1e9), 6)
        0.05
        """
        return float(1 / (4 * require_positive("`f0`", f0) * self.delays.mean()))

    def admittance(self, length: float, frequencies: ArrayLike) -> ComplexArray:
        """The admittance matrix of the 2n-port (equation 2-8).

        Parameters
        ----------
        length : float
            In metres.
        frequencies : array_like
            In Hz.

        Returns
        -------
        ndarray
            Y as [frequency, port, port], in siemens.

        Raises
        ------
        InputError
            A mode is a whole number of half waves long, where the matrix does not exist.

        Examples
        --------
        >>> import tlsynth
        >>> line = tlsynth.Modes.of([[250e-9]], [[100e-12]])  # 50 ohm, 5 ns/m
        >>> round(line.admittance(0.05, 1e9)[0, 1, 0].imag.item(), 6)
        0.02
        """
        return self._immittance(self.currents, self.voltages, -1, length, frequencies)

    def impedance(self, length: float, frequencies: ArrayLike) -> ComplexArray:
        """The impedance matrix of the 2n-port.

        Parameters
        ----------
        length : float
            In metres.
        frequencies : array_like
            In Hz.

        Returns
        -------
        ndarray
            Z as [frequency, port, port], in ohms.

        Raises
        ------
        InputError
            A mode is a whole number of half waves long, where the matrix does not exist.

        Examples
        --------
        >>> import tlsynth
        >>> line = tlsynth.Modes.of([[250e-9]], [[100e-12]])  # 50 ohm, 5 ns/m
        >>> round(line.impedance(0.05, 1e9)[0, 1, 0].imag.item(), 6)
        -50.0
        """
        return self._immittance(self.voltages, self.currents, 1, length, frequencies)

    def scattering(
        self, length: float, frequencies: ArrayLike, terminations: ArrayLike = 50.0
    ) -> ComplexArray:
        """The S-parameters of the 2n-port, as power waves.

        Parameters
        ----------
        length : float
            In metres.
        frequencies : array_like
            In Hz.
        terminations : array_like
            In ohms, real or complex: one for all, one for each line, or one for each port.

        Returns
        -------
        ndarray
            S as [frequency, out, in].

        Raises
        ------
        InputError
            A termination has no resistance above zero, or their number is wrong.

        Examples
        --------
        >>> import tlsynth
        >>> line = tlsynth.Modes.of([[250e-9]], [[100e-12]])  # 50 ohm, 5 ns/m
        >>> abs(line.scattering(0.05, 1e9, [25, 100])[0]).round(6).tolist()
        [[0.0, 1.0], [1.0, 0.0]]
        """
        n = len(self.delays)
        given = _numbers("`terminations`", terminations, complex).ravel()
        if len(given) not in (1, n, 2 * n) or not ((given.real > 0) & (np.abs(given) < 1e30)).all():
            raise InputError(
                f"{n} lines need 1, {n} or {2 * n} `terminations`, each with a resistance above zero"
            )
        ohms = np.resize(given, 2 * n)[:, None]
        travel = np.exp(-1j * self._angles(length, frequencies))[:, None, :]
        launched = np.ones_like(travel)
        voltages = _two_ends(self.voltages * launched, self.voltages * travel)
        currents = _two_ends(self.currents * launched, -self.currents * travel)
        incident = (voltages + ohms * currents) / np.sqrt(ohms.real)
        emergent = (voltages - ohms.conj() * currents) / np.sqrt(ohms.real)
        return emergent @ np.linalg.inv(incident)

    def _capacitance(self) -> FloatArray:
        return (self.currents * self.delays) @ np.linalg.inv(self.voltages)

    def _angles(self, length: float, frequencies: ArrayLike) -> FloatArray:
        hertz = _numbers("`frequencies`", frequencies).ravel()
        if not ((hertz >= 0) & (hertz < 1e30)).all():
            raise InputError("`frequencies` must be finite, and none below zero")
        return 2 * np.pi * require_positive("`length`", length) * np.outer(hertz, self.delays)

    def _immittance(
        self, response: FloatArray, drive: FloatArray, sign: int, length: float, frequencies: ArrayLike
    ) -> ComplexArray:
        angles = self._angles(length, frequencies)[:, None, :]
        sines = np.sin(angles)
        if (np.abs(sines) < 1e-12).any():
            raise InputError("Y and Z do not exist where a mode is a whole number of half waves long; use S")
        inverse = np.linalg.inv(drive)
        same_end, other_end = (response * np.cos(angles) / sines) @ inverse, (response / sines) @ inverse
        return -1j * _two_ends(same_end, sign * other_end)


def physical_matrices(inductance: ArrayLike, capacitance: ArrayLike) -> tuple[FloatArray, FloatArray]:
    """Another solver's matrices with their rounding evened out, or a refusal that names the broken law."""
    matrices = []
    for what, values in (("inductance", inductance), ("capacitance", capacitance)):
        matrix = _numbers(f"the `{what}` matrix", values)
        _require_finite(f"the `{what}` matrix", matrix)
        is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1] and matrix.any()
        matrices.append((matrix + matrix.T) / 2 if is_square and _asymmetry(matrix) <= _ROUNDING else matrix)
    henries, farads = matrices
    modes = Modes.of(henries, farads)
    mutual = (farads - np.diag(farads.diagonal())) / farads.diagonal()[:, None]
    if mutual.max() > _ROUNDING / 10:
        row, column = (int(k) + 1 for k in np.unravel_index(mutual.argmax(), mutual.shape))
        raise InputError(
            f"`capacitance` [{row}][{column}] is positive; "
            "give the Maxwell matrix, whose mutual terms are negative"
        )
    to_ground = farads.sum(axis=1) / farads.diagonal()
    if to_ground.min() < -_ROUNDING:
        raise InputError(
            f"line {to_ground.argmin() + 1} has a negative capacitance to ground "
            "(its row's sum in `capacitance`)"
        )
    _require_speeds(modes.eps_eff)
    return henries, farads


def _require_speeds(eps_eff: FloatArray) -> None:
    if eps_eff.min() < 1 - 2 * _ROUNDING:
        raise InputError(
            f"mode {eps_eff.argmin() + 1} would be faster than light: "
            f"its effective permittivity is {eps_eff.min():.4g}"
        )
    if eps_eff.max() > _SLOWEST:
        raise InputError(
            f"an effective permittivity of {eps_eff.max():.3g} is absurd; "
            "`inductance` is in H/m and `capacitance` in F/m"
        )


def _numbers(what: str, values: ArrayLike, kind: type = float) -> np.ndarray:
    try:
        if kind is float and np.iscomplexobj(values):
            raise TypeError
        return np.array(values, dtype=kind)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"{what} must be {'real ' if kind is float else ''}numbers, in rows of equal length"
        ) from None


def _require_finite(what: str, *arrays: FloatArray) -> None:
    if not all((np.abs(array) < 1e30).all() for array in arrays):
        raise InputError(f"{what} must hold finite numbers only")


def _asymmetry(matrix: FloatArray) -> float:
    return float(np.abs(matrix - matrix.T).max() / np.abs(matrix).max())


def _two_ends(same_end: np.ndarray, other_end: np.ndarray) -> ComplexArray:
    return np.block([[same_end, other_end], [other_end, same_end]])
