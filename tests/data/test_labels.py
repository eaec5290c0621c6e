import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from slicetour import prepare, pursue
from tests.shapes import ball

X = ball(3_000, 4)
SIDE = np.where(X[:, 0] > 0.4, "east", "west")
TABLE = pd.DataFrame(X, columns=list("abcd")).assign(side=SIDE)
WITH_GAPS = [None if k % 7 == 0 else label for k, label in enumerate(SIDE.tolist())]


def texts(sample):
    labels = sample.details.labels
    return [None if np.isnan(code) else labels.categories[int(code)] for code in labels.values]


def rows_in_index(result):
    found = result.index.bins_at(result.basis)
    return found.inside.sum() + found.outside.sum()


@pytest.mark.parametrize(
    "form",
    [
        list,
        np.array,
        pd.Series,
        pd.Categorical,
        pl.Series,
        pa.array,
        lambda labels: pd.Series(labels, dtype="string"),
        lambda labels: pl.Series(labels, dtype=pl.Categorical),
        lambda labels: np.ma.masked_array(SIDE, [label is None for label in labels]),
    ],
)
def test_labels_with_gaps_in_any_form(form):
    assert texts(prepare(X, color=form(WITH_GAPS))) == WITH_GAPS


@pytest.mark.parametrize("library", [pd.DataFrame, pl.from_pandas, pa.table])
def test_a_colour_column_is_not_sliced(library):
    sample = prepare(library(TABLE.assign(side=WITH_GAPS)), color="side")
    assert (texts(sample), sample.columns) == (WITH_GAPS, tuple("abcd"))


def test_only_declared_categories_that_occur_are_kept_in_their_order():
    declared = pd.Categorical(SIDE, categories=["west", *map(str, range(298)), "east"])
    assert prepare(X, color=declared).details.labels.categories == ("west", "east")


def test_whole_numbers_are_classes_and_measurements_are_a_quantity():
    codes = np.resize([10, 2, np.nan], len(X))
    assert prepare(X, color=codes).details.labels.categories == ("2", "10")
    quantity = prepare(TABLE, color="d")
    assert quantity.details.labels.categories is None
    assert np.array_equal(quantity.details.labels.values, X[:, 3])


@pytest.mark.parametrize("drop", ["east", ["east"], {"east"}, SIDE == "east", TABLE.side == "east"])
def test_dropped_rows_leave_the_index_and_do_not_move_the_centre(drop):
    whole, result = (
        pursue(TABLE, color="side", drop=rows, search=None, seed=0, h=0.8) for rows in (None, drop)
    )
    assert rows_in_index(result) == (result.sample.in_ball & (SIDE == "west")).sum()
    assert np.array_equal(result.index.anchor, whole.index.anchor)
    assert np.array_equal(result.index.center, whole.index.center)
    assert np.array_equal(result.in_slice, whole.in_slice)


def test_missing_labels_can_be_dropped():
    result = pursue(X, color=WITH_GAPS, drop=[None], search=None, radius=None)
    assert rows_in_index(result) == pytest.approx(sum(label is not None for label in WITH_GAPS), abs=1)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"color": "sides"}, "Did you mean 'side'"),
        ({"color": SIDE[1:]}, "2,999 entries, but the data has 3,000"),
        ({"color": X}, "one-dimensional"),
        ({"color": TABLE.side[::-1]}, "another order"),
        ({"color": np.arange(3_000).astype(str)}, "more than 100 classes"),
        ({"drop": "east"}, "Give color= as well"),
        ({"color": "side", "drop": "East"}, "Did you mean 'east'"),
        ({"color": "side", "drop": ["east", "west"]}, "No rows are left"),
        ({"drop": np.zeros(10, dtype=bool)}, "10 entries"),
        ({"drop": np.zeros(3_000)}, "not Booleans"),
    ],
)
def test_bad_labels_name_the_cause_and_cure(keywords, message):
    with pytest.raises(ValueError, match=message):
        pursue(TABLE, **keywords)
