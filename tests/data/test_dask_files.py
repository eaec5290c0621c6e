"""Dask frames as they come from files: with unknown divisions, repeated indexes and no fixed order."""

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from distributed import Client, LocalCluster

from slicetour import prepare, pursue

N, NAMES = 4_000, list("abcd")
TABLE = pd.DataFrame(np.random.default_rng(0).standard_normal((N, 4)), columns=NAMES).assign(
    key=np.arange(N), side=lambda table: np.where(table.a > 0, "east", "west")
)
FIXED = {"search": None, "start": np.eye(4)[:, :2], "radius": 2.5, "h": 0.6, "columns": NAMES}
HELD = pursue(TABLE, **FIXED)
IN_SLICE = TABLE.key[HELD.in_slice].tolist()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("parts")
    for k, part in TABLE.groupby(TABLE.key // 500):
        part.to_csv(folder / f"{k}.csv", index=False)
        part.to_parquet(folder / f"{k}.parquet", index=False)
    return folder


@pytest.fixture(scope="module", params=["threads", "cluster"])
def _scheduler(request, tmp_path_factory):
    if request.param == "threads":
        with dask.config.set(scheduler="threads"):
            yield
        return
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(**options, local_directory=str(tmp_path_factory.mktemp("dask"))) as cluster,
        Client(cluster),
    ):
        yield


def read(folder, kind):
    frame = dd.read_csv(folder / "*.csv") if kind == "csv" else dd.read_parquet(f"{folder}/*.parquet")
    assert not frame.known_divisions
    return frame


def merged(folder):
    sides = read(folder, "parquet")[["key", "side"]].repartition(npartitions=3)
    return read(folder, "csv").drop(columns="side").merge(sides, on="key", broadcast=False)


def restless(folder):
    """A frame whose partitions are certain to come in a new order each time."""
    return read(folder, "csv").map_partitions(lambda part: part.sample(frac=1), meta=read(folder, "csv"))


def assert_labelled_by_sign(sample):
    assert np.array_equal(sample.details.labels.values == 0, sample.to_units(sample.points)[:, 0] > 0)


@pytest.mark.usefixtures("_scheduler")
class TestOnEachScheduler:
    @pytest.mark.parametrize("kind", ["csv", "parquet"])
    def test_the_mask_selects_the_slices_rows(self, folder, kind):
        frame = read(folder, kind)
        mask = pursue(frame[NAMES], color=frame.side, **FIXED).in_slice
        assert frame[mask].compute().key.tolist() == IN_SLICE
        assert frame[mask].key.compute().tolist() == IN_SLICE
        assert np.array_equal(mask.compute(), HELD.in_slice)

    def test_a_mask_to_drop_may_be_cut_differently(self, folder):
        frame, other = read(folder, "parquet"), read(folder, "csv").repartition(npartitions=3)
        expected = pursue(TABLE, drop=TABLE.a > 1, **FIXED).value
        for drop in (frame.a > 1, other.a > 1, (frame.a > 1).to_dask_array()):
            assert pursue(frame, drop=drop, **FIXED).value == pytest.approx(expected)

    @pytest.mark.filterwarnings("ignore:.*persist")
    def test_a_merge_has_the_right_labels_and_slice(self, folder):
        frame = merged(folder)
        result = pursue(frame[NAMES], color=frame.side, **FIXED)
        assert_labelled_by_sign(result.sample)
        assert sorted(frame[result.in_slice].compute().key) == IN_SLICE

    def test_an_array_of_unknown_chunks_takes_its_mask(self, folder):
        array = read(folder, "csv")[NAMES].to_dask_array()
        result = pursue(array, **FIXED | {"columns": None})
        assert array[result.in_slice].compute() == pytest.approx(TABLE[NAMES][HELD.in_slice].to_numpy())


def test_a_changing_order_is_noticed_and_what_derives_from_the_frame_is_right(folder):
    frame = restless(folder)
    with pytest.warns(UserWarning, match=r"persist\(\)"):
        result = pursue(frame[NAMES], color=frame.side, **FIXED)
    assert_labelled_by_sign(result.sample)
    assert result.value == pytest.approx(HELD.value)
    assert sorted(frame[result.in_slice].compute().key) == IN_SLICE


@pytest.mark.filterwarnings("ignore:.*persist")
@pytest.mark.parametrize(
    "use",
    [
        lambda frame, _: prepare(frame[NAMES], color=TABLE.side),
        lambda frame, _: prepare(frame[NAMES].to_dask_array(), color=frame.side),
        lambda frame, _: prepare(dd.from_pandas(TABLE[NAMES], npartitions=2), color=frame.side),
        lambda frame, _: pursue(frame, drop=frame.a > 1, **FIXED),
        lambda frame, path: pursue(frame, **FIXED).save(path),
    ],
)
def test_rows_in_a_changing_order_are_never_matched_by_position(use, folder, tmp_path):
    frame = restless(folder)
    with pytest.raises(ValueError, match=r"persist\(\)"):
        use(frame, tmp_path / "result.npz")
    use(frame.persist(), tmp_path / "result.npz")


def test_the_order_of_an_array_from_a_merge_is_checked_too(folder):
    frame = merged(folder).map_partitions(lambda part: part.sample(frac=1))
    with pytest.raises(ValueError, match=r"persist\(\)"):
        prepare(frame[NAMES].to_dask_array(lengths=True), color=frame.key.to_dask_array(lengths=True))


def test_labels_from_before_a_filter_are_refused(folder):
    frame = read(folder, "csv")
    with pytest.raises(ValueError, match="color has other rows than the data"):
        prepare(frame[frame.a > 0][NAMES], color=frame.side)


def test_columns_may_be_named_like_an_arrays_attributes():
    names = ["chunks", "numblocks", "dtype", "ravel"]
    frame = dd.from_pandas(TABLE[NAMES].set_axis(names, axis=1), npartitions=3)
    assert len(frame[pursue(frame, **FIXED | {"columns": names}).in_slice].compute()) == len(IN_SLICE)
