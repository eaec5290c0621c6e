"""The stages' kernels and tests, against plain NumPy and SciPy."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from slicetour._discover.cover import cover
from slicetour._discover.engines.one_table import OneTable
from slicetour._discover.merge.replication import replicated
from slicetour._discover.propose import grid_kernel
from slicetour._discover.propose.kd_tree import KdTree
from slicetour._discover.propose.merge_tree import MergeTree
from slicetour._discover.propose.neighbours import Neighbourhood
from slicetour._discover.propose.threads import threads
from slicetour._discover.region import Region
from slicetour._discover.rows.evening import Evening
from slicetour._discover.rows.subspace import Subspace
from slicetour._discover.rows.table import SearchedRows
from slicetour._discover.rows.ties import untied
from slicetour._discover.test.along import along
from slicetour._discover.test.foot import foot, stands_on_its_ridge
from slicetour._discover.test.likelihood import log_ratio
from slicetour._discover.test.sides import sides


@pytest.mark.parametrize(("n", "q"), [(60, 2), (1_025, 3), (3_000, 2), (2_049, 6), (1_500, 12)])
@pytest.mark.parametrize("tails", ["heavy", "tied"])
def test_the_tree_finds_scipys_neighbours(n, q, tails):
    rng = np.random.default_rng(n)
    points = rng.standard_t(1.5, (n, q)) if tails == "heavy" else rng.normal(0, 2, (n, q)).round()
    places = np.vstack([points[:200], rng.normal(0, 30, (50, q))])
    tree = KdTree.of(points)
    distances, rows = tree.nearest(places, 56)
    assert np.array_equal(tree.points, points[tree.order])
    assert tree.nearest_to_own(13)[0] == pytest.approx(
        cKDTree(points).query(tree.points, 13)[0], rel=0.001 + 0.18 * max(q - 3, 0), abs=1e-4
    )
    assert distances == pytest.approx(
        np.linalg.norm(tree.points[rows] - places[:, None], axis=2), rel=1e-3, abs=1e-4
    )
    assert all(len(set(own)) == 56 for own in rows)
    # Beyond three columns, the search may stop short by the slack that it states.
    assert np.all(distances <= cKDTree(points).query(places, 56)[0] * (1.001 + 0.18 * max(q - 3, 0)) + 1e-4)


def test_the_tree_gives_all_of_too_few_rows():
    points = np.random.default_rng(0).standard_normal((5, 3))
    assert np.sort(KdTree.of(points).nearest(points, 20)[1]).tolist() == [[0, 1, 2, 3, 4]] * 5


@pytest.mark.parametrize("n", [0, 1, 15, 16, 17, 100])
def test_a_region_measures_any_number_of_points_as_numpy_does(n):
    rng = np.random.default_rng(n)
    region, points = (
        Region(rng.standard_normal((3, 4)), rng.standard_normal((3, 2, 4))),
        rng.standard_normal((n, 4)).T,
    )
    points[1, ::7] = np.nan
    points.flags.writeable = False
    own = [
        np.sum((m @ (points - c[:, None])) ** 2, axis=0)
        for c, m in zip(region.centers, region.matrices, strict=True)
    ]
    assert region.squares(points) == pytest.approx(np.min(own, axis=0), nan_ok=True)
    with pytest.raises(ValueError, match="4 columns"):
        region.squares(points[:3])


def test_the_merge_tree_holds_the_connected_parts_of_each_level_set():
    rng = np.random.default_rng(0)
    near = Neighbourhood.of(rng.standard_normal((2, 1_500)) + 4 * rng.integers(3, size=1_500))
    levels, n = near.log_density, len(near.points)
    tree, own, other = (
        MergeTree.of(levels, near.neighbours),
        np.repeat(np.arange(n), 13),
        near.neighbours.ravel(),
    )
    for node in rng.permutation(n)[:25]:
        upward = (levels[own] >= levels[node]) & (levels[other] > levels[own])
        parts = connected_components(coo_array((upward[upward], (own[upward], other[upward])), (n, n)))[1]
        assert sorted(tree.nodes(*tree.growth[:, node])) == np.flatnonzero(parts == parts[node]).tolist()


def test_the_grid_is_a_histogram():
    rng = np.random.default_rng(0)
    scores, matrix = rng.standard_normal((5, 3_000), np.float32), rng.standard_normal((3, 3), np.float32)
    grid = np.zeros(6**3, np.float32)
    grid_kernel.count_cells(scores, np.array([0, 2, 4]), matrix, 6, grid)
    places = np.clip(matrix @ scores[[0, 2, 4]], -2.5, 2.5)
    assert np.abs(grid - np.histogramdd(places.T, [np.arange(-3, 4)] * 3)[0].ravel()).sum() <= 2


@pytest.mark.parametrize(("observed", "reference", "exposure"), [(60, 70, 0.2), (3, 200, 0.3), (500, 400, 1)])
def test_the_evidence_is_a_binomial_likelihood_ratio_and_bounds_the_tail(observed, reference, exposure):
    null = stats.binom(total := observed + reference, exposure / (1 + exposure))
    evidence = log_ratio(observed, exposure * reference, reference)
    assert evidence == pytest.approx(
        stats.binom.logpmf(observed, total, observed / total) - null.logpmf(observed)
    )
    assert min(null.logcdf(observed), null.logsf(observed - 1)) < -evidence


def test_a_hollow_is_enclosed_and_a_bay_is_not():
    rows = np.random.default_rng(0).uniform(-2, 2, (3, 20_000))
    hollow = rows[:, np.linalg.norm(rows, axis=0) > 1]
    contrast = sides(hollow, np.ones(hollow.shape[1]))
    assert contrast.observed == 0
    assert contrast.expected == pytest.approx(20_000 * 4 / 3 * np.pi / 64, rel=0.1)
    bowl = rows[:, rows[2] < 0.9 * (rows[0] ** 2 + rows[1] ** 2) - 1]
    assert sides(bowl, np.ones(bowl.shape[1])) is None


def test_the_volume_of_two_discs_leaves_out_their_lens():
    discs = Region.union([Region.ball(np.array([x, 0.0]), 1) for x in (-1, 1)])
    radii = np.linspace(0.5, 5, 200)
    lens = 2 * radii**2 * np.arccos(np.minimum(1 / radii, 1)) - 2 * np.sqrt(np.maximum(radii**2 - 1, 0))
    assert discs.volumes(radii**2) == pytest.approx(radii**2 - lens / (2 * np.pi), rel=0.04)


def test_pieces_that_grow_into_each_other_are_no_grain_in_an_even_cloud():
    rng = np.random.default_rng(0)
    points = rng.uniform(-20, 20, (2, 20_000))
    lattice = Region.union([Region.ball(1.5 * np.array(place), 1) for place in np.ndindex(4, 4)])
    assert foot(lattice, points, np.ones(20_000), is_round=False) is None
    inside = lattice.holds(points)
    grain = foot(lattice, points, 1 + 3.0 * inside, is_round=False)
    assert grain.observed / grain.expected == pytest.approx(4, rel=0.3)


def test_a_stretch_of_a_ridge_is_no_grain_and_a_knot_on_it_is():
    rng = np.random.default_rng(0)
    points = np.array([rng.exponential(3, 5_000) - 6, rng.normal(0, 0.2, 5_000)])
    ball = Region.ball(np.zeros(2), 1)
    inside = ball.holds(points)
    around = np.argsort(ball.squares(points))[inside.sum() :][:600]
    assert not stands_on_its_ridge(ball, points, np.ones(5_000), around)
    assert stands_on_its_ridge(ball, points, 1 + 2.0 * inside, around)


def test_a_cover_follows_a_curve():
    rng = np.random.default_rng(0)
    turns = rng.uniform(0, 4, 400)
    arc = np.array([np.cos(turns), np.sin(turns)]) + rng.normal(0, 0.02, (2, 400))
    order = rng.permutation(1_400)
    points = np.hstack([arc, rng.standard_normal((2, 1_000))])[:, order]
    held = cover(points, np.flatnonzero(order < 400)).region.holds(points)
    assert held[order < 400].mean() > 0.85
    assert held[order >= 400].mean() < 0.1


def test_dithering_stays_within_the_rounding_and_keeps_a_real_gap():
    rng = np.random.default_rng(0)
    column = rng.normal(0, 10, 5_000).round()
    column = column[np.abs(column - 5) > 2.5]
    spread = untied(column, rng)
    assert (spread.step, len(np.unique(spread.values))) == (1, len(column))
    assert np.abs(spread.values - column)[np.abs(column) < 20].max() < 0.5


def test_evening_keeps_the_order_and_a_regions_rows():
    rng = np.random.default_rng(0)
    points = rng.uniform(0, 10, (2, 20_000))
    points[0] = np.floor(points[0]) + points[0] % 1 / 2
    evening = Evening.of(points[0], 2)
    even = np.array([evening.applied(points[0]), points[1]])
    assert np.array_equal(np.argsort(even[0]), np.argsort(points[0]))
    assert stats.kstest(even[0, (even[0] > 2) & (even[0] < 8)], "uniform", (2, 6)).statistic < 0.02
    ball = Region.ball(np.array([4.25, 5]), 0.3)
    assert (
        np.mean(evening.region_undone(ball, 0).holds(points) != ball.holds(even))
        < 0.2 * ball.holds(even).mean()
    )


def test_along_a_smooth_column_a_lump_of_the_others_is_no_grain_and_a_gap_in_them_no_hole():
    rng, ball, line = np.random.default_rng(0), Region.ball(np.zeros(3), 0.3), np.eye(3)[:, :1]
    rows = rng.standard_normal((3, 20_000))

    def evidence(kind, points):
        contrast = along(kind, ball, [0.5, 1], points, np.ones(points.shape[1]), line)
        return contrast.evidence if contrast else 0

    extra = rng.standard_normal((3, 600))
    assert evidence("grain", np.hstack([rows, extra * [[1], [0], [0]]])) == 0
    assert evidence("grain", np.hstack([rows, extra[:, :100] / 20])) > 30
    assert evidence("hole", rows[:, np.hypot(*rows[1:]) > 0.25]) == 0
    assert evidence("hole", rows[:, ~ball.holds(rows)]) > 30


def test_a_thread_is_followed_from_its_end_through_the_thick_of_the_cloud():
    rng, turns = np.random.default_rng(0), np.linspace(-1, 1, 400)
    thread = 2 * np.array([np.sin(turns), np.cos(turns) - 1, 0 * turns]) + rng.normal(0, 0.03, (3, 400))
    cloud = rng.standard_normal((3, 20_000))
    (patch,) = threads(rng.permutation(np.hstack([cloud, thread]), axis=1), [Region.ball(thread[:, 15], 0.2)])
    assert patch.region.holds(thread).mean() > 0.8
    assert patch.region.holds(cloud).sum() < 150


@pytest.mark.parametrize(
    ("outcomes", "stays"), [("11", True), ("011111", True), ("00", False), ("1010", False), ("011110", False)]
)
def test_a_doubtful_feature_comes_again_twice_or_five_times_after_a_failure(outcomes, stays):
    rng = np.random.default_rng(0)
    rows = rng.standard_normal((2, 4_000))
    rows = rows[:, np.hypot(rows[0] - 0.5, rows[1]) > 0.3]
    table, left = SearchedRows.of(rows, np.ones(rows.shape[1]), [], rng), list(outcomes)
    hole = OneTable().search(table, Subspace.of(table, (0, 1), 4_000), 1, False, rng)[0]
    doubtful = replace(hole, log_p=-5)
    assert replicated([doubtful], table, lambda *_: [hole] * int(left.pop(0)), rng) == [doubtful] * stays
    assert left == []
