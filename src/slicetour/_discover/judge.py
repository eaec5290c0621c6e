"""The close look at a shortlist: each ball is placed exactly, shaped, and counted on all rows."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from .._threads import spread_seeded
from .._types import Floats
from .cloud import Cloud
from .evidence import (
    Detection,
    against_background,
    against_peers,
    against_rim,
    against_volume,
    contrast_needed,
    dispersion,
    is_surrounded,
    lead_over_peers_needed,
    log_p_value,
    promise,
)
from .polishing import best_ellipsoid, polish
from .scan import GRAIN, HOLE, Candidate
from .shortlist import apart
from .sides import Sides, shell_reach, shell_rows, sides_of
from .space import Space
from .steps import Steps
from .twin import Twin
from .window import Window

# An ellipsoid replaces a ball if it gains this much evidence for each number that it adds.
_PRICE_OF_A_PARAMETER = {HOLE: 1.0, GRAIN: 1.2}
# The share of a finding's evidence that a ball needs, to be shaped. Fine lattices in a table make thin
# grains, so only a hole may owe its p-value to its shape.
_PROMISING = {HOLE: 0.7, GRAIN: 1.0}
# The share with which a grain may be one that the background has partly absorbed.
DOUBTFUL = 0.35
# The share that a grain must have by the plain counts.
_PLAINLY = 0.8
_MOST_OF_A_KIND = 10
# A narrow side's share of the shell, and the directions in which one is tried.
_NARROW_SIDE, _NARROW_DIRECTIONS = 0.1, 40
# Some narrow side is thin by chance, so a hole with `_STRONG` times the evidence needs only this share against it.
_STRONG, _THINNER_WALL = 2, 0.6
_FULLEST_GRAIN = 0.2  # of all rows


class _Shaped(NamedTuple):
    sign: int
    sides: Sides
    price: float


def _tightness(detection: Detection) -> float:
    """A bonus for a small grain. Where little is expected, a loose window has as much evidence as a tight one."""
    return float(np.prod(detection.window.semi_axes) ** -0.05) if detection.sign == GRAIN else 1


def count_on_all_rows(space: Space, all_sides: list[Sides]) -> tuple[list[Floats], float]:
    """The counts, and the table's weight as a multiple of the searched rows'."""
    counts, times = space.totals(partial(_counts_of, all_sides))
    return np.split(counts, len(all_sides)), times


def _counts_of(all_sides: list[Sides], cloud: Cloud) -> Floats:
    return np.concatenate([sides.counts(cloud) for sides in all_sides])


def noise_of(space: Space, window: Window, sign: int, times: float) -> float:
    noise = dispersion(space.cloud, window, sign)
    # A sample of a chain hides the likeness of the steps between its own.
    return noise if space.cloud.blocks is None else noise + max(noise - 1, 0) * (times - 1)


@dataclass(frozen=True)
class Judge:
    space: Space
    twin: Twin
    second: Twin  # of the next best background
    needed: float  # the evidence of a finding

    def placed(self, finalists: list[Candidate], rng: np.random.Generator) -> list[Candidate]:
        """The balls in their best places, with the evidence that they may come to."""
        return spread_seeded(partial(self._placed, self.twin.cloud), finalists, rng)

    def findings(self, balls: list[Candidate], rng: np.random.Generator) -> Steps[list[Detection]]:
        yield 0
        kept = [
            ball
            for sign, share in _PROMISING.items()
            for ball in apart(
                [each for each in balls if each.sign == sign], share * self.needed, _MOST_OF_A_KIND
            )
        ]
        groups = spread_seeded(partial(self._shapes, self.twin.cloud), kept, rng)
        if not any(groups):
            return []
        yield 0.9
        counts, times = count_on_all_rows(self.space, [shape.sides for group in groups for shape in group])
        seen, found = iter(counts), []
        for group in filter(None, groups):
            weighed = [self._weigh(shape, next(seen), times) for shape in group]
            evidence, detection = max(weighed, key=lambda pair: pair[0] * _tightness(pair[1]))
            if evidence > self.needed:
                found.append(detection)
        return found

    def _placed(self, twin: Cloud, ball: Candidate, rng: np.random.Generator) -> Candidate:
        (window, sign, _, expected), rows = ball, self.space.cloud
        reach = max(2.5, 1.3 * shell_reach(expected, len(window.centre))) * window.semi_axes[0]
        near = rows.near(window.centre, reach), twin.near(window.centre, reach)
        near = near if near[1].total > expected + shell_rows(expected) else (rows, twin)
        window = polish(*near, window, sign, rng, stretch=False)
        if (sides := sides_of(window, *near)) is None:
            return Candidate(window, sign, 0, expected)
        seen = sides.counts(near[0])
        evidence = promise(sign, seen, sides.counts(near[1]), twin.weights[0])
        if evidence > DOUBTFUL * self.needed and sign == GRAIN:
            evidence *= self._is_a_grain(sides, seen, 1, 1)
            evidence /= dispersion(rows, window, sign)
        return Candidate(window, sign, evidence, expected)

    def _shapes(self, twin: Cloud, candidate: Candidate, rng: np.random.Generator) -> list[_Shaped]:
        """The ball, and the ellipsoid that fits best."""
        (ball, sign, _, _), rows = candidate, self.space.cloud
        shaped, p = best_ellipsoid(rows, twin, ball, sign, rng), len(ball.centre)
        prices = {shaped: _PRICE_OF_A_PARAMETER[sign] * (p * (p + 1) / 2 - 1)} | {ball: 0.0}
        return [
            _Shaped(sign, sides, price)
            for window, price in prices.items()
            if (sides := sides_of(window, rows, twin))
        ]

    def _is_a_grain(self, sides: Sides, seen: Floats, noise: float, times: float) -> bool:
        """By the rows alone: small, plainly denser than each side, and denser than what its neighbours see."""
        rows = self.space.cloud
        return bool(
            seen[0] < _FULLEST_GRAIN * times * rows.total
            and against_volume(GRAIN, seen, sides, noise).evidence > _PLAINLY * self.needed
            and against_peers(rows, sides.window) >= lead_over_peers_needed(seen)
        )

    def _is_a_hole(self, shape: _Shaped, seen: Floats, expected: float, noise: float, times: float) -> bool:
        """In a thin cloud some sides are nearly empty too. Then rows must wall it in, and another background agree."""
        sides = shape.sides
        # A mixture is lumpy where a cloud is flat, and chance does the rest.
        at_rim = times * against_rim(self.space.cloud, sides.window, expected / times, noise)
        if at_rim < shape.price + self.needed:
            return False
        plainly = against_volume(HOLE, seen, sides, noise).evidence
        if plainly > self.needed / 2:
            return True
        if plainly < -3 or not is_surrounded(seen):
            return False
        needed = self.needed - max(plainly, 0) / 2
        second = self._second_opinion(HOLE, sides, seen, noise, times)
        walled = needed * (_THINNER_WALL if second - shape.price > _STRONG * self.needed else 1)
        return second > needed and times * self._against_narrow_sides(sides.window, noise) > walled

    def _against_narrow_sides(self, window: Window, noise: float) -> float:
        """Low for a bay, which opens to the outside through one of them."""
        rows, twin = self.space.cloud, self.twin.cloud
        if (narrow := sides_of(window, rows, twin, _NARROW_SIDE, _NARROW_DIRECTIONS)) is None:
            return 0
        seen, expected = narrow.counts(rows), narrow.counts(twin)
        return against_background(HOLE, seen, expected, float(twin.weights[0]), noise).evidence

    def _second_opinion(self, sign: int, sides: Sides, seen: Floats, noise: float, times: float) -> float:
        other = self.second.cloud
        expected, weight = times * sides.counts(other), times * float(other.weights[0])
        return against_background(sign, seen, expected, weight, noise).evidence

    def _weigh(self, shape: _Shaped, seen: Floats, times: float) -> tuple[float, Detection]:
        (sign, sides, price), twin = shape, self.twin.cloud
        expected, weight = times * sides.counts(twin), times * float(twin.weights[0])
        noise = noise_of(self.space, sides.window, sign, times)
        evidence, contrast = against_background(sign, seen, expected, weight, noise)
        evidence -= price
        if evidence <= self.needed or contrast < contrast_needed(self.space.cloud, sides.window, sign):
            evidence = 0
        elif sign == HOLE:
            evidence *= self._is_a_hole(shape, seen, expected[0] + weight, noise, times)
        else:
            # In a corner, a window is plainly denser than every side, and one background can miss the corner.
            evidence *= (
                self._is_a_grain(sides, seen, noise, times)
                and self._second_opinion(sign, sides, seen, noise, times) >= price + self.needed / 2
            )
        # The background, made as dense as the rows in the shell.
        local = (expected[0] + weight) * (seen[1] + 1) / (expected[1] + 1)
        return evidence, Detection(
            sides.window, sign, seen[0], local, log_p_value(evidence, self.space.cloud.total)
        )
