"""Credible regions, against densities whose regions are known in closed form."""

import arviz
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from slicetour import load, pursue_model
from tests.shapes import degrees_between

RNG = np.random.default_rng(0)
MIXING = np.eye(4) + 0.4 * RNG.standard_normal((4, 4))
NORMAL = stats.multivariate_normal([5, -3, 0, 100], MIXING.T @ MIXING)
DRAWS = NORMAL.rvs(2_000, random_state=1)
QUICK = {"credible": 0.9, "budget": 40_000, "seed": 0}
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def picture_of(result, size=80):
    """The painted layers, and each pixel's point in the user's units."""
    regions, basis, anchor = result.index.regions, result.basis, result.index.anchor
    x, y, half = regions.frames(basis[None])[0]
    steps = half * ((np.arange(size) + 0.5) * 2 / size - 1)
    flat = np.stack(np.meshgrid(x + steps, y - steps), axis=-1).reshape(-1, 2)
    points = result.sample.to_units(anchor + (flat - anchor @ basis) @ basis.T)
    return regions.paint(basis[None], size)[0].ravel(), points


def assert_paints_the_normal_region(result, share=0.9, within=0.025):
    picture, points = picture_of(result)
    squares = np.sum(((points - NORMAL.mean) @ np.linalg.inv(MIXING)) ** 2, axis=1)
    levels = stats.chi2(4).cdf(squares)
    assert picture["value"] == pytest.approx(levels, abs=2 * within)
    assert levels[picture["classes"] == 0].max() == pytest.approx(share, abs=within)
    assert levels[picture["classes"] == 1].min() == pytest.approx(share, abs=within)
    assert (picture["classes"].reshape(80, 80)[[0, -1]] == 1).all()


@pytest.mark.parametrize("share", [0.5, 0.9])
def test_a_normal_region_is_the_chi_squared_ellipse(share):
    result = pursue_model(NORMAL, around=DRAWS, **QUICK | {"credible": share})
    assert_paints_the_normal_region(result, share)
    assert np.mean(result.sample.details.labels.values == 0) == pytest.approx(share, abs=1e-3)
    assert "No plane that was tried shows much" in repr(result)


def test_weights_set_the_region():
    wide = stats.multivariate_normal(NORMAL.mean, 2 * NORMAL.cov)
    table = pd.DataFrame(wide.rvs(8_000, random_state=2), columns=list("abcd"))
    table["w"] = np.exp(NORMAL.logpdf(table) - wide.logpdf(table))
    assert_paints_the_normal_region(pursue_model(NORMAL.logpdf, around=table, sample_weight="w", **QUICK))


def test_a_ring_is_cut_along_and_its_hollow_measured():
    """Uniform between radii 1 and 2, so its ellipse has radius √5, of whose area it fills 3 parts in 5."""
    radii, angles = np.sqrt(RNG.uniform(1, 4, 6_000)), RNG.uniform(0, 2 * np.pi, 6_000)
    own = np.column_stack([radii * np.cos(angles), radii * np.sin(angles), RNG.standard_normal((6_000, 2))])

    def log_density(x):
        own = x @ np.linalg.inv(MIXING)
        return np.where(
            np.abs(np.hypot(own[:, 0], own[:, 1]) - 1.5) < 0.5, -np.sum(own[:, 2:] ** 2, axis=1) / 2, -np.inf
        )

    result = pursue_model(log_density, around=own @ MIXING, **QUICK | {"budget": 150_000})
    across = (result.sample.to_units(result.basis.T) - result.sample.to_units(np.zeros(4))) @ np.linalg.inv(
        MIXING
    )
    assert degrees_between(np.linalg.qr(across.T)[0], np.eye(4)[:, :2]) < 12
    assert int(result.index.regions.place(result.basis).caption.split("%")[0]) == pytest.approx(40, abs=4)


def test_a_hollow_off_the_centre_is_found_within_the_budget():
    centre, sizes = np.array([1, 0.5, 0, 0]), []

    def log_density(x):
        sizes.append(len(x))
        return np.where(np.linalg.norm(x - centre, axis=1) < 0.8, np.nan, -np.sum(x**2, axis=1) / 2)

    draws = np.random.default_rng(0).standard_normal((6_000, 4))
    result = pursue_model(
        log_density, around=draws[np.isfinite(log_density(draws))], **QUICK | {"budget": 200_000}
    )
    assert sum(sizes[1:]) <= 200_000
    place = result.sample.from_units(centre)
    assert np.linalg.norm(place - result.basis @ result.basis.T @ place) < 0.4


