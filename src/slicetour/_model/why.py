"""The view that explains one row of a model's result, as a click asks for it."""

from typing import Protocol, runtime_checkable

import numpy as np

from .._index.base import Index
from .._index.steps import Steps
from .._result.pursuit import Pursuit, continued, unsearched
from .._types import Floats

_PREDICTIONS = 30_000


@runtime_checkable
class _Explains(Protocol):
    def explaining(
        self, row: int | None, rng: np.random.Generator, predictions: int
    ) -> Steps[tuple[Index, Floats]]:
        """The index and plane that explain one row of the user's table."""


def can_explain(result: Pursuit) -> bool:
    return isinstance(result.index, _Explains) and result.sample.details.scale != "bounds"


def explaining(result: Pursuit, row: int) -> Steps[Pursuit]:
    """`row` is a position in the user's table. Each step is one short call of the model."""
    if not isinstance(result.index, _Explains):
        raise ValueError("Only a live view of a model's boundaries or surface can explain a row.")
    index, basis = yield from result.index.explaining(row, np.random.default_rng(row), _PREDICTIONS)
    return continued(result, unsearched(basis[None], index), index)
