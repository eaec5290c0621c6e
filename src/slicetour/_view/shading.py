"""The colours of a painted plane, for figures and animations alike."""

import numpy as np

from .._index.regions import OUTSIDE, Pictures, Presentation
from .._types import Floats, Mask

# Opacities. Paint stays pale enough for the rows to stand out on their own class.
PLAIN, UNSURE, SURE, SURFACE, LINE = 0.35, 0.14, 0.44, 0.72, 0.65
# The share of its opacity that paint keeps far from every row.
FAR = 0.3
# A line is a pixel thick for each this many pixels of the picture's width.
_PIXELS_PER_LINE = 384


def shade(picture: Pictures, shown: Presentation, colors: Floats, ink: Floats) -> Floats:
    """One picture as red, green, blue and opacity, from 0 to 1, to be laid on the paper.

    `colors` has a row of red, green and blue for each class, or for each step of a surface's ramp. `ink` is the
    colour of boundaries and contours.
    """
    codes = picture["classes"]
    painted = codes != OUTSIDE
    if shown.kind == "target":
        return np.dstack([colors[np.where(painted, codes, 0), :3], PLAIN * painted])
    low, high = shown.value_range
    strength = np.clip((picture["value"] - low) / (high - low), 0, 1)
    if shown.kind == "surface":
        rgb, opacity = colors[np.rint(strength * (len(colors) - 1)).astype(np.intp), :3], SURFACE * painted
    else:
        rgb = colors[np.where(painted, codes, 0), :3]
        opacity = painted * (UNSURE + (SURE - UNSURE) * strength if shown.value_name else PLAIN)
    if shown.kind == "credible":
        opacity = opacity * (codes == 0)
    contours = _edges(np.searchsorted(shown.levels, picture["value"]), painted)
    line = LINE * np.maximum(_edges(codes, painted), 0.6 * contours)
    both = line + opacity * (1 - line)
    rgb = rgb + (ink[:3] - rgb) * (line / np.maximum(both, 1e-9))[..., None]
    return np.dstack([rgb, both * (FAR + (1 - FAR) * picture["nearness"] / 255)])


def _edges(zones: Pictures, painted: Mask) -> Mask:
    edges, step = np.zeros(zones.shape, dtype=bool), max(1, round(len(zones) / _PIXELS_PER_LINE))
    near, far = step // 2, step // 2 - step
    for marks, values, known in (edges, zones, painted), (edges.T, zones.T, painted.T):
        marks[near:far] |= (values[step:] != values[:-step]) & known[step:] & known[:-step]
    return edges
