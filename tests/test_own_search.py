"""A new search, written against public names only."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib import pyplot

import slicetour
from slicetour import SliceTour, datasets, plots, pursue

DATA, START = datasets.set_b(n=8_000), np.eye(4)[:, 2:]
PAIRS = np.array([np.eye(4)[:, pair] for pair in combinations(range(4), 2)])


def best_pair(start, rng):
    values = yield PAIRS
    yield PAIRS[values.argmax()] + 0.02 * rng.standard_normal((10, 4, 2))


def endless(start, rng):
    while True:
        yield start + rng.standard_normal(start.shape)


def test_it_works_with_pursue_the_plots_the_test_and_saving(tmp_path):
    result = pursue(DATA, search=best_pair, start=START, seed=0)
    assert result.evaluations == 17 and np.array_equal(result.path[0], START)
    assert result.value == result.index(result.basis) >= result.index(PAIRS).max() > result.values[0]
    assert np.array_equal(pursue(DATA, search=best_pair, start=START, seed=0).path, result.path)
    pyplot.switch_backend("agg")
    assert plots.trace(result).lines[0].get_ydata()[-1] == result.value
    pyplot.close("all")
    assert result.significance().p_value < 0.05
    result.save(tmp_path / "result.npz")
    assert repr(slicetour.load(tmp_path / "result.npz")) == repr(result)


@pytest.mark.parametrize("data", [DATA, pursue(DATA, search=None)], ids=["table", "result"])
def test_the_widget_searches_with_it_again(data):
    tour = SliceTour(data, search=best_pair, seed=0)
    tour.basis, tour.h = START, 0.6
    assert tour.search(progress=False).evaluations == 17
    assert tour.value >= tour.result.index(PAIRS).max()
    tour.close()


def test_the_budget_and_the_goal_end_it():
    assert pursue(DATA, search=endless, budget=25).evaluations == 25
    assert pursue(DATA, search=endless, start=START, stop_at=0.001, seed=0).evaluations < 500
    assert pursue(DATA, search=lambda start, rng: (plane for plane in [])).evaluations == 1


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"search": lambda start, rng: start}, "must be a generator function"),
        ({"search": lambda start, rng: (plane.T for plane in PAIRS)}, "what the search yielded.*Transpose"),
        ({"search": best_pair, "step": 0.1}, "no use for step="),
    ],
)
def test_mistakes_are_explained(keywords, words):
    with pytest.raises((TypeError, ValueError), match=words):
        pursue(DATA, **keywords)
