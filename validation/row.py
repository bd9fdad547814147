"""One expected value, with where it comes from, beside tlsynth's and ngspice's."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

DATA = Path(__file__).with_name("data")


def published(name: str) -> Any:
    """The content of `data/NAME.json`."""
    return json.loads((DATA / f"{name}.json").read_text())


@dataclass(frozen=True)
class Row:
    """`analytic`, and `ngspice` where it can measure the quantity, must be within `tolerance` of `expected`.

    The tolerance is in the quantity's own unit. An expected value that the source does not print has the
    `method` by which it was worked out, and `dispute` says what the source has instead, if anything.
    A row `is_round_trip` if its input was itself recovered from the published values.
    """

    case: str
    quantity: str
    expected: float
    analytic: float
    ngspice: float | None
    tolerance: float
    unit: str = ""
    note: str = ""
    method: str = ""
    dispute: str = ""
    is_round_trip: bool = False

    def __post_init__(self) -> None:
        if self.dispute and not self.method:
            raise ValueError(f"{self.quantity}: a value that disputes its source needs a method")

    @property
    def origin(self) -> Literal["published", "recomputed", "disputed"]:
        if self.dispute:
            return "disputed"
        return "recomputed" if self.method else "published"

    @property
    def passed(self) -> bool:
        values = [self.analytic] if self.ngspice is None else [self.analytic, self.ngspice]
        return all(abs(value - self.expected) <= self.tolerance for value in values)
