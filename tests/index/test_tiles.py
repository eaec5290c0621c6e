"""The store that ranks planes on large tables."""

import numpy as np
import pytest

from slicetour import datasets, pursue
from slicetour._index.base import quick_copy
from tests.shapes import holed, planes


@pytest.fixture(autouse=True)
def _few_rows_count_as_many(monkeypatch):
    monkeypatch.setattr("slicetour._index.section._FEWEST_TO_TILE", 1_000)


@pytest.mark.parametrize(
    "options", [{}, {"anchor": [0.3, 0, 0.2, 0, 0]}, {"binning": "square"}, {"rings": "mass", "smooth": 0.3}]
)
def test_tiles_find_the_slices_rows_and_estimate_the_others(options):
    x = np.random.default_rng(0).standard_normal((100_003, 5))
    index = pursue(x, search=None, h=0.35, **options).index
    assert quick_copy(index) is not index
    for plane in planes(4, 5):
        exact, rough = index.bins_at(plane), quick_copy(index).bins_at(plane)
        assert (rough.inside <= exact.inside).all()
        assert rough.inside.sum() > 0.98 * exact.inside.sum()
        assert np.abs(rough.outside - exact.outside).sum() < 0.1 * exact.outside.sum()


def test_the_sample_of_the_other_side_adds_little_noise():
    index = pursue(datasets.solid_sphere(400_000, p=6, seed=0), search=None, kind="grain").index
    stack = planes(100, 6)
    assert np.corrcoef(index(stack), quick_copy(index)(stack))[0, 1] > 0.85


def test_what_is_reported_is_exact_on_any_number_of_threads(monkeypatch):
    results = []
    for threads in "12":
        monkeypatch.setenv("SLICETOUR_THREADS", threads)
        results.append(pursue(holed(60_000), h=0.25, seed=0, budget=600))
    for result in (results[0], *results[0].alternatives):
        assert quick_copy(result.index) is not result.index
        assert np.array_equal(result.values, result.index(result.path))
    assert np.array_equal(results[0].path, results[1].path)
