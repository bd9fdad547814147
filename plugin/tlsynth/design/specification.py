"""A family's specification as a typed record. A design holds it as plain JSON values."""

from dataclasses import dataclass
from functools import cache
from typing import Any, Self

from cattrs import BaseValidationError, Converter, transform_error

from tlsynth.base.errors import InputError
from tlsynth.design.record import DesignRecord

__all__ = ["Specification"]


@dataclass(frozen=True, kw_only=True)
class Specification:
    """Each family subclasses this. A field that is added after a release needs a default."""

    @classmethod
    def of(cls, design: DesignRecord) -> Self:
        try:
            return _converter().structure(design.spec, cls)
        except BaseValidationError as error:
            cause = transform_error(error, path="spec")[0]
            raise InputError(
                f"the design does not fit its family {design.family!r:.40}: its specification is damaged "
                f"({cause:.120})"
            ) from None

    def plain(self) -> dict[str, Any]:
        """The form that `DesignRecord.spec` holds."""
        return _converter().unstructure(self)


@cache
def _converter() -> Converter:
    from cattrs.preconf.json import make_converter

    return make_converter()
