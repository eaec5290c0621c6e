"""Many small marks, blended into an array of pixels: far faster than a shape for each."""

import numpy as np
from numpy.typing import ArrayLike

from ..._types import Floats, Images, Ints
from ..._view.marks import Shape

# A heavy row's dot has its share of the area, to the nearest of these steps in radius.
_GROWTHS = np.array([1, 1.3, 1.7, 2.25, 3])


def _offsets(shape: Shape, radius: float, stroke: float) -> tuple[Ints, ...]:
    if radius > 3:  # just short of a whole number, a disc would look square
        radius = min(radius, np.floor(radius) + 0.45)
    reach = int(np.ceil(radius))
    y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    distance = np.abs(x) + np.abs(y) if shape == "diamond" else np.hypot(x, y)
    hollow = {"ring": distance < radius - stroke, "cross": np.abs(np.abs(x) - np.abs(y)) > 0.7 * stroke}
    covered = (distance <= radius) & ~hollow.get(shape, np.False_)
    return x[covered], y[covered]


def draw_dots(
    canvas: Images,
    places: Floats,
    colors: ArrayLike,
    radius: float,
    *,
    opacity: float = 1,
    ink: Floats | None = None,
    shape: Shape = "disc",
    stroke: float = 1,
) -> None:
    """All in pixels. Where dots overlap, the last gives the colour, and their opacities add up."""
    weights = np.ones(len(places)) if ink is None else ink
    sizes = np.searchsorted(_GROWTHS[1:] * _GROWTHS[:-1], weights)
    colors, pixels = np.broadcast_to(colors, (len(places), 3)), canvas.reshape(-1, 3)
    for size in np.unique(sizes)[::-1]:  # the largest first, so that they cover no others
        reach = radius * _GROWTHS[size]
        within = ((places >= reach + 1) & (places < len(canvas) - reach - 1)).all(axis=1)
        rows = np.flatnonzero(within & (sizes == size) & (weights > 0))
        if ink is not None:  # so that a faint dot does not lend its colour to a solid one
            rows = rows[np.argsort(ink[rows], kind="stable")]
        x, y = _offsets(shape, reach, stroke)
        at = (places[rows].astype(np.intp) @ [1, len(canvas)])[:, None] + (x + y * len(canvas))
        if opacity == 1 and ink is None:
            pixels[at] = colors[rows, None]
            continue
        depths = -np.log1p(-np.minimum(opacity * np.minimum(weights[rows], 1), 0.999))
        cover = -np.expm1(-np.bincount(at.ravel(), np.repeat(depths, len(x)))[at])
        under = pixels[at].astype(np.float32)
        pixels[at] = under + (colors[rows, None] - under) * cover[..., None] + 0.5
