"""A wound design across its band: the choke, loss, balance, heat and flux, under each load."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter

from tlsynth.base.arrays import FloatArray
from tlsynth.design import DesignRecord
from tlsynth.report.plots import COLOURS, GRID, figure_svg
from tlsynth.synthesis.wound.hazards import core_states
from tlsynth.synthesis.wound.performance import performances
from tlsynth.synthesis.wound.tables import choke_impedance, hottest
from tlsynth.synthesis.wound.winding import Winding, winding_of

__all__ = ["band_svg"]

_POINTS = 61
_SHORTED_DB = 1  # a load that shorts the source would flatten every other curve
_DASHES = ("-", "--", "-.", ":")  # so that curves which coincide can still be told apart

# Each curve's place in the legend, its label and its values.
Curves = list[tuple[int, str, FloatArray]]


def band_svg(design: DesignRecord) -> str:
    """Empty unless the design has real parts or a band."""
    spec = winding_of(design)
    if spec is None or not (spec.has_real_parts or spec.band_hz):
        return ""
    return figure_svg(lambda: _plot(design, spec), "band")


def _panels(design: DesignRecord, spec: Winding, frequencies: FloatArray) -> dict[str, Curves]:
    panels: dict[str, Curves] = {}
    if (z := choke_impedance(design, frequencies)) is not None:
        parts = {"magnitude": np.abs(z), "resistance": z.real, "reactance": z.imag}
        panels["Common-mode impedance (ohm)"] = [(4 + k, *part) for k, part in enumerate(parts.items())]
    for index, performance in enumerate(performances(design, frequencies)):
        watts, tesla, rise = hottest(core_states(design, performance))
        if performance.is_fault and performance.return_loss_db.min() < _SHORTED_DB:
            continue
        figures = {
            "Insertion loss (dB)": performance.insertion_loss_db,
            "Return loss (dB, up to 60)": np.minimum(performance.return_loss_db, 60),
            "Amplitude balance (dB)": performance.amplitude_balance_db,
            "Phase balance (degrees)": performance.phase_balance_deg,
            f"Heat in the hottest core at {spec.power or 0:g} W (W)": watts,
            "Its temperature rise (K, estimated)": rise,
            "Peak flux density (mT)": None if tesla is None else 1e3 * tesla,
        }
        for title, values in figures.items():
            if values is not None:
                panels.setdefault(title, []).append((index, performance.load, values.round(9)))
    return panels


def _plot(design: DesignRecord, spec: Winding) -> Figure:
    low, high = spec.shown_span
    frequencies = np.geomspace(low, high, _POINTS)
    panels = _panels(design, spec, frequencies)
    columns = 4 if len(panels) > 6 else 3
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(13, 3.2 * rows + 0.4))
    figure.subplots_adjust(
        left=0.05, right=0.985, bottom=0.4 / rows / 2, top=1 - 0.2 / rows, wspace=0.25, hspace=0.35
    )
    loads = {}
    for place, (title, curves) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, place, title=title, xscale="log", xlim=(low, high))
        for look, label, values in curves:
            (curve,) = axes.plot(frequencies, values, _DASHES[look % 4], color=COLOURS[look], label=label)
            if look < len(_DASHES):
                loads[f"load: {label}"] = curve
        if curves[0][0] >= len(_DASHES):
            axes.legend(frameon=False)
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
        axes.xaxis.set_major_formatter(EngFormatter(sep=""))
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.set_xlabel("Hz", labelpad=0)
        axes.grid(color=GRID)
    figure.legend(loads.values(), loads, loc="upper center", ncols=len(loads), frameon=False)
    return figure
