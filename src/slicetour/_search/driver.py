"""Runs a search in short steps, so that it can show progress, be stopped, or be paced by a browser."""

import time
from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._checks import choice
from .._geometry import as_bases, distance
from .._index.base import Index, checked_scores, quick_copy
from .._jit import loading_kernels
from .._progress import progress_bar
from .._types import Floats
from . import classic
from .auto import DISTINCT, auto, default_budget
from .path import abridged, direct_route, nearest_copies, side_routes
from .protocol import Batch, Controls, OwnSearch, Scored, Strategy

_CLASSIC = {
    "better": classic.better,
    "annealing": classic.annealing,
    "geodesic": classic.geodesic,
    "polish": classic.polish,
}
_STEP_SECONDS = 0.05
_CLASSIC_BUDGET = 20_000


class Outcome(NamedTuple):
    route: list[Scored]
    alternatives: list[list[Scored]]
    evaluations: int


def check_search(search: str | OwnSearch | None, controls: Controls) -> None:
    if not callable(search):
        choice("search", search, ("auto", *_CLASSIC, None))
    unused = ("step", "cooling", "tries") if callable(search) else ("cooling", "tries") * (search == "auto")
    for name in unused:
        if getattr(controls, name) is not None:
            raise ValueError(
                f"search={search!r} has no use for {name}=. Give budget=, or choose search='better'."
            )


def _checked_search(search: OwnSearch, start: Floats, rng: np.random.Generator) -> Strategy:
    running = search(start.copy(), rng)
    if not isinstance(running, Generator):
        raise TypeError("search= must be a generator function of (start, rng): `values = yield planes`.")
    with suppress(StopIteration):
        asked = next(running)
        while len(planes := as_bases(asked, len(start), "what the search yielded")):
            asked = running.send((yield Batch(planes)))
    return []


class Search:
    def __init__(
        self,
        index: Index,
        start: Floats,
        rng: np.random.Generator,
        method: str | OwnSearch = "auto",
        controls: Controls | None = None,
    ) -> None:
        self.index, self._method, self.evaluations = index, method, 0
        self.records: list[Scored] = []  # every plane that beat all before it
        self._controls = controls or Controls()
        self._budget = self._controls.budget or (
            default_budget(len(start)) if method == "auto" else _CLASSIC_BUDGET
        )
        self._optima: list[Scored] = []
        self._leader: Scored | None = None  # the best by any index, in finished batches or not
        self._planes_per_step = 4
        self._steps = self._run(start, rng)
        self.finished = False

    @property
    def done(self) -> float:
        return 1.0 if self.finished else min(self.evaluations / self._budget, 0.99)

    def begin(self) -> None:
        """Score the start."""
        with loading_kernels():
            while not self.records:
                next(self._steps)

    def step(self) -> bool:
        """Work for a moment. False once there is nothing left to do."""
        deadline = time.perf_counter() + _STEP_SECONDS
        for _ in self._steps:
            if time.perf_counter() > deadline:
                return True
        self.finished = True
        return False

    def run(self, progress: bool = False) -> None:
        known_length = self._method == "auto" or self._controls.budget is not None
        self.begin()  # this may compile the kernel, which says nothing about the time left
        total = self._budget if known_length else None
        with progress_bar("Searching", total, " planes", shown=progress) as bar:
            while self.step():
                bar.set_postfix_str(f"best {self.records[-1].value:.3f}", refresh=False)
                bar.update(self.evaluations - bar.n)

    def settle(self) -> None:
        """A search that is cut short has ranked planes only roughly, or in half a batch. Keep the best of those."""
        leader, self._leader = self._leader, None
        if leader is not None and not self.finished:
            value = float(checked_scores(self.index, leader.basis[None])[0])
            if value > self.records[-1].value:
                self.records.append(Scored(leader.basis, value))

    def outcome(self) -> Outcome:
        self.settle()
        start, best = self.records[0], self.records[-1]
        if self._method != "auto":
            return Outcome(abridged(self.records), [], self.evaluations)
        best, *others = nearest_copies(self.index, start, [best, *self.other_optima()])
        route = direct_route(self.index, start, best)
        return Outcome(route, side_routes(route, others), self.evaluations)

    def other_optima(self) -> list[Scored]:
        best = self.records[-1].basis
        return [
            other for other in self._optima if other.value != 0 and distance(best, other.basis) > DISTINCT
        ]

    def _run(self, start: Floats, rng: np.random.Generator) -> Iterator[None]:
        yield from self._score(self.index, start[None])
        yield
        method, first = self._method, self.records[0]
        quick = quick_copy(self.index) if method == "auto" else self.index
        if callable(method):
            strategy = _checked_search(method, start, rng)
        elif method == "auto":
            strategy = auto(first, rng, self._controls, self.index, quick)
        else:
            strategy = _CLASSIC[method](first, rng, self._controls)
        stop_at = np.inf if self._controls.stop_at is None else self._controls.stop_at
        batch = next(strategy, None)
        while batch and self.records[-1].value < stop_at and self.evaluations < self._budget:
            index = quick if batch.rough else self.index
            values = yield from self._score(index, batch.planes[: self._budget - self.evaluations])
            if len(values) < len(batch.planes):
                return
            if index is not self.index and values.max() >= stop_at and self.evaluations < self._budget:
                yield from self._score(self.index, batch.planes[[np.argmax(values)]])
            try:
                batch = strategy.send(values)
            except StopIteration as stop:
                self._optima = stop.value
                return

    def _score(self, index: Index, planes: Floats) -> Generator[None, None, Floats]:
        values = np.zeros(0)
        while len(values) < len(planes):
            # A pass over streamed rows costs about the same for one plane as for many.
            size = len(planes) if index.hints.streamed else self._planes_per_step
            group, began = planes[len(values) : len(values) + size], time.perf_counter()
            scores = checked_scores(index, group)
            values = np.append(values, scores)
            if self.records and (self._leader is None or scores.max() > self._leader.value):
                self._leader = Scored(group[scores.argmax()].copy(), float(scores.max()))
            pace = _STEP_SECONDS * len(group) / max(time.perf_counter() - began, 1e-6)
            self._planes_per_step = int(np.clip(pace, 1, 4 * self._planes_per_step))
            self.evaluations += len(group)
            yield
        # By batch, not by step, so that the result does not depend on the machine's speed.
        winner = int(np.argmax(values))
        if index is self.index and (not self.records or values[winner] > self.records[-1].value):
            self.records.append(Scored(planes[winner].copy(), float(values[winner])))
        return values
