import numpy as np
import pytest

from slicetour import SliceTour, datasets, pursue

CASES = {
    "set B": lambda: pursue(datasets.set_b(), seed=0),
    "olives": lambda: pursue(datasets.olives(), color="area", seed=0),
    "two-Higgs": lambda: pursue(datasets.two_higgs(n=30_000), color="spectrum", drop=["unphysical"], seed=0),
}


def columns(basis):
    return int((np.linalg.norm(basis, axis=1) > 1e-9).sum())


@pytest.mark.parametrize("case", CASES)
def test_it_keeps_most_of_the_index_with_fewer_columns_or_says_that_it_cannot(case):
    result = CASES[case]()
    tour = SliceTour(result, playing=False)
    sentence = tour.simplify()
    print(sentence)
    if "cannot" in sentence:
        assert np.array_equal(tour.basis, result.basis)
    else:
        assert result.index(tour.basis) >= 0.8 * result.value
        assert f"from {columns(result.basis)} columns to {columns(tour.basis)}:" in sentence
        assert columns(tour.basis) < columns(result.basis) and f"The index is {tour.value:.3g}," in sentence


def share_of(wanted):
    """An index that rises steeply as the plane comes to hold these directions."""
    return lambda projected, inside: (projected[: len(wanted)] ** 2).sum() ** 4


@pytest.mark.parametrize(
    ("wanted", "count"),
    [(np.eye(7)[[1, 4]], 2), (np.array([[1, 1, 0, 0, 0, 0, 0], [0, 0, 0, 1, 0, -1, 0]]), 4)],
)
def test_it_drops_the_columns_that_do_not_matter_and_no_others(wanted, count):
    rows = np.random.default_rng(0).normal(size=(50, 7))
    table = np.vstack([wanted, -wanted, rows, -rows])
    start = np.linalg.qr(wanted.T + np.random.default_rng(1).normal(0, 0.04, (7, 2)))[0]
    tour = SliceTour(table, index=share_of(wanted), scale=None, radius=None, start=start, search=None)
    assert tour.simplify().startswith(f"Simplified from 7 columns to {count}:")
    assert np.array_equal(tour.basis.any(axis=1), wanted.any(axis=0))
    assert ("only two columns" if count == 2 else "cannot be simplified") in tour.simplify()
