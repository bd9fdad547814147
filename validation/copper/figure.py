"""One error of the field solver, beside the limit that was set for it."""

from typing import NamedTuple


class Figure(NamedTuple):
    """`error` is None if the comparison could not be run."""

    case: str
    quantity: str
    error: float | None
    limit: float

    @property
    def is_met(self) -> bool:
        return self.error is not None and abs(self.error) <= self.limit
