import random
from itertools import combinations, pairwise

import numpy as np
import pytest

from benchmarks.clouds import FOUND_WITHIN, HOLES, plant
from slicetour import datasets, prepare, pursue
from slicetour._geometry import distance
from slicetour._result.pursuit import continued
from slicetour._search.driver import Search
from slicetour._search.live import LiveSearch
from tests.shapes import ball, degrees_between, holed, planes

SEARCHES = ["auto", "better", "annealing", "geodesic", "polish"]
X, PLANE = holed(20_000), np.eye(4)[:, :2]


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("method", ["robust", "paper"])
@pytest.mark.parametrize("p", [3, 5])
def test_history_rises_from_the_start_to_the_basis(search, method, p):
    start = planes(1, p, seed=4)[0]
    result = pursue(holed(9_000, p), search=search, method=method, start=start, seed=p, budget=700)
    assert np.array_equal(result.path[0], start)
    assert np.array_equal(result.path[-1], result.basis)
    assert 2 <= len(result.path) <= 10
    assert (np.diff(result.values) > 0).all()
    assert result.values.tolist() == [result.index(basis) for basis in result.path]
    assert result.value == result.index(result.basis)
    assert result.path.transpose(0, 2, 1) @ result.path == pytest.approx(
        np.tile(np.eye(2), (len(result.path), 1, 1))
    )
    assert result.evaluations <= 700


def test_the_default_path_makes_no_detour():
    for seed in range(4):
        path = pursue(X, seed=seed).path
        assert sum(distance(*leg) for leg in pairwise(path)) < 1.1 * distance(path[0], path[-1])


@pytest.mark.parametrize("search", SEARCHES)
def test_a_seed_fixes_the_result_on_any_number_of_threads(search, monkeypatch):
    def states():
        return random.getstate(), np.random.get_bit_generator().state["state"]["key"].tolist()

    x, before, paths = holed(70_000), states(), []
    for threads in "122":
        monkeypatch.setenv("SLICETOUR_THREADS", threads)
        paths.append(pursue(x, search=search, seed=3, budget=300).path.tolist())
    assert paths[0] == paths[1] == paths[2] != pursue(x, search=search, seed=4, budget=300).path.tolist()
    assert states() == before


@pytest.mark.parametrize("method", ["robust", "paper"])
def test_a_shift_of_the_data_gives_the_same_slice(method):
    x = np.round(X * 2**20) / 2**20  # so that the shift loses no digit
    plain, moved = (pursue(data, method=method, seed=0, budget=600) for data in (x, x + 1e9))
    assert moved.value == pytest.approx(plain.value, rel=1e-3)
    assert np.sum(moved.in_slice != plain.in_slice) <= 2


@pytest.mark.parametrize("search", SEARCHES)
def test_stop_at_ends_the_search_early(search):
    full = pursue(X, search=search, seed=0, budget=3_000)
    goal = (full.values[0] + full.value) / 2
    early = pursue(X, search=search, seed=0, budget=3_000, stop_at=goal)
    assert early.value >= goal
    assert early.evaluations < full.evaluations


@pytest.mark.parametrize("search", SEARCHES[1:])
def test_tourrs_controls_take_effect(search):
    def run(**controls):
        return pursue(holed(4_000), search=search, seed=0, **{"tries": 4} | controls)

    assert run(tries=1).evaluations < run(tries=8).evaluations
    assert run(cooling=0.3, tries=20, budget=900).value != run(cooling=1, tries=20, budget=900).value
    small = run(step=0.01, budget=30)
    assert distance(small.path[0], small.basis) < 0.2


@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("budget", [1, 2, 15, None])
def test_a_flat_index_or_a_tiny_budget_still_ends(search, budget):
    result = pursue(ball(200, 3), h=1e-9, search=search, seed=0, budget=budget)
    assert (len(result.path), result.value, result.alternatives) == (1, 0, ())


def test_alternatives_hold_the_other_optimum():
    x = ball(60_000, 4)
    for axis, size in zip(np.eye(4), [0.33, 0.33, 0.3, 0.3], strict=True):
        x = x[np.linalg.norm(x - 0.6 * axis, axis=1) > size]
    result = pursue(x, seed=0)
    optima = [result, *result.alternatives]
    assert degrees_between(result.basis, PLANE) < 15
    # Any two of the four holes make an optimum.
    pairs = [np.eye(4)[:, list(pair)] for pair in combinations(range(4), 2)]
    assert sum(any(degrees_between(pair, each.basis) < 20 for each in optima) for pair in pairs) >= 4
    assert all(distance(a.basis, b.basis) > 0.3 for a, b in combinations(optima, 2))
    assert [each.value for each in optima] == sorted(
        (each.index(each.basis) for each in optima), reverse=True
    )


@pytest.mark.slow
def test_crossing_joins_holes_that_no_small_step_connects():
    found = 0
    for seed in range(6):
        planted = plant("cube", 300_000, 6, HOLES, np.random.default_rng(seed))
        found += planted.miss(pursue(planted.data, seed=seed)) < FOUND_WITHIN
    assert found >= 5


def test_a_subsample_ranks_and_all_rows_finish(monkeypatch):
    sample = prepare(holed(150_000))
    whole = pursue(sample, seed=0)
    monkeypatch.setattr("slicetour._index.section._SUBSAMPLE_ROWS", (40_000, 40_000))
    monkeypatch.setattr("slicetour._index.section._FEWEST_TO_TILE", 40_000)
    quick = pursue(sample, seed=0)
    assert quick.index.hints.quick().hints.rows == 40_000
    assert quick.values.tolist() == whole.index(quick.path).tolist()
    assert quick.value == pytest.approx(whole.value, rel=0.05)
    assert all(other.value == whole.index(other.basis) for other in quick.alternatives)


def test_a_live_search_only_appends_and_can_stop_at_any_step(monkeypatch):
    monkeypatch.setattr("slicetour._search.driver._STEP_SECONDS", 0.002)
    origin = pursue(X, search=None, seed=0)
    live, stopped = (
        LiveSearch(Search(origin.index, origin.basis, np.random.default_rng(0))) for _ in range(2)
    )
    path = live.path
    while live.step():
        assert np.array_equal(live.path[: len(path)], path)
        path = live.path
    stopped.step()
    finished, cut_short = (continued(origin, each.outcome(), origin.index) for each in (live, stopped))
    for result in (finished, cut_short):
        assert result.values.tolist() == sorted(origin.index(result.path))
    assert degrees_between(finished.basis, PLANE) < 15


def test_a_long_search_shows_a_bar_unless_told_not_to(monkeypatch, capsys):
    monkeypatch.setattr("slicetour._progress._DELAY_SECONDS", 0)
    pursue(X, progress=False, budget=100)
    assert "".join(capsys.readouterr()) == ""
    pursue(X, budget=100)
    assert "Searching" in "".join(capsys.readouterr())


@pytest.mark.slow
@pytest.mark.parametrize(("name", "target"), [("set_a.csv", 0.37), ("set_b.csv", 0.33), ("two-Higgs", 0.25)])
def test_median_over_ten_seeds_beats_tourr(paper_file, name, target):
    if name == "two-Higgs":
        data, settings = datasets.two_higgs(), {"color": "spectrum", "drop": "unphysical", "h": 0.87}
    else:
        data, settings = np.loadtxt(paper_file(name), delimiter=","), {"h": 0.5, "bins": (5, 20)}
    assert (
        np.median([pursue(data, method="paper", seed=seed, **settings).value for seed in range(10)]) >= target
    )
