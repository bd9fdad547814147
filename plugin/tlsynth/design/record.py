"""`DesignRecord`: a circuit with the specification that it was made for."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, require_positive
from tlsynth.circuit import Block, Board, Circuit, Port, Sweep
from tlsynth.solver.nodal import as_frequencies, scattering

if TYPE_CHECKING:
    import networkx as nx
    import skrf

__all__ = ["DesignRecord"]


@dataclass(frozen=True, repr=False)
class DesignRecord:
    """What the layers pass to each other. The public `Design` describes the fields."""

    circuit: Circuit
    f0: float
    family: str = "custom"
    spec: dict[str, Any] = field(default_factory=dict)
    name: str = ""
    sweep: Sweep = None  # type: ignore[assignment]  # None becomes f0 +-50 %
    load: Block | None = None
    board: Board | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    shortfall: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "f0", require_positive("`f0`", self.f0))
        object.__setattr__(self, "name", self.name or self.family.replace("-", "_"))
        object.__setattr__(self, "notes", tuple(self.notes))
        object.__setattr__(self, "warnings", tuple(self.warnings))
        if self.sweep is None:
            object.__setattr__(self, "sweep", self._default_sweep())
        if self.load is not None:
            antennas = self.ports[-self.load.ports :]
            if len(self.ports) <= self.load.ports or any(port.is_floating for port in antennas):
                raise InputError(
                    f"a `load` of {self.load.ports} ports needs as many grounded ports, and more"
                )
            if [port.z0 for port in antennas] != self.load.z0.tolist():
                raise InputError("the `load`'s reference impedances differ from those of its ports")
            self.load.require_covered(self.f0, "`f0`")

    def _default_sweep(self) -> Sweep:
        reach = 0.5 if self.load is None else 0.1
        start, stop = self.f0 - reach * self.f0, self.f0 + reach * self.f0
        for data in (self.load, *(part.element for part in self.circuit.parts)):
            if isinstance(data, Block):
                data.require_covered(self.f0, "`f0`")
                start, stop = max(start, data.frequencies[0]), min(stop, data.frequencies[-1])
        return Sweep(start, stop) if stop - start > 1e-7 * self.f0 else Sweep(self.f0, self.f0, 1)

    def __repr__(self) -> str:
        return f"<Design {self.name!r}: {self.family}, {len(self.ports)} ports, f0 = {self.f0:g} Hz>"

    @property
    def graph(self) -> nx.MultiGraph:
        """The circuit as a networkx multigraph: see `Circuit`."""
        return self.circuit.graph

    @property
    def ports(self) -> list[Port]:
        """In the order of the S-matrix."""
        return self.circuit.ports

    def frequencies(self, *, loaded: bool = False) -> FloatArray:
        """The sweep in Hz. With `loaded`, the part of it that the antenna data cover."""
        frequencies = self.sweep.frequencies
        if load := self._load_if(loaded):
            frequencies = frequencies[load.covers(frequencies)]
        return frequencies if frequencies.size else np.array([self.f0])

    def s(self, frequencies_hz: ArrayLike | None = None, *, loaded: bool = False) -> ComplexArray:
        """S-parameters, indexed [frequency, out, in], at the ports' own reference impedances.

        Parameters
        ----------
        frequencies_hz : array_like, optional
            In Hz. The default is the design's sweep.
        loaded : bool
            Attach the antenna array, so that only the radio ports remain.

        Raises
        ------
        InputError
            A frequency lies outside tabulated data, or there is no array to attach.
        """
        return scattering(self.circuit, self._asked(frequencies_hz, loaded), self._load_if(loaded))

    def network(self, frequencies_hz: ArrayLike | None = None, *, loaded: bool = False) -> skrf.Network:
        """The same as `s`, as a scikit-rf network."""
        import skrf

        frequencies = self._asked(frequencies_hz, loaded)
        s = self.s(frequencies, loaded=loaded)
        ports = self.ports[: s.shape[1]]
        z0 = np.tile([port.z0 for port in ports], (len(frequencies), 1))
        network = skrf.Network(frequency=skrf.Frequency.from_f(frequencies, unit="Hz"), s=s, z0=z0)
        network.name, network.port_names = self.name, [port.name for port in ports]
        return network

    def lossless(self) -> Self:
        """The same design with ideal lines: what its netlists describe by default."""
        return replace(self, circuit=self.circuit.lossless())

    def _load_if(self, loaded: bool) -> Block | None:
        if loaded and self.load is None:
            raise InputError(
                f"`loaded` is for an antenna array, and a {self.family} design has no load to attach"
            )
        return self.load if loaded else None

    def _asked(self, frequencies_hz: ArrayLike | None, loaded: bool) -> FloatArray:
        return self.frequencies(loaded=loaded) if frequencies_hz is None else as_frequencies(frequencies_hz)
