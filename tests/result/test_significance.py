"""A quick version of benchmarks/detection.py, and the test's behaviour."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

from benchmarks.clouds import CLOUDS, FOUND_WITHIN, GRAIN, HOLES, ROWS, plant
from slicetour import datasets, pursue
from slicetour._index.row_store import Packed
from tests.shapes import ball, holed


@pytest.mark.parametrize("cloud", CLOUDS)
@pytest.mark.parametrize(("p", "feature"), [(4, HOLES), (5, HOLES), (4, GRAIN)])
def test_defaults_find_what_was_planted_and_call_it_real(cloud, p, feature):
    planted = plant(cloud, ROWS[p], p, feature, np.random.default_rng(100))
    result = pursue(planted.data, kind=feature.kind, seed=0)
    assert planted.miss(result) < FOUND_WITHIN
    assert result.significance().p_value < 0.05
    assert repr(result.significance()).startswith("Unlikely to be noise")


def test_structureless_clouds_rarely_raise_an_alarm():
    p_values = []
    for seed in range(24):
        data = plant(list(CLOUDS)[seed % 4], 4_000, 4, None, np.random.default_rng(seed)).data
        result = pursue(data, kind=("hole", "grain")[seed // 12], search=None)
        p_values.append(result.significance(seed=seed).p_value)
    # A valid p-value is at least uniform, so the whole distribution is a far keener check than the alarms.
    assert np.sum(np.less(p_values, 0.05)) <= 1
    assert stats.kstest(p_values, "uniform", alternative="greater").pvalue > 0.2
    assert np.median(p_values) > 0.5


@pytest.mark.parametrize(
    "keywords",
    [{"method": "paper"}, {"binning": "square"}, {"anchor": [0.3, 0, 0.1, 0]}, {"index": "kernel"}, {"q": 1}],
)
def test_other_settings_tell_holes_from_noise(keywords):
    real, noise = (
        pursue(x, search=None, **keywords).significance() for x in (holed(20_000), ball(20_000, 4))
    )
    assert real.p_value < 0.01 < noise.p_value


def test_a_users_index_is_tested_with_its_own_search():
    def lopsided(projected, inside):
        return np.linalg.norm(projected[inside].mean(axis=0))

    assert pursue(holed(10_000), index=lopsided, search=None).significance().p_value < 0.05


def test_it_scores_fewer_rows_and_planes_than_three_searches(monkeypatch):
    count, work = Packed.count, []
    monkeypatch.setattr(
        Packed, "count", lambda store, query: work.append(store.n * len(query.planes)) or count(store, query)
    )
    result = pursue(ball(5_000, 4), seed=0)
    search = sum(work)
    assert result.significance().p_value > 0.05
    assert search < sum(work) - search < 3 * search


def test_it_is_repeatable_and_then_appears_in_the_report():
    first, second = (pursue(ball(2_000, 4), seed=seed) for seed in (1, 2))
    assert "Call .significance()" in repr(first)
    assert first.significance().p_value == second.significance().p_value
    assert "Could be noise" in repr(first)


def test_correlation_is_named_as_a_cause_and_sphering_removes_it():
    x = np.random.default_rng(0).standard_normal((60_000, 4)) @ (np.eye(4) + 0.4)
    plain, sphered = (pursue(x, scale=scale, seed=0) for scale in ("standard", "sphere"))
    assert plain.significance().p_value < 0.05 < sphered.significance().p_value
    assert 'Try scale="sphere"' in " ".join(repr(plain.significance()).split())
    assert "correlated" not in repr(sphered)


def test_too_few_rows_cannot_be_tested():
    with pytest.raises(ValueError, match="at least 30 rows"):
        pursue(ball(20, 3)).significance()


@pytest.mark.parametrize(
    ("n", "p", "inner"), [(20_000, 3, 1), (500, 3, 1), (20_000, 3, 0.98), (20_000, 4, 0.9)]
)
def test_a_spheres_surface_is_not_shaved_into_structure(n, p, inner):
    result = pursue(datasets.hollow_sphere(n, p=p, inner=inner), search=None)
    assert result.sample.in_ball.all()
    assert result.significance().p_value > 0.05


def test_a_chain_of_dependent_rows_is_pointed_out_and_a_sorted_table_is_not():
    noise = np.random.default_rng(0).standard_normal((2_000, 3))
    chain, ordered = lfilter([1], [1, -0.9], noise, axis=0), noise[np.argsort(noise[:, 0])]
    for data, doubted in ((chain, True), (ordered, False)):
        result = pursue(data, search=None)
        assert ("Neighbouring" in repr(result.significance())) == ("Neighbouring" in repr(result)) == doubted
