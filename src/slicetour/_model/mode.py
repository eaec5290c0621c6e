"""What every mode gives back, and the search that those for one region share."""

from dataclasses import dataclass

import numpy as np

from .._data.sample import Sample
from .._index.base import Index
from .._search.driver import Outcome, Search
from .._search.path import PLANES_FOR_PATH
from .._search.protocol import Controls, OwnSearch
from .._types import Floats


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
