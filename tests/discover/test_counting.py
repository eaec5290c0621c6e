"""The kernels and the exact test, against plain NumPy and SciPy."""

import numpy as np
import pytest
from scipy import stats

from slicetour._discover import grid_kernel, kernel
from slicetour._discover.evidence import log_ratio
from slicetour._discover.exact_counts import _log_upper_tail
from slicetour._discover.mixture import fit_mixture
from slicetour._discover.tree import build_tree


@pytest.mark.parametrize(("n", "p"), [(1, 3), (17, 2), (64, 4), (1_025, 3), (20_000, 6), (5_000, 8)])
def test_a_tree_counts_and_gathers_what_brute_force_does(n, p):
    rng = np.random.default_rng(n)
    points = np.round(rng.standard_t(3, (p, n)), 1).astype(np.float32)
    weights = rng.lognormal(size=n).astype(np.float32)
    tree, centres = build_tree(points, weights), rng.standard_normal((20, p)).astype(np.float32)
    found = np.zeros((len(centres), 4, kernel.BALLS))
    kernel.count_balls(tree, tree, tree, centres, np.linspace(0.2, 1, 6, dtype=np.float32), 100.0, found)
    for centre, (_, counts, _, squares) in zip(centres, found, strict=True):
        distances = ((points.T - centre) ** 2).sum(axis=1)
        assert counts == pytest.approx([weights[distances < square].sum() for square in squares], rel=1e-4)
        gathered = kernel.rows_within(tree, centre, squares[2:3].astype(np.float32))
        assert sorted(gathered[:, -1]) == sorted(weights[distances < squares[2]])


def test_the_grid_is_a_histogram():
    rng = np.random.default_rng(0)
    scores, matrix = rng.standard_normal((5, 3_000), np.float32), rng.standard_normal((3, 3), np.float32)
    grid = np.zeros(6**3, np.float32)
    grid_kernel.count_cells(scores, np.array([0, 2, 4]), matrix, 6, grid)
    places = np.clip(matrix @ scores[[0, 2, 4]], -2.5, 2.5)
    assert np.abs(grid - np.histogramdd(places.T, [np.arange(-3, 4)] * 3)[0].ravel()).sum() <= 2


@pytest.mark.parametrize("counts", [(60, 10), (5, 5), (120, 0), (0, 7), (300, 900)])
def test_the_two_sample_tail_is_fishers(counts):
    totals = np.array([10_000.0, 35_000.0])
    exact = stats.fisher_exact([counts, totals - counts], alternative="greater").pvalue
    assert _log_upper_tail(np.array(counts, float), totals) == pytest.approx(np.log(exact), abs=1e-6)


def test_the_evidence_is_a_binomial_likelihood_ratio():
    ratio = stats.binom.logpmf(60, 130, 60 / 130) - stats.binom.logpmf(60, 130, 10 / 72)
    assert log_ratio(60, 10, 70, 62) == pytest.approx(ratio)
    assert log_ratio(70, 62, 60, 10) == pytest.approx(-ratio)


def test_a_mixture_follows_clusters_and_leaves_a_grain_out():
    rng = np.random.default_rng(0)
    parts = [(4_000, -2, 0.5), (4_000, 2, 0.5), (200, 2.2, 0.03)]
    rows = rng.permutation(np.vstack([rng.normal(middle, spread, (n, 3)) for n, middle, spread in parts]))
    twin = fit_mixture(rows.T, len(rows), rng).draw(8_200, rng).T
    assert np.mean(np.abs(twin.mean(axis=1)) < 0.8) < 0.005
    assert np.mean(twin.mean(axis=1) > 0) == pytest.approx(0.5, abs=0.04)
    assert np.sum(np.linalg.norm(twin - 2.2, axis=1) < 0.1) < 30
