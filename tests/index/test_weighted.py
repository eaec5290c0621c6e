"""Row weights in the index, the search, the test and the file."""

import dask.array as da
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slicetour import SectionIndex, load, prepare, pursue
from tests.shapes import ball, degrees_between, planes

X, STACK, FIRST_TWO = ball(6_000, 4), planes(5, 4), np.eye(4)[:, :2]
W = np.random.default_rng(1).lognormal(size=len(X))
# The automatic threshold is the one thing that differs: a row of weight 3 is noisier than three rows.
OPTIONS = [
    {},
    {"reference": "radial", "weights": "mass", "q": 2, "rotations": 2, "bins": (3, 6)},
    {"reference": "normal", "rings": "mass", "kind": "grain", "bins": (3, 6)},
    {"binning": "square", "overflow": "outer", "radius": 0.8},
    {"smooth": 0.2, "anchor": [0.1, 0, 0.2, 0]},
]


@pytest.mark.parametrize("options", OPTIONS)
@settings(max_examples=4, deadline=None, derandomize=True, database=None)
@given(seed=st.integers(0, 999), eps=st.sampled_from([0, 0.002]))
def test_whole_weights_give_the_index_of_the_repeated_rows(options, seed, eps):
    copies = np.random.default_rng(seed).integers(0, 6, len(X))
    weighted = SectionIndex(X, sample_weight=copies, h=0.4, eps=eps, **options)
    repeated = SectionIndex(X.repeat(copies, axis=0), h=0.4, eps=eps, **options)
    assert repeated(STACK).max() > 0
    assert weighted(STACK) == pytest.approx(repeated(STACK), rel=1e-6)
    assert np.array_equal(weighted.bins_at(STACK[0]).inside, repeated.bins_at(STACK[0]).inside)


@pytest.mark.parametrize("index", [None, "holes"])
def test_pursue_scores_whole_weights_as_repeated_rows(index):
    copies = np.random.default_rng(0).integers(0, 4, len(X))
    fixed = {"search": None, "h": 0.8, "index": index} | ({} if index else {"eps": 0, "bins": (3, 6)})
    weighted, repeated = pursue(X, sample_weight=copies, **fixed), pursue(X.repeat(copies, axis=0), **fixed)
    assert weighted.index(STACK) == pytest.approx(repeated.index(STACK), rel=1e-6)


@pytest.mark.parametrize("unit", [1, 3, 1e-300, 1e300])
def test_equal_weights_in_any_unit_change_nothing(unit):
    weighted = pursue(X, sample_weight=np.full(len(X), unit), search=None)
    assert weighted.index(STACK) == pytest.approx(pursue(X, search=None).index(STACK), rel=1e-6)


@pytest.mark.parametrize("by_radius", [0, -4])
def test_the_threshold_is_the_noise_of_the_weighted_shares(by_radius):
    found = []
    for seed in range(60):
        x = ball(8_000, 4, seed=seed)
        weights = np.random.default_rng(99 + seed).lognormal(by_radius * np.linalg.norm(x, axis=1), 0.7)
        index = SectionIndex(
            x, sample_weight=weights, h=0.35, bins=(2, 6), reference="radial", center=np.zeros(4)
        )
        found.append(index.bins_at(FIRST_TWO))
    scatter = np.std([bins.inside_share - bins.outside_share for bins in found], axis=(0, 2))
    assert np.mean([bins.threshold for bins in found], axis=(0, 2)) == pytest.approx(scatter, rel=0.3)


def test_streamed_weights_match_those_in_memory(tmp_path, monkeypatch):
    monkeypatch.setattr("slicetour._data.prepare.PROBE_ROWS", 2_000)
    table = np.column_stack([X, W * (X[:, 3] < 0.5)])
    np.save(tmp_path / "rows.npy", table)
    fixed = {
        "sample_weight": 4,
        "search": None,
        "radius": 2.2,
        "h": 0.6,
        "scale": "sphere",
        "drop": X[:, 0] > 0.6,
    }
    for data in (da.from_array(table, chunks=2_500), np.load(tmp_path / "rows.npy", mmap_mode="r")):
        assert pursue(data, **fixed).index(STACK) == pytest.approx(pursue(table, **fixed).index(STACK))
        expected = SectionIndex(X, sample_weight=table[:, 4], h=0.3)(STACK)
        assert SectionIndex(data, sample_weight=4, h=0.3)(STACK) == pytest.approx(expected)


def test_a_hole_that_is_only_in_the_weights_is_found_tested_and_saved(tmp_path):
    x = ball(20_000, 4)
    clear = np.min([np.linalg.norm(x - 0.5 * axis, axis=1) for axis in np.eye(4)[:2]], axis=0) > 0.3
    result = pursue(x, sample_weight=np.where(clear, 1, 0.02), seed=0)
    assert degrees_between(result.basis, FIRST_TWO) < 20
    assert result.significance().p_value < 0.01
    result.save(tmp_path / "weighted.npz")
    loaded = load(tmp_path / "weighted.npz")
    assert np.array_equal(loaded.sample.details.weights, result.sample.details.weights)
    assert loaded.index(STACK) == pytest.approx(result.index(STACK))
    assert repr(loaded) == repr(result)


def test_an_index_that_would_ignore_the_weights_is_refused():
    sample = prepare(X, sample_weight=W)
    with pytest.raises(TypeError, match="would ignore sample_weight"):
        pursue(sample, index=lambda projected, inside: 1.0)
    with pytest.raises(TypeError, match="the index is not"):
        pursue(sample, index=SectionIndex(sample.points, h=0.5))
    result = pursue(sample, index=lambda projected, inside, weights: weights.sum(), search=None)
    assert result.value == pytest.approx(W[sample.in_ball].sum())
