"""A test against spherical symmetry that accounts for the search.

A search maximises noise too, so no plane is judged on the rows that chose it. Each fold of the rows
is held out in turn. The other rows choose a plane and a pattern of bins; the fold's counts in that
pattern are compared with those of rows that keep their radii and have uniform directions.
"""

import numpy as np

from .._data.sample import Sample
from .._geometry import random_planes
from .._index.base import Index, geometry_of
from .._index.section import SectionIndex, slice_cells
from .._search.auto import default_budget
from .._search.driver import Search
from .._search.protocol import Controls
from .._types import Floats
from .cloud_warnings import asymmetries, dependence, repeats
from .significance import Significance, p_text

_FOLDS = 3
_LAYOUT = {"bins", "rings", "rotations", "overflow"}
_SHARE_OF_BUDGET = 0.8
_FEWEST_ROWS = 30
# What the search did not look for enters the pattern only when it is plain.
_SOUGHT_SIGMAS, _UNSOUGHT_SIGMAS = 1.5, 3.0
# The centre and scales are estimates, which leaves a round cloud slightly askew, most of all one with heavy
# tails. The draws are spread out by this much to allow for it.
_SCALING_ALLOWANCE = 1.15
_DRAWS = 9_999
_SMALLEST_P = _FOLDS / (_DRAWS + 1)


class SphericalSymmetry:
    """The null hypothesis that the rows' directions from the centre are uniform, whatever their radii."""

    def test(self, index: Index, sample: Sample, rng: np.random.Generator) -> Significance:
        points = index.scored_points()
        n, p = points.shape
        if n < _FEWEST_ROWS:
            raise ValueError(f"The test needs at least {_FEWEST_ROWS} rows in the index, but there are {n}.")
        # Polar bins on the same rows and slice, laid out as the index's own if it has any.
        layout = {name: index.settings[name] for name in _LAYOUT & index.settings.keys()}
        judge = SectionIndex(points, reference="radial", **geometry_of(index), **layout)
        folds = rng.permutation(n) % _FOLDS
        controls = Controls(budget=int(_SHARE_OF_BUDGET * default_budget(p)))
        smallest = 1.0
        for fold in range(_FOLDS):
            training = folds != fold
            search = Search(index.subset(training), random_planes(rng, 1, p)[0], rng, controls=controls)
            search.run()
            plane = search.records[-1].basis
            pattern = _pattern(judge.subset(training), plane, index.settings.get("kind"))
            held_out = _p_value(judge.subset(~training), n - int(training.sum()), plane, pattern, rng)
            # Bonferroni, since the folds share their training rows.
            smallest = min(smallest, _FOLDS * held_out)
            if smallest <= _SMALLEST_P * 1.001:
                break
        cautions = (*asymmetries(sample), *repeats(sample), *dependence(sample))
        return Significance(smallest, verdict(smallest), cautions)


def verdict(p_value: float) -> str:
    if p_value >= 0.05:
        return f"Could be noise ({p_text(p_value)}): a search finds as much in a structureless round cloud."
    return (
        f"Unlikely to be noise ({p_text(p_value)}): the cloud is not spherically symmetric. Correlation and skew "
        "also break that symmetry, so look at the slice before you call it a hole or a grain."
    )


def _beyond_noise(counted: Floats, expected: Floats, below: float, above: float) -> Floats:
    """The log ratio of counts, each first moved some standard deviations towards what was expected."""
    noise = np.sqrt(expected + 1)
    explained = np.clip(counted - expected, -below * noise, above * noise)
    ratio: Floats = np.log((counted - explained + 1) / (expected + 1))
    return ratio


def _pattern(training: SectionIndex, plane: Floats, kind: str | None) -> Floats:
    """A weight for each cell: how much fuller than expected the slice is, and then the bins over the cell."""
    grid, *cells = slice_cells(training, plane)
    counted, expected = (part.sum(keepdims=True) for part in cells)
    overall = _beyond_noise(counted, expected, _UNSOUGHT_SIGMAS, _UNSOUGHT_SIGMAS)
    below, above = (_UNSOUGHT_SIGMAS if kind == other else _SOUGHT_SIGMAS for other in ("grain", "hole"))
    weights = overall + _beyond_noise(
        grid.gather(cells[0]), np.exp(overall) * grid.gather(cells[1]), below, above
    )
    pattern: Floats = np.sum([np.roll(weights, turn, axis=1) for turn in range(grid.rotations)], axis=0)
    return pattern


def _p_value(
    held_out: SectionIndex, n: int, plane: Floats, pattern: Floats, rng: np.random.Generator
) -> float:
    _, counted, expected = slice_cells(held_out, plane)
    used = pattern != 0
    if not used.any():
        return 1.0
    # Drawing the radii afresh too, as a multinomial does, only adds variance: it errs towards "noise".
    chances = np.maximum(expected[used], 0) / n / (1 + 1e-9)
    draws = rng.multinomial(n, np.append(chances, 1 - chances.sum()), _DRAWS)[:, :-1]
    scores = np.einsum("dk,k->d", np.vstack([counted[used], draws]), pattern[used])
    excess = scores - n * chances @ pattern[used]
    return float((1 + np.sum(_SCALING_ALLOWANCE * excess[1:] >= excess[0] - 1e-9)) / len(excess))
