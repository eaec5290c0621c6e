import numpy as np
import pandas as pd
import polars as pl
import pytest
from sklearn.compose import make_column_transformer
from sklearn.datasets import load_wine
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder, StandardScaler

from benchmarks.regions import SHAPES, hide
from slicetour import Pursuit, pursue_model
from tests.shapes import degrees_between

BOX = [(-1, 1)] * 4
SMALL = {"budget": 60_000, "seed": 0}
WINE, CULTIVAR = load_wine(return_X_y=True, as_frame=True)
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def slab(x):
    return np.linalg.norm(np.asarray(x)[:, 2:], axis=1) < 0.3


@pytest.mark.slow
@pytest.mark.parametrize(("shape", "p"), [("ellipsoid", 20), *((shape, 12) for shape in SHAPES)])
def test_a_hidden_shapes_plane_is_found(shape, p):
    hidden = hide(shape, p, np.random.default_rng(100))
    result = pursue_model(hidden, target=True, bounds=[(-1, 1)] * p, seed=0)
    assert degrees_between(result.basis, hidden.plane) < 10
    assert hidden.predictions <= 5_000_000


def test_the_value_is_the_share_of_the_disc_that_only_the_slice_shows():
    def lens(x):
        return np.sum((x / [0.8, 0.5, *[0.05] * 6]) ** 2, axis=1) < 1

    result = pursue_model(lens, target=True, bounds=[(-1, 1)] * 8, start=np.eye(8)[:, :2], seed=0)
    assert result.values[0] == pytest.approx(0.8 * 0.5, abs=0.01)


@pytest.mark.parametrize("budget", [20_000, 33_333, 400_000])
@pytest.mark.parametrize(
    "where", [{"bounds": BOX}, {"around": np.random.default_rng(0).normal(0, 0.3, (9_000, 4))}]
)
def test_predictions_come_in_batches_within_the_stated_budget(budget, where):
    sizes = []
    result = pursue_model(
        lambda x: sizes.append(len(x)) or slab(x), target=True, budget=budget, seed=0, **where
    )
    assert budget / 2 < sum(sizes) <= budget
    assert np.mean(sizes) > 500
    assert f"{sum(sizes):,} points, of a budget of {budget:,}" in repr(result)
    assert isinstance(result, Pursuit)
    assert result.values.tolist() == sorted(result.index(result.path))


def test_the_model_is_asked_in_its_own_units_and_only_within_bounds():
    bounds, asked = {"a": (10, 30), "b": (-1e-6, 0), "c": (0, 1), "d": (5, 6)}, []
    result = pursue_model(lambda x: asked.append(x) or x[:, 0] > 22, target=1, bounds=bounds, **SMALL)
    low, high = np.transpose(list(bounds.values()))
    reached = (np.vstack(asked) - low) / (high - low)
    assert 0 <= reached.min() < 0.02 < 0.98 < reached.max() <= 1
    assert result.sample.columns == tuple(bounds)


@pytest.mark.parametrize("library", [pd.DataFrame, pl.from_pandas])
def test_a_pipeline_gets_a_frame_with_its_names_and_text_is_held_fixed(library):
    table = WINE.iloc[:, :5].assign(cellar=np.resize(["north", "south", "north"], len(WINE)))
    steps = make_column_transformer(
        (StandardScaler(), list(table.columns[:5])), (OneHotEncoder(), ["cellar"])
    )
    model = make_pipeline(steps, LogisticRegression()).fit(library(table), CULTIVAR.map("abc".__getitem__))
    result = pursue_model(model, target="b", around=library(table.iloc[:, ::-1].assign(extra=1.0)), **SMALL)
    assert result.sample.columns == tuple(table.columns[:5])
    assert "Held fixed: cellar = north" in repr(result)
    assert result.value > result.values[0]


