"""A mixture of normal clouds that follows a table's overall shape, and leaves its grains out.

Each step of EM is two matrix products here, which is several times as fast as scikit-learn's.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from .._types import Floats, Singles

_SIZES = (3, 8, 20)
# Most steps use only some of the rows.
_ROUGH_STEPS, _ROUGH_ROWS, _FINE_STEPS = 22, 5_000, 7
_ROWS_PER_PARAMETER = 15
# A small, tight component inside a large one is a grain, which the background must not explain.
# Each is the largest share and variance, and the least density over all others: a larger one must be tighter.
_GRAINS = (0.05, 0.35, 3), (0.12, 0.08, 15), (0.2, 0.03, 100)


_pairs = cache(np.triu_indices)


@dataclass(frozen=True, eq=False)
class Mixture:
    shares: Floats
    means: Floats
    covariances: Floats

    def draw(self, n: int, rng: np.random.Generator) -> Singles:
        """p × n rows, one component after another."""
        noise = rng.standard_normal((self.means.shape[1], n), dtype=np.float32)
        ends = np.cumsum(rng.multinomial(n, self.shares / self.shares.sum()))
        roots = np.linalg.cholesky(self.covariances).astype(np.float32)
        for part, mean, root in zip(np.split(noise, ends[:-1], axis=1), self.means, roots, strict=True):
            part[:] = root @ part + mean[:, None].astype(np.float32)
        return noise


@dataclass(frozen=True, eq=False)
class Dome:
    """The shadow of a sphere's surface in `extra` more dimensions: a filled ball for 2, and a normal for many."""

    middle: Floats
    extra: float

    def draw(self, n: int, rng: np.random.Generator) -> Singles:
        noise = rng.standard_normal((len(self.middle), n))
        squares = (np.sum(noise**2, axis=0) + rng.chisquare(self.extra, n)) / (len(noise) + self.extra)
        return np.asarray(noise / np.sqrt(squares) + self.middle[:, None], dtype=np.float32)


def fit_dome(white: Floats) -> Dome | None:
    """By the kurtosis of sphered rows. None unless it is well below a normal cloud's."""
    p, middle = len(white), white.mean(axis=1)
    squares = np.sum((white - middle[:, None]) ** 2, axis=0)
    kurtosis = float(np.mean(squares**2) / np.mean(squares) ** 2 * p / (p + 2))
    return Dome(middle, max(2 * kurtosis / (1 - kurtosis) - p, 2)) if kurtosis < 0.95 else None


def fit_mixture(columns: Floats, effective: float, rng: np.random.Generator) -> Mixture:
    """For p × n rows in random order and of about unit spread, which are worth `effective` independent ones."""
    p, n = columns.shape
    parameters = (p + 1) * (p + 2) // 2
    first, second = _pairs(p)
    features = np.vstack([np.ones((1, n)), columns, columns[first] * columns[second]]).astype(np.float32)
    few = features[:, :_ROUGH_ROWS].copy()
    overall = np.cov(columns) + 1e-5 * np.eye(p)
    best = Mixture(np.ones(1), columns.mean(axis=1)[None], overall[None])
    record = effective * _memberships(best, features)[1]
    for size in np.unique(np.clip(_SIZES, 1, max(3, effective // (_ROWS_PER_PARAMETER * parameters)))).astype(
        int
    ):
        # Unequal widths let heavy tails separate from the body at once.
        widths = np.geomspace(0.15, 1.5, size)[:, None, None]
        mixture = Mixture(np.full(size, 1 / size), _spread_seeds(columns, size, rng), widths * overall)
        for part in [few] * _ROUGH_STEPS + [features] * _FINE_STEPS:
            memberships, likelihood = _memberships(mixture, part)
            mixture = _from_moments((memberships @ part.T).astype(np.float64), p, overall)
        score = effective * likelihood - 0.5 * np.log(effective) * parameters * (len(mixture.shares) - 1)
        if score > record:
            best, record = mixture, score
        elif size > _SIZES[0]:
            break
    return _without_grains(best)


def _spread_seeds(columns: Floats, size: int, rng: np.random.Generator) -> Floats:
    """Rows that lie apart, so that each separate cluster gets one."""
    pool = columns[:, :2000].T
    seeds, gaps = [], np.ones(len(pool))
    for k in range(size):
        seeds.append(pool[rng.choice(len(pool), p=gaps / gaps.sum())])
        squares = np.sum((pool - seeds[-1]) ** 2, axis=1) + 1e-12
        gaps = np.minimum(squares, gaps if k else 4 * np.median(squares))
    return np.array(seeds)


def _memberships(mixture: Mixture, features: Singles) -> tuple[Singles, float]:
    """Each component's share of each row, and the mean log likelihood up to a constant."""
    precisions = np.linalg.inv(mixture.covariances)
    first, second = _pairs(mixture.means.shape[1])
    linear = np.einsum("kij,kj->ki", precisions, mixture.means)
    heights = np.log(mixture.shares) + 0.5 * (
        np.linalg.slogdet(precisions)[1] - np.sum(linear * mixture.means, 1)
    )
    quadratic = precisions[:, first, second] * np.where(first == second, -0.5, -1)
    logs = np.column_stack([heights, linear, quadratic]).astype(np.float32) @ features
    top = logs.max(axis=0)
    logs -= top
    # The floor keeps subnormal numbers, which are very slow, out of the products.
    densities = np.exp(np.maximum(logs, -30, out=logs), out=logs)
    totals = densities.sum(axis=0)
    densities /= totals
    return densities, float(np.mean(top + np.log(totals), dtype=np.float64))


def _from_moments(moments: Floats, p: int, overall: Floats) -> Mixture:
    moments = moments[moments[:, 0] > min(2 * p, moments[:, 0].max() / 2)]
    rows, means = moments[:, 0], moments[:, 1 : p + 1] / moments[:, :1]
    first, second = _pairs(p)
    products = np.empty((len(rows), p, p))
    products[:, first, second] = products[:, second, first] = moments[:, p + 1 :] / moments[:, :1]
    covariances = products - means[:, :, None] * means[:, None, :]
    # A little of the whole cloud's spread, and more for few rows, keeps a component from collapsing.
    slack = 0.1 / rows[:, None, None] * overall + 1e-5 * np.einsum("kii->k", products)[
        :, None, None
    ] * np.eye(p)
    return Mixture(rows / rows.sum(), means, covariances + slack)


def _without_grains(mixture: Mixture) -> Mixture:
    shares, means, covariances = mixture.shares, mixture.means, mixture.covariances
    p = means.shape[1]
    whitening = np.linalg.inv(np.linalg.cholesky(covariances))
    # Entry [i, j] describes component i in the units of component j.
    offsets = np.sum(np.einsum("jab,ijb->ija", whitening, means[:, None] - means) ** 2, axis=2)
    widths = np.linalg.eigvalsh(whitening @ covariances[:, None] @ whitening.transpose(0, 2, 1))
    heights = np.log(shares) + np.linalg.slogdet(whitening)[1]
    others = np.where(np.eye(len(shares), dtype=bool), 0, np.exp(heights - offsets / 2))
    hosted = (offsets < p + 3 * np.sqrt(2 * p)) & (shares > shares[:, None])
    contrast = np.exp(heights) / np.maximum(others.sum(axis=1), 1e-300)
    kept = np.ones(len(shares), dtype=bool)
    for share, variance, height in _GRAINS:
        kept &= ~(
            (shares < share) & (hosted & (widths[..., -1] < variance)).any(axis=1) & (contrast > height)
        )
    return Mixture(shares[kept], means[kept], covariances[kept])
