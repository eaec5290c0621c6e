"""The nearest point at which a model's prediction changes, found from its labels alone."""

from collections.abc import Callable, Generator, Iterable
from typing import TypeAlias

import numpy as np

from ..._index.steps import Result, Steps
from ..._types import Floats, Mask

_RANDOM_RAYS, _PROBES_PER_RAY = 30, 6
_STARTS_IN_EACH_ROUND, _FEWEST_STARTS = (10, 3, 3, 1, 1), 6
_SHRINKS = np.array([0, 0.5, 0.8, 0.95, 0.99])

# It yields offsets, and is sent their classes.
Inquiry: TypeAlias = Generator[Floats, Floats, Result]


class ChangeSearch:
    """Works in offsets from the row.

    `classify` gives 0 for offsets where the prediction stays, and else a number for the new class. `possible`
    moves offsets to values that can occur. Refining stops once about `allowance` predictions are spent.
    """

    def __init__(
        self,
        classify: Callable[[Floats], Steps[Floats]],
        possible: Callable[[Floats], Floats],
        rng: np.random.Generator,
        allowance: int,
    ) -> None:
        self._classify, self._possible, self._rng, self._left = classify, possible, rng, allowance
        self._spare = 0  # what each start may spend on shrinking in this round

    def run(self, others: Floats, reach: float) -> Steps[Floats | None]:
        """Start from rays towards `others`, which are rows of other classes, and along each axis."""
        p = others.shape[1]
        scattered = self._rng.standard_normal((_RANDOM_RAYS, p))
        rays = np.concatenate([np.eye(p), -np.eye(p), scattered / np.linalg.norm(scattered, axis=1)[:, None]])
        (found,) = yield from self._together([self._crossings(np.concatenate([others, reach * rays]))])
        if not len(found):
            return None
        (starts,) = yield from self._together([self._unlike(found)])
        moving = np.ones(len(starts), dtype=bool)
        for most in _STARTS_IN_EACH_ROUND:
            chosen = np.flatnonzero(moving[:most])[: max(0, self._left // (20 * p + 800))]
            self._spare = self._left // max(1, len(chosen)) - 10 * p - 800
            for k, point in zip(
                chosen, (yield from self._together(map(self._improved, starts[chosen]))), strict=True
            ):
                moving[k], starts[k] = np.linalg.norm(point) < 0.995 * np.linalg.norm(starts[k]), point
            order = np.argsort(np.linalg.norm(starts, axis=1), kind="stable")
            starts, moving = starts[order], moving[order]
        best: Floats = starts[0]
        return best

    def _together(self, inquiries: Iterable[Inquiry[Floats]]) -> Steps[list[Floats]]:
        """Put their questions to the model in shared calls: a forest takes as long over one row as over hundreds."""
        waiting = dict(enumerate(inquiries))
        questions, results = {k: next(inquiry) for k, inquiry in waiting.items()}, {}
        while questions:
            asked = np.concatenate(list(questions.values()))
            self._left -= len(asked)
            ends = np.cumsum([len(question) for question in questions.values()])
            for k, answer in zip(
                list(questions), np.split((yield from self._classify(asked)), ends[:-1]), strict=True
            ):
                try:
                    questions[k] = waiting[k].send(answer)
                except StopIteration as stop:
                    results[k] = stop.value
                    del questions[k]
        return [results[k] for k in waiting]

    def _changed(self, offsets: Floats) -> Inquiry[Mask]:
        changed: Mask = (yield offsets.reshape(-1, offsets.shape[-1])).reshape(offsets.shape[:-1]) != 0
        return changed

    def _crossings(self, ends: Floats) -> Inquiry[Floats]:
        """On each ray that has one, the first changed point; nearest first."""
        probes = np.arange(1, _PROBES_PER_RAY + 1) / _PROBES_PER_RAY
        changed = yield from self._changed(probes[:, None] * ends[:, None])
        hit = changed.any(axis=1)
        ends, shares, step = ends[hit], probes[changed[hit].argmax(axis=1)], probes[0]
        while len(ends) and step > 1e-3 * shares.min() and step > 1e-9:
            parts = 4 if len(ends) > 5 else 16  # for a few rays, a call costs more than its points
            step /= parts
            tried = shares[:, None] - step * np.arange(1, parts)
            changed = yield from self._changed(tried[..., None] * ends[:, None])
            shares = np.where(changed, tried, shares[:, None]).min(axis=1)
            nearest = np.argsort(shares * np.linalg.norm(ends, axis=1))[:40]
            ends, shares = ends[nearest], shares[nearest]
        return _nearest_first(self._possible(shares[:, None] * ends))

    def _unlike(self, found: Floats) -> Inquiry[Floats]:
        """The nearest crossing into each class, then others in new directions."""
        chosen = sorted(np.unique((yield found), return_index=True)[1])
        units = found / np.maximum(np.linalg.norm(found, axis=1, keepdims=True), 1e-300)
        for k in range(len(found)):
            if len(chosen) < _FEWEST_STARTS and (units[chosen] @ units[k]).max() < 0.8:
                chosen.append(k)
        return found[chosen]

    def _improved(self, point: Floats) -> Inquiry[Floats]:
        for move in self._shrunk, self._along_normal, self._shaken:
            point = _nearest_first(np.concatenate([point[None], (yield from move(point))]))[0]
        return point

    def _along_normal(self, point: Floats) -> Inquiry[Floats]:
        """Measure the boundary's tilt at the point, and aim square at it. This is exact for a flat boundary."""
        p, size = len(point), np.linalg.norm(point)
        nudges, moved = np.zeros((p, p)), np.zeros(p, dtype=bool)
        for factor in 0.02 * np.array([1, -1, 4, -4, 16, -16, 64, -64]):  # a count needs a whole step
            nudges[~moved] = (self._possible(point + factor * size * np.eye(p)) - point)[~moved]
            moved = np.linalg.norm(nudges, axis=1) > 1e-3 * size
        # Slide along the columns that are not rounded, if the change involves them.
        smooth = np.abs(np.linalg.norm(nudges, axis=1) - 0.02 * size) < 1e-6 * size
        slide = point * smooth if np.linalg.norm(point * smooth) > 0.3 * size else point
        slide = slide / np.linalg.norm(slide)
        shifts, step = np.zeros(p), 6 * np.linalg.norm(nudges, axis=1)
        for _ in range(9):
            changed = yield from self._changed(point + nudges + shifts[:, None] * slide)
            shifts, step = shifts + np.where(changed, -step, step), step / 2
        normal = np.linalg.lstsq(nudges, -shifts, rcond=1e-6)[0]
        if not normal @ point > 0:
            return point[None]
        aims = point / size + np.array([0.3, 1, 3, 1e6])[:, None] * normal / np.linalg.norm(normal)
        return (yield from self._crossings(1.2 * size * aims / np.linalg.norm(aims, axis=1, keepdims=True)))

    def _shrunk(self, point: Floats) -> Inquiry[Floats]:
        """Undo what each column need not change. This finds the corners of a tree's boxes."""
        spare = self._spare
        for _ in range(8):
            columns = np.flatnonzero(np.abs(point) > 1e-9 * np.abs(point).max())
            if (spare := spare - 6 * len(columns)) < 0:
                break
            factors = 1 - (1 - _SHRINKS[:, None]) * np.eye(len(point))[columns, None]
            changed = yield from self._changed(factors * point)
            kept = factors[np.arange(len(columns)), changed.argmax(axis=1)][changed.any(axis=1)]
            if not len(kept):
                break
            together = point * np.cumprod(kept[np.argsort(np.linalg.norm(kept * point, axis=1))], axis=0)
            shorter = self._possible(together[(yield from self._changed(together))])
            before, point = np.linalg.norm(point), _nearest_first(np.concatenate([point[None], shorter]))[0]
            if np.linalg.norm(point) > 0.999 * before:
                break
        return point[None]

    def _shaken(self, point: Floats) -> Inquiry[Floats]:
        """Nearer points that trade one column's change for another's."""
        size, shape = np.linalg.norm(point), (100, len(point))
        kicks = self._rng.standard_normal(shape) * (self._rng.random(shape) < 1.5 / len(point))
        tried = point * (self._rng.random(shape) < 0.8) + 0.4 * size * kicks
        tried *= 0.97 * size / np.maximum(np.linalg.norm(tried, axis=1, keepdims=True), 1e-9 * size)
        nearer = tried[(yield from self._changed(tried))]
        return (yield from self._crossings(nearer[:5]))


def _nearest_first(offsets: Floats) -> Floats:
    return offsets[np.argsort(np.linalg.norm(offsets, axis=1), kind="stable")]