@pytest.mark.parametrize(
    ("log_density", "around"),
    [
        (lambda theta: -theta @ theta / 2, DRAWS),
        (lambda theta: (-np.sum(theta**2) / 2, "a blob"), DRAWS),
        (lambda theta: -float(theta["a"] ** 2 + theta["d"] ** 2), pd.DataFrame(DRAWS, columns=list("abcd"))),
        (lambda x: -(x[:, 0] ** 2) - x[:, 3] ** 2, pd.DataFrame(DRAWS, columns=list("abcd"))),
        (
            lambda theta: -(theta[0] ** 2) - theta[3] ** 2,
            np.hstack([DRAWS, RNG.standard_normal((2_000, 12))]),
        ),
    ],
)
def test_a_density_of_one_point_or_of_many(log_density, around):
    result = pursue_model(log_density, around=around, **QUICK | {"budget": 20_000})
    outside = result.sample.details.labels.values == 1
    assert DRAWS[outside, 3].min() > np.median(DRAWS[:, 3])


@pytest.mark.parametrize(
    "around",
    [
        lambda: DRAWS.reshape(200, 10, 4),
        lambda: arviz.convert_to_dataset({"theta": DRAWS.reshape(4, 500, 4)}),
        lambda: pd.DataFrame(DRAWS, columns=list("abcd")).assign(chain=0, draw=range(2_000)),
    ],
)
def test_chains_and_draws_are_not_parameters(around):
    result = pursue_model(NORMAL.logpdf, around=around(), **QUICK)
    assert len(result.sample.columns) == 4
    assert_paints_the_normal_region(result)


def test_a_file_keeps_the_region(tmp_path):
    result = pursue_model(NORMAL, around=DRAWS, **QUICK)
    result.save(tmp_path / "posterior.npz")
    loaded = load(tmp_path / "posterior.npz")
    assert repr(loaded) == repr(result)
    assert_paints_the_normal_region(loaded, within=0.04)


@pytest.mark.parametrize(
    ("model", "keywords", "message"),
    [
        (NORMAL, {"credible": 90}, "between 0 and 1"),
        (NORMAL, {"target": 1}, "do not apply"),
        (NORMAL, {"around": None, "bounds": [(0, 1)] * 4}, "credible= and sample_weight= apply to around="),
        (NORMAL, {"around": DRAWS[:20]}, "needs 50"),
        (NORMAL, {"sample_weight": -np.ones(2_000)}, "negative"),
        ("normal", {}, "needs a log density"),
        (lambda theta: theta[7], {"around": DRAWS[:, :3]}, "given one, IndexError"),
        (lambda x: np.log(-x[:, 3]), {}, "NaN at 2,000 of 2,000 samples"),
    ],
)
def test_what_is_no_posterior_is_explained(model, keywords, message):
    with pytest.raises((TypeError, ValueError), match=message):
        pursue_model(model, **{"around": DRAWS} | QUICK | keywords)


def in_box(theta):
    return np.abs(theta - NORMAL.mean) < 1.5 * DRAWS.std(axis=0)


@pytest.mark.parametrize("as_frame", [False, True])
@pytest.mark.parametrize(
    "prior",
    [
        lambda theta: 0.0 if np.all(in_box(theta)) else -np.inf,
        lambda theta: 0.0 if in_box(theta).sum() >= 4 else -np.inf,
        lambda theta: -np.sum((theta - NORMAL.mean) ** 2) / 8,
    ],
)
def test_a_density_of_one_point_is_not_taken_for_one_of_many(prior, as_frame):
    def log_density(theta):
        return prior(np.asarray(theta)) + NORMAL.logpdf(theta)

    draws = DRAWS[in_box(DRAWS).all(axis=1)][:300]
    result = pursue_model(
        log_density, around=pd.DataFrame(draws) if as_frame else draws, **QUICK | {"budget": 20_000}
    )
    picture, points = picture_of(result, 20)
    edge = np.sort(list(map(log_density, draws)))[30]
    assert (picture["classes"] == 0).tolist() == [log_density(point) >= edge for point in points]
    assert 0.1 < np.mean(picture["classes"] == 0) < 0.9


def test_a_negated_log_density_is_pointed_out():
    with pytest.warns(UserWarning, match="negative log density"):
        result = pursue_model(lambda x: -NORMAL.logpdf(x), around=DRAWS, **QUICK)
    assert "this is no credible region" in " ".join(repr(result).split())


def test_a_samplers_own_columns_are_no_parameters():
    draws = pd.DataFrame(DRAWS, columns=list("abcd")).assign(lp__=NORMAL.logpdf(DRAWS), stepsize__=0.5)
    assert pursue_model(NORMAL.logpdf, around=draws, **QUICK).sample.columns == tuple("abcd")
