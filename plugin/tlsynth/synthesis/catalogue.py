"""Every family, by the name that a design carries."""

from tlsynth.design import DesignRecord
from tlsynth.synthesis import couplers, decoupling, dividers, multiconductor, transformers
from tlsynth.synthesis.connected_theory import connected_families
from tlsynth.synthesis.family import Compliance, Family, reading_spec

__all__ = ["FAMILIES", "check_parts", "check_specification", "family_of"]

_CUSTOM = Family("Custom circuit")


def family_of(design: DesignRecord) -> Family:
    return FAMILIES.get(design.family, _CUSTOM)


def check_specification(design: DesignRecord) -> Compliance:
    """Whether the design, as it is modelled, does what its family was asked for."""
    if design.shortfall:
        return Compliance(False, design.shortfall)
    with reading_spec(design):
        return family_of(design).compliance(design)


def check_parts(design: DesignRecord) -> Compliance | None:
    """Whether a design of bought or wound parts can be built. None for one that is etched."""
    with reading_spec(design):
        return family_of(design).buildable(design)


FAMILIES: dict[str, Family] = {
    **decoupling.FAMILIES,
    **couplers.FAMILIES,
    **dividers.FAMILIES,
    **transformers.FAMILIES,
    **multiconductor.FAMILIES,
    **connected_families(family_of),
}
