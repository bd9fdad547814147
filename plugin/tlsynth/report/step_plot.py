"""The step response at port 1, as a time-domain reflectometer (TDR) would show it."""

import re

import numpy as np
from matplotlib.figure import Figure

from tlsynth.base.arrays import FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.report.plots import COLOURS, GRID, figure_svg
from tlsynth.solver.nodal import NodalSystem
from tlsynth.solver.transient import step_timing, time_response, transit_time

__all__ = ["step_figure", "step_response", "step_svg"]

_TIME_UNITS = (("s", 1.0), ("ms", 1e-3), ("us", 1e-6), ("ns", 1e-9), ("ps", 1e-12))
_SILENT = 1e-4  # a smaller wave is not worth a curve


def step_svg(design: DesignRecord) -> tuple[str, str]:
    """The picture and its caption. Without a picture, the caption says why."""
    if any(isinstance(part.element, Block) for part in design.circuit.parts):
        return "", "A step has every frequency, and this design holds tabulated data that do not."
    rise = step_timing(transit_time(design.circuit), design.f0)[0].rise
    caption = (
        f"Computed from S, for a step into port 1 that rises in {format_quantity(rise, 's', 3)} (10 to 90 %)."
    )
    if design.load is not None:
        caption += " The antenna ports are terminated, without the antennas."
    svg = figure_svg(lambda: step_figure(design), salt="step")
    return re.sub(r'<g id="[^"]*"', "<g", svg), caption  # the page's other picture has the same group names


def step_response(design: DesignRecord) -> tuple[FloatArray, FloatArray]:
    """Seconds from the middle of the edge, and the waves [time, port] that leave for a step of 1."""
    step, duration = step_timing(transit_time(design.circuit), design.f0)
    system = NodalSystem(design.circuit)

    def first_column(frequencies: np.ndarray) -> np.ndarray:
        pieces = np.array_split(frequencies, -(-len(frequencies) // system.block_size))
        return np.concatenate([system.sweep(piece)[:, :, 0].copy() for piece in pieces])

    times, waves = time_response(first_column, step, duration)
    return times - step.centre, waves


def step_figure(design: DesignRecord) -> Figure:
    times, waves = step_response(design)
    unit, seconds = next((unit for unit in _TIME_UNITS if times[-1] >= unit[1]), _TIME_UNITS[-1])
    figure = Figure(figsize=(11, 3.4))
    margins = {"left": 0.065, "right": 0.98, "top": 0.84, "bottom": 0.15, "wspace": 0.34}
    echo, passed = figure.subplots(1, 2, gridspec_kw=margins)

    echo.plot(times / seconds, waves[:, 0], color=COLOURS[0], linewidth=1.5)
    echo.set_ylabel("Reflection at port 1")
    reach = max(0.05, 1.1 * np.abs(waves[:, 0]).max())
    echo.set_ylim(-reach, reach)
    z0 = design.ports[0].z0
    marks = [mark for mark in echo.get_yticks() if abs(mark) <= min(reach, 1.0)]
    ohms = echo.secondary_yaxis("right")
    ohms.set_yticks(
        marks, ["open" if mark > 0.999 else f"{z0 * (1 + mark) / (1 - mark):.3g}" for mark in marks]
    )
    ohms.set_ylabel("Impedance (ohm)")

    groups = _loudest_alike(waves)
    for colour, ports in zip(COLOURS, groups, strict=False):
        numbers = ", ".join(str(port + 1) for port in ports[:4]) + (", ..." if ports[4:] else "")
        label = f"ports {numbers}" if ports[1:] else f"port {numbers}"
        passed.plot(times / seconds, waves[:, ports[0]], color=colour, linewidth=1.5, label=label)
    passed.set_ylabel("Wave that leaves the other ports")
    if groups:
        passed.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False, borderaxespad=0.1)
    passed.set_visible(bool(groups))
    for axes in (echo, passed):
        axes.set(xlabel=f"Time ({unit})", xlim=times[[0, -1]] / seconds)
        axes.grid(color=GRID, linewidth=0.7)
    return figure


def _loudest_alike(waves: FloatArray) -> list[list[int]]:
    """The ports after the first that are worth a curve. Those whose waves are the same share one."""
    peaks = np.abs(waves).max(axis=0)
    groups: list[list[int]] = []
    for port in np.argsort(-peaks.round(6), kind="stable").tolist():
        if port == 0 or peaks[port] < _SILENT:
            continue
        alike = [group for group in groups if np.abs(waves[:, group[0]] - waves[:, port]).max() < _SILENT]
        if alike:
            alike[0].append(port)
        elif len(groups) < len(COLOURS):
            groups.append([port])
    return sorted(map(sorted, groups))
