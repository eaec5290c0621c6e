"""A model's predicted regions on a plane."""

import numpy as np
from matplotlib.axes import Axes

from .._index.base import Index
from .._types import Floats, Images

_PIXELS = 400
# Pale enough for the rows to stand out on their own class.
_OPACITY = 0.35


def regions_on(index: Index, basis: Floats) -> Images | None:
    """Each pixel's class. None if there is no model, or if it was saved without this plane."""
    regions = index.regions
    return regions.paint(basis[None], _PIXELS)[0]["classes"] if regions and regions.knows(basis) else None


def paint_regions(ax: Axes, image: Images, class_colors: Floats, radius: float) -> None:
    palette = np.zeros((256, 4))
    palette[: len(class_colors)] = class_colors * [1, 1, 1, _OPACITY]
    ax.imshow(palette[image], extent=(-radius, radius, -radius, radius), origin="upper", zorder=1.5)
