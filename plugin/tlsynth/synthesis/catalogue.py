"""Every family, by the name that a design carries."""

from tlsynth.design import DesignRecord
from tlsynth.synthesis import couplers, decoupling, dividers, multiconductor, transformers
from tlsynth.synthesis.connected_theory import connected_families
from tlsynth.synthesis.family import Family

__all__ = ["FAMILIES", "family_of"]

_CUSTOM = Family("Custom circuit")


def family_of(design: DesignRecord) -> Family:
    return FAMILIES.get(design.family, _CUSTOM)


FAMILIES: dict[str, Family] = {
    **decoupling.FAMILIES,
    **couplers.FAMILIES,
    **dividers.FAMILIES,
    **transformers.FAMILIES,
    **multiconductor.FAMILIES,
    **connected_families(family_of),
}
