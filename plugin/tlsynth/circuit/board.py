"""The board that a design is etched on."""

from dataclasses import dataclass
from typing import Literal

from tlsynth.base.errors import InputError, keep_positive

__all__ = ["Board"]

COPPER = 5.8e7  # S/m


@dataclass(frozen=True)
class Board:
    """A substrate and its metal, in metres.

    `height` is the substrate's for microstrip, and the spacing of the two ground planes for stripline.
    A `thickness` of zero means perfect, flat conductors. `min_feature` is the finest width or gap that
    can be made.
    """

    er: float
    height: float
    thickness: float = 0.0
    tan_delta: float = 0.0
    medium: Literal["microstrip", "stripline"] = "microstrip"
    conductivity: float = COPPER
    min_feature: float | None = None
    name: str = ""

    def __post_init__(self) -> None:
        keep_positive(self, "er", "the relative permittivity")
        keep_positive(self, "height", "the substrate height")
        keep_positive(self, "thickness", "the metal thickness", or_zero=True)
        keep_positive(self, "tan_delta", "the loss tangent", or_zero=True)
        keep_positive(self, "conductivity", "the conductivity")
        if self.min_feature is not None:
            keep_positive(self, "min_feature", "the minimum feature")
        if not 1 <= self.er <= 200:
            raise InputError(f"the relative permittivity must be from 1 to 200, not {self.er:g}")
        if self.tan_delta > 0.2:
            raise InputError(f"a loss tangent of {self.tan_delta:g} is past the low-loss model (0.2)")
        if self.medium not in ("microstrip", "stripline"):
            raise InputError(f"the medium must be microstrip or stripline, not {self.medium!r:.40}")
        if not isinstance(self.name, str):
            raise InputError("a board's name must be text")
        for what, size, largest in (
            ("substrate height", self.height, 0.1),
            ("metal thickness", self.thickness, 0.01),
            ("minimum feature", self.min_feature or 0, 0.02),
        ):
            if size >= largest:
                unit = "um" if size > 10 and what != "substrate height" else "mm"
                raise InputError(f"a {what} of {size:g} metres is absurd; did you mean {size:g}{unit}?")
        if self.height < 1e-7:
            raise InputError(f"a substrate height of {self.height:g} metres is too thin to be a board")
        if self.thickness >= self.height / 2:
            raise InputError("the metal must be thinner than half the substrate height")

    @property
    def is_lossy(self) -> bool:
        return self.thickness > 0 or self.tan_delta > 0
