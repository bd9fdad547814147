"""The board that a design is etched on."""

from dataclasses import dataclass
from typing import Literal

from tlsynth.base.errors import InputError, keep_positive

__all__ = ["Board"]

COPPER = 5.8e7  # S/m


@dataclass(frozen=True)
class Board:
    """A substrate and its metal. `tlsynth.laminate` gives those of common products.

    Parameters
    ----------
    er : float
        Relative permittivity, from 1 to 200.
    height : float
        In metres: the substrate's for microstrip, and from ground plane to ground plane for stripline.
    thickness : float
        Of the metal, in metres. Zero means perfect, flat conductors.
    tan_delta : float
        Loss tangent, up to 0.2.
    medium : {"microstrip", "stripline"}
    conductivity : float
        Of the metal, in S/m. The default is copper's.
    min_feature : float, optional
        The finest width or gap that can be made, in metres.
    name : str
        Shown in summaries.
    roughness : float
        Of the metal's surface, as an rms height in metres. It adds to the conductor loss.

    Raises
    ------
    InputError
        A value is out of range, or looks as if its unit was forgotten.

    Examples
    --------
    >>> import tlsynth
    >>> board = tlsynth.Board(er=3.55, height=0.813e-3, thickness=35e-6, tan_delta=0.0027)
    >>> tlsynth.wilkinson(f0=2.4e9).on_board(board).circuit.is_lossy
    True
    """

    er: float
    height: float
    thickness: float = 0.0
    tan_delta: float = 0.0
    medium: Literal["microstrip", "stripline"] = "microstrip"
    conductivity: float = COPPER
    min_feature: float | None = None
    name: str = ""
    roughness: float = 0.0

    def __post_init__(self) -> None:
        for field in ("er", "height", "conductivity"):
            keep_positive(self, field, f"`{field}`")
        for field in ("thickness", "tan_delta", "roughness"):
            keep_positive(self, field, f"`{field}`", or_zero=True)
        if self.min_feature is not None:
            keep_positive(self, "min_feature", "`min_feature`")
        if not 1 <= self.er <= 200:
            raise InputError(f"`er`, the relative permittivity, must be from 1 to 200, not {self.er:g}")
        if self.tan_delta > 0.2:
            raise InputError(f"`tan_delta` of {self.tan_delta:g} is past the low-loss model (0.2)")
        if self.medium not in ("microstrip", "stripline"):
            raise InputError(f"`medium` must be microstrip or stripline, not {self.medium!r:.40}")
        if not isinstance(self.name, str):
            raise InputError("a board's `name` must be text")
        self._require_likely_sizes()

    def _require_likely_sizes(self) -> None:
        for field, size, largest, likely_unit in (
            ("height", self.height, 0.1, "mm"),
            ("thickness", self.thickness, 0.01, "um" if self.thickness > 10 else "mm"),
            ("min_feature", self.min_feature or 0, 0.02, "um" if (self.min_feature or 0) > 10 else "mm"),
            ("roughness", self.roughness, 1e-4, "um"),
        ):
            if size >= largest:
                raise InputError(
                    f"`{field}` of {size:g} metres is absurd; did you mean {size:g}{likely_unit}?"
                )
        if self.height < 1e-7:
            raise InputError(f"`height` of {self.height:g} metres is too thin to be a board")
        if self.thickness >= self.height / 2:
            raise InputError("the metal's `thickness` must be under half the substrate's `height`")

    @property
    def is_lossy(self) -> bool:
        return self.thickness > 0 or self.tan_delta > 0
