"""The default search: score many planes, then let fewer and fewer of them climb."""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._geometry import orthonormalise, planes_through, principal_angles, random_planes, rotation
from .._index.base import Hints, Index
from .._types import Floats, Ints
from .protocol import Batch, Controls, Scored, Strategy

# Planes closer than this, in radians, are on the same peak.
DISTINCT = 0.4
_MOST_OPTIMA = 6
_CHILDREN = 12


class _Round(NamedTuple):
    climbers: int
    share: float  # of the budget
    steps: tuple[float, float]  # first and last, as multiples of `step`
    crossing: float = 0  # the share that goes to crossing the climbers afterwards


_EXPLORE = 0.2
_ROUNDS = (
    _Round(20, 0.2, (0.9, 0.6), crossing=0.08),
    _Round(10, 0.13, (0.6, 0.4), crossing=0.07),
    _Round(5, 0.13, (0.6, 0.3)),
    _Round(2, 0.1, (0.35, 0.15)),
)
_POLISH = 0.09
# Planes scored on all rows to finish a search that ranked on a subsample.
_FINISH, _FINISHING_PASSES = 198, 12
# The same, for one that ranked on tiles of all the rows.
_CHECK = 54


def default_budget(p: int) -> int:
    return int(np.clip(600 * p, 3_000, 6_000))


@dataclass
class _Climbers:
    """Each has a position, which may wander, and the best plane that it has seen."""

    positions: Floats
    best: Floats
    values: Floats

    def leading(self, most: int) -> Ints:
        return distinct_best(self.best, self.values, most)

    def keep(self, chosen: Ints) -> "_Climbers":
        return _Climbers(self.positions[chosen], self.best[chosen], self.values[chosen])

    def scored(self, chosen: Ints) -> list[Scored]:
        return [Scored(self.best[k], float(self.values[k])) for k in chosen]

    def note(self, planes: Floats, values: Floats) -> None:
        everyone, winners = np.arange(len(values)), values.argmax(axis=1)
        improved = values[everyone, winners] > self.values
        self.best[improved] = planes[everyone, winners][improved]
        self.values[improved] = values[everyone, winners][improved]


def distinct_best(planes: Floats, values: Floats, most: int) -> Ints:
    """The positions of the highest planes, passing over any that is near a higher one."""
    remaining = np.argsort(-values, kind="stable")[: 20 * most]
    chosen: list[int] = []
    while len(remaining) and len(chosen) < most:
        chosen.append(remaining[0])
        # The squared sines of the angles add up to less than the squared distance, and cost far less.
        own, others = planes[remaining[0]], planes[remaining]
        apart = 2 - np.sum((own.T @ others) ** 2, axis=(1, 2)) > DISTINCT**2
        apart[~apart] = np.linalg.norm(principal_angles(own, others[~apart]), axis=-1) > DISTINCT
        remaining = remaining[apart]
    return np.array(chosen)


