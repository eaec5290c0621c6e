"""Planes as orthonormal p × 2 bases, and the motions between them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._checks import floats
from ._types import Floats

# Below this, a length or an angle is rounding error.
_TINY = 1e-12


def orthonormalise(frames: Floats) -> Floats:
    """Gram–Schmidt on one frame or a stack; the first column keeps its direction."""
    first = frames[..., 0] / np.linalg.norm(frames[..., 0], axis=-1, keepdims=True)
    second = frames[..., 1] - first * np.sum(first * frames[..., 1], axis=-1, keepdims=True)
    return np.stack([first, second / np.linalg.norm(second, axis=-1, keepdims=True)], axis=-1)


def as_bases(value: ArrayLike, p: int, name: str = "basis") -> Floats:
    """Check one basis or a stack, and return an orthonormal m × p × 2 stack.

    Frames that are orthonormal already keep their exact bits, so a value can be reproduced.
    """
    frames = floats(name, value)
    if frames.ndim not in (2, 3) or frames.shape[-2:] != (p, 2):
        cure = " Transpose it." if frames.shape[-2:] == (2, p) else ""
        raise ValueError(
            f"{name} has shape {frames.shape}, but the data has {p} columns, so a basis is {p} × 2: "
            f"a row for each column of the data.{cure}"
        )
    frames = frames.reshape(-1, p, 2)
    gram = frames.transpose(0, 2, 1) @ frames
    if (np.linalg.det(gram) <= _TINY * gram[:, 0, 0] * gram[:, 1, 1]).any():
        raise ValueError(f"The two columns of {name} are parallel or zero. Give two different directions.")
    skewed = np.abs(gram - np.eye(2)).max(axis=(1, 2), initial=0) > _TINY
    frames[skewed] = orthonormalise(orthonormalise(frames[skewed]))
    return frames


def as_basis(value: ArrayLike, p: int, name: str = "basis") -> Floats:
    frames = as_bases(value, p, name)
    if len(frames) != 1:
        raise ValueError(f"{name} holds {len(frames)} planes. Give one, as a {p} × 2 array.")
    basis: Floats = frames[0]
    return basis


def as_path(value: ArrayLike, name: str, p: int | None = None) -> Floats:
    """Key frames, m × p × 2 or p × 2 × m as R keeps them. Where p is known, one basis will do."""
    frames = floats(name, value)
    if not frames.size or (p is None and frames.ndim != 3):
        raise ValueError(
            f"{name} must be a list of {p or 'p'} × 2 matrices, as slicetour.tours makes, but "
            + (f"its shape is {frames.shape}." if frames.size else "it holds no planes.")
        )
    # p is at least 3, so a 2 in the middle can only be R's layout.
    if frames.ndim == 3 and frames.shape[1] == 2 and p in (None, len(frames)):
        frames = frames.transpose(2, 0, 1)
    return as_bases(frames, p or max(frames.shape[1], 3), name)


def random_planes(rng: np.random.Generator, m: int, p: int) -> Floats:
    return orthonormalise(rng.standard_normal((m, p, 2)))


def planes_through(rng: np.random.Generator, directions: Floats) -> Floats:
    """For each direction, a random plane that contains it, at a random turn within the plane."""
    frames = orthonormalise(np.stack([directions, rng.standard_normal(directions.shape)], axis=-1))
    return frames @ rotation(rng.uniform(-np.pi, np.pi, len(frames)))


def random_directions(rng: np.random.Generator, basis: Floats, m: int) -> Floats:
    """Unit tangents at a plane: directions in which it can leave, with no turn within the plane."""
    normals = np.linalg.qr(basis, mode="complete")[0][:, 2:]
    tangents = normals @ rng.standard_normal((m, len(basis) - 2, 2))
    directions: Floats = tangents / np.linalg.norm(tangents, axis=(1, 2), keepdims=True)
    return directions


def move(basis: Floats, directions: Floats, angles: ArrayLike) -> Floats:
    """Follow geodesics from `basis`; the leading axes of `directions` broadcast with `angles`."""
    away, rates, mixing = np.linalg.svd(directions, full_matrices=False)
    turned = (np.asarray(angles, dtype=np.float64)[..., None] * rates)[..., None, :]
    here = basis @ np.swapaxes(mixing, -1, -2)
    return orthonormalise((here * np.cos(turned) + away * np.sin(turned)) @ mixing)


def rotation(angles: ArrayLike) -> Floats:
    """2 × 2 matrices; `basis @ rotation(a)` turns the basis by `a` within its plane."""
    cos, sin = np.cos(angles), np.sin(angles)
    return np.stack([np.stack([cos, -sin], axis=-1), np.stack([sin, cos], axis=-1)], axis=-2)


def principal_angles(a: Floats, b: Floats) -> Floats:
    """The two angles between planes, smaller first; stacks broadcast."""
    overlap = np.swapaxes(a, -1, -2) @ b
    # Sines as well as cosines: arccos alone cannot resolve angles below 1e-8.
    cosines = np.linalg.svd(overlap, compute_uv=False)
    sines = np.linalg.svd(b - a @ overlap, compute_uv=False)[..., ::-1]
    angles: Floats = np.arctan2(sines, cosines)
    return angles


def distance(a: Floats, b: Floats) -> float:
    """The length of the geodesic between two planes, in radians."""
    return float(np.linalg.norm(principal_angles(a, b)))


def align(a: Floats, b: Floats) -> Floats:
    """The basis of plane `b` at which the geodesic from `a` ends."""
    left, _, right = np.linalg.svd(np.swapaxes(b, -1, -2) @ a)
    aligned: Floats = b @ left @ right
    return aligned


class _Motion(NamedTuple):
    axes: Floats  # 2 × 2: the principal directions, in the coordinates of the first basis
    away: Floats  # p × 2: where each principal direction heads
    angles: Floats
    spin: float


def _motion(a: Floats, b: Floats) -> _Motion:
    overlap = a.T @ b
    along, across = overlap[0, 0] + overlap[1, 1], overlap[1, 0] - overlap[0, 1]
    spin = float(np.arctan2(across, along)) if np.hypot(along, across) > 1e-9 else 0.0
    unspun = b @ rotation(-spin)
    # Now symmetric. A negative eigenvalue is a mirrored target, reached by an angle beyond 90°.
    overlap = a.T @ unspun
    axes = rotation(0.5 * np.arctan2(overlap[0, 1] + overlap[1, 0], overlap[0, 0] - overlap[1, 1]))
    cosines = np.diag(axes.T @ overlap @ axes)
    away = (unspun - a @ overlap) @ axes
    away -= a @ (a.T @ away)
    sines = np.linalg.norm(away, axis=0)
    if sines[1] < _TINY and cosines[1] < 0:
        # The same plane, mirrored: turn over through the column that the plane uses least.
        spare = int(np.argmin(np.sum(a * a, axis=1)))
        away[:, 1] = np.eye(len(a))[spare] - a @ a[spare]
    away /= np.maximum(np.linalg.norm(away, axis=0), _TINY)
    return _Motion(axes, away, np.arctan2(sines, cosines), spin)


def between(a: Floats, b: Floats, t: ArrayLike) -> Floats:
    """Frames at fractions `t` of an even motion from exactly `a` to exactly `b`.

    This is the geodesic when `b` is aligned with `a`. Otherwise the frame also turns within its
    plane, because the sectors are fixed and the index of a turned copy differs a little.
    """
    fractions = np.atleast_1d(np.asarray(t, dtype=np.float64))
    motion = _motion(a, b)
    turned = fractions[:, None, None] * motion.angles
    principal = a @ motion.axes * np.cos(turned) + motion.away * np.sin(turned)
    frames = orthonormalise(principal @ motion.axes.T @ rotation(fractions * motion.spin))
    frames[fractions == 0] = a
    frames[fractions == 1] = b
    return frames


def travel(a: Floats, b: Floats) -> float:
    """The length of the motion that `between` makes, in radians."""
    motion = _motion(a, b)
    return float(np.sqrt(np.sum(motion.angles**2) + motion.spin**2))


def distances(path: Floats) -> Floats:
    """How far along the path each frame lies, in radians."""
    return np.cumsum([0.0, *(travel(a, b) for a, b in pairwise(path))])


def subdivided(path: Floats, step: float) -> tuple[Floats, Floats]:
    """Positions along a path, counted in key frames and at most `step` radians apart, and their planes."""
    positions, planes = [np.zeros(1)], [path[:1]]
    for k, (a, b) in enumerate(pairwise(path)):
        fractions = np.linspace(0, 1, max(1, int(np.ceil(travel(a, b) / step - 1e-9))) + 1)[1:]
        positions.append(k + fractions)
        planes.append(between(a, b, fractions))
    return np.concatenate(positions), np.concatenate(planes)
