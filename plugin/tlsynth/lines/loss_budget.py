"""What a board's loss costs a design at f0, as figures, a table and a warning."""

from typing import NamedTuple

import numpy as np

from tlsynth.analysis.figures import Column, Figure, Table, db
from tlsynth.analysis.power import accepted_power, delivered_power, mode_powers
from tlsynth.base.arrays import FloatArray
from tlsynth.design import DesignRecord
from tlsynth.solver.nodal import attach_load

__all__ = ["loss_figures", "power_tables", "power_warnings"]

_NOTICEABLE = 5e-4  # a fall in delivered power below this does not show in a tenth of a percent


class _Powers(NamedTuple):
    """Percent of the incident power: per eigenmode, weakest first, and the mean that is not reflected."""

    bare: FloatArray
    fed: FloatArray
    accepted: float


def loss_figures(design: DesignRecord) -> list[Figure]:
    if powers := _powers(design):
        loss = _loss_db(powers.fed.mean(), powers.accepted)
        figures = [Figure("insertion_loss_db", "Insertion loss", loss, "dB", "dissipated; mean of the ports")]
        for key, label, pick in (("mean", "mean", np.mean), ("worst", "worst mode", np.min)):
            for when, modes in (("before", powers.bare), ("after", powers.fed)):
                title = f"Power delivered {when}, {label}"
                figures.append(Figure(f"delivered_{key}_{when}_percent", title, float(pick(modes)), "%"))
        return figures
    if len(design.ports) < 2:
        return []
    real, ideal = (float(np.sum(np.abs(d.s(design.f0)[0, 1:, 0]) ** 2)) for d in (design, design.lossless()))
    if ideal < 1e-12:
        return []
    return [
        Figure(
            "board_insertion_loss_db",
            "Insertion loss on the board",
            _loss_db(real, 1),
            "dB",
            "port 1 to all others",
        ),
        Figure("line_loss_db", "Of which copper and dielectric", _loss_db(real, ideal), "dB"),
    ]


def power_tables(design: DesignRecord) -> list[Table]:
    if not (powers := _powers(design)) or len(powers.bare) != len(powers.fed):
        return []
    columns = [
        Column("mode", "Eigenmode"),
        Column("without_network_percent", "Without network", "%"),
        Column("with_network_percent", "With network", "%"),
        Column("gain_db", "Gain", "dB"),
    ]
    pairs = zip(powers.bare.tolist(), powers.fed.tolist(), strict=True)
    rows = [(mode, bare, fed, -_loss_db(fed, bare)) for mode, (bare, fed) in enumerate(pairs, 1)]
    note = "Each column is sorted, weakest first. Loss inside the antennas counts as delivered."
    return [Table("delivered_power", "Power that reaches the antennas at f0", columns, rows, note)]


def power_warnings(design: DesignRecord) -> list[str]:
    if not (powers := _powers(design)):
        return []
    falls = [
        f"{what} from {pick(powers.bare):.1f} % to {pick(powers.fed):.1f} %"
        for what, pick in (("on average", np.mean), ("in the weakest mode", np.min))[: len(powers.bare)]
        if pick(powers.fed) < pick(powers.bare) - 100 * _NOTICEABLE
    ]
    if falls:
        return [
            f"the network makes the power delivered to the antennas worse: it falls {' and '.join(falls)}"
        ]
    bare, fed = powers.bare[0], powers.fed[0]
    possible_gain = 100 - bare
    if design.circuit.is_lossy and 100 - fed > max(possible_gain / 2, 1):
        return [
            f"loss takes most of the gain: the weakest mode delivers {fed:.0f} % against {bare:.0f} % "
            "bare; a network designed with this `board`, or a laminate of lower loss, delivers more"
        ]
    return []


def _powers(design: DesignRecord) -> _Powers | None:
    if design.load is None:
        return None
    network, load = design.s(design.f0)[0], design.load.at(design.f0)[0]
    bare, fed, accepted = (
        100 * mode_powers(power)
        for power in (
            accepted_power(load),
            delivered_power(network, load),
            accepted_power(attach_load(network, load)),
        )
    )
    return _Powers(bare, fed, float(accepted.mean()))


def _loss_db(power: float, reference: float) -> float:
    return round(float(db(np.sqrt(reference)) - db(np.sqrt(power))), 10) + 0.0
