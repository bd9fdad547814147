"""How much cable lies in front of each port, from when the first echo of each entry arrives.

Frequencies are in units of the highest sample's, and times in its periods.
"""

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray

__all__ = ["cable_delays", "worth_a_line"]

_FEWEST_POINTS = 8
_MOST_POINTS = 8192
_OVERSAMPLING = 8
_LAGS = (0.0, 0.5, 1.0, 2.0)  # how far an echo's peak may follow its start, in units of 1 / bandwidth
_SHORTEST = 0.1
_KAISER = 8.0  # its side lobes are below 1.2e-3


def cable_delays(frequencies: FloatArray, s: ComplexArray, faintest: float) -> list[FloatArray]:
    """Guesses at each port's one-way delay, which leave every echo above `faintest` at a positive time.

    There are none where cables turn the phase by less than half a cycle across the band.
    """
    if len(frequencies) < _FEWEST_POINTS:
        return []
    span = frequencies[-1] - frequencies[0]
    peaks = _first_arrivals(frequencies, s, max(faintest, 2.5e-3))
    guesses = [_shared_out((np.minimum(peaks, peaks.T) - lag / span).clip(0)) for lag in _LAGS]
    return [delays for delays in guesses if 2 * delays.max() * span > 0.5]


def worth_a_line(delays: FloatArray) -> FloatArray:
    """A very short line would make a simulator take steps as short, so the poles stand in for it."""
    return np.where(delays < _SHORTEST, 0.0, delays)


def _shared_out(room: FloatArray) -> FloatArray:
    """Long delays for the ports, such that those of ports j and k add up to at most `room[j, k]`."""
    delays = np.zeros(len(room))
    growing = np.count_nonzero(np.isfinite(room), axis=1) > 0
    while growing.any():  # lengthen all cables alike, and stop each when one of its entries has no room left
        rates = np.add.outer(growing.astype(int), growing.astype(int))
        steps = np.where(rates > 0, room - np.add.outer(delays, delays), np.inf) / np.maximum(rates, 1)
        delays[growing] += steps.min()
        growing[list(np.unravel_index(steps.argmin(), steps.shape))] = False
    return worth_a_line(delays)


def _first_arrivals(frequencies: FloatArray, s: ComplexArray, faintest: float) -> FloatArray:
    """The time of each entry's first peak, or infinity if it has none."""
    span = frequencies[-1] - frequencies[0]
    points = min(round(span / np.median(np.diff(frequencies))) + 1, _MOST_POINTS)
    even = np.linspace(frequencies[0], frequencies[-1], points)
    window = np.kaiser(points, _KAISER)
    length = _OVERSAMPLING * points
    early = min(3 * _OVERSAMPLING, length // 8)  # time wraps round, and this much of its end is before zero
    times = (np.arange(length) - early) / (length * (even[1] - even[0]))
    arrivals = np.full(s.shape[1:], np.inf)
    for entry in np.ndindex(arrivals.shape):
        spectrum = window * np.interp(even, frequencies, s[:, entry[0], entry[1]])
        echo = np.roll(np.abs(np.fft.ifft(spectrum, length)), early) * length / window.sum()
        is_peak = (echo > faintest) & (echo >= np.roll(echo, 1)) & (echo >= np.roll(echo, -1))
        if is_peak.any():
            arrivals[entry] = times[is_peak.argmax()]
    return arrivals
