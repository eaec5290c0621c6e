"""Paths through the planes. Each is an m × p × 2 array of key frames, which `SliceTour(tour=...)` plays."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _geometry as geometry
from ._checks import count, floats, generator, positive
from ._pursue import pursue
from ._types import Floats, Ints, Seed

__all__ = ["grand", "guided", "interpolate", "little", "local", "planned", "radial"]


def grand(p: int, *, frames: int = 20, start: ArrayLike | None = None, seed: Seed = None) -> Floats:
    """Wander through random planes, from `start` if it is given.

    >>> grand(4, frames=10, seed=0).shape
    (10, 4, 2)
    """
    p = count("p", p, 3)
    planes = geometry.random_planes(generator(seed), count("frames", frames), p)
    if start is not None:
        planes[0] = geometry.as_basis(start, p, "start")
    return _aligned(planes)


def guided(data: object, **keywords: Any) -> Floats:
    """Climb to the most interesting slice of `data`. The keywords are those of `pursue`.

    >>> from slicetour import datasets
    >>> guided(datasets.set_b(), seed=0, progress=False).shape[1:]
    (4, 2)
    """
    return np.array(pursue(data, **keywords).path)


def planned(planes: ArrayLike) -> Floats:
    """Visit the given planes in turn: m × p × 2, or p × 2 × m as tourr's `save_history` keeps them.

    >>> axes = np.eye(4)
    >>> planned([axes[:, [0, 1]], axes[:, [1, 2]]]).shape
    (2, 4, 2)
    """
    return _aligned(geometry.as_path(planes, "planes"))


def little(p: int) -> Floats:
    """Visit every pair of columns once, exchanging one axis at each step.

    >>> [frame.argmax(axis=0).tolist() for frame in little(4)]
    [[0, 1], [0, 2], [0, 3], [1, 3], [1, 2], [3, 2]]
    """
    p = count("p", p, 3)
    shown = [[0, 1]]
    # Sweeping the second column up and down in turn makes neighbouring pairs share a column.
    for first in range(p - 1):
        for second in range(first + 1, p)[:: -1 if first % 2 else 1]:
            if entering := {first, second}.difference(shown[-1]):
                shown.append([axis if axis in (first, second) else min(entering) for axis in shown[-1]])
    return np.eye(p)[shown].transpose(0, 2, 1).copy()


def local(basis: ArrayLike, *, angle: float = math.pi / 4, frames: int = 21, seed: Seed = None) -> Floats:
    """Rock about `basis`: every second key frame lies `angle` radians away in a random direction.

    >>> path = local(np.eye(4)[:, :2], angle=0.2, frames=5, seed=0)
    >>> np.array_equal(path[0], path[4])
    True
    """
    home = _read_basis(basis)
    if positive("angle", angle) > math.pi / 2:
        raise ValueError(f"angle is in radians and can be at most π/2, not {angle!r}. Try math.radians(20).")
    path = np.repeat(home[None], count("frames", frames, 2), axis=0)
    directions = geometry.random_directions(generator(seed), home, len(path) // 2)
    path[1::2] = geometry.move(home, directions, np.full(len(directions), float(angle)))
    return path


def radial(basis: ArrayLike, column: int | Sequence[int]) -> Floats:
    """Turn one column, or several, out of the plane and back in, to see whether the structure needs it.

    `column` is a position: for a name, pass `result.sample.columns.index(name)`.

    >>> start, without, end = radial([[0.6, 0], [0.8, 0], [0, 1]], 0)
    >>> (without.round(9) + 0).tolist()
    [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]]
    """
    home = _read_basis(basis)
    p = len(home)
    leaving = sorted({_position(each, p) for each in np.array(column, dtype=object).flat})
    if not 0 < len(leaving) <= p - 2:
        raise ValueError(f"A plane needs two of the {p} columns, so column must name from 1 to {p - 2}.")
    without = home
    for each in leaving:
        without = _turned_out(without, each, np.delete(np.arange(p), leaving))
    return np.stack([home, geometry.align(home, without) if len(leaving) > 1 else without, home])


def interpolate(path: ArrayLike, *, step: float = 0.05) -> Floats:
    """Add the frames that the widget shows between key frames, at most `step` radians apart.

    >>> len(interpolate(little(3), step=0.1))
    33
    """
    return geometry.subdivided(geometry.as_path(path, "path"), positive("step", step))[1]


def _position(column: object, p: int) -> int:
    if isinstance(column, str) or (position := count("column", column, 0)) >= p:
        raise ValueError(
            f"column must be a position from 0 to {p - 1}, not {column!r}. "
            "For a name, pass result.sample.columns.index(name)."
        )
    return position


def _turned_out(basis: Floats, column: int, staying: Ints) -> Floats:
    """The plane in which the column's axis has shrunk straight to nothing."""
    length = np.linalg.norm(basis[column])
    if length < 1e-12:
        return basis
    on_screen = basis[column] / length
    leaving = basis @ on_screen
    arriving = leaving.copy()
    arriving[column] = 0
    if np.linalg.norm(arriving) < 1e-6:
        # The column lies wholly in the plane, so the least visible column takes its place.
        spare = staying[np.linalg.norm(basis[staying], axis=1).argmin()]
        arriving = np.eye(len(basis))[spare] - basis @ basis[spare]
    without = basis + np.outer(arriving / np.linalg.norm(arriving) - leaving, on_screen)
    return geometry.as_basis(without, len(basis))


def _aligned(planes: Floats) -> Floats:
    path = [planes[0]]
    for plane in planes[1:]:
        path.append(geometry.align(path[-1], plane))
    return np.stack(path)


def _read_basis(value: ArrayLike) -> Floats:
    basis = floats("basis", value)
    if basis.ndim != 2 or basis.size == 0:
        raise ValueError(f"basis must be a p × 2 matrix, but its shape is {basis.shape}.")
    return geometry.as_basis(basis, max(*basis.shape, 3))
