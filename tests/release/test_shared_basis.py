"""Programs that pass a plane between `pursue` and a tour that chose its own view. Only ever add here."""

import numpy as np
import pandas as pd
import pytest

from slicetour import SliceTour, prepare, pursue

RNG = np.random.default_rng(0)
MIXING = np.array([[1, 0.8, 0.3, 0], [0, 0.6, 0.5, 0.2], [0, 0, 0.6, 0.6], [0, 0, 0, 0.5]]) * [
    1,
    20,
    0.01,
    300,
]
ROUND = np.vstack(
    [RNG.standard_normal((6_000, 4)), [0.8, -0.5, 0.4, 0] + 0.05 * RNG.standard_normal((90, 4))]
)
TABLE = pd.DataFrame(ROUND @ MIXING + [5, 0, 0, 1e4], columns=["mass", "speed", "angle", "heat"])


@pytest.fixture(scope="module")
def tour():
    return SliceTour(TABLE, seed=0, progress=False)


def test_0fd0bbc_the_tours_plane_is_the_same_slice_to_pursue(tour):
    again = pursue(TABLE, start=tour.basis, h=tour.h, anchor=tour.anchor, search=None)
    assert tour.in_slice.sum() > 20 and np.array_equal(again.in_slice, tour.in_slice)
    assert np.array_equal(prepare(TABLE).points @ tour.basis, tour.result.sample.points @ tour.basis)


def test_0fd0bbc_the_plane_of_pursue_is_the_same_slice_to_the_tour():
    found, tour = pursue(TABLE, seed=0, budget=200), SliceTour(TABLE, seed=0, progress=False)
    tour.anchor, tour.h, tour.basis = None, found.index.h, found.basis
    assert found.in_slice.sum() > 20 and np.array_equal(tour.in_slice, found.in_slice)


def test_5bd278d_it_opens_on_a_finding_whose_plane_refers_to_the_results_sample(tour):
    finding = tour.findings[tour.finding]
    assert tour.in_slice[finding.contains(TABLE)].mean() > 0.4
    assert tour.result.significance().p_value == finding.p_value
    for position in (tour.finding, None, len(tour.findings) - 1, tour.finding):
        tour.finding = position
        again = pursue(tour.result.sample, start=tour.basis, h=tour.h, anchor=tour.anchor, search=None)
        assert np.array_equal(again.in_slice, tour.in_slice)
