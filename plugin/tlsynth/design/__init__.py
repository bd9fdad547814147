"""The design record: a circuit, and the specification that it was made for."""

from tlsynth.design.record import DesignRecord
from tlsynth.design.specification import Specification

__all__ = ["DesignRecord", "Specification"]
