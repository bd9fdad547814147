"""The ideal design, the copper as drawn and the tuned copper, on one plot."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.fullwave.openems.check import OpenemsCheck
from tlsynth.report.plots import COLOURS, GRID, figure_svg
from tlsynth.tuning.copper_files import with_array
from tlsynth.tuning.family_targets import at_board_ports, isolated_entries
from tlsynth.tuning.study import CopperStudy

__all__ = ["response_svg"]

_LOOKS: dict[str, dict[str, Any]] = {
    "ideal": {"color": "#222222", "linestyle": ":", "linewidth": 1.2, "zorder": 3},
    "as drawn": {"color": COLOURS[1], "linestyle": "--", "linewidth": 1.2},
    "tuned": {"color": COLOURS[0], "linewidth": 1.7},
    "openEMS": {
        "color": COLOURS[2],
        "linestyle": "none",
        "marker": "o",
        "markersize": 4,
        "fillstyle": "none",
    },
}
_FLOOR_DB, _TRANSMISSION_RANGE_DB = -60, 25
_MOST_POINTS, _MOST_MARKERS = 801, 41

Results = dict[str, tuple[FloatArray, ComplexArray]]
Waves = Callable[[ComplexArray], np.ndarray]  # from S to [frequency] or [frequency, curve]


def response_svg(study: CopperStudy, check: OpenemsCheck | None) -> str:
    return figure_svg(lambda: _figure(study, _results(study, check)), "copper")


def _results(study: CopperStudy, check: OpenemsCheck | None) -> Results:
    frequencies, s = study.response
    results = {"ideal": (frequencies, at_board_ports(study.design).s(frequencies))}
    if study.drawn_sweep is not None:
        results["as drawn"] = frequencies, study.drawn_sweep.s
    results["tuned" if study.has_moved else "as drawn"] = frequencies, s
    if check is not None and check.s is not None:
        results["openEMS"] = check.frequencies, check.s
    for look, (frequencies, s) in results.items():
        stride = -(-len(frequencies) // (_MOST_MARKERS if look == "openEMS" else _MOST_POINTS))
        first = int(np.abs(frequencies - study.design.f0).argmin()) % stride
        results[look] = frequencies[first::stride], s[first::stride]
        if study.design.load is not None:
            results[look] = with_array(study.design.load, *results[look])
    return results


def _panels(study: CopperStudy) -> dict[str, Waves]:
    def strongest(entries: list[tuple[int, int]]) -> Waves:
        rows, columns = zip(*entries, strict=True)
        return lambda s: np.abs(s[:, rows, columns]).max(axis=1)

    design = at_board_ports(study.design)
    ports = len(design.ports) - (design.load.ports if design.load else 0)
    if design.family == "balun":  # its two legs are not matched one by one
        panels = {"Reflection at port 1 (dB)": strongest([(0, 0)])}
    else:
        panels = {"Reflection, worst port (dB)": strongest([(k, k) for k in range(ports)])}
    if leaks := isolated_entries(design):
        panels["Leak, worst isolated pair (dB)"] = strongest(leaks)
    if design.load is None and ports > 1:
        outputs = [k for k in range(1, ports) if (k, 0) not in leaks]
        panels["From port 1 to each output (dB)"] = lambda s: s[:, outputs, 0]
    return panels


def _figure(study: CopperStudy, results: Results) -> Figure:
    panels = _panels(study)
    figure = Figure(figsize=(13, 4.4))
    margins = {"left": 0.055, "right": 0.985, "top": 0.9, "bottom": 0.12, "wspace": 0.2}
    row = figure.subplots(1, len(panels), gridspec_kw=margins, squeeze=False)[0]
    for axes, (title, waves) in zip(row, panels.items(), strict=True):
        _draw(axes, title, waves, results, study)
    figure.legend(*row[0].get_legend_handles_labels(), loc="upper center", ncols=len(results), frameon=False)
    return figure


def _draw(axes: Axes, title: str, waves: Waves, results: Results, study: CopperStudy) -> None:
    unit, hertz = ("GHz", 1e9) if study.design.f0 >= 1e9 else ("MHz", 1e6)
    for look, (frequencies, s) in results.items():
        marker: dict[str, Any] = {"marker": "."} if len(frequencies) < 4 else {}
        axes.plot(frequencies / hertz, db(waves(s)), label=look, **(marker | _LOOKS[look]))
    bottom, top = axes.get_ylim()
    is_transmission = title.startswith("From")
    lowest = min(db(waves(results["ideal"][1])).max(axis=0).ravel()) - _TRANSMISSION_RANGE_DB
    axes.set_ylim(
        max(bottom, lowest if is_transmission else _FLOOR_DB), min(top, 0.5) if is_transmission else 0
    )
    axes.axvline(study.design.f0 / hertz, color="#8b96a3", linewidth=0.8, zorder=1)
    if study.goal.is_band:
        axes.axvspan(*study.goal.frequencies[[0, -1]] / hertz, color="#f1f3f6", zorder=0)
    axes.set(xlabel=f"Frequency ({unit})", ylabel=title)
    axes.margins(x=0)
    axes.ticklabel_format(useOffset=False)
    axes.grid(color=GRID, linewidth=0.6)
