"""Return loss, coupling, phase and Smith charts, on a figure that pyplot knows nothing of."""

import io
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from tlsynth.analysis.figures import db
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.units import format_quantity
from tlsynth.design import DesignRecord
from tlsynth.report import plotted_entries
from tlsynth.report.plotted_entries import Trace
from tlsynth.synthesis.catalogue import family_of
from tlsynth.verification.verdict import Samples, Verdict

__all__ = ["COLOURS", "GRID", "figure_svg", "plot", "plot_svg"]

COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#6a3d9a", "#555555")
GRID = "#d5dae0"
_MOST_MARKERS = 21
_DEPTH_DB = 60
_BAND_DB = -10
_NO_PHASE = 1e-6  # a wave this small is too close to a null for its phase to mean anything
_LOOKS: dict[str, dict[str, Any]] = {
    "before": {"linestyle": "--", "linewidth": 1.0},
    "lossless": {"linestyle": ":", "linewidth": 1.0},
    "computed": {"linewidth": 1.5},
    "ngspice": {"linestyle": "none", "marker": "o", "markersize": 4, "markerfacecolor": "none"},
}

# S-parameters by the name of their look.
Results = dict[str, Samples]


class _NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a figure by itself only once pyplot has been used."""
        picture = io.BytesIO()
        self.savefig(picture, format="png")
        return picture.getvalue()


class _Scale(NamedTuple):
    unit: str
    hertz: float
    f0: float


def plot(design: DesignRecord, verdict: Verdict | None = None) -> Figure:
    """With a `verdict`, ngspice's points are drawn over the curves."""
    results = _results(design, verdict)
    highest = results["computed"].frequencies[-1]
    units = (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3))
    scale = _Scale(*next((unit for unit in units if highest >= unit[1]), ("Hz", 1.0)), design.f0)
    is_array = design.load is not None
    figure = _NotebookFigure(figsize=(13 if is_array else 11, 8))
    margins = {"left": 0.065, "right": 0.98, "top": 0.91, "bottom": 0.11, "wspace": 0.22, "hspace": 0.5}
    axes = figure.subplots(2, 3 if is_array else 2, gridspec_kw=margins).ravel()
    (_array_panels if is_array else _network_panels)(design, results, axes, scale)
    _key(figure, results)
    return figure


def plot_svg(design: DesignRecord, verdict: Verdict | None = None) -> str:
    return figure_svg(lambda: plot(design, verdict))


def figure_svg(draw: Callable[[], Figure], salt: str = "tlsynth") -> str:
    """The same picture whatever the user's Matplotlib settings. Each one on a page needs its own `salt`."""
    text = io.StringIO()
    with style.context(["default", {"svg.fonttype": "none", "svg.hashsalt": salt, "font.size": 9.5}]):
        unsigned = dict.fromkeys(("Creator", "Date", "Format", "Type"))
        draw().savefig(text, format="svg", metadata=unsigned)
    return "<svg" + text.getvalue().partition("<svg")[2]


def _results(design: DesignRecord, verdict: Verdict | None) -> Results:
    frequencies, is_array = plotted_entries.plotted_frequencies(design), design.load is not None
    results = {}
    if design.load is not None:
        results["before"] = Samples(frequencies, design.load.at(frequencies))
    points = None if verdict is None else verdict.loaded if is_array else verdict.network
    if points is not None and design.circuit.is_lossy:  # what the netlist describes by default
        results["lossless"] = Samples(frequencies, design.lossless().s(frequencies, loaded=is_array))
    results["computed"] = Samples(frequencies, design.s(frequencies, loaded=is_array))
    if points is not None:
        results["ngspice"] = points
    return results


def _between(results: Results, low: float, high: float, f0: float) -> Results:
    """The results in that range, with no more of ngspice's points than can be told apart."""
    cut = {}
    for look, (frequencies, s) in results.items():
        kept = np.flatnonzero((frequencies >= low * (1 - 1e-5)) & (frequencies <= high * (1 + 1e-5)))
        if look == "ngspice" and len(kept) > _MOST_MARKERS:
            spread = np.linspace(0, len(kept) - 1, _MOST_MARKERS).round().astype(int)
            kept = kept[np.union1d(spread, [np.abs(frequencies[kept] - f0).argmin()])]
        cut[look] = Samples(frequencies[kept], s[kept])
    return cut


def _whole(results: Results, f0: float) -> Results:
    frequencies = results["computed"].frequencies
    return _between(results, frequencies[0], frequencies[-1], f0)


