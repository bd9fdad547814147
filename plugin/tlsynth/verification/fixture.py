"""A subcircuit in a test fixture inside ngspice: waves in, waves out."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, SimulatorError, TlsynthError
from tlsynth.circuit import GROUND, Block
from tlsynth.design import DesignRecord
from tlsynth.formats.spice.ac_bench import fixture_lines
from tlsynth.formats.spice.flattening import FlatPort, flatten
from tlsynth.formats.spice.ngspice import continued, library_text
from tlsynth.formats.spice.safe_text import number
from tlsynth.macromodel import Fit
from tlsynth.runtime.ngspice_process import NgspiceWorker

__all__ = ["Fixture", "Subject", "even_runs", "load_deck", "refusal"]

# With ngspice's default gmin a line is a dead short at DC, and the pivot order found there fills the matrix.
# gmin does not enter the AC equations of linear elements.
_OPTIONS = ".options gmin=1e-2 pivrel={}"
# The pivot threshold for the first run, then for the last word on a point that disagrees. ngspice's own is
# 1e-3. A stricter one is safer, and far slower on a large network.
_PIVOTING, _PIVOTING_WHEN_LARGE = (1e-3, 0.5), (1e-6, 1e-3)
_LARGE = 400
_SAME_FREQUENCY = 1e-11


@dataclass(frozen=True)
class Subject:
    """The `text` that defines the subcircuit `name`, and the nodes that its `pins` are put on."""

    text: str
    name: str
    pins: list[str]
    ports: list[FlatPort]
    loose_pins: list[str]
    size: int
    notes: tuple[str, ...] = ()
    is_users: bool = False

    @classmethod
    def of(cls, design: DesignRecord, lossy: bool, fits: Mapping[str, Fit] | None = None) -> "Subject":
        """The design's export, exactly as it is written to NAME.lib."""
        flat = flatten(design, lossy=lossy, fits=fits)
        return cls(library_text(flat), flat.name, flat.pins, flat.ports, flat.loose_pins, flat.size)


def even_runs(frequencies: FloatArray) -> Iterator[slice]:
    """Stretches that one `ac lin` covers. Two points are run singly, because `lin 2` returns only one."""
    start = 0
    while start < len(frequencies):
        stop = min(start + 2, len(frequencies))
        step = frequencies[stop - 1] - frequencies[start]
        while stop < len(frequencies) and abs(frequencies[stop] - frequencies[stop - 1] - step) <= (
            1e-14 * frequencies[stop]
        ):
            stop += 1
        stop = stop if stop - start > 2 else start + 1
        yield slice(start, stop)
        start = stop


class Fixture:
    """Loads `subject` into `worker`, with `load` on its last ports for use at `frequencies`."""

    def __init__(
        self,
        worker: NgspiceWorker,
        subject: Subject,
        load: Block | None,
        frequencies: FloatArray,
        time_limit: float,
    ) -> None:
        self._worker, self._subject, self._time_limit = worker, subject, time_limit
        self.ports = subject.ports[: -load.ports] if load else subject.ports
        self._root_z0 = np.sqrt([port.z0 for port in self.ports])
        nodes = dict.fromkeys(pin for port in self.ports for pin in port.pins)
        self._lines = [
            "tlsynth validation",
            subject.text,
            *continued(["X1", *subject.pins, subject.name]),
            *fixture_lines(subject.ports, subject.loose_pins, load, frequencies),
            *continued([".save", *(f"v({node})" for node in nodes)]),
        ]
        self._thresholds = list(_PIVOTING_WHEN_LARGE if subject.size > _LARGE else _PIVOTING)
        self.remarks = self._load()

    def take_more_care(self) -> bool:
        """Pivot more strictly from now on, if that can still be afforded."""
        can = bool(self._thresholds)
        if can:
            self._load()
        return can

    def reflect(self, incident: FloatArray, frequencies: FloatArray) -> tuple[FloatArray, ComplexArray]:
        """The frequencies that ngspice used, and the waves [frequency, port] that leave for `incident` ones.

        `frequencies` are evenly spaced. A sweep can drop points, and those are then run singly.
        """
        drives = {f"i{k + 1}": float(2 * incident[k] / self._root_z0[k]) for k in np.flatnonzero(incident)}
        analysis = f"ac lin {len(frequencies)} {number(frequencies[0])} {number(frequencies[-1])}"
        vectors, messages = self._worker.ask("ac", drives, analysis, time_limit=self._time_limit)
        used = np.real(vectors.get("frequency", []))[: len(frequencies)]
        right = np.abs(used - frequencies[: len(used)]) <= _SAME_FREQUENCY * used
        count = int(np.argmin(np.append(right, False)))
        if not count and len(frequencies) == 1:
            raise refusal(self._subject, f"found no solution at {frequencies[0]:.9g} Hz", messages)
        waves = np.empty((len(frequencies), len(self.ports)), dtype=complex)
        if count:
            vectors[GROUND] = np.zeros(count)
            across = [vectors[port.plus][:count] - vectors[port.minus][:count] for port in self.ports]
            with np.errstate(all="ignore"):
                waves[:count] = np.transpose(across) / self._root_z0 - incident
        used = np.concatenate([used[:count], frequencies[count:]])
        unsound = np.flatnonzero(~(np.abs(waves[:count]) < 1e100).all(axis=1))
        if unsound.size and len(frequencies) == 1:
            raise refusal(self._subject, f"gave no finite result at {frequencies[0]:.9g} Hz", messages)
        for k in [*unsound, *range(count, len(frequencies))]:
            waves[k] = self.reflect(incident, used[k : k + 1])[1][0]
        return used, waves

    def _load(self) -> list[str]:
        deck = "\n".join([*self._lines, _OPTIONS.format(self._thresholds.pop(0)), ".end"])
        return load_deck(self._worker, self._subject, deck, self._time_limit)


def load_deck(worker: NgspiceWorker, subject: Subject, deck: str, time_limit: float) -> list[str]:
    """Returns ngspice's warnings."""
    messages = worker.ask("load", deck, time_limit=time_limit)
    if any(re.search("error|undefined|unknown", message, re.IGNORECASE) for message in messages):
        raise refusal(subject, "could not read the netlist", messages)
    return [f"ngspice says: {message}" for message in messages if message.startswith("Warning")][:8]


def refusal(subject: Subject, what: str, messages: list[str]) -> TlsynthError:
    """What ngspice could not do, in its own words. With a user's deck that is bad input."""
    said = " ".join(dict.fromkeys(" ".join(message.split()) for message in messages))
    said = re.sub(r"(?:on|in|Netlist|Original) line (?:no\.:? )?\d+(?: or its substitute)?", "", said)
    kind = InputError if subject.is_users else SimulatorError
    return kind(f"ngspice {what}" + (f": {said:.300}" if said else ""))
