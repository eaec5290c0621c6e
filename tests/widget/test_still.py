"""The picture in a tour's output, which is also a frame of its GIF."""

import base64
import io

import numpy as np
import pandas as pd
import pytest
from PIL import Image
from sklearn.datasets import load_iris
from sklearn.linear_model import LogisticRegression

from slicetour import SliceTour, datasets, discover, pursue, pursue_model
from slicetour._geometry import random_planes
from slicetour._result.spot import cross_section
from slicetour._view.fitting import shorten_all
from slicetour._widget.export.pen import Pen

from .frames import pixels_at

PANE = 378  # pixels


def still(tour):
    text = tour._repr_mimebundle_()[0]["image/png"]
    assert len(text) < 150_000
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(text))).convert("RGB")).astype(int)


def under(image, tour, points, basis):
    """The colours at some points of the picture."""
    return image[pixels_at((points - tour._about["middle"]) @ basis / tour._about["extent"])]


@pytest.fixture
def written(monkeypatch):
    """The texts that are drawn."""
    texts, draw = [], Pen.text
    monkeypatch.setattr(Pen, "text", lambda pen, *a, **k: (texts.append(a[1]), draw(pen, *a, **k)))
    return texts


def test_it_shows_the_best_slice_with_its_bins_and_labels_wherever_the_tour_stands(tour, written):
    result, tour.position = tour.result, 0
    image = still(tour)
    coloured = np.ptp(under(image, tour, result.sample.points, result.basis), axis=1) > 30
    assert coloured[result.in_slice].mean() > 0.95 and coloured[~result.in_slice].mean() < 0.25
    bins = result.index.bins_at(result.basis).inside.size
    assert {*result.sample.columns, "red", "green", "blue"} <= set(written)
    assert f"index {result.value:.3g} · {result.in_slice.sum():,} rows in the slice" in written
    assert any(text.endswith(f" of {bins} in the index") for text in written)


def test_a_given_path_is_shown_at_its_peak(written):
    dull, telling = np.eye(4)[:, 2:], np.eye(4)[:, :2]
    tour = SliceTour(datasets.set_b(), tour=[dull, telling, dull], method="paper", h=0.5, bins=(5, 20))
    still(tour)
    (shown,) = (float(text.split()[1]) for text in written if "rows in the slice" in text)
    assert shown > 0.9 * tour.result.index(telling) > 2 * tour.value


def test_a_given_path_is_not_left_for_the_results_own_best_plane(found, written):
    path = [np.eye(4)[:, 2:], np.eye(4)[:, 1:3]]
    tour = SliceTour(found, tour=path, position=1)
    still(tour)
    assert tour.value < found.value
    assert f"index {tour.value:.3g} · {tour.in_slice.sum():,} rows in the slice" in written


def test_a_plane_that_the_user_chose_is_kept(tour, written):
    tour.basis = np.eye(4)[:, :2]
    still(tour)
    assert f"index {tour.value:.3g} · {tour.in_slice.sum():,} rows in the slice" in written


def test_the_bins_are_shaded_where_python_counts_them():
    points = datasets.solid_sphere(20_000, p=3)
    hollow = (points[:, 0] > 0) & (points[:, 1] > 0) & (np.abs(points[:, 2]) < 0.3)
    tour = SliceTour(
        points[~hollow], scale=None, center=[0, 0, 0], tour=[np.eye(3)[:, :2]], h=0.3, show_bins=True
    )
    red, green, blue = under(still(tour), tour, np.array([[0.4, 0.5, 0]]), tour.basis)[0]
    assert blue > red > green  # purple, for emptier


def test_a_dense_speckle_of_many_colours_stays_small():
    points = datasets.solid_sphere(150_000, p=3)
    still(SliceTour(points, color=np.arange(len(points)) % 20, h=5, view="both", zoom=1.5, search=None))


def test_no_axis_of_a_few_loses_its_label(written):
    names = [f"measure {letter}" for letter in "abcdefgh"]
    tour = SliceTour(pd.DataFrame(datasets.solid_sphere(200, p=8), columns=names), search=None, seed=0)
    bunched = np.zeros((8, 2))
    bunched[:, 0], bunched[7] = 1, (0, 1)
    for basis in (
        np.eye(8)[:, :2],
        bunched / np.linalg.norm(bunched, axis=0),
        *random_planes(np.random.default_rng(0), 4, 8),
    ):
        tour.basis = basis
        written.clear()
        still(tour)
        assert set(names) <= set(written)


