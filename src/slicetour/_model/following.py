"""Results that follow from a live view of a model among its rows."""

from dataclasses import replace
from typing import cast

from .._result.pursuit import Pursuit, continued, unsearched
from .._types import Floats
from .boundaries.index import AgreementIndex
from .boundaries.view import RowsSearch


def surveyed(result: Pursuit) -> AgreementIndex | None:
    """The result's index, if it has a model that can be asked about its rows."""
    return cast(AgreementIndex, result.index) if hasattr(result.index, "survey") else None


def followed_by(result: Pursuit, index: AgreementIndex, basis: Floats) -> Pursuit:
    """One plane of another index. The notes say what that index holds, and a search goes on from it."""
    old, new = cast(AgreementIndex, result.index).survey.coding.held_notes, index.survey.coding.held_notes
    sample = result.sample
    if old != new:
        sample = replace(sample, notes=(*new, *(note for note in sample.notes if note not in old)))
    origin = replace(result, sample=sample, details=replace(result.details, search=RowsSearch(index)))
    return continued(origin, unsearched(basis[None], index), index)
