"""Whether a decoupler does what it is for: match and decouple the array, without costing it power."""

import numpy as np

from tlsynth.analysis.figures import db, format_value
from tlsynth.circuit import Block
from tlsynth.design import DesignRecord
from tlsynth.synthesis.decoupling.bandwidth import DecoupledArray
from tlsynth.synthesis.decoupling.delivered_power import delivery, typical_loss
from tlsynth.synthesis.decoupling.eigenmodes import MATCHED
from tlsynth.synthesis.decoupling.load import DOUBTFUL
from tlsynth.synthesis.decoupling.options import frequency_span
from tlsynth.synthesis.decoupling.specification import DECOUPLED_DB, band_asked_of, specification_of
from tlsynth.synthesis.family import Compliance

__all__ = ["decoupler_compliance", "match_compliance", "worst_reflection_db"]

_NOTICEABLE = 0.05  # percent of the incident power


def decoupler_compliance(design: DesignRecord) -> Compliance:
    if (load := design.load) is None:
        return Compliance(None, "the design has no array to be judged with")
    is_matched, match = match_compliance(design, load)
    bare, fed = (modes[0] for modes in delivery(design, load))
    power = f"{fed:.1f} % against {bare:.1f} % with no network"
    if not design.circuit.is_lossy:
        kind, loss = typical_loss(design)
        sentence = f"on ideal {kind} {match}; with {loss} the weakest mode would deliver {power}"
    elif fed < bare - _NOTICEABLE:
        return Compliance(False, f"loss makes the array worse: its weakest mode delivers {power}; {match}")
    else:
        sentence = f"{match}, and the weakest mode delivers {power}"
    if is_matched and any(warning.endswith(DOUBTFUL) for warning in design.warnings):
        return Compliance(None, f"the array's data look like placeholders; only if they are true, {sentence}")
    return Compliance(is_matched, sentence)


def worst_reflection_db(design: DesignRecord, load: Block) -> float:
    """Of any excitation: in the band that was asked for, or else at f0."""
    if band := band_asked_of(design):
        return float(db(DecoupledArray(design, load).worst_between(*band)))
    return float(db(np.linalg.norm(design.s(design.f0, loaded=True)[0], 2)))


def match_compliance(design: DesignRecord, load: Block) -> tuple[bool, str]:
    spec, worst = specification_of(design), worst_reflection_db(design, load)
    if band := band_asked_of(design):
        where, limit = f"from {frequency_span(*band)}", float(db(MATCHED))
    else:
        where, limit = "at f0", DECOUPLED_DB if spec is None else spec.promised_null_db
    sentence = f"the worst excitation reflects {format_value(worst, 'dB')} {where}"
    return (True, sentence) if worst <= limit else (False, f"{sentence}, which is above {limit:.0f} dB")
