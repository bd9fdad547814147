"""Tabulated S-parameters: an antenna array, or any Touchstone block inside a circuit."""

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base import limits
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.base.units import format_quantity

__all__ = ["Block"]

# A frequency this close to the edge of the data is on it: files and sweeps round differently.
_EDGE = 1e-12


class Block:
    """Immutable S-parameters at rising `frequencies` (Hz), referred to one real `z0` per port.

    Every port is one pin against ground. Between samples the data are linear in their real and
    imaginary parts, exactly as in the tables of an exported netlist.
    """

    def __init__(self, frequencies: ArrayLike, s: ArrayLike, z0: ArrayLike = 50.0) -> None:
        try:
            self.frequencies: FloatArray = np.array(frequencies, dtype=float, ndmin=1)
            self.s: ComplexArray = np.array(s, dtype=complex)
            ports = self.s.shape[-1]
            self.z0: FloatArray = np.broadcast_to(np.array(z0, dtype=float), (ports,)).copy()
        except (TypeError, ValueError, IndexError, OverflowError):
            raise InputError("tabulated data need frequencies, S-matrices and one real z0 per port") from None
        if self.frequencies.ndim != 1 or self.s.shape != (len(self.frequencies), ports, ports):
            raise InputError("tabulated data need one square S-matrix per frequency")
        if not self.s.size:
            raise InputError("tabulated data are empty")
        limits.require_within("ports", ports, limits.PORTS)
        for array in (self.frequencies, self.s, self.z0):
            if not (np.abs(array) < 1e30).all():
                raise InputError("tabulated data hold a value that is not a finite number")
            array.setflags(write=False)
        if self.frequencies[0] < 0 or (np.diff(self.frequencies) <= 0).any():
            raise InputError("tabulated frequencies must rise from zero or above")
        if (self.z0 < 1e-30).any():
            raise InputError("a reference impedance must be above zero")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Block) and all(
            np.array_equal(getattr(self, name), getattr(other, name)) for name in ("frequencies", "s", "z0")
        )

    def __hash__(self) -> int:
        return hash((self.s.shape, self.frequencies.tobytes()))

    def __repr__(self) -> str:
        return f"<Block: {self.ports} ports, {len(self.frequencies)} points, {self.span}>"

    @property
    def ports(self) -> int:
        return len(self.z0)

    @property
    def pins(self) -> int:
        return self.ports

    @property
    def span(self) -> str:
        """The range of the data, for messages."""
        low, high = (format_quantity(f, "Hz", 9) for f in self.frequencies[[0, -1]])
        return f"only {low}" if len(self.frequencies) == 1 else f"{low} to {high}"

    def covers(self, frequencies: ArrayLike) -> np.ndarray:
        f = np.asarray(frequencies, dtype=float)
        return (f >= self.frequencies[0] * (1 - _EDGE)) & (f <= self.frequencies[-1] * (1 + _EDGE))

    def require_covered(self, frequencies: ArrayLike, what: str = "the frequency") -> None:
        """Refuse a frequency outside the data, and suggest the unit that would bring it inside."""
        f = np.atleast_1d(np.asarray(frequencies, dtype=float))
        outside = f[~self.covers(f)]
        if outside.size:
            message = f"{what} {format_quantity(outside[0], 'Hz', 9)} is outside the data ({self.span})"
            for unit, scale in (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3)):
                if self.covers(outside[0] * scale):
                    raise InputError(f"{message}; did you mean {outside[0]:g}{unit}?")
            raise InputError(message)

    def at(self, frequencies: ArrayLike) -> ComplexArray:
        """S at each frequency, shape (frequencies, ports, ports). Data are never extrapolated."""
        f = np.atleast_1d(np.asarray(frequencies, dtype=float))
        self.require_covered(f)
        if len(self.frequencies) == 1:
            return np.repeat(self.s, len(f), axis=0)
        upper = np.clip(np.searchsorted(self.frequencies, f), 1, len(self.frequencies) - 1)
        low, high = self.frequencies[upper - 1], self.frequencies[upper]
        weight = np.clip((f - low) / (high - low), 0, 1)[:, None, None]
        return self.s[upper - 1] * (1 - weight) + self.s[upper] * weight

    def with_sample(self, frequency: float) -> "Block":
        """The same data with a sample at `frequency`, from a cubic through the four nearest ones.

        A chord cuts inside a turning reflection and invents loss, which a high-Q match magnifies.
        """
        self.require_covered(frequency)
        if np.isclose(self.frequencies, frequency, rtol=_EDGE, atol=0).any():
            return self
        index = int(np.searchsorted(self.frequencies, frequency))
        first = max(0, min(index - 2, len(self.frequencies) - 4))
        near = self.frequencies[first : first + 4]
        others = [np.delete(near, k) for k in range(len(near))]
        weights = np.array([np.prod((frequency - o) / (f - o)) for f, o in zip(near, others, strict=True)])
        sample = np.tensordot(weights, self.s[first : first + 4], axes=1)
        chord = self.at(frequency)[0]
        # Very uneven samples let a cubic swing, and it may overshoot passivity where a chord cannot.
        if np.abs(weights).sum() > 3 or np.linalg.norm(sample, 2) >= 1 > np.linalg.norm(chord, 2):
            sample = chord
        return Block(
            np.insert(self.frequencies, index, frequency), np.insert(self.s, index, sample, axis=0), self.z0
        )