def _climb(
    climbers: _Climbers,
    rng: np.random.Generator,
    steps: Floats,
    children: int,
    *,
    rough: bool,
    elitist: bool = False,
) -> Generator[Batch, Floats, None]:
    """An evolution strategy. Moving to a weighted mean of the best children averages out a rough index."""
    count, p, _ = climbers.best.shape
    weights = np.maximum(np.log(children / 2 + 0.5) - np.log(np.arange(1, children + 1)), 0)
    for step in steps:
        parents = climbers.best if elitist else climbers.positions
        noise = rng.standard_normal((count, children // 2, p, 2)) * step / np.sqrt(2 * p - 3)
        planes = orthonormalise(parents[:, None] + np.concatenate([noise, -noise], axis=1))
        values = (yield Batch(planes.reshape(-1, p, 2), rough)).reshape(count, children)
        climbers.note(planes, values)
        ranks = np.argsort(np.argsort(-values, axis=1, kind="stable"), axis=1)
        climbers.positions = orthonormalise(np.einsum("cm,cmjd->cjd", weights[ranks], planes))


def _cross(
    climbers: _Climbers, rng: np.random.Generator, key_lines: Callable[[Floats], Floats], planes_allowed: int
) -> Generator[Batch, Floats, _Climbers]:
    """Add planes that keep a climber's best line, and take their other from a rival or at random.

    A plane that cuts one hole of several is a peak that no small step leaves.
    """
    lines = key_lines(climbers.best[np.argsort(-climbers.values, kind="stable")])
    if planes_allowed <= len(lines):
        return climbers
    room = planes_allowed - len(lines)
    later, earlier = np.tril_indices(len(lines), -1)  # pairs of the best climbers first
    pairs = np.stack([lines[earlier], lines[later]], axis=-1)
    pairs = pairs[np.abs(np.sum(pairs[..., 0] * pairs[..., 1], axis=1)) < np.cos(DISTINCT)][: room // 2]
    chances = 1 / np.arange(1, len(lines) + 1)
    pivots = rng.choice(lines, room - len(pairs), p=chances / chances.sum())
    planes = np.concatenate([orthonormalise(pairs), planes_through(rng, pivots)])
    values = yield Batch(planes, rough=True)
    return _Climbers(
        np.concatenate([climbers.positions, planes]),
        np.concatenate([climbers.best, planes]),
        np.concatenate([climbers.values, values]),
    )


def _spin(climbers: _Climbers, sectors: int, *, rough: bool) -> Generator[Batch, Floats, None]:
    """Try each best plane at other turns, which move the sectors' edges."""
    planes = climbers.best[:, None] @ rotation(
        np.array([-3, -2, -1, 1, 2, 3]) / 7 * 2 * np.pi / max(sectors, 4)
    )
    values = yield Batch(planes.reshape(-1, *planes.shape[2:]), rough)
    climbers.note(planes, values.reshape(planes.shape[:2]))
    climbers.positions = climbers.best.copy()


def _ranked(optima: list[Scored], most: int) -> _Climbers:
    planes, values = (np.array(part) for part in zip(*optima, strict=True))
    chosen = distinct_best(planes, values, most)
    return _Climbers(planes[chosen], planes[chosen], values[chosen])


def _rounds(
    start: Floats, rng: np.random.Generator, hints: Hints, budget: int, step: float
) -> Generator[Batch, Floats, list[Scored]]:
    """Explore, then climb in rounds. Returns the peak of every climber."""
    explore = max(1, int(_EXPLORE * budget))
    promising = hints.promising(rng)[: explore // 2] if hints.promising else start[None][:0]
    planes = np.concatenate(
        [start[None], promising, random_planes(rng, explore - len(promising) - 1, len(start))]
    )
    values = yield Batch(planes, rough=True)
    climbers = _Climbers(planes.copy(), planes, values)
    optima: list[Scored] = []

    for number, (most, share, (first, last), crossing) in enumerate(_ROUNDS):
        if not hints.key_lines:
            share, crossing = share + crossing, 0
        # A small budget keeps the number of generations, and has fewer climbers.
        chosen = climbers.leading(int(np.clip(share * budget / (3 * _CHILDREN), 1, most)))
        climbers = climbers.keep(chosen)
        spend = share * budget / len(chosen)
        if number == len(_ROUNDS) - 1 and spend > 2 * _CHILDREN:
            yield from _spin(climbers, hints.sectors, rough=True)
            spend -= 6
        steps = step * np.geomspace(first, last, int(spend / _CHILDREN))
        yield from _climb(climbers, rng, steps, _CHILDREN, rough=True)
        optima += climbers.scored(np.arange(len(chosen)))
        if crossing and hints.key_lines:
            climbers = yield from _cross(climbers, rng, hints.key_lines, int(crossing * budget))
    return optima


def auto(start: Scored, rng: np.random.Generator, controls: Controls, index: Index, quick: Index) -> Strategy:
    step, total = controls.step or 0.4, controls.budget or default_budget(len(start.basis))
    if quick is index or (quick.hints.rows == index.hints.rows is not None and not index.hints.streamed):
        # A quick index that has every row of the slice is good enough to polish on.
        rough = quick is not index
        finish = min(_CHECK, total // 3) if rough else 0
        optima = yield from _rounds(start.basis, rng, quick.hints, total - finish - 1, step)
        winner = _ranked(optima, 1)
        steps = step * np.geomspace(0.2, 0.03, int(_POLISH * (total - finish - 1) / _CHILDREN))
        yield from _climb(winner, rng, steps, _CHILDREN, rough=rough, elitist=True)
        climbers = _ranked([*optima, *winner.scored(np.arange(1))], _MOST_OPTIMA)
        if rough:
            climbers.values = yield Batch(climbers.best.copy())
            steps = step * np.geomspace(0.04, 0.015, max(0, finish - _MOST_OPTIMA) // _CHILDREN)
            yield from _climb(
                climbers.keep(climbers.leading(1)), rng, steps, _CHILDREN, rough=False, elitist=True
            )
    else:
        # Polishing on the subsample would only fit its noise.
        finish = min(_FINISH, total // 3)
        optima = yield from _rounds(start.basis, rng, quick.hints, total - finish - 1, step)
        climbers = _ranked(optima, _MOST_OPTIMA)
        climbers.values = yield Batch(climbers.best.copy())
        passes = _FINISHING_PASSES // 2 if index.hints.streamed else _FINISHING_PASSES
        children = max(2, (finish - _MOST_OPTIMA) // (2 * passes) * 2)
        steps = step * np.geomspace(0.32, 0.07, passes)
        yield from _climb(climbers.keep(climbers.leading(1)), rng, steps, children, rough=False)
    return climbers.scored(np.arange(len(climbers.values)))