def test_regions_are_the_models_predictions_on_the_plane_through_the_anchor():
    model = RandomForestClassifier(10, random_state=0).fit(WINE, CULTIVAR)
    result = pursue_model(model, target=1, around=WINE, anchor=WINE.iloc[70], **SMALL)
    index, sample, basis = result.index, result.sample, result.basis
    assert sample.to_units(index.anchor) == pytest.approx(WINE.iloc[70])
    assert result.in_slice[70]
    (image,) = index.regions.paint(basis[None], 40)["classes"]
    rows, columns = np.nonzero(image != 255)
    flat = index.radius * (np.column_stack([columns + 0.5, 39.5 - rows]) / 20 - 1)
    points = sample.to_units(index.anchor + (flat - index.anchor @ basis) @ basis.T)
    predicted = model.predict(pd.DataFrame(points, columns=WINE.columns))
    assert len(set(predicted)) > 1
    assert np.array(index.regions.classes)[image[rows, columns]].tolist() == list(map(str, predicted))


def test_chosen_columns_vary_and_the_rest_stay_at_the_anchor():
    asked, names = [], ["alcohol", "hue", "proline"]
    pursue_model(
        lambda table: asked.append(table) or table.hue > 1,
        target=True,
        around=WINE,
        columns=names,
        anchor=WINE.iloc[[5]],
        **SMALL,
    )
    assert (pd.concat(asked).drop(columns=names) == WINE.iloc[5].drop(names)).all(axis=None)


def test_a_tiny_region_is_found_from_its_anchor():
    centre = np.full(10, 0.2)

    def speck(x):
        return np.sum(((x - centre) / [0.25, 0.2, *[0.04] * 8]) ** 2, axis=1) < 1

    with pytest.raises(ValueError, match=r"never predicts True.*anchor="):
        pursue_model(speck, target=True, bounds=[(-1, 1)] * 10, seed=0)
    result = pursue_model(speck, target=True, bounds=[(-1, 1)] * 10, anchor=centre, seed=0)
    assert degrees_between(result.basis, np.eye(10)[:, :2]) < 10


def test_grain_seeks_the_plane_that_the_target_leaves_free():
    result = pursue_model(slab, target=False, kind="grain", bounds=BOX, budget=300_000, seed=0)
    assert degrees_between(result.basis, np.eye(4)[:, :2]) < 20


@pytest.mark.parametrize(
    ("model", "keywords", "message"),
    [
        (lambda x: 1 / 0, {}, "The model raised ZeroDivisionError"),
        (LogisticRegression(), {}, "raised NotFittedError"),
        (LogisticRegression, {}, "Give a fitted estimator"),
        (lambda x: x[:, :2], {}, "one label for each row"),
        (lambda x: True, {}, r"returned shape \(\)"),
        (lambda x: np.where(x[:, 0] > 0.5, np.nan, 1), {}, "returned NaN or None"),
        (lambda x: np.where(x[:, 0] > 0.5, None, "a"), {}, "returned NaN or None"),
        (lambda x: x[:, 0], {}, "not classes"),
        (
            lambda x: np.where(slab(x), "in", "out"),
            {"target": "inn"},
            "never predicts 'inn'.*Did you mean 'in'",
        ),
        (lambda x: x[:, 0] < 5, {}, "no boundary"),
        (slab, {"bounds": None}, "either around="),
        (slab, {"around": np.eye(4)}, "either around="),
        (slab, {"bounds": BOX[:2]}, "from 3 to 100 pairs"),
        (slab, {"bounds": [*BOX, (2, 1)]}, "low is not below high for 'x5'"),
        (slab, {"anchor": [0, 0]}, "anchor has 2 values"),
        (slab, {"anchor": [1, 1, 0, 0]}, "outside the ball"),
        (slab, {"budget": 100}, "at least 20000"),
    ],
)
def test_bad_models_and_options_are_explained(model, keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        pursue_model(model, **{"target": True, "bounds": BOX} | SMALL | keywords)


def test_a_model_has_no_noise_to_test():
    with pytest.raises(ValueError, match="no noise"):
        pursue_model(slab, target=True, bounds=BOX, **SMALL).significance()
