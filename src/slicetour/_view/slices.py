"""A view on one plane, as marks. js/draw/painter.js follows the same `Pane`, with loops that keep up with motion."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from .._index.base import in_slice
from .._index.regions import OUTSIDE, Pictures
from .._palette import RAMP_STEPS, THEMES, Theme, rgb
from .._result.scene import Scene
from .._types import Floats, Images, Ints, Mask
from .finding import ExpectedRows
from .marks import DRAWING, Dots, Haze, KeyEntry, Mark, Picture, Raster
from .model import contour_labels, placement_key, row_flags
from .pane import Pane, Role
from .shading import shade
from .view import DROPPED, View

# More rows than this make no finer a haze, and no denser a projection.
_BACKGROUND_ROWS = 100_000


@dataclass(frozen=True, eq=False)
class Cut:
    """A plane, its slice and its frame."""

    basis: Floats
    anchor: Floats
    h: float
    middle: Floats
    half: float
    inside: Mask  # for each row of the scene
    paint: Pictures | None = None  # the model's, if it can give this plane


@dataclass(frozen=True, eq=False)
class Look:
    """What the user has chosen."""

    side: float  # in pixels
    colors: Floats  # for each code, from 0 to 1
    theme: Theme = "light"
    radius: float | None = None
    colors_dropped: bool = False  # rows that the index leaves out keep their colours
    hidden: Sequence[int] = ()
    selection: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    overlay: tuple[Scene, Images] | None = None  # with its codes


def dot_style(count: float, area: float) -> tuple[float, float]:
    """A radius and an opacity that let density show, whether the picture holds ten rows or a million."""
    look, room = DRAWING["dot"], area / max(count, 1)
    radius = float(np.clip(look["scale"] * room ** look["power"], look["smallest"], look["largest"]))
    opacity = float(np.clip(room / (np.pi * radius**2), look["faintest"], 1))
    return radius, 1 if opacity > look["darkest"] else opacity


def with_copies(dots: Dots, basis: Floats) -> Dots:
    """The last of the rows on one point takes the ink of them all."""
    keys, look = dots.points @ basis @ np.array([1, np.pi]), DRAWING["copies"]
    if np.count_nonzero(np.diff(np.sort(keys)) == 0) < look["fewest"]:
        return dots
    _, lasts, which = np.unique(keys[::-1], return_index=True, return_inverse=True)
    totals = dots.opacity * np.bincount(which, None if dots.ink is None else dots.ink[::-1])
    # On a model's paint, a dot with a rim must stay large enough to show its class.
    typical, ink = 1 if dots.rim else max(totals.max() / look["mostInk"], 1), np.zeros(len(keys))
    ink[len(keys) - 1 - lasts] = np.maximum(totals / typical, np.minimum(totals, look["leastInk"]))
    # Fewer dots have more room each.
    roomy = look["shrunk"] * min(
        dots.radius * (len(keys) / len(lasts)) ** DRAWING["dot"]["power"], DRAWING["dot"]["largest"]
    )
    return replace(dots, ink=ink, opacity=1, radius=dots.radius if typical == 1 else roomy)


def resting_cut(view: View, basis: Floats, paint: Pictures | None = None) -> Cut:
    """With the result's own anchor and thickness."""
    (middle, half), index = view.frame(basis), view.index
    half *= 1 if view.panes["slice"].rows == "all" else 1.03
    return Cut(basis, index.anchor, index.h, middle, half, index.in_slice(view.scene.points, basis), paint)


