"""The rows on a plane: the slice, the projection, and both beside the axis guide."""

import textwrap
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._result.pursuit import Pursuit
from .._view.marks import KeyEntry
from .._view.pane import Role
from ._canvas import axes_or_new, inches_of, shortened, square_panels
from ._colors import Colors
from ._guide import guide
from ._paint import paint
from ._sheet import BELOW, LEFT, Sheet

_GUIDE_SIDE, _MODEL_GUIDE_SIDE = 0.9, 0.65


def pursuit(
    result: Pursuit,
    basis: ArrayLike | None = None,
    *,
    colors: Colors = None,
    size: float | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the slice, the projection on the same plane, and the axis guide. This is `Pursuit.plot`.

    A model's boundaries or surface take one large panel, with all the rows on it, beside the guide.

    Args:
        result: What `pursue`, `pursue_model` or `load` returned, or a widget's `result`.
        basis: The plane, p × 2. By default, the best one.
        colors: A dictionary from labels to colours, one colour, or the name of a colour map.
        size: The dots' diameter in points. By default it suits their number.
        legend: Whether to add the legend or colour bar.
        ax: Where to draw. The panels become its `child_axes`.

    Example:
        >>> from slicetour import datasets, plots, pursue
        >>> ax = plots.pursuit(pursue(datasets.set_b(), seed=0))
        >>> ax.figure.savefig("set_b.pdf", dpi=300)  # doctest: +SKIP
    """
    sheet = Sheet.of(result, basis, ax, colors, size)
    roles: list[Role] = ["slice"] if sheet.view.panes["slice"].rows == "all" else ["slice", "projection"]
    sides = (1, _MODEL_GUIDE_SIDE) if len(roles) == 1 else (1, 1, _GUIDE_SIDE)
    across, left = sum(sides) + 0.05 * (len(sides) - 1), LEFT * ("left" in sheet.edges)
    ax = axes_or_new(ax, (7.6, (7.5 - left) / across + _margin(sheet, "slice", legend, 7.5)))
    *panels, axes = square_panels(ax, sides)
    width, height = inches_of(ax)
    side, key = min(width / across, height), list[KeyEntry]()
    for panel, role in zip(panels, roles, strict=True):
        key += _draw(sheet, role, panel, side)
    for panel in panels[1:]:  # it shares the first one's
        panel.set(ylabel="", yticklabels=[])
    guide(result, sheet.cut.basis, ax=axes)
    if legend:
        sheet.draw_key(ax, sheet.key(*key), (across * side, side), BELOW * ("bottom" in sheet.edges))
    return ax


def section(
    result: Pursuit,
    basis: ArrayLike | None = None,
    *,
    colors: Colors = None,
    size: float | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw the rows in the slice over a haze of the rest, or over a model's regions.

    The keywords are those of `pursuit`. Coordinates are `result.sample.points @ basis`.

    >>> from slicetour import datasets, plots, pursue
    >>> ax = plots.section(pursue(datasets.set_b(), seed=0), colors="black")
    """
    return _one_panel(Sheet.of(result, basis, ax, colors, size), "slice", legend, ax)


def projection(
    result: Pursuit,
    basis: ArrayLike | None = None,
    *,
    colors: Colors = None,
    size: float | None = None,
    legend: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw all rows, in the same frame as `section`. The keywords are those of `pursuit`.

    >>> from slicetour import datasets, plots, pursue
    >>> ax = plots.projection(pursue(datasets.set_b(), seed=0))
    """
    return _one_panel(Sheet.of(result, basis, ax, colors, size, painted=False), "projection", legend, ax)


def _margin(sheet: Sheet, role: Role, legend: bool, width: float) -> float:
    """The inches that the title, the lower ruler and the key need."""
    key = sheet.key_inches(sheet.key(*sheet.view.panes[role].key), width)
    return 0.5 + (BELOW + 0.15) * ("bottom" in sheet.edges) + legend * key


def _one_panel(sheet: Sheet, role: Role, legend: bool, ax: Axes | None) -> Axes:
    ax = axes_or_new(ax, (3.6 + LEFT * ("left" in sheet.edges), 3.4 + _margin(sheet, role, legend, 3)))
    side = min(inches_of(ax))
    key = _draw(sheet, role, ax, side)
    if legend:
        sheet.draw_key(ax, sheet.key(*key), (side, side), BELOW * ("bottom" in sheet.edges))
    return ax


def _draw(sheet: Sheet, role: Role, ax: Axes, inches: float) -> tuple[KeyEntry, ...]:
    view, basis, picture = sheet.view, sheet.cut.basis, sheet.picture(role, inches)
    result, known = view.result, view.result.values[(view.result.path == basis).all(axis=(1, 2))]
    if picture.title == "Slice" and (len(known) or result.index.hints.live) and not result.details.spot:
        value = float(known[-1] if len(known) else result.index(basis))
        picture = replace(picture, title=f"Slice, index {value:.{2 if abs(value) >= 0.1 else 3}f}")
    partial = not view.scene.whole_slices or (result.sample.details.uniform is not None and not len(known))
    if partial and view.panes[role].rows == "slice" and np.any(sheet.cut.inside):
        picture = replace(picture, notes=(*picture.notes, "a sample of the slice"))
    paint(ax, picture, sheet.colors, (inches, inches))
    ax.set_aspect("equal")
    if role == "slice" and (condition := view.condition(basis, view.index)):
        lines = textwrap.wrap(shortened(condition, 160), int(19 * inches))
        look: dict[str, Any] = {
            "size": "x-small",
            "ha": "center",
            "va": "bottom",
            "parse_math": False,
            "usetex": False,
        }
        ax.annotate("\n".join(lines), (0.5, 1), (0, 3), "axes fraction", "offset points", **look)
        ax.set_title(picture.title, pad=6 + 8.5 * len(lines))
    return picture.key
