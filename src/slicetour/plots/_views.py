"""The rows on a plane: the slice, the projection, and both beside the axis guide."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from .._checks import positive
from .._data.table import spaced_rows
from .._data.weights import resampled
from .._index.base import Index
from .._index.regions import Pictures
from .._palette import THEMES
from .._result.pursuit import Pursuit
from .._result.scene import Scene, scene_of
from .._types import Floats, Ints, Mask
from ._arguments import read_result
from ._canvas import axes_or_new, show_square, square_panels
from ._colors import GREY, Coloring, Colors, color_scene, draw_key
from ._guide import guide
from ._regions import draw_model, marks_on, paint_regions, regions_on

_MOST_ROWS = 100_000
# More dots than this go into a vector file as a picture, which keeps the file small.
_MOST_VECTOR_DOTS = 5_000
# A weighted dot is fainter than the typical one, or up to this many times its area.
_MOST_INK = 9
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
    view = _View.of(result, basis, colors, size, regions=True)
    sides = (1, _MODEL_GUIDE_SIDE) if view.shows_all_rows else (1, 1, _GUIDE_SIDE)
    across = sum(sides) + 0.05 * (len(sides) - 1)
    ax = axes_or_new(ax, (7.6, 7.5 / across + view.margin(legend, columns=4)))
    *panels, axes = square_panels(ax, sides)
    inches = min(_width(ax), across * _height(ax))
    for panel, draw in zip(panels, (view.draw_slice, view.draw_projection), strict=False):
        draw(panel, inches / across)
    guide(result, view.basis, ax=axes)
    if legend:
        draw_key(ax, view.coloring, inches)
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
    view = _View.of(result, basis, colors, size, regions=True)
    return _one_panel(view, view.draw_slice, legend, ax)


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
    view = _View.of(result, basis, colors, size, regions=False)
    return _one_panel(view, view.draw_projection, legend, ax)


def _one_panel(view: "_View", draw: Callable[[Axes, float], None], legend: bool, ax: Axes | None) -> Axes:
    ax = axes_or_new(ax, (3.6, 3.4 + view.margin(legend, columns=2)))
    draw(ax, min(_width(ax), _height(ax)))
    if legend:
        draw_key(ax, view.coloring, _width(ax))
    return ax


def _width(ax: Axes) -> float:
    return float(ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi)


def _height(ax: Axes) -> float:
    return float(ax.get_position(original=True).height * ax.figure.bbox.height / ax.figure.dpi)


@dataclass(frozen=True)
class _View:
    result: Pursuit
    basis: Floats
    scene: Scene
    flat: Floats
    coloring: Coloring
    regions: Pictures | None
    size: float | None

    @classmethod
    def of(
        cls, result: Pursuit, basis: ArrayLike | None, colors: Colors, size: float | None, *, regions: bool
    ) -> "_View":
        result, plane = read_result(result, basis)
        size = None if size is None else positive("size", size)
        drawn, model = scene_of(result, plane[None], _MOST_ROWS), result.index.regions
        # Before the colours: painting can meet a class that the search did not.
        image = regions_on(result.index, plane) if regions else None
        coloring = color_scene(drawn, model, colors)
        coloring = replace(coloring, marks=marks_on(model, plane)) if model and regions else coloring
        return cls(result, plane, drawn, drawn.points @ plane, coloring, image, size)

    @property
    def shows_all_rows(self) -> bool:
        model = self.result.index.regions
        return model is not None and model.presentation.drawn is not None

    def margin(self, legend: bool, columns: int) -> float:
        """The inches that the title and the key need, at most."""
        rows = (
            3
            if self.coloring.scale
            else -(-(min(len(self.coloring.entries), 20) + len(self.coloring.marks)) // columns)
        )
        return 0.45 + (0.1 + 0.18 * rows if legend and rows else 0)

    def draw_slice(self, ax: Axes, inches: float) -> None:
        index, scene = self.result.index, self.scene
        inside, notes = index.in_slice(scene.points, self.basis), []
        if index.regions and self.shows_all_rows:
            draw_model(
                ax, self.result, index.regions, self.basis, self.regions, self.coloring, self.size, inches
            )
            return
        if self.regions is None or index.regions is None:
            self._haze(ax, scene.sampled & ~inside, inches)
            notes += [] if inside.any() else ["no rows in the slice"]
            notes += [] if index.regions is None else ["regions not saved for this plane"]
        else:
            paint_regions(ax, index.regions, self.basis, self.regions, self.coloring)
            # Within bounds the rows are only probes of the model, and the regions say it better.
            inside &= self.result.sample.details.scale != "bounds"
        partial = not scene.whole_slices or (
            self.result.sample.details.uniform is not None and not self._is_on_path().any()
        )
        self._dots(ax, inside, inches, cover=0.3, alpha=1)
        self._frame(ax, inside, notes + ["a sample of the slice"] * (partial and bool(inside.any())))
        value = self._value()
        if index.regions and index.regions.presentation.kind == "credible":
            ax.set_title(f"Slice of the {index.regions.classes[0]}")
            return
        ax.set_title("Slice" if value is None else f"Slice, index {value:.{2 if abs(value) >= 0.1 else 3}f}")

    def draw_projection(self, ax: Axes, inches: float) -> None:
        scene = self.scene
        self._dots(ax, scene.sampled, inches, cover=0.9, alpha=0.7)
        thinned = [f"{scene.sampled.sum():,} of {scene.total:,} rows"] if scene.thinned else []
        self._frame(ax, scene.sampled, thinned)
        ax.set_title("Projection")

    def _is_on_path(self) -> Mask:
        same: Mask = (self.result.path == self.basis).all(axis=(1, 2))
        return same

    def _value(self) -> float | None:
        known = self.result.values[self._is_on_path()]
        if len(known):
            return float(known[-1])
        return float(self.result.index(self.basis)) if self.result.index.hints.live else None

    def _dots(self, ax: Axes, shown: Mask, inches: float, *, cover: float, alpha: float) -> None:
        # Shuffled, so that a table sorted by class does not bury its first classes.
        rows = np.random.default_rng(0).permutation(np.flatnonzero(shown))
        colors, areas = self.coloring.rows[rows] * [1, 1, 1, alpha], 1.0
        if (ink := self.scene.ink) is not None:
            colors[:, 3], areas = colors[:, 3] * np.minimum(ink[rows], 1), np.clip(ink[rows], 1, _MOST_INK)
        ax.scatter(
            self.flat[rows, 0],
            self.flat[rows, 1],
            s=areas * (self.size or _diameter(len(rows), inches, cover)) ** 2,
            c=colors,
            linewidths=0,
            rasterized=len(rows) > _MOST_VECTOR_DOTS,
            zorder=2,
        )

    def _evenly(self, shown: Mask) -> Ints:
        """Some of these rows, with repeats, that are spread as the weighted ones are."""
        rows, weights = np.flatnonzero(shown), self.scene.row_weights
        if weights is None or not weights[rows].any():
            return rows
        drawn = rows[resampled(weights[rows])]
        return drawn[spaced_rows(len(drawn), len(rows))]

    def _haze(self, ax: Axes, shown: Mask, inches: float) -> None:
        rows = self._evenly(shown)
        ax.plot(
            self.flat[rows, 0],
            self.flat[rows, 1],
            linestyle="",
            marker="o",
            markersize=_diameter(int(shown.sum()), inches, cover=1.5),
            markeredgewidth=0,
            color=THEMES["light" if sum(to_rgb(ax.get_facecolor())) > 1.5 else "dark"]["haze"],
            alpha=0.35 if shown.sum() > _MOST_VECTOR_DOTS else 0.9,
            rasterized=True,
            zorder=1,
        )

    def _frame(self, ax: Axes, shown: Mask, notes: list[str]) -> None:
        index, sample, framing = self.result.index, self.result.sample, self.result.details.framing
        middle = (framing.middle if framing else index.center) @ self.basis
        offsets = np.abs(self.flat - middle).max(axis=1)
        reach = framing.extent if framing else _reach(offsets[self._evenly(self.scene.sampled)], index)
        if index.regions and index.regions.presentation.kind != "target":
            *middle, reach = index.regions.frames(self.basis[None])[0]
            offsets = np.abs(self.flat - middle).max(axis=1)
        show_square(ax, tuple(middle), reach)
        ax.spines[:].set(color=GREY, linewidth=0.6)
        if index.regions is None and sample.radius < reach and sample.in_ball.mean() < 0.999:
            ball = Circle((0, 0), sample.radius, fill=False, color=GREY, linewidth=0.7, linestyle="--")
            ax.add_patch(ball).set_zorder(3)
        if not framing and (beyond := int(np.sum(shown & (offsets > reach)))):
            notes = [*notes, f"{beyond:,} beyond the frame"]
        if notes:
            ax.text(
                0.02, 0.02, "\n".join(notes), transform=ax.transAxes, size="x-small", va="bottom", zorder=4
            )


def _reach(offsets: Floats, index: Index) -> float:
    """Half the frame's width: the ball, and the rows beyond it unless they are a few wild ones."""
    body, farthest = np.quantile(offsets, [0.999, 1]) if len(offsets) else (index.radius, index.radius)
    rows = float(min(farthest, 1.2 * body))
    # In many dimensions a projection leaves most of the ball empty.
    if index.regions is None and 0 < rows < 0.75 * index.radius:
        return 1.05 * rows
    return 1.05 * float(np.clip(rows, index.radius, 1.5 * index.radius))


def _diameter(dots: int, inches: float, cover: float) -> float:
    """In points, so that the dots would cover about this share of a disc as wide as the panel."""
    return float(np.clip(72 * inches * np.sqrt(cover / max(dots, 1)), 0.5, 1.4 * inches))
