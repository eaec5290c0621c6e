"""What every mode is given beside its domain, and what it gives back."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._data.sample import Sample
from .._geometry import random_planes
from .._index.base import Index
from .._search.driver import Outcome, Search
from .._search.path import PLANES_FOR_PATH
from .._search.protocol import Controls, OwnSearch
from .._types import Floats


@dataclass(frozen=True)
class Question:
    """The user's keywords, once they are checked."""

    target: Any
    kind: str | None
    credible: float | None
    h: float | None
    start: Floats | None
    rng: np.random.Generator

    def first_plane(self, p: int) -> Floats:
        return random_planes(self.rng, 1, p)[0] if self.start is None else self.start


@dataclass(frozen=True)
class Pursued:
    outcome: Outcome
    sample: Sample
    index: Index
    search: str | OwnSearch = "auto"  # for further searches from the result


def searched(index: Index, start: Floats, rng: np.random.Generator, planes: int) -> Outcome:
    """The usual search, which with its path scores at most this many planes."""
    search = Search(index, start, rng, controls=Controls(budget=planes - PLANES_FOR_PATH))
    search.run()
    return search.outcome()
