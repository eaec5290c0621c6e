"""Every built-in index keeps the contract of `Index`. A new one gets a line in `RESULTS`."""

import numpy as np
import pytest

from slicetour import Bins, Index, load, pursue, pursue_model
from slicetour._index.base import offers
from tests.shapes import holed, planes

X, STACK = holed(2_000), planes(5, 4)


def table(**keywords):
    return lambda folder: pursue(X, search=None, seed=0, **keywords)


def streamed(folder):
    np.save(folder / "rows.npy", X)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("slicetour._data.prepare.PROBE_ROWS", 500)
        return pursue(np.load(folder / "rows.npy", mmap_mode="r"), search=None, seed=0)


def model(folder):
    return pursue_model(lambda x: x[:, 0] * x[:, 1] > 0.1, target=True, around=X, budget=20_000, seed=0)


RESULTS = {
    "section": table(),
    "paper": table(method="paper", binning="square", kind="grain"),
    "normal": table(reference="normal", rings="mass", anchor=[0.1, 0, 0, 0]),
    "kernel": table(index="kernel"),
    "log_ratio": table(index="log_ratio"),
    "holes": table(index="holes"),
    "central_mass": table(index="central_mass"),
    "function": table(index=lambda projected, inside: projected[inside].std()),
    "streamed": streamed,
    "model": model,
    "agreement": lambda folder: pursue_model(
        lambda x: x[:, 0] * x[:, 1] > 0.1, around=X, budget=20_000, seed=0
    ),
    "credible": lambda folder: pursue_model(
        lambda x: -np.sum(x**4, axis=1), around=X, credible=0.9, budget=20_000, seed=0
    ),
}


@pytest.fixture(scope="module", params=RESULTS)
def result(request, tmp_path_factory):
    return RESULTS[request.param](tmp_path_factory.mktemp("contract"))


def test_a_value_does_not_depend_on_its_batch(result):
    index = result.index
    assert isinstance(index, Index) and index(STACK[:0]).shape == (0,)
    assert index(STACK).tolist() == index.score(STACK).tolist() == [index(plane) for plane in STACK]
    assert result.value == index(result.basis)


def test_replace_gives_a_copy_and_the_original_never_changes(result):
    index = result.index
    before, anchor = index(STACK), index.anchor + 0.1
    changed = index.replace(h=2 * index.h, anchor=anchor)
    assert type(changed) is type(index) and changed.h == changed.settings["h"] == 2 * index.h
    assert np.array_equal(changed.anchor, anchor) and np.array_equal(changed.center, index.center)
    assert changed.replace(**index.settings)(STACK).tolist() == index(STACK).tolist() == before.tolist()
    for wrong in ({"h": 0}, {"anchor": [1]}, {"thickness": 1}):
        with pytest.raises((TypeError, ValueError)):
            index.replace(**wrong)
    with pytest.raises(AttributeError):
        index.h = 1
    assert not index.anchor.flags.writeable and not index.center.flags.writeable


def test_the_slice_is_within_h_of_the_plane(result):
    index, points = result.index, result.sample.points
    offsets = points - index.anchor
    distances = np.linalg.norm(offsets - offsets @ STACK[0] @ STACK[0].T, axis=1)
    assert np.array_equal(index.in_slice(points, STACK[0]), distances < index.h)


def test_bins_add_up_to_the_value_or_are_refused(result):
    if not offers(result.index, Index.bins_at):
        with pytest.raises(ValueError, match="no bins"):
            result.index.bins_at(STACK[0])
        return
    for plane in STACK:
        bins = result.index.bins_at(plane)
        assert isinstance(bins, Bins) and bins.contribution.sum() == pytest.approx(result.index(plane))


def test_a_subset_scores_its_own_rows_or_the_test_is_refused(result):
    index = result.index
    if not offers(index, Index.subset):
        with pytest.raises(ValueError, match="no noise"):
            result.significance()
        return
    points = index.scored_points()
    assert index.subset(np.ones(len(points), bool))(STACK) == pytest.approx(index(STACK), abs=1e-5)
    assert index.subset(points[:, 0] > 0).scored_points() == pytest.approx(points[points[:, 0] > 0], abs=1e-5)


def test_it_is_saved_whole_or_says_what_is_missing(result, tmp_path):
    result.save(tmp_path / "result.npz")
    index, loaded = result.index, load(tmp_path / "result.npz").index
    assert (loaded.h, loaded.radius, loaded.goal) == (index.h, index.radius, index.goal)
    assert np.array_equal(loaded.anchor, index.anchor) and index.goal in " ".join(repr(result).split())
    assert loaded.describe(result.basis) == index.describe(result.basis)
    if index.regions:
        assert np.array_equal(
            *(each.regions.paint(result.path[-1:], 256, quick=True) for each in (loaded, index))
        )
    if loaded.hints.live:
        assert loaded(STACK).tolist() == index(STACK).tolist()
    else:
        with pytest.raises(ValueError, match=f"saved without its {index.hints.source}"):
            loaded(STACK)
