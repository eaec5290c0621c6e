"""A model's predictions on a plane, and its rows over them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patheffects import withStroke

from .._index.base import Index
from .._index.regions import Pictures, Regions
from .._index.shading import shade
from .._palette import RAMP_STEPS, THEMES
from .._result.pursuit import Pursuit
from .._types import Floats
from ._canvas import show_square
from ._colors import GREY, Coloring

_PIXELS = 768
_RING: dict[str, Any] = {"marker": "o", "markerfacecolor": "none", "markeredgewidth": 0.9}
_CROSS: dict[str, Any] = {"marker": "x", "markeredgewidth": 1.1}


def regions_on(index: Index, basis: Floats) -> Pictures | None:
    """None if there is no model, or if it was saved without this plane."""
    regions = index.regions
    return regions.paint(basis[None], _PIXELS, quick=True)[0] if regions and regions.knows(basis) else None


def _theme(ax: Axes) -> dict[str, str]:
    return THEMES["light" if sum(to_rgb(ax.get_facecolor())) > 1.5 else "dark"]


def paint_regions(ax: Axes, regions: Regions, basis: Floats, picture: Pictures, coloring: Coloring) -> None:
    colors = (
        coloring.classes if coloring.scale is None else coloring.scale.cmap(np.linspace(0, 1, RAMP_STEPS))
    )
    image = shade(picture, regions.presentation, colors, np.array(to_rgb(_theme(ax)["ink"])))
    x, y, half = regions.frames(basis[None])[0]
    ax.imshow(image.clip(0, 1), extent=(x - half, x + half, y - half, y + half), origin="upper", zorder=1.5)


def marks_on(regions: Regions, basis: Floats) -> tuple[tuple[str, dict[str, Any]], ...]:
    """The legend's entries for what `draw_model` marks."""
    placement, mistaken = regions.place(basis), regions.presentation.mistaken
    misplaced = placement is not None and (placement.misplaced & ~placement.left_out).any()
    grey = {"color": THEMES["light"]["muted"]}
    return (
        *[("misplaced", _RING | grey | {"markersize": 7})] * bool(misplaced),
        *[("model wrong", _CROSS | grey)] * bool(mistaken is not None and mistaken.any()),
    )


def draw_model(
    ax: Axes,
    result: Pursuit,
    regions: Regions,
    basis: Floats,
    picture: Pictures | None,
    coloring: Coloring,
    size: float | None,
    inches: float,
) -> None:
    """The paint, with every drawn row projected on it."""
    shown, labels, placement = regions.presentation, result.sample.details.labels, regions.place(basis)
    assert shown.drawn is not None
    assert labels is not None
    flat, answers, theme = result.sample.points[shown.drawn] @ basis, labels.values[shown.drawn], _theme(ax)
    *middle, half = regions.frames(basis[None])[0]
    if picture is not None:
        paint_regions(ax, regions, basis, picture, coloring)
    faces = (
        coloring.classes[answers.astype(np.intp)]
        if coloring.scale is None
        else coloring.scale.to_rgba(answers)
    )
    size = size or float(
        np.clip(72 * inches * np.sqrt(0.07 / max(len(flat), 1)), 0.55 * inches, 1.25 * inches)
    )
    faint = np.zeros(len(flat), dtype=bool) if placement is None else placement.left_out
    # Shuffled, so that a table sorted by class does not bury its first classes.
    order = np.random.default_rng(0).permutation(np.flatnonzero(~faint))
    ax.scatter(
        flat[faint, 0],
        flat[faint, 1],
        s=(0.55 * size) ** 2,
        c=np.asarray(faces)[faint] * [1, 1, 1, 0.35],
        lw=0,
        zorder=2,
    )
    rim = ax.get_facecolor()
    ax.scatter(
        flat[order, 0],
        flat[order, 1],
        s=size**2,
        c=np.asarray(faces)[order],
        edgecolors=rim,
        lw=size / (10 if coloring.scale is None else 6),
        zorder=2.1,
    )
    marks: dict[str, Any] = {"linestyle": "", "color": theme["ink"], "zorder": 2.2}
    if placement is not None:
        ring: dict[str, Any] = _RING | {"markersize": 1.35 * size, "markeredgewidth": size / 7}
        ax.plot(*flat[placement.misplaced & ~faint].T, **marks, **ring)
    if shown.mistaken is not None:
        cross: dict[str, Any] = _CROSS | {"markersize": 1.15 * size, "markeredgewidth": size / 5}
        ax.plot(*flat[shown.mistaken & ~faint].T, **marks, **cross)
    if shown.arrow is not None:
        _arrow(ax, result.index.anchor @ basis, shown.arrow @ basis, theme["ink"])

    show_square(ax, middle, half)
    ax.spines[:].set(color=GREY, linewidth=0.6)
    beyond = int(np.sum(np.abs(flat - middle).max(axis=1) > half))
    notes = ["regions not saved for this plane"] * (picture is None) + [
        f"{beyond:,} beyond the frame"
    ] * bool(beyond)
    ax.text(0.02, 0.02, "\n".join(notes), transform=ax.transAxes, size="x-small", va="bottom", zorder=4)
    subject = "Why this row?" if shown.explanation else "Surface" if shown.kind == "surface" else "Boundaries"
    ax.set_title(subject if placement is None or shown.explanation else f"{subject}, {placement.caption}")


def _arrow(ax: Axes, row: Floats, end: Floats, ink: str) -> None:
    halo = [withStroke(linewidth=3.5, foreground=ax.get_facecolor())]
    look = {
        "arrowstyle": "-|>",
        "color": ink,
        "linewidth": 1.4,
        "shrinkA": 5,
        "shrinkB": 0,
        "path_effects": halo,
    }
    ax.annotate("", (end[0], end[1]), (row[0], row[1]), arrowprops=look, zorder=3)
    ax.plot(*row, marker="o", markersize=10, markerfacecolor="none", markeredgewidth=1.6, color=ink, zorder=3)