def _network_panels(design: DesignRecord, results: Results, axes: Sequence[Axes], scale: _Scale) -> None:
    results = _whole(results, scale.f0)
    s = results["computed"].s
    coupling = plotted_entries.transmissions(design, s, magnitudes=True)
    if family_of(design).port_roles == "divider":
        coupling = coupling[: plotted_entries.MOST_TRACES - 1] + plotted_entries.couplings(
            s.shape[1], first=1
        )
    reflections = plotted_entries.reflections(s, magnitudes=False)
    _return_loss(axes[0], results, plotted_entries.reflections(s, magnitudes=True), scale)
    _levels(axes[1], "Coupling and transmission (dB)", results, coupling, scale)
    _phase(axes[2], results, plotted_entries.transmissions(design, s, magnitudes=False) or reflections, scale)
    _smith(axes[3], "Smith chart", results, reflections, scale.f0)


def _array_panels(design: DesignRecord, results: Results, axes: Sequence[Axes], scale: _Scale) -> None:
    whole = _whole(results, scale.f0)
    both = np.concatenate([whole["before"].s, whole["computed"].s])
    reflections = plotted_entries.reflections(both, magnitudes=False)
    _return_loss(axes[0], whole, plotted_entries.reflections(both, magnitudes=True), scale)
    _levels(axes[1], "Coupling (dB)", whole, plotted_entries.couplings(both.shape[1]), scale)
    near = _near_f0(results, scale.f0)
    _worst_excitation(axes[2], near, scale)
    _phase(axes[3], near, reflections, scale)
    low, high = (format_quantity(f, "Hz", 4) for f in near["computed"].frequencies[[0, -1]])
    before = {"before": near.pop("before")}
    _smith(axes[4], f"Smith chart before, {low} to {high}", before, reflections, scale.f0)
    _smith(axes[5], "Smith chart after", near, reflections, scale.f0)


def _largest_singular_value(s: ComplexArray) -> ComplexArray:
    return np.linalg.norm(s, 2, axis=(1, 2)) + 0j


def _near_f0(results: Results, f0: float) -> Results:
    """Twice as far from f0 as the array stays decoupled, or everything if it is not decoupled at f0."""
    frequencies, s = results["computed"]
    offsets = np.abs(frequencies - f0)
    is_outside = db(_largest_singular_value(s)) > _BAND_DB
    if is_outside[offsets.argmin()]:
        return _whole(results, f0)
    edges = (offsets[side & is_outside] for side in (frequencies < f0, frequencies > f0))
    reach = 2 * max(edge.min(initial=offsets.max()) for edge in edges)
    return _between(results, max(frequencies[0], f0 - reach), min(frequencies[-1], f0 + reach), f0)


def _curves(
    results: Results, chosen: Sequence[Trace]
) -> Iterator[tuple[FloatArray, ComplexArray, dict[str, Any]]]:
    labelled = "computed" if "computed" in results else "before"
    for trace, colour in zip(chosen, COLOURS, strict=False):
        for look, (frequencies, s) in results.items():
            settings = {
                "color": colour,
                "label": trace.label if look == labelled else f"_{look} {trace.label}",
            }
            if len(frequencies) == 1:
                settings["marker"] = "x" if look == "before" else "."
            yield frequencies, trace.wave(s), settings | _LOOKS[look]


def _against_frequency(
    axes: Axes, title: str, results: Results, chosen: Sequence[Trace], scale: _Scale, measure: Callable
) -> None:
    for frequencies, wave, settings in _curves(results, chosen):
        axes.plot(frequencies / scale.hertz, measure(wave), **settings)
    low, high = results["computed"].frequencies[[0, -1]] / scale.hertz
    if low < high:
        axes.set_xlim(low, high)
    if low <= scale.f0 / scale.hertz <= high:
        axes.axvline(scale.f0 / scale.hertz, color="#8b96a3", linewidth=0.8, zorder=1)
    axes.set_xlabel(f"Frequency ({scale.unit})")
    axes.set_ylabel(title)
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 2.5, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.ticklabel_format(useOffset=False)
    axes.grid(color=GRID, linewidth=0.6)
    if not chosen:
        axes.text(0.5, 0.5, "there is only one port", transform=axes.transAxes, ha="center")


