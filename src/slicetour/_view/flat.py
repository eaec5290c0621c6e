"""A picture in pixels, as the four kinds of mark that a static back end must paint, and the rulers of its edges."""

from collections.abc import Iterator
from dataclasses import replace
from functools import singledispatch
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._palette import THEMES, Theme, rgb
from .._result.spot import cross_section
from .._types import Floats
from .axes import Ruler, rulers
from .fitting import shorten_all
from .marks import DRAWING, Axes, Dots, Haze, Line, Outline, Picture, Raster, Text

Flat: TypeAlias = Dots | Raster | Line | Text | Ruler
_HAZE_CELLS, _LONGEST_NAME = 100, DRAWING["rulers"]["longestName"]
_CIRCLE = np.column_stack([np.cos(np.linspace(0, 2 * np.pi, 181)), np.sin(np.linspace(0, 2 * np.pi, 181))])


class Lens(NamedTuple):
    picture: Picture
    size: Floats  # the width and height, in pixels
    theme: Theme

    @property
    def scale(self) -> Floats:
        scale: Floats = self.size / 2 / self.picture.halves * [1, -1]
        return scale

    def on_plane(self, places: Floats) -> Floats:
        pixels: Floats = self.size / 2 + (places - self.picture.middle) * self.scale
        return pixels

    def __call__(self, points: Floats) -> Floats:
        return self.on_plane(points @ self.picture.basis)

    def back(self, pixels: Floats) -> Floats:
        places: Floats = self.picture.middle + (pixels - self.size / 2) / self.scale
        return places

    def flattened(self) -> list[Flat]:
        return [part for mark in self.picture.marks for part in _flatten(mark, self)]


@singledispatch
def _flatten(mark: Any, lens: Lens) -> Iterator[Flat]:
    """Dots and lines are only projected."""
    yield replace(mark, points=lens(mark.points))


@_flatten.register
def _(mark: Text, lens: Lens) -> Iterator[Flat]:
    place = lens(mark.point)
    if np.all((place >= 0) & (place <= lens.size)):
        yield replace(mark, point=place)


@_flatten.register
def _(mark: Raster, lens: Lens) -> Iterator[Flat]:
    yield Raster(mark.pixels, lens.on_plane(mark.middle), mark.halves * np.abs(lens.scale))


@_flatten.register
def _(mark: Haze, lens: Lens) -> Iterator[Flat]:
    look, cells = DRAWING["haze"], lens(mark.points) / lens.size * _HAZE_CELLS
    seen = np.all((cells >= 0) & (cells < _HAZE_CELLS), axis=1)
    at, weights = cells[seen].astype(np.intp) @ np.array([1, _HAZE_CELLS], dtype=np.intp), mark.weights
    counts = np.bincount(at, None if weights is None else weights[seen], _HAZE_CELLS**2)
    blur = np.exp(-0.5 * (np.subtract.outer(range(_HAZE_CELLS), range(_HAZE_CELLS)) / 1.6) ** 2)
    blur /= blur.sum(axis=1, keepdims=True)
    typical = max(mark.typical * lens.size.prod() / _HAZE_CELLS**2, look["leastTypical"])
    density = blur @ counts.reshape(_HAZE_CELLS, -1) @ blur.T / typical
    color = np.broadcast_to(rgb(THEMES[lens.theme]["haze"]) / 255, (*density.shape, 3))
    yield Raster(
        np.dstack([color, -np.expm1(-look["gain"] * density ** look["power"])]), *[lens.size / 2] * 2
    )


@_flatten.register
def _(mark: Outline, lens: Lens) -> Iterator[Flat]:
    basis, anchor, h = lens.picture.basis, lens.picture.anchor, lens.picture.h if mark.sliced else np.inf
    aways = mark.centers - anchor - (mark.centers - anchor) @ basis @ basis.T
    depths = np.maximum(np.linalg.norm(aways, axis=1), 1e-300)
    missed = np.linalg.norm(mark.matrices @ aways[..., None], axis=(1, 2)) * np.maximum(1 - h / depths, 0) > 1
    drawn = np.flatnonzero(~missed | missed.all())
    middles = mark.centers[drawn] @ basis
    variances, turns = np.linalg.eigh([cross_section(matrix, basis, h) for matrix in mark.matrices[drawn]])
    shapes = turns * np.sqrt(np.maximum(variances, 1e-100))[:, None]
    for k, ring in enumerate(middles[:, None] + _CIRCLE @ shapes.swapaxes(1, 2)):
        outline = lens.on_plane(ring)
        if mark.covers_rest:
            corners = lens.size * np.array([[-1, -1], [-1, 2], [2, 2], [2, -1], [-1, -1]])
            (a, b), (c, d) = outline[[0, 45]] - outline.mean(axis=0)
            yield Line(np.vstack([corners, outline[:: 1 if a * d > b * c else -1]]), mark.color, 0, fill=1)
            continue
        if mark.fill:
            yield Line(outline, mark.color, 0, fill=mark.fill)
        offsets = np.linalg.solve(shapes, (ring - middles[:, None]).swapaxes(1, 2))
        is_outer = np.all(np.delete(np.square(offsets).sum(axis=1), k, axis=0) > 1, axis=0)
        for start, end in np.flatnonzero(np.diff(is_outer, prepend=False, append=False)).reshape(-1, 2):
            yield Line(
                outline[start : end + 1], mark.color, mark.width, mark.opacity, dashed=bool(missed.all())
            )


@_flatten.register
def _(mark: Axes, lens: Lens) -> Iterator[Flat]:
    found, gap = rulers(mark, lens.picture, lens.size), DRAWING["rulers"]["gap"] * lens.size.min()
    for ruler, name in zip(
        found, shorten_all([each.name for each in found], _LONGEST_NAME, len), strict=True
    ):
        if ruler.side == "left" and ruler.named:  # the margin has no room for words
            yield from (Text(at + np.array([6 + 3 * len(text), 0]), text) for at, text in ruler.ticks)
            yield ruler._replace(ticks=[])
            continue
        if ruler.side != "across":
            yield ruler
            continue
        along = (ruler.end - ruler.start) / np.hypot(*(ruler.end - ruler.start))
        nearest = ruler.start + along * ((lens.size / 2 - ruler.start) @ along)
        clear = along * np.sqrt(max(gap**2 - np.sum((nearest - lens.size / 2) ** 2), 0))
        sideways = np.array([-along[1], along[0]]) * (1 if along[0] > 0 else -1)
        strokes = [(ruler.start, nearest - clear), (nearest + clear, ruler.end)]
        strokes += [(at - 3 * sideways, at + 3 * sideways) for at, _ in ruler.ticks]
        yield from (Line(np.array(stroke), "ink", 0.8, 0.55) for stroke in strokes)
        yield from (Text(at + sideways * [7 + 2.5 * len(text), 10], text) for at, text in ruler.ticks)
        yield Text(ruler.label, name)
