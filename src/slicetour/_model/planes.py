"""Planes that follow from the spread of points."""

from collections.abc import Collection

import numpy as np

from .._geometry import orthonormalise
from .._types import Floats
from .agreement import Answered


def leading_plane(*scatters: Floats) -> Floats:
    """The two leading axes of the first matrix. Later ones settle what it leaves open."""
    total = sum(1e-4**k * scatter / (np.trace(scatter) or 1) for k, scatter in enumerate(scatters))
    return np.ascontiguousarray(np.linalg.eigh(total)[1][:, :-3:-1])


def scatter_of(offsets: Floats, weights: Floats | None = None) -> Floats:
    scatter: Floats = (offsets.T * (1 / len(offsets) if weights is None else weights)) @ offsets
    return scatter


def natural_planes(rows: Answered) -> list[Floats]:
    """The principal plane, and those of the class means and of the discriminants. Numbers form eight classes."""
    groups = np.argsort(np.argsort(rows.answers)) * 8 // len(rows.answers) if rows.numeric else rows.answers
    _, inverse = np.unique(groups, return_inverse=True)
    means = np.array([rows.points[inverse == k].mean(axis=0) for k in range(inverse.max() + 1)])
    within, between = (
        scatter_of(rows.points - means[inverse], rows.weights),
        scatter_of(means - means.mean(axis=0)),
    )
    total = within + between
    sharpen = np.linalg.pinv(within + 0.1 * np.trace(total) / len(total) * np.eye(len(total)))
    return [leading_plane(matrix, total) for matrix in (total, between, sharpen @ between @ sharpen)]


def without(planes: Floats, columns: Collection[int]) -> Floats:
    """The nearest planes along which these columns do not change."""
    if not columns:
        return planes
    kept = ~np.isin(np.arange(planes.shape[-2]), list(columns))[:, None]
    # A nudge, in case one of a plane's axes lay along them.
    nudge = 1e-9 * np.random.default_rng(0).standard_normal(planes.shape[-2:])
    turned: Floats = orthonormalise(orthonormalise((planes + nudge) * kept)) * kept
    return turned
