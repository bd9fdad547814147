"""Whether a decoupler does what it is for: match and decouple the array, without costing it power."""

import numpy as np

from tlsynth.analysis.figures import db, format_value
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.synthesis.decoupling.bandwidth import DecoupledArray
from tlsynth.synthesis.decoupling.delivery import TYPICAL_LINES, delivery
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED
from tlsynth.synthesis.decoupling.load import DOUBTFUL
from tlsynth.synthesis.decoupling.options import frequency_span
from tlsynth.synthesis.decoupling.specification import PROMISED_NULL_DB, BuildableSpec, specification_of
from tlsynth.synthesis.family import Compliance

__all__ = ["decoupler_compliance"]

_DECOUPLED_DB = -20  # the standard method promises nothing once it has loss, or has dropped lines
_NOTICEABLE = 0.05  # percent of the incident power


def decoupler_compliance(design: DesignRecord) -> Compliance:
    if (load := design.load) is None:
        return Compliance(None, "the design has no array to be judged with")
    is_matched, match = _match(design, load)
    bare, fed = (modes[0] for modes in delivery(design, load))
    power = f"{fed:.1f} % against {bare:.1f} % with no network"
    if not design.circuit.is_lossy:
        sentence = f"on ideal lines {match}; with {TYPICAL_LINES} the weakest mode would deliver {power}"
    elif fed < bare - _NOTICEABLE:
        return Compliance(False, f"loss makes the array worse: its weakest mode delivers {power}; {match}")
    else:
        sentence = f"{match}, and the weakest mode delivers {power}"
    if is_matched and any(warning.endswith(DOUBTFUL) for warning in design.warnings):
        return Compliance(None, f"the array's data look like placeholders; only if they are true, {sentence}")
    return Compliance(is_matched, sentence)


def _match(design: DesignRecord, load: Block) -> tuple[bool, str]:
    spec = specification_of(design)
    if isinstance(spec, BuildableSpec) and spec.band_hz:
        where, limit = f"from {frequency_span(*spec.band_hz)}", float(db(MATCHED))
        worst = float(db(DecoupledArray(design, load).worst_between(*spec.band_hz)))
    else:
        where, limit = "at f0", PROMISED_NULL_DB if isinstance(spec, BuildableSpec) else _DECOUPLED_DB
        worst = float(db(np.linalg.norm(design.s(design.f0, loaded=True)[0], 2)))
    sentence = f"the worst excitation reflects {format_value(worst, 'dB')} {where}"
    return (True, sentence) if worst <= limit else (False, f"{sentence}, which is above {limit:.0f} dB")
