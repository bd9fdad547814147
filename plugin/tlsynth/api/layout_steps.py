"""What a layout is asked to do beyond drawing, and what comes of it. Nothing here loads the field solver."""

from collections.abc import Callable
from dataclasses import dataclass, field

from tlsynth.analysis.figures import Figure, Table
from tlsynth.base.errors import InputError
from tlsynth.circuit import Block
from tlsynth.copper.artwork import Artwork
from tlsynth.design import DesignRecord
from tlsynth.report.answers import Answer
from tlsynth.report.layout_page import PageSection
from tlsynth.report.layout_tables import COPPER_QUESTION

__all__ = ["Outcome", "Solving"]


@dataclass(frozen=True, kw_only=True)
class Solving:
    """The arguments of `layout` of the same names."""

    solve: bool = True
    tune: bool = True
    check: str | None = None
    jobs: int = 1
    scheduler: str | None = None
    progress: Callable[[str], None] | None = None

    def __post_init__(self) -> None:
        if self.check not in (None, "openems"):
            raise InputError(f"`check` must be openems, not {self.check!r:.40}")
        if self.check and not self.solve:
            raise InputError("`check` compares with the field solution, and `solve=False` makes none")


@dataclass
class Outcome:
    """`drawn` is the tuned design with its copper, and `response` its field solution."""

    answers: list[Answer]
    drawn: tuple[DesignRecord, Artwork] | None = None
    response: Block | None = None
    figures: list[Figure] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    sections: list[PageSection] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    is_abandoned: bool = False

    @classmethod
    def unsolved(cls, why: str, *, is_abandoned: bool = False) -> "Outcome":
        answer = Answer(*COPPER_QUESTION, "not checked", f"{why}, and its junctions will move the result.")
        return cls([answer], is_abandoned=is_abandoned)
