"""The plot of a yield run: a row per criterion, with its spread and histogram, then the sensitivities."""

from __future__ import annotations

from textwrap import fill
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block
from tlsynth.formats.spice.safe_text import printable

if TYPE_CHECKING:
    from tlsynth.tolerance import YieldEstimate
    from tlsynth.tolerance.criteria import Criterion

__all__ = ["spread_plot"]

_MOST_CURVES, _FEWEST_CURVES, _POINTS, _BARS = 200, 20, 61, 10
_DEEPEST_DB = 60  # a null would stretch the axis without end
_PASS, _FAIL = "tab:blue", "tab:red"


def spread_plot(estimate: YieldEstimate) -> Figure:
    study = estimate.study
    rows = len(study.criteria)
    figure = Figure(figsize=(10, 2.3 * rows + 3), dpi=110, layout="constrained")
    layout = figure.add_gridspec(2, 1, height_ratios=[2.3 * rows, 2.4])
    figure.suptitle(f"{printable(estimate.design.name)[:60]}\n{estimate.headline}", parse_math=False)
    spreads, ranking = map(figure.add_subfigure, (layout[0], layout[1]))
    grid = spreads.subplots(rows, 2, sharey="row", squeeze=False, width_ratios=[3, 1])

    frequencies = _frequencies(estimate)
    curves = min(estimate.tally.samples, _MOST_CURVES, max(_FEWEST_CURVES, study.variation.batch_size))
    errors = np.hstack([study.errors(study.draw(b), frequencies) for b in study.batches(range(curves))])
    nominal = study.errors(np.zeros((1, len(study.variation.variables))), frequencies)[:, 0]
    scale, unit = (1e9, "GHz") if estimate.design.f0 >= 1e9 else (1e6, "MHz")
    for k, (criterion, (left, right)) in enumerate(zip(study.criteria, grid, strict=True)):
        ceiling = max(_DEEPEST_DB, abs(criterion.limit) + 10) if criterion.unit == "dB" else np.inf
        samples, ideal, kept = (
            np.clip(criterion.shown(values[..., k]), -ceiling, ceiling)
            for values in (errors, nominal, estimate.tally.kept)
        )
        _spread(left, frequencies / scale, samples, ideal)
        judged = study.frequencies / scale
        left.plot(judged, np.full(len(judged), criterion.limit), "|-", color=_FAIL, ms=12, label="limit")
        left.set_ylabel(_axis_label(criterion), parse_math=False)
        _histogram(right, kept, estimate.tally.kept[:, k] <= criterion.allowance, criterion.limit)
        for axes in (left, right):
            axes.axhline(criterion.limit, color=_FAIL, linewidth=0.8, linestyle=":")
            axes.grid(alpha=0.3)
        _frame(left, np.append(kept, criterion.limit), samples)
        if criterion.wave_sign < 0:
            left.invert_yaxis()  # so that a null points down
    grid[0, 0].legend(fontsize="small", title=f"First {curves} samples", title_fontsize="small")
    grid[-1, 0].set_xlabel(f"Frequency ({unit})")
    grid[-1, 1].set_xlabel("Samples, each at its worst")
    _bars(ranking.subplots(), estimate)
    return figure


def _axis_label(criterion: Criterion) -> str:
    label = printable(criterion.label)
    return fill(f"{label[0].upper()}{label[1:]} ({criterion.unit})", 26, max_lines=3, placeholder="...")


def _frequencies(estimate: YieldEstimate) -> FloatArray:
    """The judged frequencies with some way either side, as far as there are data."""
    design, judged = estimate.design, estimate.study.frequencies
    reach = max((0.03 if design.load else 0.15) * design.f0, np.ptp(judged) / 3)
    low, high = max(judged[0] - reach, judged[0] / 2), judged[-1] + reach
    for data in (design.load, *(part.element for part in design.circuit.parts)):
        if isinstance(data, Block):
            low, high = max(low, data.frequencies[0]), min(high, data.frequencies[-1])
    return np.unique([*np.linspace(low, high, _POINTS), *judged])


def _spread(axes: Axes, x: FloatArray, samples: FloatArray, nominal: FloatArray) -> None:
    for tail, label, alpha in ((0, "all", 0.2), (5, "middle 90 %", 0.35)):
        low, high = np.percentile(samples, [tail, 100 - tail], axis=1)
        axes.fill_between(x, low, high, color=_PASS, alpha=alpha, linewidth=0, label=label)
    axes.plot(x, nominal, color="black", linewidth=1.2, marker="o" if len(x) == 1 else "", label="nominal")
    axes.margins(x=0)


def _histogram(axes: Axes, values: FloatArray, passes: np.ndarray, limit: float) -> None:
    """The limit is a bin's edge, so that no bar mixes passes and failures."""
    step = max(np.ptp(values), np.abs(values - limit).max() / 4, 1e-6) / 30
    first, last = np.floor((values.min() - limit) / step) - 1, np.floor((values.max() - limit) / step) + 1
    edges = limit + step * np.arange(first, last + 1)
    for chosen, colour in ((passes, _PASS), (~passes, _FAIL)):
        counts = np.histogram(values[chosen], edges)[0]
        axes.stairs(counts, edges, orientation="horizontal", fill=True, color=colour)


def _frame(axes: Axes, judged: FloatArray, samples: FloatArray) -> None:
    """Show all that was judged, and no more of the rest than leaves it readable."""
    span = max(np.ptp(judged), 1e-3)
    low = np.clip(samples.min(), judged.min() - span, judged.min())
    high = np.clip(samples.max(), judged.max(), judged.max() + span)
    axes.set_ylim(low - 0.05 * span, high + 0.05 * span)


def _bars(axes: Axes, estimate: YieldEstimate) -> None:
    ranked = estimate.sensitivities[:_BARS]
    axes.barh(range(len(ranked)), [sensitivity.percent for sensitivity in ranked], color=_PASS)
    names = [printable(sensitivity.variable.name)[:40] for sensitivity in ranked]
    axes.set_yticks(range(len(ranked)), names, parse_math=False, fontsize="small")
    axes.invert_yaxis()
    axes.set_xlim(left=0)
    axes.set_xlabel("Share of the allowance that one variable uses at its tolerance (%)")
    axes.grid(axis="x", alpha=0.3)
