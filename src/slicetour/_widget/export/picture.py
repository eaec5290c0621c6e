"""One pane of a picture, drawn to look as it does in the widget."""

from typing import Literal

import numpy as np
from PIL import Image, ImageFilter

from ..._discover.window import Window
from ..._types import Floats, Images, Ints, Mask
from ..codec import unpack_rows
from ..payloads import Cloud
from . import model
from .bins import draw_bins
from .camera import Camera
from .dots import draw_dots
from .finding import faded, known_radius
from .pen import Pen
from .snapshot import DRAWING, Moment, Snapshot

Pane = Literal["slice", "projection", "expected"]
_HAZE_CELLS = 100
# More rows than this make no finer a haze, and no denser a projection.
_BACKGROUND_ROWS = 100_000


class Picture:
    """`side` is in points, and `point` is so many pixels."""

    def __init__(self, snapshot: Snapshot, side: float, point: float) -> None:
        state, scene = snapshot.state, snapshot.builder.scene
        self._snapshot, self._state, self._scene = snapshot, state, scene
        self._cloud: Cloud = state["_cloud"]
        self._index, self._point, self._side = snapshot.builder.index, point, round(side * point)
        self._shown = ~np.isin(self._cloud["codes"], snapshot.hidden_codes)
        self._selected = np.flatnonzero(np.isin(scene.rows, unpack_rows(state["selection"])) & self._shown)
        uniform = self._cloud["uniform"]
        self._background = np.random.default_rng(0).choice(
            uniform, min(uniform, _BACKGROUND_ROWS), replace=False
        )

    def inside(self, moment: Moment) -> Mask:
        rest = self._state["_rest"]
        if moment.readings is rest["readings"] and rest["mask"] is not None:
            return np.unpackbits(rest["mask"], count=len(self._scene.rows), bitorder="little").view(bool)
        return self._index.in_slice(self._scene.points, moment.basis)

    def draw(self, moment: Moment, inside: Mask, pane: Pane) -> Image.Image:
        snapshot, regions = self._snapshot, self._snapshot.regions
        camera = Camera.of(snapshot, moment, self._side, self._point)
        background = self._background[self._shown[self._background]]
        if regions and pane == "slice":
            image = model.paint_regions(snapshot, regions, moment, camera)
        elif pane == "slice" and snapshot.view != "expected":
            image = self._haze(camera, background[~inside[background]])
        else:
            image = Image.new("RGB", (self._side, self._side), tuple(snapshot.role("paper").tolist()))
        canvas = np.array(image)
        # Of a thinned table, the rows beyond the even sample would show as bands between key frames.
        sliced = inside & self._shown & (self._scene.sampled | moment.resting)
        if regions and regions.presentation.drawn is not None:
            self._draw_marked_rows(canvas, camera, model.row_marks(snapshot, regions, moment.basis))
        elif pane == "projection" or not self._state["_about"]["probed"]:
            rows = background if pane == "projection" else np.flatnonzero(sliced)
            radius = self._radius(camera, rows)
            self._draw_expected(canvas, camera, pane, radius)
            if pane != "expected":
                self._draw_rows(canvas, camera, rows, radius, pane)
        self._draw_overlay(canvas, camera, pane)
        image = Image.fromarray(canvas)
        self._draw_guides(Pen(image, snapshot.theme, self._point), moment, camera, pane)
        return image

    def _area(self, camera: Camera) -> float:
        """That the rows spread over, in pixels."""
        return float(2 * np.pi * (self._state["_about"]["spread"] * camera.scale) ** 2)

    def _haze(self, camera: Camera, rows: Ints) -> Image.Image:
        look, ink, cell = DRAWING["haze"], self._cloud["ink"], self._side / _HAZE_CELLS
        places = camera(self._scene.points[rows])
        seen = camera.sees(places)
        at = (places[seen] / cell).astype(np.intp).clip(max=_HAZE_CELLS - 1) @ [1, _HAZE_CELLS]
        counts = np.bincount(at, None if ink is None else ink[rows[seen]], _HAZE_CELLS**2)
        total = len(self._background) if ink is None else ink[self._background].sum()
        typical = max(total * cell**2 / self._area(camera), look["leastTypical"])
        shades = 255 * (
            1 - np.exp(-look["gain"] * (counts.reshape(_HAZE_CELLS, -1) / typical) ** look["power"])
        )
        smooth = Image.fromarray(shades.astype(np.uint8)).filter(ImageFilter.GaussianBlur(2))
        image = smooth.resize((self._side, self._side), Image.Resampling.BILINEAR)
        palette = np.linspace(self._snapshot.role("paper"), self._snapshot.role("haze"), 256)
        image.putpalette(palette.round().astype(np.uint8).tobytes())
        return image.convert("RGB")

    def _radius(self, camera: Camera, rows: Ints) -> float:
        """Of a dot, in pixels. A finding's picture shows a small part of the rows, so it goes by those."""
        look, ink, area = DRAWING["dot"], self._cloud["ink"], self._area(camera)
        if self._snapshot.finding:
            rows, area = rows[camera.sees(camera(self._scene.points[rows]))], min(area, self._side**2)
        elif (regions := self._snapshot.regions) and regions.presentation.drawn is not None:
            area = self._side**2 / 2  # a model's picture is framed on its rows
        room = area / self._point**2 / max(len(rows) if ink is None else float(ink[rows].sum()), 1)
        return self._point * float(
            np.clip(look["scale"] * room ** look["power"], look["smallest"], look["largest"])
        )

    def _draw_rows(self, canvas: Images, camera: Camera, rows: Ints, radius: float, pane: Pane) -> None:
        role, point, ink = self._snapshot.role, self._point, self._cloud["ink"]
        finding, rimmed = self._snapshot.finding, self._snapshot.regions is not None

        def draw(part: Ints, color: Images | None, size: float, *, ring: bool = False) -> None:
            colors = self._snapshot.colors[self._cloud["codes"][part]] if color is None else color
            points, inks = self._scene.points[part], None if ink is None else ink[part]
            if finding and pane == "slice":
                inks = faded(finding, points, camera.basis, inks)
            places = camera(points)
            draw_dots(
                canvas, places, colors, size, ink=inks, shape="ring" if ring else "disc", stroke=0.8 * point
            )

        dropped = self._scene.dropped[rows]
        if rimmed and radius > 1.5 * point:
            draw(rows, role("paper"), radius + 0.7 * point)
        draw(rows[dropped], (0.6 * role("muted") + 0.4 * role("paper")).astype(np.uint8), radius, ring=True)
        draw(rows[~dropped], None, radius)
        among = np.isin(self._selected, rows)
        draw(self._selected[~among], role("muted"), 1.2 * point)
        draw(self._selected[among], role("ink"), radius + point)
        draw(self._selected[among], None, radius)

    def _draw_marked_rows(self, canvas: Images, camera: Camera, marks: dict[str, Mask]) -> None:
        rows = {name: np.flatnonzero(mask & self._shown) for name, mask in marks.items()}
        places = {name: camera(self._scene.points[part]) for name, part in rows.items()}
        radius, ink = self._radius(camera, rows["drawn"]), self._snapshot.role("ink")
        colors = self._snapshot.colors[self._cloud["codes"][rows["left out"]]]
        draw_dots(canvas, places["left out"], colors, 0.55 * radius, opacity=0.35)
        self._draw_rows(canvas, camera, rows["drawn"], radius, "slice")
        draw_dots(
            canvas, places["misplaced"], ink, radius + 1.8 * self._point, shape="ring", stroke=self._point
        )
        draw_dots(
            canvas, places["model wrong"], ink, radius + 2 * self._point, shape="cross", stroke=self._point
        )

    def _draw_expected(self, canvas: Images, camera: Camera, pane: Pane, radius: float) -> None:
        """The background's rows in the same slice: in a pane of their own, or as rings if they are a second table."""
        snapshot, finding = self._snapshot, self._snapshot.finding
        if not finding or not (
            pane == "expected" or (snapshot.view == "slice" and snapshot.has_second_table)
        ):
            return
        points, ink = _points(finding["expected"]), finding["expected"]["ink"]
        near = self._index.in_slice(points, camera.basis)
        places, inks = (
            camera(points[near]),
            faded(finding, points[near], camera.basis, None if ink is None else ink[near]),
        )
        if pane == "expected":
            draw_dots(canvas, places, snapshot.role("muted"), radius, ink=inks)
        else:
            draw_dots(
                canvas, places, snapshot.role("denser"), radius, ink=inks, shape="ring", stroke=self._point
            )

    def _draw_overlay(self, canvas: Images, camera: Camera, pane: Pane) -> None:
        if (overlay := self._state["_overlay"]) is None or pane == "expected":
            return
        points, codes = _points(overlay), overlay["codes"]
        near = self._index.in_slice(points, camera.basis) | (pane == "projection")
        near &= ~np.isin(codes, self._snapshot.hidden_codes)
        marks = camera(points[near])
        draw_dots(canvas, marks, self._snapshot.role("ink"), 4.2 * self._point, shape="diamond")
        draw_dots(canvas, marks, self._snapshot.colors[codes[near]], 3 * self._point, shape="diamond")

    def _draw_guides(self, pen: Pen, moment: Moment, camera: Camera, pane: Pane) -> None:
        index, finding, regions, point = (
            self._index,
            self._snapshot.finding,
            self._snapshot.regions,
            self._point,
        )
        centre, scale = camera(index.center) / point, camera.scale / point
        if finding and pane == "expected":
            reach = known_radius(finding, index.anchor, moment.basis, index.h) * scale
            pen.cover_beyond(camera(finding["centre"]) / point, reach, "panel")
        if finding:
            shadow = Window(finding["centre"], finding["matrix"]).outline(moment.basis)
            pen.line(camera.flat(shadow) / point, "denser" if finding["kind"] == "grain" else "emptier", 2)
        elif not regions or regions.presentation.kind == "target":
            pen.ring(centre, index.radius * scale, "muted", opacity=0.3)
        elif (arrow := regions.presentation.arrow) is not None:
            model.draw_arrow(pen, camera(index.anchor) / point, camera(arrow) / point)
        if self._state["show_bins"] and pane == "slice":
            draw_bins(pen, moment, self._state["shares"], centre, scale, opacity=0.32)


def _points(cloud: Cloud) -> Floats:
    return cloud["points"].T.astype(np.float64)
