"""`python -m validation.transient`: every family's `.lib`, plain and lossy, in a user's own transient deck.

It needs the ngspice program and takes about ten minutes. It fails if a sine is off by 1 %, pulses grow, or
twice the length takes three times as long.
"""

import resource
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import tlsynth
from scripts.make_netlists import DECKS, designed
from tlsynth.base.arrays import FloatArray

F0 = 1e9
SINE = "sin(0 2 1e9)"
PULSES = "pulse(0 2 0 10p 10p 0.49n 1.3n)"
COLUMNS = ["Design", "Sine", "Sine, long step", "Pulses, late / early", "Time, 600 / 300", "Pulse", "AC"]


def simulated(design: tlsynth.Design, source: str, analysis: str, folder: Path) -> tuple[FloatArray, float]:
    """Rows of the time and each port's voltage, and ngspice's CPU seconds."""
    library, _ = tlsynth.export(design, "ngspice", folder, lossy=design.circuit.is_lossy)
    ends = [(f"a{k}", f"b{k}" if port.is_floating else "0") for k, port in enumerate(design.ports)]
    deck = ["user's deck", f".include {library.name}", f"V1 source {ends[0][1]} {source}"]
    deck.append(f"X1 {' '.join(node for pair in ends for node in pair if node != '0')} {design.name}")
    for k, (port, (plus, minus)) in enumerate(zip(design.ports, ends, strict=True)):
        deck.append(f"R{k} {plus} {minus if k else 'source'} {port.z0}")
    probes = " ".join(f"v({plus})" if minus == "0" else f"v({plus},{minus})" for plus, minus in ends)
    deck += [
        ".control",
        analysis,
        "set wr_singlescale",
        f"wrdata waves.txt {probes}",
        "quit",
        ".endc",
        ".end",
    ]
    (folder / "deck.cir").write_text("\n".join(deck) + "\n")
    (folder / "waves.txt").unlink(missing_ok=True)
    before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
    subprocess.run(["ngspice", "-b", "deck.cir"], cwd=folder, check=True, capture_output=True, timeout=600)
    return np.loadtxt(folder / "waves.txt"), resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before


def sine_error(design: tlsynth.Design, analysis: str, folder: Path) -> float:
    """Over the last five of 300 periods, in parts of the incident wave."""
    rows = simulated(design, SINE, analysis, folder)[0]
    late, z0 = rows[rows[:, 0] > 295 / F0], np.array([port.z0 for port in design.ports])
    phasors = design.s(F0)[0, :, 0] * np.sqrt(z0 / z0[0]) + np.eye(len(z0))[0]
    return float(np.abs(late[:, 1:] - (phasors * np.exp(2j * np.pi * F0 * late[:, :1])).imag).max())


def timed_pulses(design: tlsynth.Design, periods: int, folder: Path) -> tuple[FloatArray, float]:
    """The quickest of three runs, since other work on the machine can double the time of one."""
    runs = (simulated(design, PULSES, f"tran 20p {periods}n", folder) for _ in range(3))
    return min(runs, key=lambda run: run[1])


def designs(folder: Path) -> Iterator[tuple[str, tlsynth.Design]]:
    for name, (_, command) in DECKS.items():
        if "--lossy" in command:
            continue
        design = designed(name, f"{command} --f0 1GHz", folder)
        yield name, design
        # Coupled strips cannot leave their board, so it gets the loss tangent of FR-4.
        lossy = design.on_board(
            replace(design.board, tan_delta=0.02) if design.board else tlsynth.laminate("FR4")
        )
        if lossy.circuit.is_lossy:
            yield f"{name}, lossy", lossy


def main() -> int:
    print(f"| {' | '.join(COLUMNS)} |\n{'|---' * len(COLUMNS)}|")
    missed = 0
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for name, design in designs(folder):
            fine, careless = (sine_error(design, f"tran {step} 300n", folder) for step in ("10p", "2n"))
            (_, short), (rows, long) = (timed_pulses(design, periods, folder) for periods in (300, 600))
            early, late = (np.abs(half[:, 1:]).max() for half in np.array_split(rows, 2))
            verdicts = [
                tlsynth.validate(design, lossy=design.circuit.is_lossy, transient=t) for t in (True, False)
            ]
            is_met = (
                fine < 0.01 and careless < 1 and late < 1.1 * early and long < 3 * short and all(verdicts)
            )
            if not is_met:
                missed += 1
            cells = [f"{fine:.0e}", f"{careless:.0e}", f"{late / early:.2f}", f"{long / short:.1f}"]
            cells += [f"{verdict.worst.error:.0e}" if verdict.worst else "not run" for verdict in verdicts]
            print(f"| {name}{'' if is_met else ' (MISSED)'} | {' | '.join(cells)} |", flush=True)
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
