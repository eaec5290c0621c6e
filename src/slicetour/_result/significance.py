"""Is the structure real? A test against spherical symmetry that accounts for the search.

A search maximises noise too, so no plane is judged on the rows that chose it. Each fold of the rows
is held out in turn. The other rows choose a plane and a pattern of bins; the fold's counts in that
pattern are compared with those of rows that keep their radii and have uniform directions.
"""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._data.sample import Sample
from .._geometry import random_planes
from .._index.base import Index
from .._index.function import FunctionIndex
from .._index.section import SectionIndex
from .._index.store import Packed
from .._search.auto import default_budget
from .._search.driver import Search
from .._search.protocol import Controls
from .._types import Floats
from .cloud_warnings import asymmetries, dependence, repeats

_FOLDS = 3
_SHARE_OF_BUDGET = 0.8
_MOST_ROWS = 1_500_000
_FEWEST_ROWS = 30
# What the search did not look for enters the pattern only when it is plain.
_SOUGHT_SIGMAS, _UNSOUGHT_SIGMAS = 1.5, 3.0
# The centre and scales are estimates, which leaves a round cloud slightly askew, most of all one with heavy
# tails. The draws are spread out by this much to allow for it.
_SCALING_ALLOWANCE = 1.15
_DRAWS = 9_999
_SMALLEST_P = _FOLDS / (_DRAWS + 1)


@dataclass(frozen=True, repr=False)
class Significance:
    """The outcome of `Pursuit.significance`. Print it for plain words.

    Attributes:
        p_value: How often a spherically symmetric cloud would give evidence this strong, at most.
    """

    p_value: float
    _cautions: tuple[str, ...] = ()

    @property
    def _summary(self) -> str:
        digits = 3 if 0.0495 <= self.p_value < 0.05 else 2
        p = "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.{digits}g}"
        if self.p_value >= 0.05:
            return f"Could be noise ({p}): a search finds as much in a structureless round cloud."
        return (
            f"Unlikely to be noise ({p}): the cloud is not spherically symmetric. Correlation and skew "
            "also break that symmetry, so look at the slice before you call it a hole or a grain."
        )

    def __repr__(self) -> str:
        return textwrap.fill(" ".join([self._summary, *self._cautions]), 100)


def assess(index: Index, sample: Sample, rng: np.random.Generator) -> Significance:
    judge = _judge_for(index)
    rows = judge._store.sample(_MOST_ROWS).columns
    if rows.shape[1] < _FEWEST_ROWS:
        raise ValueError(
            f"The test needs at least {_FEWEST_ROWS} rows in the index, but there are {rows.shape[1]}."
        )
    folds = rng.permutation(rows.shape[1]) % _FOLDS
    controls = Controls(budget=int(_SHARE_OF_BUDGET * default_budget(len(rows))))
    smallest = 1.0
    for fold in range(_FOLDS):
        training, held_out = (
            judge._on(Packed.of(rows.compress(part, axis=1))) for part in (folds != fold, folds == fold)
        )
        search = Search(
            _searcher(index, training), random_planes(rng, 1, len(rows))[0], rng, controls=controls
        )
        search.run()
        plane = search.records[-1].basis
        pattern = _pattern(training, plane, index._settings.get("kind"))
        # Bonferroni, since the folds share their training rows.
        smallest = min(smallest, _FOLDS * _p_value(held_out, plane, pattern, rng))
        if smallest <= _SMALLEST_P * 1.001:
            break
    return Significance(smallest, (*asymmetries(sample), *repeats(sample), *dependence(sample)))


def _judge_for(index: Index) -> SectionIndex:
    """A polar grid on the same rows and slice, with the null hypothesis as its reference."""
    if isinstance(index, FunctionIndex):
        geometry: dict[str, Any] = {"h": index.h, "radius": index.radius}
        return SectionIndex(
            index._columns.T, anchor=index.anchor, center=index.center, reference="radial", **geometry
        )
    if isinstance(index, SectionIndex):
        return index._with(binning="polar", reference="radial", eps="auto", weights=None, smooth=None)
    if index._classes is not None:
        raise ValueError(
            "A model's regions are exact, not sampled, so there is no noise to test them against."
        )
    raise ValueError("This result was saved without what its index needs, so the test cannot search again.")


def _searcher(index: Index, training: SectionIndex) -> Index:
    """The user's own index, on the training rows."""
    if isinstance(index, SectionIndex):
        return index._on(training._store)
    assert isinstance(index, FunctionIndex)
    return index._on(training._store.sample(_MOST_ROWS).columns * index.radius + index.center[:, None])


def _slice_counts(index: SectionIndex, plane: Floats) -> tuple[Floats, Floats]:
    """Rows in each cell of the slice: as counted, and as expected with uniform directions."""
    counted = index._cells(plane[None])[0, 1].astype(np.float64)
    expected = index._reference.slice_rows(plane[None])[0, :, None] / counted.shape[1]
    return counted, np.broadcast_to(expected, counted.shape)


def _beyond_noise(counted: Floats, expected: Floats, below: float, above: float) -> Floats:
    """The log ratio of counts, each first moved some standard deviations towards what was expected."""
    noise = np.sqrt(expected + 1)
    explained = np.clip(counted - expected, -below * noise, above * noise)
    ratio: Floats = np.log((counted - explained + 1) / (expected + 1))
    return ratio


def _pattern(training: SectionIndex, plane: Floats, kind: str | None) -> Floats:
    """A weight for each cell: how much fuller than expected the slice is, and then the bins over the cell."""
    grid, cells = training._grid, _slice_counts(training, plane)
    counted, expected = (part.sum(keepdims=True) for part in cells)
    overall = _beyond_noise(counted, expected, _UNSOUGHT_SIGMAS, _UNSOUGHT_SIGMAS)
    below, above = (_UNSOUGHT_SIGMAS if kind == other else _SOUGHT_SIGMAS for other in ("grain", "hole"))
    weights = overall + _beyond_noise(
        grid.gather(cells[0]), np.exp(overall) * grid.gather(cells[1]), below, above
    )
    pattern: Floats = np.sum([np.roll(weights, turn, axis=1) for turn in range(grid.rotations)], axis=0)
    return pattern


def _p_value(held_out: SectionIndex, plane: Floats, pattern: Floats, rng: np.random.Generator) -> float:
    counted, expected = _slice_counts(held_out, plane)
    used = pattern != 0
    if not used.any():
        return 1.0
    # Drawing the radii afresh too, as a multinomial does, only adds variance: it errs towards "noise".
    n = held_out._store.n
    chances = np.maximum(expected[used], 0) / n / (1 + 1e-9)
    draws = rng.multinomial(n, np.append(chances, 1 - chances.sum()), _DRAWS)[:, :-1]
    scores = np.einsum("dk,k->d", np.vstack([counted[used], draws]), pattern[used])
    excess = scores - n * chances @ pattern[used]
    return float((1 + np.sum(_SCALING_ALLOWANCE * excess[1:] >= excess[0] - 1e-9)) / len(excess))
