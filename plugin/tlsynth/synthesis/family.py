"""What the rest of tlsynth needs to know about a family."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tlsynth.analysis.figures import Figure, Table
from tlsynth.base.arrays import ComplexArray, FloatArray
from tlsynth.base.errors import InputError
from tlsynth.design import DesignRecord

__all__ = ["COUPLER_PORTS", "ClosedForm", "Compliance", "Family", "reading_spec"]

COUPLER_PORTS = ("input", "through", "coupled", "isolated")


class ClosedForm(NamedTuple):
    """S-parameters from theory, at those frequencies where the theory holds."""

    frequencies: FloatArray
    s: ComplexArray


class Compliance(NamedTuple):
    """Whether a design meets its specification, and the figures that decide it. None means it has none."""

    met: bool | None
    sentence: str


_NOTHING_ASKED = Compliance(None, "this kind of design has no specification to meet")


@dataclass(frozen=True)
class Family:
    """`port_roles` says what the ports mean.

    `closed_form(design, frequencies)` gives S of the lossless network without the solver, from
    `design.spec` where it can. It may answer for f0 alone, or return None when theory has no answer.

    `compliance(design)` judges the design as it is modelled, with its board's loss and its chokes.

    `buildable(design)` judges one that is made of bought or wound parts. It is None for one that is etched.
    """

    title: str
    port_roles: Literal["decoupler", "coupler", "divider", "two_port", "balun", "multiport"] = "multiport"
    closed_form: Callable[[DesignRecord, FloatArray], ClosedForm | None] = lambda design, frequencies: None
    figures: Callable[[DesignRecord], list[Figure]] = lambda design: []
    tables: Callable[[DesignRecord], list[Table]] = lambda design: []
    compliance: Callable[[DesignRecord], Compliance] = lambda design: _NOTHING_ASKED
    buildable: Callable[[DesignRecord], Compliance | None] = lambda design: None


@contextmanager
def reading_spec(design: DesignRecord) -> Iterator[None]:
    """Only a family knows what its `spec` must hold, so damage there shows when the family reads it."""
    try:
        yield
    except InputError:
        raise
    except (LookupError, TypeError, ValueError, ArithmeticError, AttributeError) as error:
        raise InputError(
            f"the design does not fit its family {design.family!r:.40}: its specification or circuit is "
            f"damaged ({type(error).__name__}: {error})"
        ) from error
