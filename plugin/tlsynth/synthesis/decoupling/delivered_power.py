"""The power that a decoupler delivers to its antennas. One of ideal parts is judged at a typical loss."""

from dataclasses import replace
from math import log
from typing import NamedTuple

from tlsynth.analysis.figures import Figure
from tlsynth.analysis.power import accepted_power, delivered_power, mode_powers
from tlsynth.base.arrays import FloatArray
from tlsynth.circuit import Block, Capacitor, Element, Inductor, Line, Loss, Part
from tlsynth.design import DesignRecord
from tlsynth.lines.etching import BOARD_REMARK
from tlsynth.synthesis.decoupling.specification import USUAL_Q_CAPACITOR, USUAL_Q_INDUCTOR

__all__ = ["Delivery", "delivery", "typical_loss", "typical_loss_figures", "with_loss_warning"]

_TYPICAL_DB_PER_WAVELENGTH = 0.5  # about that of FR-4, and of thin coaxial cable at VHF
_TYPICAL_LINES = f"lines that lose {_TYPICAL_DB_PER_WAVELENGTH} dB per wavelength"
_TYPICAL_PARTS = f"inductors of Q {USUAL_Q_INDUCTOR:g} and capacitors of Q {USUAL_Q_CAPACITOR:g}"
_LOWEST_ETCHED = 500e6  # below this, a quarter wave is too long for a board
_WORTH_A_WARNING = 1.0  # percent of the incident power


class Delivery(NamedTuple):
    """Percent of the incident power at f0 for each eigenmode, weakest first, without and with the network."""

    bare: FloatArray
    fed: FloatArray

    @property
    def loses_most_of_the_gain(self) -> bool:
        """Whether the weakest mode gets under half of what a lossless network would add."""
        lost = 100 - self.fed[0]
        return bool(lost > max((100 - self.bare[0]) / 2, _WORTH_A_WARNING))


def delivery(design: DesignRecord, load: Block) -> Delivery:
    """With the design's own loss if it has any, and otherwise with the typical one."""
    if not design.circuit.is_lossy:
        design = replace(
            design, circuit=design.circuit.mapped(lambda part: _with_typical_loss(part, design.f0))
        )
    network, s = design.s(design.f0)[0], load.at(design.f0)[0]
    return Delivery(100 * mode_powers(accepted_power(s)), 100 * mode_powers(delivered_power(network, s)))


def typical_loss(design: DesignRecord) -> tuple[str, str]:
    """In words: what the design is made of, and the loss that it is judged at if it has none."""
    return ("parts", _TYPICAL_PARTS) if design.spec.get("parts") == "lumped" else ("lines", _TYPICAL_LINES)


def typical_loss_figures(design: DesignRecord, load: Block) -> list[Figure]:
    """A lossy design has its board's figures instead."""
    if design.circuit.is_lossy:
        return []
    bare, fed = delivery(design, load)
    return [
        Figure(
            f"delivered_{key}_typical_loss_percent",
            f"Power delivered at a typical loss, {label}",
            float(after),
            "%",
            f"{before:.1f} % with no network; {typical_loss(design)[1]}",
        )
        for key, label, before, after in (
            ("mean", "mean", bare.mean(), fed.mean()),
            ("worst", "worst mode", bare[0], fed[0]),
        )
    ]


def with_loss_warning(design: DesignRecord, load: Block, shorter: str = "") -> DesignRecord:
    """For ideal lines: a pointer to designing on a board, as a warning if loss would take most of the gain.

    `shorter` says how else to get a network that loses less. A board's own remarks replace this one.
    """
    if design.circuit.is_lossy:
        return design
    powers = delivery(design, load)
    advice = "to design for the most power, give the buildable method `board` with its loss"
    if design.f0 < _LOWEST_ETCHED:
        advice = (
            'lines are long at this frequency, so consider `parts="lumped"`, or `parts="coax"` with `cable`, '
            "which design for the most power, or else `board` with its loss"
        )
    if shorter:
        advice += f"; or {shorter}"
    if not powers.loses_most_of_the_gain:
        return replace(design, notes=(*design.notes, f"{BOARD_REMARK}these lines are ideal; {advice}"))
    outcome = "make the array worse" if powers.fed[0] < powers.bare[0] else "take most of the gain"
    warning = (
        f"{BOARD_REMARK}these lines are ideal, and loss would {outcome}: with {_TYPICAL_LINES}, "
        f"as on FR-4, the weakest mode delivers {powers.fed[0]:.0f} % against {powers.bare[0]:.0f} % with no "
        f"network; {advice}"
    )
    return replace(design, warnings=(*design.warnings, warning))


def _with_typical_loss(part: Part, f0: float) -> Element:
    if isinstance(part.element, Inductor):
        return Inductor.with_q(part.element.inductance, USUAL_Q_INDUCTOR, f0)
    if isinstance(part.element, Capacitor):
        return Capacitor.with_q(part.element.capacitance, USUAL_Q_CAPACITOR, f0)
    if not isinstance(line := part.element, Line):
        return line
    return replace(
        line, loss=Loss(f0, dielectric=_TYPICAL_DB_PER_WAVELENGTH * log(10) / 20 * f0 * line.delay)
    )
