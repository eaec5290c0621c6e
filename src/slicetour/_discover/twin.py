"""Rows drawn from a background, in the coordinates of the search."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .background import Background
from .cloud import Cloud, Sphering

# The twin that judges is this many times the table, as far as its rows allow.
_JUDGING_TWINS, _JUDGING_ROWS = (2, 10), 1_000_000


@dataclass(frozen=True, eq=False)
class Twin:
    """`cloud` is a large sample, which is drawn when it is first needed. Its weights add up to `total`."""

    background: Background
    sphering: Sphering
    total: float
    rng: np.random.Generator

    def draw(self, size: float) -> Cloud:
        return Cloud.of(self.sphering(self.background.draw(int(size), self.rng)), self.total)

    @cached_property
    def cloud(self) -> Cloud:
        return self.draw(self.total * np.clip(_JUDGING_ROWS / self.total, *_JUDGING_TWINS))
