"""The index as a curve: along a path, and in all directions from a plane."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import ArrayLike

from .._checks import reject_unknown
from .._geometry import as_path, distances
from .._index.base import Index
from .._result.pursuit import Pursuit
from .._types import Floats
from ..tours import interpolate
from ._arguments import read_index
from ._canvas import axes_or_new
from ._colors import ACCENT, DENSER, GREY
from ._topotrace import Topotrace, topotrace_data

_INCHES = 4.4, 2.8
# Longer paths show no dots for their key frames, which would bury the curve.
_MOST_MARKED = 30


def trace(
    source: Pursuit | Index,
    path: ArrayLike | None = None,
    *,
    step: float = 0.02,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw the index along a path, with a dot at each key frame.

    Args:
        source: A result or an index. A result that was saved without its function, model or streamed
            rows shows only its own key frames.
        path: Key frames, such as those of `slicetour.tours`. For a result, its own by default.
        step: The most radians between the planes that are scored.
        ax: Where to draw. Further traces on it take further colours.
        **line: For matplotlib's `plot`, such as `label=` and `color=`.

    Example:
        >>> from slicetour import datasets, plots, pursue, tours
        >>> result = pursue(datasets.set_b(), seed=0)
        >>> ax = plots.trace(result, tours.radial(result.basis, 0), label="without x1")
    """
    index = read_index(source)
    if path is not None:
        keys = as_path(path, "path")
    elif isinstance(source, Pursuit):
        keys = source.path
    else:
        raise TypeError("An index has no path of its own. Give key frames as the second argument.")
    if isinstance(source, Pursuit) and path is None and not index.hints.live:
        frames, values = keys, source.values
    else:
        frames = interpolate(keys, step=step)
        values = index(frames)
    if len(keys) <= _MOST_MARKED:
        is_key = (frames[:, None] == keys).all(axis=(2, 3)).any(axis=1)
        line = {"marker": "o", "markersize": 3.5, "markevery": is_key} | normalize_kwargs(line, Line2D)
    ax = axes_or_new(ax, _INCHES)
    ax.plot(distances(frames), values, **line)
    _label(ax, "Distance along the path (radians)", values)
    return ax


def topotrace(
    source: Pursuit | Index | Topotrace,
    basis: ArrayLike | None = None,
    *,
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """Draw the index in random directions from a plane, with the median trace and the squint angle.

    `source` is what `topotrace_data` returned, or what it takes, along with its keywords.

    >>> from slicetour import datasets, plots, pursue
    >>> ax = plots.topotrace(pursue(datasets.set_b(), seed=0), directions=20)
    """
    reject_unknown("topotrace", options, ("directions", "steps", "angle", "seed"))
    if isinstance(source, Topotrace) and (basis is not None or options):
        raise TypeError("This topotrace is scored already. Give the plane and keywords to topotrace_data.")
    data = source if isinstance(source, Topotrace) else topotrace_data(source, basis, **options)
    ax = axes_or_new(ax, _INCHES)
    traces = [np.column_stack([data.angles, values]) for values in data.values]
    opacity = float(np.clip(2.5 / np.sqrt(len(traces)), 0.05, 0.8))
    ax.add_collection(LineCollection(traces, colors=GREY, linewidths=0.5, alpha=opacity))
    ax.plot(data.angles, np.median(data.values, axis=0), color=ACCENT, label="median")
    if (squint := data.squint_angle) is not None:
        halfway = (data.values[0, len(data.angles) // 2] + data.background) / 2
        ax.plot(
            [-squint, squint], [halfway] * 2, color=DENSER, marker="|", label=f"squint angle {squint:.2f}"
        )
    ax.set_xlim(data.angles[0], data.angles[-1])
    # Headroom for the legend.
    ax.update_datalim([(0, data.values.max() + 0.15 * np.ptp(np.append(data.values, 0)))])
    ax.legend(loc="upper center", ncols=2, frameon=False, fontsize="small", borderaxespad=0, handlelength=1.2)
    _label(ax, "Distance from the plane (radians)", data.values)
    return ax


def _label(ax: Axes, distance: str, values: Floats) -> None:
    ax.set(xlabel=distance, ylabel="Index")
    ax.spines[["top", "right"]].set_visible(False)
    if values.min() >= 0:
        # Not set_ylim, which would stop the axis from growing with the next trace.
        ax.update_datalim([(0, 0)])
        ax.lines[-1].sticky_edges.y.append(0)
    ax.autoscale_view()
