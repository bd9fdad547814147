"""Running the openEMS program, once for each port, and reading S from its probes."""

import shutil
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from math import pi, sqrt
from pathlib import Path

import numpy as np

from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError, SimulatorError, is_whole
from tlsynth.circuit.coupled import SPEED_OF_LIGHT
from tlsynth.copper.artwork import Artwork
from tlsynth.fullwave.openems.model_file import Excitation, model_text, probe_weights
from tlsynth.fullwave.openems.probe_voltage import power_voltage_ratio
from tlsynth.fullwave.openems.scene import Scene, lay_out

__all__ = ["OpenemsModel", "find_openems"]

_RUNG_DOWN = 6e-3  # what may be left of the largest voltage when a run ends
_MOST_CELLS = 30_000_000  # a run of that size takes days
_MOST_DOUBLINGS = 2


def find_openems() -> str | None:
    return shutil.which("openEMS")


@dataclass(frozen=True)
class OpenemsModel:
    artwork: Artwork
    scene: Scene
    pulse: Excitation

    @classmethod
    def of(cls, artwork: Artwork, f0: float, refinement: int = 0) -> "OpenemsModel":
        """A model that serves from 0.6 to 1.4 times `f0`."""
        if not is_whole(refinement) or not -2 <= refinement <= 3:
            raise InputError("`refinement` must be a whole number from -2 to 3")
        board, half_band = artwork.board, 0.7 * f0
        delay = artwork.copper.length / 2 * sqrt(board.er) / SPEED_OF_LIGHT
        seconds = 9 / (pi * half_band) + 3 / f0 + 3 * delay
        return cls(artwork, lay_out(artwork, f0, refinement), Excitation(f0, half_band, seconds))

    def text(self, driven: int) -> str:
        """The model with port number `driven` driven, counted from 0."""
        if self.scene.cells > _MOST_CELLS:
            raise InputError(
                f"openEMS would need {self.scene.cells:,} cells, and the limit is {_MOST_CELLS:,}"
            )
        return model_text(self.artwork, self.scene, self.pulse, driven)

    def run(
        self,
        program: str,
        frequencies: FloatArray,
        mirrors: Sequence[Sequence[int]] = (),
        jobs: int = 1,
        progress: Callable[[int, int], None] | None = None,
    ) -> tuple[ComplexArray, bool]:
        """S, and whether the fields had died away. Runs that end too soon are repeated for longer.

        Each of `mirrors` gives every port's image under a symmetry of the copper, which saves runs.
        """
        count = len(self.artwork.ports)
        driven = [port for port in range(count) if all(image[port] >= port for image in mirrors)]
        voltages, currents = np.zeros((2, len(frequencies), count, count), dtype=complex)
        model, waiting, doublings, has_rung_down = self, driven, 0, True
        while waiting:
            batch = waiting[:jobs]
            with tempfile.TemporaryDirectory(prefix="tlsynth-") as name:
                folders = [Path(name, f"port{port + 1}") for port in batch]
                _run_together(program, folders, [model.text(port) for port in batch])
                results = [model._read(folder, frequencies) for folder in folders]
            if max(left for *_, left in results) > _RUNG_DOWN:
                if doublings < _MOST_DOUBLINGS:
                    doublings += 1
                    model = replace(model, pulse=replace(model.pulse, seconds=2 * model.pulse.seconds))
                    continue
                has_rung_down = False
            for port, (v, i, _) in zip(batch, results, strict=True):
                for image in (*mirrors, range(count)):
                    voltages[:, image[port], list(image)], currents[:, image[port], list(image)] = v.T, i.T
            waiting = waiting[jobs:]
            if progress:
                progress(len(driven) - len(waiting), len(driven))
        root = np.sqrt([port.z0 for port in self.artwork.ports])
        board, widths = self.artwork.board, [port.width for port in self.artwork.ports]
        ratios = np.array([[power_voltage_ratio(board, width, f) for width in widths] for f in frequencies])
        v, i = voltages * ratios[:, None] / root, currents * root
        return np.linalg.solve(v + i, v - i).transpose(0, 2, 1), has_rung_down

    def _read(self, folder: Path, frequencies: FloatArray) -> tuple[ComplexArray, ComplexArray, float]:
        """Voltage and current [port, frequency], and how much of the signal the last period still holds."""
        spectra: dict[str, list[ComplexArray]] = {"left": [], "right": [], "current": []}
        peak = last = 0.0
        for index, launch in enumerate(self.scene.launches):
            for kind, (_, weights) in probe_weights(launch, self.scene).items():
                (times, first), (_, second) = (_probe(folder / f"{kind}{index + 1}_{n}") for n in (1, 2))
                signal = weights @ [first, second]
                # Fading out the last period keeps any static remainder from rippling the spectrum.
                fade = np.sin(pi / 2 * np.minimum((times[-1] - times) * self.pulse.centre, 1)) ** 2
                spectra[kind].append((signal * fade) @ np.exp(-2j * pi * np.outer(times, frequencies)))
                if kind != "current":
                    peak, last = max(peak, np.ptp(signal)), max(last, np.ptp(signal[fade < 1]))
        if not peak > 0:
            raise SimulatorError("openEMS recorded no signal at the ports")
        return np.mean([spectra["left"], spectra["right"]], axis=0), np.array(spectra["current"]), last / peak


def _probe(path: Path) -> FloatArray:
    try:
        columns = np.loadtxt(path, comments="%", usecols=(0, 1), ndmin=2).T
    except (OSError, ValueError):
        raise SimulatorError(f"openEMS wrote no readable probe {path.name}") from None
    if columns.shape[1] < 2 or not np.isfinite(columns).all():
        raise SimulatorError("openEMS's fields grew without bound")
    return columns


def _run_together(program: str, folders: list[Path], texts: list[str]) -> None:
    """One thread for each port is faster than several threads on one. No process outlives the call."""
    processes = []
    try:
        for folder, text in zip(folders, texts, strict=True):
            folder.mkdir()
            (folder / "model.xml").write_text(text)
            with open(folder / "log", "wb") as log:
                words = [program, "model.xml", "--numThreads=1"]
                processes.append(
                    subprocess.Popen(words, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
                )
        for folder, process in zip(folders, processes, strict=True):
            if status := process.wait():
                said = (folder / "log").read_text(errors="replace").strip().rpartition("\n")[2]
                raise SimulatorError(f"openEMS failed with status {status}: {said:.200}")
    except OSError as error:
        raise SimulatorError(f"openEMS could not be run: {error}") from None
    finally:
        for process in processes:
            process.kill()
            process.wait()
