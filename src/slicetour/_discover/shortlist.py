"""The few balls that deserve a close look: those that stand out from all their sides, against a small twin."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from .._threads import spread_seeded
from .cloud import Cloud
from .evidence import LARGEST_SHARE, against_peers, against_volume, promise
from .polishing import polish
from .scan import GRAIN, Candidate, Level, build_levels, level_for, scan, twins_needed
from .sides import shell_reach, sides_of
from .steps import Steps
from .twin import Twin

# Balls that are moved, at the finest level and at least; and those whose sides are looked at.
_CLIMBERS, _FEWEST_CLIMBERS, _LOOKED_AT = 256, 8, 70
# Against its whole shell, a window has about this much more evidence than against its worst side.
_SHELL_BONUS = 1.35


def shortlist(
    rows: Cloud, twin: Twin, signs: Sequence[int], least: float, most: int, rng: np.random.Generator
) -> Steps[list[Candidate]]:
    """Up to `most` of each sign, with at least the evidence `least`."""
    levels = build_levels(rows, twin.draw(twins_needed(rows.total) * rows.total).points, rng)
    chosen: list[Candidate] = []
    for turn, sign in enumerate(signs):
        found = []
        for k, level in enumerate(levels):
            yield (turn + 0.8 * (1 - 0.3**k)) / len(signs)
            found += scan(level, sign, max(_FEWEST_CLIMBERS, _CLIMBERS >> 2 * k), 0.6 * least, rng)
        found = [each for each in found if each.expected < LARGEST_SHARE[sign] * rows.total]
        found = apart(found, _SHELL_BONUS * least, _LOOKED_AT)
        chosen += apart(spread_seeded(partial(_by_its_sides, levels, least), found, rng), least, most)
    return chosen


def apart(candidates: list[Candidate], least: float, most: int) -> list[Candidate]:
    """The strongest balls, less those that are nearly the same as a stronger one."""
    ranked = sorted((each for each in candidates if each.evidence > least), key=lambda each: -each.evidence)
    centres = np.array([each.window.centre for each in ranked])
    radii, kept = np.array([each.window.semi_axes[0] for each in ranked]), list[int]()
    for k in range(len(ranked)):
        gaps = np.linalg.norm(centres[kept] - centres[k], axis=1)
        similar = np.abs(np.log(radii[kept] / radii[k])) < 0.4
        if len(kept) < most and not (similar & (gaps < 0.7 * np.minimum(radii[kept], radii[k]))).any():
            kept.append(k)
    return [ranked[k] for k in kept]


def _by_its_sides(
    levels: list[Level], least: float, candidate: Candidate, rng: np.random.Generator
) -> Candidate:
    level, (window, sign, evidence, expected) = level_for(levels, candidate.expected), candidate
    # The scan leaves a ball off the middle, often against a hole's densest wall, where its sides say little.
    window = polish(*level.near(window.centre, 2 * window.semi_axes[0]), window, sign, rng, stretch=False)
    expected = level.near(window.centre, window.semi_axes[0])[1].total * level.unit
    candidate = Candidate(window, sign, evidence, expected)
    reach = shell_reach(expected / level.unit, len(window.centre)) * window.semi_axes[0]
    rows, twin = level.near(window.centre, 1.1 * reach)
    if (sides := sides_of(window, rows, twin)) is None:  # nothing is expected anywhere near
        return candidate._replace(evidence=evidence if sign == GRAIN else 0)
    seen = sides.counts(rows)
    plainly = against_volume(sign, seen, sides).evidence
    if plainly < (least / 2 if sign == GRAIN else -3):
        return candidate._replace(evidence=0)
    by_shell, evidence = evidence, promise(sign, seen, sides.counts(twin), level.twin_weight)
    if sign == GRAIN:
        # So small a twin makes some side look bad by chance.
        evidence = max(evidence, by_shell / 2)
        has_peers = evidence > least and against_peers(rows, window) < 1.6
        evidence = 0 if has_peers else min(evidence, 2 * plainly)
    # On all rows a large ball has more evidence than on thinned ones.
    return candidate._replace(evidence=evidence * min(level.unit, 2))
