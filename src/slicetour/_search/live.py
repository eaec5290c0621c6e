"""A search that someone watches: its path grows with each step, and it can stop at any time."""

import numpy as np

from .._types import Floats
from .driver import Outcome, Search
from .path import nearest_copies, side_routes

# A record earns a key frame once it beats the last one by this share.
_WORTH_SHOWING = 0.08


class LiveSearch:
    """Its key frames rise, and are only ever appended to, since a viewer may be playing them."""

    def __init__(self, search: Search) -> None:
        search.begin()
        self.search, self._frames, self._shown = search, search.records[:1], search.records[0]

    @property
    def path(self) -> Floats:
        return np.array([frame.basis for frame in self._frames])

    def step(self) -> bool:
        unfinished = self.search.step()
        self._extend(final=not unfinished)
        return unfinished

    def outcome(self) -> Outcome:
        self.search.settle()
        self._extend(final=True)
        others = nearest_copies(self.search.index, self._frames[0], self.search.other_optima())
        return Outcome(list(self._frames), side_routes(self._frames, others), self.search.evaluations)

    def _extend(self, *, final: bool) -> None:
        best, last = self.search.records[-1], self._frames[-1]
        needed = 0 if final else _WORTH_SHOWING * abs(last.value)
        if best is not self._shown and best.value > last.value + needed:
            self._shown = best
            self._frames += nearest_copies(self.search.index, last, [best])
