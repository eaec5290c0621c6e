"""Holes so large that a mixture wraps itself about them. They must be walled in on every narrow side."""

import numpy as np

from .cloud import Cloud
from .evidence import Detection, against_volume, log_p_value
from .judge import count_on_all_rows, noise_of
from .polishing import polish
from .scan import HOLE, build_levels, scan
from .sides import Counts, sides_of
from .space import Space
from .twin import Twin

_ROWS, _DIRECTIONS = 3_000, 60
# Each side's share of the shell, and how many times denser than the hollow it must be.
_SIDE, _CONTRAST = 0.06, 3.0


def hollows(space: Space, plain: Twin, needed: float, rng: np.random.Generator) -> list[Detection]:
    """`plain` is the twin of a single normal cloud."""
    few = space.cloud.thinned(max(1, space.cloud.total / _ROWS), rng)
    twin = Cloud.of(plain.draw(3 * few.total).points, few.total)
    all_sides = []
    for level in build_levels(few, twin.points, rng)[-1:]:
        for candidate in scan(level, HOLE, 3, 0, rng):
            if candidate.evidence * level.unit > 2 * needed:
                window = polish(few, twin, candidate.window, HOLE, rng, stretch=False)
                sides = sides_of(window, few, twin, _SIDE, _DIRECTIONS)
                if sides and against_volume(HOLE, sides.counts(few), sides).contrast > _CONTRAST / 2:
                    all_sides.append(sides)
    if not all_sides:
        return []
    (seen, times), found = count_on_all_rows(space, all_sides), []
    for sides, counts in zip(all_sides, seen, strict=True):
        evidence, contrast = against_volume(HOLE, counts, sides, noise_of(space, sides.window, HOLE, times))
        walls, expected = Counts.of(counts).by_volume, sides.counts(plain.cloud)
        # Clusters that happen to stand around a gap leave passes between them.
        if evidence > needed and contrast > _CONTRAST and walls.min() > 0.25 * np.median(walls):
            local = expected[0] * counts[1] / expected[1]
            detection = Detection(
                sides.window, HOLE, counts[0], local, log_p_value(evidence, space.cloud.total)
            )
            found.append(detection)
    return found