def picture_of(view: View, role: Role, cut: Cut, look: Look) -> Picture:
    pane, scene, regions = view.panes[role], view.scene, view.regions
    codes = view.coloring.codes(scene.labels, len(scene.rows))
    shown, ink = ~np.isin(codes, look.hidden), scene.ink
    even = np.flatnonzero(shown & scene.sampled)
    even = even[:: 1 + len(even) // (_BACKGROUND_ROWS + 1)]
    rows = {"slice": np.flatnonzero(cut.inside & shown), "all": even, "none": even[:0]}[pane.rows]
    area = 2 * np.pi * (view.spread * look.side / 2 / cut.half) ** 2

    marks: list[Mark] = []
    if pane.ground == "haze":
        rest = even[~cut.inside[even]]
        total = len(even) if ink is None else float(ink[even].sum())
        marks.append(Haze(scene.points[rest], None if ink is None else ink[rest], total / area))
    elif pane.ground == "paint" and regions and cut.paint is not None:
        marks.append(_paint(view, cut, cut.paint, look))

    # Expected rows get the dots that the observed ones have, so that equal densities look equal.
    sized = np.flatnonzero(cut.inside & shown) if pane.expected else rows
    seen = np.abs(scene.points[sized] @ cut.basis - cut.middle).max(axis=1, initial=0) <= cut.half
    radius, opacity = dot_style(int(seen.sum()), min(area, look.side**2))
    style = Dots(scene.points[:0], "ink", look.radius or radius, opacity=opacity)
    if pane.expected and view.expected:
        marks.append(_expected(view.expected, pane.expected, cut, style))
    placement = regions.place(cut.basis) if regions and pane.ground == "paint" else None
    if regions and pane.ground == "paint":
        flags = row_flags(regions, scene, placement)
        marks += _on_paint(
            scene, codes, rows, flags, replace(style, rim="paper" if radius > 1.5 else None), cut, look
        )
    else:
        marks += _rows(scene, codes, rows, style, cut, look)
    if pane.rows != "none":
        marks += _selected(scene, codes, rows, shown, style.radius, look)
    if look.overlay and role != "expected":
        marks.append(_overlay(*look.overlay, pane, cut, look))
    marks += [*pane.marks, *(pane.at_home if np.allclose(cut.anchor, view.result.index.anchor) else ())]
    if pane.ground == "paint" and regions and cut.paint is not None:
        marks += contour_labels(regions, cut.paint, cut.basis)

    notes = ["regions not saved for this plane"] * (pane.ground == "paint" and cut.paint is None)
    notes += ["no rows in the slice"] * (pane.ground == "haze" and not cut.inside.any())
    notes += [f"{len(even):,} of {scene.total:,} rows"] * (role == "projection" and scene.thinned)
    if not view.result.details.framing and pane.rows != "none" and not seen.all():
        notes.append(f"{(~seen).sum():,} beyond the frame")
    title = f"{pane.title}, {placement.caption}" if placement and not view.caption else pane.title
    key = (
        *(each for each in pane.key if each is not DROPPED or not look.colors_dropped),
        *placement_key(placement),
    )
    return Picture(
        tuple(marks), cut.basis, cut.anchor, cut.h, cut.middle, np.full(2, cut.half), title, tuple(notes), key
    )


def with_all_rows(view: View, plot: Picture, side: float, *, marked: bool, tinted: bool) -> Picture:
    """A plain plot, with the rows under its marks. If it is not `marked`, only its axes remain of those.

    If it is `tinted`, a grain's rows have a colour of their own.
    """
    scene, spot = view.scene, view.result.details.spot
    rows, codes = np.flatnonzero(scene.sampled), view.coloring.codes(scene.labels, len(scene.rows))
    radius, opacity = dot_style(len(rows), side**2 / 3)
    is_own = np.isin(scene.rows[rows], spot.rows) if tinted and spot else np.zeros(len(rows), dtype=bool)
    own, others = rows[is_own], rows[~is_own]
    dots = [
        with_copies(
            Dots(
                scene.points[part],
                color,
                min(radius, 2),
                "disc",
                min(opacity, 0.6),
                None if scene.ink is None else scene.ink[part],
            ),
            plot.basis,
        )
        for part, color in ((others, codes[others]), (own, "denser"))
    ]
    return replace(plot, marks=(*dots, *(plot.marks if marked else [view.axes])))


def _paint(view: View, cut: Cut, paint: Pictures, look: Look) -> Raster:
    regions = view.regions
    assert regions is not None
    if look.hidden and view.coloring.ends is None:
        paint = paint.copy()
        paint["classes"][np.isin(paint["classes"], look.hidden)] = OUTSIDE
    pixels = shade(
        paint, regions.presentation, look.colors[:RAMP_STEPS], rgb(THEMES[look.theme]["ink"])[0] / 255
    )
    (frame,) = regions.frames(cut.basis[None])
    return Raster(pixels.clip(0, 1), frame[:2], frame[[2, 2]])


def _rows(scene: Scene, codes: Images, rows: Ints, style: Dots, cut: Cut, look: Look) -> Iterator[Dots]:
    ink, dropped = scene.ink, scene.dropped[rows] & (not look.colors_dropped)
    if dropped.any():  # grey rings, since a paler shade of one class's colour is often another's
        own, faint = None if ink is None else ink[rows[dropped]], 0.6 * style.opacity
        yield replace(
            style, points=scene.points[rows[dropped]], color="muted", shape="ring", opacity=faint, ink=own
        )
    kept = rows[~dropped]
    dots = replace(
        style, points=scene.points[kept], color=codes[kept], ink=None if ink is None else ink[kept]
    )
    yield with_copies(dots, cut.basis)


def _on_paint(
    scene: Scene, codes: Images, rows: Ints, flags: tuple[Mask, Mask, Mask], style: Dots, cut: Cut, look: Look
) -> Iterator[Dots]:
    left_out, misplaced, mistaken = (rows[flag[rows]] for flag in flags)
    if len(left_out):
        yield Dots(scene.points[left_out], codes[left_out], 0.55 * style.radius, opacity=0.35)
    yield from _rows(scene, codes, rows[~flags[0][rows]], style, cut, look)
    if len(misplaced):
        yield Dots(scene.points[misplaced], "ink", style.radius + 1.8, "ring", 0.85)
    if len(mistaken):
        yield Dots(scene.points[mistaken], "ink", style.radius + 1.6, "cross", 0.7)


def _selected(
    scene: Scene, codes: Images, rows: Ints, shown: Mask, radius: float, look: Look
) -> Iterator[Dots]:
    if len(look.selection):
        chosen = np.flatnonzero(np.isin(scene.rows, look.selection) & shown)
        among = np.isin(chosen, rows)
        yield Dots(scene.points[chosen[~among]], "muted", 1.2)
        yield Dots(scene.points[chosen[among]], codes[chosen[among]], radius, rim="ink")


def _expected(expected: ExpectedRows, entry: KeyEntry, cut: Cut, style: Dots) -> Dots:
    points = expected.points[in_slice(expected.points.T, cut.basis, cut.anchor, cut.h)]
    ink, shape = np.full(len(points), expected.weight), "ring" if entry.shape == "ring" else style.shape
    return with_copies(replace(style, points=points, color=str(entry.color), shape=shape, ink=ink), cut.basis)


def _overlay(scene: Scene, codes: Images, pane: Pane, cut: Cut, look: Look) -> Dots:
    near = in_slice(scene.points.T, cut.basis, cut.anchor, cut.h) | (pane.rows == "all")
    near &= ~np.isin(codes, look.hidden)
    return Dots(scene.points[near], codes[near], 3, "diamond", rim="ink")
