"""Row weights in the prepared sample."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from slicetour import prepare

N = 3_000
RNG = np.random.default_rng(0)
X = pd.DataFrame(RNG.standard_normal((N, 4)) @ RNG.standard_normal((4, 4)), columns=list("abcd"))
W = RNG.lognormal(size=N)


@settings(max_examples=8, deadline=None, derandomize=True, database=None)
@given(
    st.integers(0, 999), st.sampled_from(["standard", "sphere", None]), st.sampled_from([1, 1e-200, 1e200])
)
def test_whole_weights_in_any_unit_prepare_as_repeated_rows_do(seed, scale, unit):
    rng = np.random.default_rng(seed)
    x = rng.uniform(-1, 1, (N, 4)) if seed % 2 else rng.standard_t(3, (N, 4))
    copies = rng.integers(0, 4, N)
    weighted, repeated = (
        prepare(x, sample_weight=unit * copies, scale=scale),
        prepare(x.repeat(copies, 0), scale=scale),
    )
    assert weighted.points.repeat(copies, 0) == pytest.approx(repeated.points)
    assert weighted.radius == pytest.approx(repeated.radius)


def test_importance_weights_recover_a_narrow_target_from_a_wide_proposal():
    x = 4 * np.random.default_rng(1).standard_normal((100_000, 3))
    weights = np.exp(-np.sum((x - 1) ** 2, axis=1) / 2 + np.sum(x**2, axis=1) / 32)
    sample = prepare(x, sample_weight=weights)
    assert sample.to_units([[0, 0, 0], [1, 1, 1]]) == pytest.approx(np.array([[1] * 3, [2] * 3]), abs=0.06)
    assert np.average(sample.in_ball, weights=weights) == pytest.approx(0.7, abs=0.02)
    assert f"effective number of rows is {weights.sum() ** 2 / np.sum(weights**2):,.0f}." in repr(sample)


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("given", [lambda table: "weight", lambda table: table.weight, lambda table: W])
def test_weights_by_name_or_by_row_follow_their_rows(given, lazy, monkeypatch):
    expected = prepare(X[1:], sample_weight=W[1:])
    monkeypatch.setattr("slicetour._data.prepare.PROBE_ROWS", 1_500)
    table = X.assign(a=X.a.mask(X.index == 0), weight=W, side=X.b > 0)
    table = dd.from_pandas(table, npartitions=3) if lazy else table
    columns = None if isinstance(given(table), str) else list("abcd")
    with pytest.warns(UserWarning, match="Left out 1 of"):
        sample = prepare(table, sample_weight=given(table), color="side", columns=columns)
    assert sample.columns == tuple("abcd")
    assert np.array_equal(sample.details.weights, W[sample.rows])
    assert sample.details.effective == pytest.approx(expected.details.effective)
    assert sample.points == pytest.approx(expected.points[sample.rows - 1], abs=0.02)


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        (np.where(np.arange(N) == 77, -1, W), "negative in row 77.*cannot cancel"),
        (np.where(np.arange(N) == 78, np.nan, W), "missing or infinite in row 78"),
        (np.where(np.arange(N) == 79, np.inf, W), "missing or infinite in row 79"),
        ([True, None] * (N // 2), "missing or infinite in row 1"),
        (np.zeros(N), "zero in every row"),
        (np.where(np.arange(N) == 0, 1e9, 1), "worth only 1 "),
        (W[1:], "2,999 entries"),
        (W.astype(str), "holds text values"),
        (0.5, "one entry for each row"),
        ("e", "sample_weight names 'e'"),
    ],
)
def test_bad_weights_name_the_cause_and_cure(weights, message):
    with pytest.raises(ValueError, match=message):
        prepare(X, sample_weight=weights)


@pytest.mark.parametrize(
    ("name", "values", "noted"),
    [
        ("weight", W, "sample_weight='weight'"),
        ("EventWeight", W, "sample_weight='EventWeight'"),
        ("p", W / W.sum(), "sample_weight='p'"),
        ("logwt", np.log(W), "exponentials"),
        ("body_weight", W, None),
        ("weight", np.log(W), None),
    ],
)
def test_a_column_that_looks_like_weights_is_pointed_out(name, values, noted):
    notes = [note for note in prepare(X.assign(**{name: values})).notes if name in note]
    assert [noted in note for note in notes] == [True] * bool(noted)