def test_dropped_rows_are_grey():
    points = datasets.solid_sphere(400, p=3)
    tour = SliceTour(points, color=points[:, 0] > 0, drop=[True], h=9, scale=None, tour=[np.eye(3)[:, :2]])
    right = still(tour)[:PANE, pixels_at([0.15, 0])[1] : PANE]
    assert np.ptp(right, axis=2).max() < 30 and (right.max(axis=2) < 200).sum() > 500


def test_long_names_stay_apart():
    names = [f"reading_of_sensor_{k}_mean_over_one_day" for k in ("07", "12")]
    assert shorten_all(names, 14, len) == ["reading_of…07…", "reading_of…12…"]
    rng = np.random.default_rng(0)
    for parts in range(1, 10):
        middles = {"".join(rng.choice(["aaaa", "aaab", "_", "7", "Bb"], parts)) for _ in range(12)}
        texts = shorten_all([f"a common start {middle} and one end" for middle in middles], 12, len)
        assert len(set(texts)) == len(middles) and max(map(len, texts)) <= 12


def test_heavy_rows_take_more_ink():
    points = datasets.solid_sphere(1_000, p=3)
    weights = np.where(points[:, 0] > 0, 20, 1)
    found = pursue(points, sample_weight=weights, h=9, search=None, progress=False)
    tour = SliceTour(found, tour=[np.eye(3)[:, :2]], zoom=0.6)
    blue = np.ptp(still(tour)[:PANE, :PANE], axis=2).clip(30) - 30
    split = pixels_at(0.6 * found.sample.from_units([0, 0, 0])[:2] / tour._about["extent"])[1]
    assert blue[:, split:].sum() > 10 * blue[:, :split].sum()


def test_a_models_picture_has_its_classes_its_marks_and_its_explanation(written):
    rows, classes = load_iris(return_X_y=True)
    model = LogisticRegression(max_iter=500).fit(rows, classes)
    result = pursue_model(model, around=rows, truth=classes, anchor=rows[60], seed=0, progress=False)
    tour, regions, basis = SliceTour(result), result.index.regions, result.basis
    image = still(tour)
    assert {regions.place(basis).caption, "misplaced by this plane", "the model's mistake"} <= set(written)
    assert regions.presentation.explanation in " ".join(written)

    places = np.random.default_rng(0).uniform(-0.95, 0.95, (500, 2))
    *middle, half = regions.frames(basis[None])[0]
    points = result.index.anchor + (middle + half * places - result.index.anchor @ basis) @ basis.T
    hues, swatches = (
        255.0 - colors for colors in (image[pixels_at(places)], tour._legend["colors"]["light"][:3])
    )
    painted = (hues @ (swatches / np.linalg.norm(swatches, axis=1, keepdims=True)).T).argmax(axis=1)
    predicted = model.predict(result.sample.to_units(points))
    assert len(set(predicted)) == 3 and np.mean(painted == predicted) > 0.95


def test_a_findings_picture_has_its_outline_its_sentence_and_the_expected_rows(written, tmp_path):
    points = np.random.default_rng(0).normal(size=(8_000, 3))
    findings = discover(points[np.linalg.norm(points - [0.5, 0, 0], axis=1) > 0.55], seed=0, progress=False)
    hole, tour = findings[0], SliceTour(findings, view="expected", speed=100)
    spot, basis = hole.result.details.spot, hole.result.basis
    angles = np.linspace(0, 2 * np.pi, 97)
    shape = np.linalg.cholesky(cross_section(spot.matrix, basis, tour.h))
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) @ shape.T @ basis.T
    image = still(tour)
    assert all(text in " ".join(written) for text in (hole.sentence, "Observed", "Expected"))

    red, green, blue = under(image, tour, spot.center + ring, basis).T
    assert np.mean((blue > red) & (red > green + 10)) > 0.9  # purple, for a hole
    within = spot.center + (ring * np.random.default_rng(0).uniform(0, 0.7, (20, 97, 1))).reshape(-1, 3)
    observed, expected = (
        under(pane, tour, within, basis).min(axis=1) < 150 for pane in (image, image[:, PANE:])
    )
    assert expected.mean() > 0.05 and observed.mean() < expected.mean() / 4

    written.clear()
    tour.to_gif(tmp_path / "hole.gif", size=160, fps=1)
    assert hole.sentence in " ".join(written)
