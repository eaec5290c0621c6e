"""The index around one plane, as numbers."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._checks import count, generator, positive
from .._geometry import move, random_directions, random_planes
from .._index.base import Index
from .._result.pursuit import Pursuit
from .._types import Floats, Seed
from ._arguments import read_index, read_plane

_RANDOM_PLANES = 100
# A plane is a peak if it beats this share of the random ones.
_PEAK = 0.95


@dataclass(frozen=True, eq=False, repr=False)
class Topotrace:
    """The index along geodesics through one plane, from `topotrace_data`.

    Attributes:
        angles: Each step's signed distance from the plane, in radians: the root of the summed squares of the two
            principal angles.
        values: The index, directions × steps.
        planes: What was scored, directions × steps × p × 2.
        background: The median index of 100 random planes.
        squint_angle: How far from the plane its structure can still be seen: the distance at which
            the median trace has fallen halfway to `background`. None if it does not fall that far,
            or if the plane does not beat 95 of the random ones.

    Example:
        >>> import numpy as np
        >>> from slicetour import SectionIndex, datasets, plots
        >>> around = plots.topotrace_data(SectionIndex(datasets.set_b(), h=0.2), np.eye(4)[:, :2], seed=0)
        >>> 0.3 < around.squint_angle < 1
        True
    """

    angles: Floats
    values: Floats
    planes: Floats
    background: float
    squint_angle: float | None

    def __repr__(self) -> str:
        directions, steps = self.values.shape
        squint = "no squint angle" if self.squint_angle is None else f"squint angle {self.squint_angle:.2f}"
        return (
            f"Topotrace of {directions} x {steps} planes: index {self.values[0, steps // 2]:.3f} in the middle, "
            f"{self.background:.3f} at random, {squint}"
        )


def topotrace_data(
    source: Pursuit | Index,
    basis: ArrayLike | None = None,
    *,
    directions: int = 100,
    steps: int = 51,
    angle: float = math.pi / 2,
    seed: Seed = None,
) -> Topotrace:
    """Score the planes along geodesics that pass through one plane in random directions.

    Args:
        source: A result or an index.
        basis: The plane, p × 2. For a result, the best one by default.
        directions: How many geodesics.
        steps: Planes on each. It is odd, so that the middle one is the plane itself.
        angle: How far to go each way, in radians.
        seed: Of the directions.

    Example:
        >>> from slicetour import datasets, plots, pursue
        >>> plots.topotrace_data(pursue(datasets.set_b(), seed=0), directions=20).values.shape
        (20, 51)
    """
    index, home, rng = read_index(source), read_plane(source, basis), generator(seed)
    directions, steps = count("directions", directions), count("steps", steps, 3)
    if steps % 2 == 0:
        raise ValueError(f"steps must be odd, so that the middle one is the plane itself. Try {steps + 1}.")
    if positive("angle", angle) > math.pi:
        raise ValueError(f"angle is in radians and can be at most π, not {angle!r}. Try math.radians(45).")
    middle = steps // 2
    angles = float(angle) * np.arange(-middle, middle + 1) / middle
    planes = move(home, random_directions(rng, home, directions)[:, None], angles)
    planes[:, middle] = home
    away = np.delete(planes, middle, axis=1).reshape(-1, *home.shape)
    scores = index(np.concatenate([home[None], random_planes(rng, _RANDOM_PLANES, len(home)), away]))
    peak, at_random, others = scores[0], scores[1 : 1 + _RANDOM_PLANES], scores[1 + _RANDOM_PLANES :]
    values = np.insert(others.reshape(directions, -1), middle, peak, axis=1)
    background = float(np.median(at_random))
    is_peak = peak > np.quantile(at_random, _PEAK)
    return Topotrace(
        angles, values, planes, background, _squint(angles, values, background) if is_peak else None
    )


def _squint(angles: Floats, values: Floats, background: float) -> float | None:
    middle = len(angles) // 2
    typical = np.median(np.concatenate([values[:, middle:], values[:, middle::-1]]), axis=0)
    halfway = (typical[0] + background) / 2
    if not (typical <= halfway).any():
        return None
    fallen = int(np.argmax(typical <= halfway))
    crossing = [fallen, fallen - 1]
    return float(np.interp(halfway, typical[crossing], angles[middle:][crossing]))