def _legend(axes: Axes, anchor: tuple[float, float] = (0.5, 1.0)) -> None:
    if labels := axes.get_legend_handles_labels()[1]:
        across = int(axes.get_position().width * axes.figure.bbox.width / axes.figure.dpi * 17)  # characters
        columns = max(1, min(4, across // (max(map(len, labels)) + 5)))
        spacing = {"handlelength": 1.4, "columnspacing": 1.1, "labelspacing": 0.2, "borderaxespad": 0.1}
        axes.legend(
            loc="lower center", bbox_to_anchor=anchor, ncols=columns, frameon=False, fontsize=8.5, **spacing
        )


def _levels(
    axes: Axes, title: str, results: Results, chosen: Sequence[Trace], scale: _Scale, sign: int = 1
) -> None:
    levels = [db(wave) for _, wave, _ in _curves(results, chosen) if wave.size] or [np.zeros(1)]
    highest, lowest = max(level.max() for level in levels), min(level.min() for level in levels)
    top = max(highest, 0) if sign < 0 or not -150 < highest < -30 else highest
    floor = 10 * np.floor(top / 10 + 0.5) - _DEPTH_DB
    bottom = min(max(lowest, floor), top - 1)
    noted = [
        trace._replace(label=f"{trace.label} (beyond {sign * floor:g} dB)")
        if db(trace.wave(results["computed"].s)).max() < floor and "before" not in results
        else trace
        for trace in chosen
    ]
    _against_frequency(axes, title, results, noted, scale, lambda wave: sign * db(wave))
    margin = 0.04 * (top - bottom)
    axes.set_ylim(sign * (bottom - margin * (lowest > floor)), sign * (top + margin))
    _legend(axes)


def _return_loss(axes: Axes, results: Results, chosen: Sequence[Trace], scale: _Scale) -> None:
    _levels(axes, "Return loss (dB)", results, chosen, scale, sign=-1)


def _worst_excitation(axes: Axes, results: Results, scale: _Scale) -> None:
    worst = {look: Samples(f, _largest_singular_value(s)) for look, (f, s) in results.items()}
    trace = Trace("largest singular value of S", lambda values: values)
    _levels(axes, "Reflection of the worst excitation (dB)", worst, [trace], scale)
    axes.axhline(_BAND_DB, color="#8b96a3", linewidth=0.8, zorder=1)
    axes.set_ylim(max(axes.get_ylim()[0], -30), max(axes.get_ylim()[1], 1))


def _phase(axes: Axes, results: Results, chosen: Sequence[Trace], scale: _Scale) -> None:
    def degrees(wave: ComplexArray) -> FloatArray:
        # The turn keeps a phase of exactly 180 degrees on one side, whatever the rounding.
        return np.where(np.abs(wave) > _NO_PHASE, np.angle(wave * np.exp(-1e-9j), deg=True), np.nan)

    visible = [t for t in chosen if any(np.isfinite(degrees(t.wave(r.s))).any() for r in results.values())]
    _against_frequency(axes, "Phase (degrees)", results, visible or chosen, scale, degrees)
    for line in axes.lines:
        x, y = (np.asarray(values, dtype=float) for values in line.get_data())
        if line.get_linestyle() != "None":  # no stroke across the plot where the phase wraps
            wraps = np.flatnonzero(np.abs(np.diff(y)) > 170) + 1
            line.set_data(np.insert(x, wraps, x[wraps]), np.insert(y, wraps, np.nan))
    axes.set_ylim(-190, 190)
    axes.set_yticks(range(-180, 181, 90))
    _legend(axes)


def _smith(axes: Axes, title: str, results: Results, chosen: Sequence[Trace], f0: float) -> None:
    marks = (0.2, 0.5, 1, 2, 5)
    along = np.tan(np.linspace(0, np.pi / 2, 40))
    circles = [r + 1j * np.concatenate([-along[::-1], along]) * (1 + r) for r in (0, *marks)]
    arcs = [along * (1 + x) + sign * 1j * x for x in (0, *marks) for sign in (1, -1)]
    grid = [(z - 1) / (z + 1) for z in circles + arcs]
    colours = ["#8b96a3"] + [GRID] * (len(grid) - 1)
    axes.add_collection(LineCollection([np.c_[g.real, g.imag] for g in grid], colors=colours, linewidths=0.7))
    for r in marks:
        axes.text((r - 1) / (r + 1), -0.02, f"{r:g}", fontsize=7, color="#6b7683", ha="right", va="top")
    reach = 1.0
    for frequencies, wave, settings in _curves(results, chosen):
        axes.plot(wave.real, wave.imag, **settings)
        reach = max(reach, np.abs(wave).max(initial=0))
        if not settings["label"].startswith("_") and (at_f0 := wave[frequencies == f0]).size:
            axes.plot(at_f0.real, at_f0.imag, "D", color=settings["color"], markersize=4.5, zorder=3)
    axes.set(xlim=(-1.02 * reach, 1.02 * reach), ylim=(-1.02 * reach, 1.02 * reach), xticks=[], yticks=[])
    axes.set_frame_on(False)
    axes.set_xlabel(title)
    _legend(axes)
    axes.set_aspect("equal")


def _key(figure: Figure, results: Results) -> None:
    names = {
        "before": "before: the array alone",
        "lossless": "without loss",
        "ngspice": "ngspice",
    }
    names["computed"] = "after: with the network" if "before" in results else "computed"
    samples = [Line2D([], [], color="#333", label=names[look], **_LOOKS[look]) for look in results]
    samples.append(Line2D([], [], color="#333", label="at f0", linestyle="none", marker="D", markersize=4.5))
    figure.legend(handles=samples, loc="lower center", ncols=len(samples), frameon=False)
