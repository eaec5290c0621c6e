"""Balls, shells and the paper's three simulated sets."""

import math
from collections.abc import Callable

import numpy as np

from .._checks import count, finite, generator
from .._types import Floats, Seed

# The hollows in the paper's files are this much larger than its formulas say, and its figures and index
# values come from the files. See docs/paper.md.
_AS_IN_THE_FILES = 1 / 0.66
# Beyond this, little of the ball is left to fill.
_LARGEST_HOLLOW = 3


def solid_sphere(n: int = 20_000, *, p: int = 3, seed: Seed = 0) -> Floats:
    """`n` rows spread evenly through the unit ball in `p` dimensions.

    >>> solid_sphere(100, p=5).shape
    (100, 5)
    """
    return hollow_sphere(n, p=p, inner=0, seed=seed)


def hollow_sphere(n: int = 20_000, *, p: int = 3, inner: float = 1, seed: Seed = 0) -> Floats:
    """`n` rows spread evenly between the radii `inner` and 1; by default, on the unit sphere itself.

    >>> bool(np.linalg.norm(hollow_sphere(inner=0.7), axis=1).min() > 0.7)
    True
    """
    if not 0 <= finite("inner", inner) <= 1:
        raise ValueError(f"inner is the radius of the hollow: give a number from 0 to 1, not {inner!r}.")
    rng = generator(seed)
    points = rng.standard_normal((count("n", n), count("p", p)))
    radii = rng.uniform(inner**p, 1, len(points)) ** (1 / p)
    points *= (radii / np.linalg.norm(points, axis=1))[:, None]
    return points


def set_a(n: int = 20_000, *, hollow: float = _AS_IN_THE_FILES, seed: Seed = 0) -> Floats:
    """The paper's set A: a 4-ball with a hollow that shows in any plane containing the first column.

    Rows have r > `hollow` · `|Z|`, for a hyperspherical harmonic Z. The default matches the paper's data
    files and figures; `hollow=1` is its printed formula.

    >>> set_a().shape
    (20000, 4)
    """
    return _carve(_harmonic_a, hollow, n, seed)


def set_b(n: int = 28_000, *, hollow: float = _AS_IN_THE_FILES, seed: Seed = 0) -> Floats:
    """The paper's set B: a 4-ball with hollow lobes, which show near the plane of the first two columns.

    `hollow` sizes the lobes, as in `set_a`: 1 is the paper's printed formula.

    >>> set_b().shape
    (28000, 4)
    """
    return _carve(_harmonic_b, hollow, n, seed)


def set_c(n: int = 30_000, *, seed: Seed = 0) -> Floats:
    """The paper's set C: a 4-ball with nothing to find.

    >>> set_c().shape
    (30000, 4)
    """
    return solid_sphere(n, p=4, seed=seed)


def _carve(harmonic: Callable[[Floats], Floats], hollow: float, n: int, seed: Seed) -> Floats:
    """Fill the part of a 4-ball that lies outside the surface r = hollow · |harmonic|."""
    if not 0 <= finite("hollow", hollow) <= _LARGEST_HOLLOW:
        raise ValueError(
            f"hollow scales the hollows: give a number from 0 to {_LARGEST_HOLLOW}, not {hollow!r}."
        )
    rng = generator(seed)
    missing = count("n", n)
    batches = []
    while missing > 0:
        points = solid_sphere(missing, p=4, seed=rng)
        batches.append(points[np.linalg.norm(points, axis=1) > hollow * np.abs(harmonic(points))])
        missing -= len(batches[-1])
    return np.concatenate(batches)


def _zenith(points: Floats) -> Floats:
    """Each row's angle from the first axis."""
    angles: Floats = np.arctan2(np.linalg.norm(points[:, 1:], axis=1), points[:, 0])
    return angles


def _harmonic_a(points: Floats) -> Floats:
    harmonic: Floats = (3 - 4 * np.sin(_zenith(points)) ** 2) / (math.sqrt(2) * math.pi)
    return harmonic


def _harmonic_b(points: Floats) -> Floats:
    beta, theta = _zenith(points), _zenith(points[:, 1:])
    of_beta = np.sin(beta) ** 3 * (40 * np.cos(beta) ** 2 - 4)
    of_theta = np.sin(theta) * (1 - 5 * np.cos(theta) ** 2)
    harmonic: Floats = of_beta * of_theta * math.sqrt(0.3) / (2 * math.pi)
    return harmonic
