"""Which colour a row or a region gets, and the key that says so."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import (
    Colormap,
    ListedColormap,
    Normalize,
    is_color_like,
    to_hex,
    to_rgba,
    to_rgba_array,
)
from matplotlib.font_manager import FontProperties
from matplotlib.lines import Line2D

from .._checks import listing, suggestion
from .._data.labels import label_text
from .._index.regions import Regions
from .._palette import MISSING, RAMP_STEPS, THEMES, color_table
from .._result.scene import Scene
from .._types import Floats
from ._canvas import shortened, write_verbatim

Colors: TypeAlias = Mapping[Any, Any] | str | None

ACCENT, EMPTIER, DENSER = (THEMES["light"][role] for role in ("accent", "emptier", "denser"))
GREY = to_hex(tuple(color_table("light", numeric=False)[MISSING] / 255))
_RAMP = ListedColormap(color_table("light", numeric=True)[:RAMP_STEPS] / 255)
_MOST_IN_LEGEND = 20
_DOT: dict[str, Any] = {"marker": "o", "markersize": 5}


@dataclass(frozen=True)
class Coloring:
    rows: Floats  # RGBA, for each row of the scene
    classes: Floats  # RGBA, for each class
    entries: dict[str, Any]  # of the legend
    name: str = ""
    scale: ScalarMappable | None = None  # for a quantity
    ticks: tuple[float, ...] = ()
    marks: tuple[tuple[str, dict[str, Any]], ...] = ()  # further entries, with their markers' properties


def color_scene(scene: Scene, model: Regions | None, colors: Colors) -> Coloring:
    """A model's classes begin with the rows' own."""
    labels, classes = scene.labels, model.classes if model else None
    if model and labels and model.presentation.kind == "surface":
        shown = model.presentation
        return replace(
            _by_quantity(labels.values, shown.value_name, colors, shown.value_range), ticks=shown.levels
        )
    if labels is None:
        if not scene.dropped.any():
            plain = _class_colors(("kept",), colors)
            return Coloring(np.repeat(plain, len(scene.points), axis=0), plain, {})
        return _by_class(scene.dropped.astype(np.float64), ("kept", "dropped"), set(), colors)
    if labels.categories is None:
        return _by_quantity(labels.values, labels.name, colors)
    left_out = set(np.unique(labels.values[scene.dropped])) - set(np.unique(labels.values[~scene.dropped]))
    coloring = _by_class(labels.values, classes or labels.categories, left_out, colors)
    hidden = {*labels.unused, *["(missing)"] * bool(model and model.presentation.drawn is not None)}
    return replace(coloring, entries={name: c for name, c in coloring.entries.items() if name not in hidden})


def _by_class(codes: Floats, names: tuple[str, ...], left_out: set[float], colors: Colors) -> Coloring:
    palette = _class_colors(names, colors)
    entries = {
        f"{shortened(name, 22)} (dropped)" if code in left_out else name: palette[code]
        for code, name in enumerate(names)
    }
    missing = np.isnan(codes)
    if missing.any():
        entries["(missing)"] = GREY
    rows = np.vstack([palette, to_rgba(GREY)])[np.where(missing, len(names), codes).astype(np.intp)]
    return Coloring(rows, palette, entries)


def _class_colors(names: tuple[str, ...], colors: Colors) -> Floats:
    if isinstance(colors, str) and is_color_like(colors):
        return to_rgba_array([colors] * len(names))
    if isinstance(colors, str):
        ramp = _colormap(colors)
        # A short map is a list of distinct colours; a long one is a gradient.
        places = np.arange(len(names)) % ramp.N if ramp.N <= 20 else np.linspace(0.05, 0.95, len(names))
        return to_rgba_array(ramp(places))
    if not isinstance(colors, Mapping | None):
        raise TypeError(f"colors must be a dictionary of labels and colours, or a name, not {colors!r}.")
    chosen = {label_text(label): color for label, color in (colors or {}).items()}
    # One dictionary may serve several figures, so it may have labels that this one lacks.
    if chosen and chosen.keys().isdisjoint(names):
        raise ValueError(
            f"colors names {listing(chosen)}, but the labels are {listing(names)}."
            f"{suggestion(next(iter(chosen)), names)}"
        )
    usual = color_table("light", numeric=False) / 255
    return np.array([to_rgba(chosen.get(name, usual[code])) for code, name in enumerate(names)])


def _colormap(name: object) -> Colormap:
    if not isinstance(name, str) or name not in colormaps:
        raise ValueError(
            f"colors={name!r} is not one of matplotlib's colour maps, such as 'viridis'."
            f"{suggestion(name, colormaps)}"
        )
    return colormaps[name]


def _by_quantity(
    values: Floats, name: str, colors: Colors, span: tuple[float, float] | None = None
) -> Coloring:
    known = values[np.isfinite(values)]
    # A few wild values must not flatten the scale.
    low, high = span or (np.quantile(known, [0.005, 0.995]) if len(known) else (0, 1))
    ramp = _RAMP if colors is None else _colormap(colors)
    scale = ScalarMappable(Normalize(low, high), ramp.with_extremes(bad=GREY))
    return Coloring(np.asarray(scale.to_rgba(values), dtype=np.float64), np.zeros((0, 4)), {}, name, scale)


def draw_key(ax: Axes, coloring: Coloring, inches: float) -> None:
    """Below `ax`, which is about this wide."""
    if coloring.scale is not None:
        width = min(0.9, 2.5 / inches)
        slot = ax.inset_axes(((1 - width) / 2, -0.09, width, 0.04))
        bar = ax.figure.colorbar(coloring.scale, cax=slot, orientation="horizontal", extend="both")
        if coloring.ticks:
            bar.set_ticks(coloring.ticks[:: 1 + len(coloring.ticks) // 7])
        slot.tick_params(labelsize="small")
        bar.set_label("", size="small")
        write_verbatim(slot.xaxis.label, coloring.name)
    elif coloring.entries:
        _legend(ax, coloring, inches)


def _legend(ax: Axes, coloring: Coloring, inches: float) -> None:
    entries: list[tuple[str, dict[str, Any]]] = [(name, {"color": c}) for name, c in coloring.entries.items()]
    if len(entries) > _MOST_IN_LEGEND:
        entries[_MOST_IN_LEGEND - 1 :] = [
            (f"and {len(entries) - _MOST_IN_LEGEND + 1} more", {"color": "none"})
        ]
    entries += coloring.marks
    names = [shortened(name) for name, _ in entries]
    ems = 0.6 * max(map(len, names)) + 2.2
    most_columns = max(1, int(72 * inches / (ems * FontProperties(size="small").get_size_in_points())))
    rows = -(-len(names) // most_columns)
    legend = ax.legend(
        [Line2D([], [], linestyle="", **_DOT | look) for _, look in entries],
        # Filled in afterwards, since matplotlib skips a label that begins with an underscore.
        ["?"] * len(names),
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        ncols=-(-len(names) // rows),
        frameon=False,
        fontsize="small",
        handlelength=0.8,
        handletextpad=0.4,
        columnspacing=1,
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        write_verbatim(text, name)
