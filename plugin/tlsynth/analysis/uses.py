"""Ways to drive and load a network: as it is meant to be used, and with one port failed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from tlsynth.base.arrays import ComplexArray

__all__ = ["OPEN", "SHORT", "Use", "combining", "dividing", "with_each_input_off", "with_each_output"]

OPEN, SHORT = 1.0, -1.0


@dataclass(frozen=True)
class Use:
    """`drive` has the wave from each port's source, for 1 W in all. Ports are counted from 0.

    `reflections` are those of the ports that are not matched.
    """

    drive: ComplexArray
    outputs: Sequence[int]
    reflections: Mapping[int, float] = field(default_factory=dict)

    def waves(self, s: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """Into and out of the network `s`, as [frequency, port]."""
        incident = np.tile(self.drive, (len(s), 1))
        if ports := list(self.reflections):
            gamma = np.array(list(self.reflections.values()))[:, None]
            loop = np.eye(len(ports)) - gamma * s[:, ports][:, :, ports]
            incident[:, ports] += (np.linalg.pinv(loop) @ (gamma * (s[:, ports] @ self.drive[:, None])))[
                ..., 0
            ]
        return incident, (s @ incident[..., None])[..., 0]


def dividing(ports: int, outputs: Sequence[int] | None = None) -> Use:
    """From the first port to `outputs`, or else to all the others."""
    return Use(np.eye(ports, dtype=complex)[0], range(1, ports) if outputs is None else outputs)


def combining(inputs: Sequence[complex] | ComplexArray) -> Use:
    """To the first port, from waves into the others in the ratio of `inputs`."""
    drive = np.array([0, *inputs], dtype=complex)
    return Use(drive / np.linalg.norm(drive), [0])


def with_each_output(use: Use, *reflections: float) -> Iterator[Use]:
    for port in use.outputs:
        for reflection in reflections:
            yield replace(use, reflections={port: reflection})


def with_each_input_off(use: Use, *reflections: float) -> Iterator[Use]:
    """The other inputs go on as before."""
    for port in np.flatnonzero(use.drive).tolist():
        for reflection in reflections:
            drive = use.drive.copy()
            drive[port] = 0
            yield Use(drive, use.outputs, {port: reflection})
