"""The search of one set of columns against a smooth background."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from .._threads import spread
from .._types import Floats
from .background import Background, fit_backgrounds, plain_background
from .cloud import Cloud, Sphering
from .evidence import (
    SMALLEST_CONTRAST,
    Detection,
    against_background,
    against_peers,
    against_volume,
    dispersion,
    evidence_needed,
    log_p_value,
)
from .merging import Found
from .scan import GRAIN, HOLE, Candidate, Level, build_levels, level_for, polish, scan, twins_needed
from .sides import Sides, shell_rows, sides_of
from .space import Space
from .steps import Steps, within
from .window import Window

_CANDIDATES, _FEWEST_CANDIDATES, _FINALISTS = 96, 8, 20
# The twin that judges is this many times the table, as far as its rows allow.
_JUDGING_TWINS, _JUDGING_ROWS = (2, 12), 2_000_000
# Shares of the rows. A denser region that holds more is a cluster, and an emptier one is a hollow.
_LARGEST = {GRAIN: 0.06, HOLE: 0.15}
# An ellipsoid replaces a ball if it gains this much evidence for each number that it adds.
_PRICE_OF_A_PARAMETER = {HOLE: 0.45, GRAIN: 1.2}
# Against its whole shell, a window has about this much more evidence than against its worst side.
_SHELL_BONUS = 1.35
# Below this share of the evidence that a finding needs, a ball is not worth shaping.
_PROMISING = 0.7
_HOLLOW_ROWS, _HOLLOW_SIDE, _HOLLOW_DIRECTIONS, _HOLLOW_CONTRAST = 3_000, 0.06, 60, 3.0


@dataclass(frozen=True, eq=False)
class Twin:
    """A large sample of a background, drawn when it is first needed."""

    background: Background
    sphering: Sphering
    total: float
    rng: np.random.Generator

    @cached_property
    def cloud(self) -> Cloud:
        size = self.total * np.clip(_JUDGING_ROWS / self.total, *_JUDGING_TWINS)
        return Cloud.of(self.sphering(self.background.draw(int(size), self.rng)), self.total)


def shortlist(
    rows: Cloud,
    twin: Twin,
    signs: Sequence[int],
    least: float,
    rng: np.random.Generator,
    most: int = _FINALISTS,
) -> Steps[list[Candidate]]:
    """The balls that stand out most from all their sides, against a small twin."""
    small = twin.background.draw(int(twins_needed(rows.total) * rows.total), rng)
    levels = build_levels(rows, twin.sphering(small), rng)
    chosen: list[Candidate] = []
    for turn, sign in enumerate(signs):
        found = []
        for k, level in enumerate(levels):
            yield (turn + 0.8 * (1 - 0.3**k)) / len(signs)
            found += scan(level, sign, max(_FEWEST_CANDIDATES, _CANDIDATES >> k), rng)
        found = [
            each for each in found if each.evidence > _SHELL_BONUS * least and each.expected < _LARGEST[sign] * rows.total
        ]
        ranked = sorted(spread(partial(_by_its_sides, levels), found), key=lambda each: -each.evidence)
        kept: list[Candidate] = []
        for each in ranked:
            if (
                each.evidence > least
                and len(kept) < most
                and not any(_coincide(each, other) for other in kept)
            ):
                kept.append(each)
        chosen += kept
    return chosen


def _coincide(a: Candidate, b: Candidate) -> bool:
    return max(a.window.reaches(b.window), b.window.reaches(a.window)) < 0.8


def _by_its_sides(levels: list[Level], candidate: Candidate) -> Candidate:
    level, window = level_for(levels, candidate.expected), candidate.window
    expected = max(candidate.expected / level.unit, 1)
    reach = 1.1 * (1 + shell_rows(expected) / expected) ** (1 / len(window.centre))
    rows, twin = level.near(window.centre, reach * window.semi_axes[0])
    if (sides := sides_of(window, rows, twin)) is None:  # nothing is expected anywhere near
        return candidate._replace(evidence=candidate.evidence if candidate.sign == GRAIN else 0)
    seen = sides.counts(rows)
    evidence = against_background(candidate.sign, seen, sides.counts(twin), level.twin_weight).evidence
    return candidate._replace(
        evidence=evidence if against_volume(candidate.sign, seen, sides).evidence > -1 else 0
    )


def search(
    space: Space, guide: Floats, signs: Sequence[int], level: float, rng: np.random.Generator
) -> Steps[list[Found]]:
    """Every window whose p-value is below `level`. Several may belong to one feature."""
    rows = space.cloud
    backgrounds = fit_backgrounds(guide, space.sphering.matrix, rows.total, rng)
    twin, second, plain = (
        Twin(background, space.sphering, rows.total, own)
        for background, own in zip((*backgrounds[:2], plain_background(guide)), rng.spawn(3), strict=True)
    )
    needed = evidence_needed(rows.total, level)
    finalists = yield from within(0.2, 0.8, shortlist(rows, twin, signs, 0.6 * needed, rng))
    yield 0.8
    found = _judge(space, twin, second, finalists, needed, rng) if finalists else []
    yield 0.95
    return found + (_hollows(space, plain, needed, rng) if HOLE in signs else [])


class _Shaped(NamedTuple):
    sign: int
    ball: Sides
    ellipsoid: Sides | None


def _shape(
    rows: Cloud, twin: Cloud, needed: float, task: tuple[Candidate, np.random.Generator]
) -> _Shaped | None:
    (window, sign, _, expected), rng = task
    p = len(window.centre)
    reach = max(2.5, 1.3 * (1 + shell_rows(expected) / max(expected, 1)) ** (1 / p)) * window.semi_axes[0]
    near = rows.near(window.centre, reach), twin.near(window.centre, reach)
    near = near if near[1].total > expected + shell_rows(expected) else (rows, twin)
    ball = sides_of(polish(*near, window, sign, rng, stretch=False), *near)
    if ball is None:
        return None
    seen = ball.counts(near[0])
    if against_background(sign, seen, ball.counts(near[1]), twin.weights[0]).evidence < _PROMISING * needed:
        return None
    stretched = polish(*near, ball.window, sign, rng, stretch=True)
    if stretched.semi_axes[0] > 1.8 * stretched.semi_axes[-1]:  # it may go on beyond what the first pass saw
        stretched = polish(rows, twin, stretched, sign, rng, stretch=True)
    if sign == GRAIN:  # where nothing is expected, nothing holds a window tight
        stretched = stretched.drawn_in(rows.points.compress(stretched.squares(rows.points) < 1, axis=1))
    return _Shaped(sign, ball, sides_of(stretched, rows, twin))


def _counts_of(all_sides: list[Sides], cloud: Cloud) -> Floats:
    return np.concatenate([sides.counts(cloud) for sides in all_sides])


def _on_all_rows(space: Space, all_sides: list[Sides]) -> tuple[dict[Sides, Floats], float]:
    counts, times = space.totals(partial(_counts_of, all_sides))
    return dict(zip(all_sides, np.split(counts, len(all_sides)), strict=True)), times


def _noise(space: Space, window: Window, sign: int, times: float, rng: np.random.Generator) -> float:
    noise = dispersion(space.cloud, window, sign, rng)
    # A sample of a chain hides the likeness of the steps between its own.
    return noise if space.cloud.blocks is None else noise + max(noise - 1, 0) * (times - 1)


def _judge(
    space: Space,
    twin: Twin,
    second: Twin,
    finalists: list[Candidate],
    needed: float,
    rng: np.random.Generator,
) -> list[Found]:
    rows, background = space.cloud, twin.cloud
    tasks = list(zip(finalists, rng.spawn(len(finalists)), strict=True))
    shapes = [each for each in spread(partial(_shape, rows, background, needed), tasks) if each]
    if not shapes:
        return []
    seen, times = _on_all_rows(space, [sides for each in shapes for sides in each[1:] if sides])
    p, weight, found = len(rows.points), float(background.weights[0]) * times, []

    def weigh(sign: int, sides: Sides, cost: float) -> tuple[float, Detection]:
        counts, expected = seen[sides], times * sides.counts(background)
        noise = _noise(space, sides.window, sign, times, rng)
        evidence, contrast = against_background(sign, counts, expected, weight, noise)
        evidence -= cost
        sound = evidence > _PROMISING * needed and contrast >= SMALLEST_CONTRAST
        plainly = against_volume(sign, counts, sides, noise).evidence
        if sign == GRAIN:
            sound = sound and plainly > needed / 2 and counts[0] < _LARGEST[GRAIN] * times * rows.total
            sound = sound and against_peers(rows, sides.window) >= SMALLEST_CONTRAST
        elif sound and plainly < needed / 2:
            # In a thin cloud some sides are nearly empty too. They must hold rows, and another background agree.
            other = against_background(sign, counts, times * sides.counts(second.cloud), weight, noise)
            sound = plainly > 0.1 and other.evidence > needed / 2
        local = (expected[0] + weight) * (counts[1] + 1) / (expected[1] + 1)
        return evidence if sound else 0, Detection(
            sides.window, sign, counts[0], local, log_p_value(evidence, rows.total)
        )

    for sign, ball, ellipsoid in shapes:
        evidence, detection = weigh(sign, ball, 0)
        if ellipsoid and evidence > _PROMISING * needed:
            stretched, better = weigh(sign, ellipsoid, _PRICE_OF_A_PARAMETER[sign] * (p * (p + 1) / 2 - 1))
            if stretched > evidence:
                # Fine lattices in a table make thin grains, so only a hole may owe its p-value to its shape.
                evidence = stretched if sign == HOLE or evidence > needed else evidence
                detection = better
        if evidence > needed:
            found.append(Found(detection, background))
    return found


def _hollows(space: Space, plain: Twin, needed: float, rng: np.random.Generator) -> list[Found]:
    """Holes so large that a mixture wraps itself about them. They must be walled in on every narrow side."""
    few = space.cloud.thinned(max(1, space.cloud.total / _HOLLOW_ROWS), rng)
    twin = Cloud.of(plain.sphering(plain.background.draw(int(3 * few.total), rng)), few.total)
    all_sides = []
    for level in build_levels(few, twin.points, rng)[-2:]:
        for candidate in scan(level, HOLE, 3, rng):
            if candidate.evidence * level.unit > 2 * needed:
                window = polish(few, twin, candidate.window, HOLE, rng, stretch=False)
                sides = sides_of(window, few, twin, _HOLLOW_SIDE, _HOLLOW_DIRECTIONS)
                if sides and against_volume(HOLE, sides.counts(few), sides).contrast > _HOLLOW_CONTRAST / 2:
                    all_sides.append(sides)
    if not all_sides:
        return []
    (seen, times), found = _on_all_rows(space, all_sides), []
    for sides, counts in seen.items():
        evidence, contrast = against_volume(
            HOLE, counts, sides, _noise(space, sides.window, HOLE, times, rng)
        )
        walls, expected = np.split(counts[2:], 2)[1], sides.counts(plain.cloud)
        # Clusters that happen to stand around a gap leave passes between them.
        if evidence > needed and contrast > _HOLLOW_CONTRAST and walls.min() > 0.25 * np.median(walls):
            local = expected[0] * counts[1] / expected[1]
            detection = Detection(
                sides.window, HOLE, counts[0], local, log_p_value(evidence, space.cloud.total)
            )
            found.append(Found(detection, plain.cloud, is_hollow=True))
    return found
