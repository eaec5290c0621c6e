"""The slice or the projection on one plane, drawn to look as it does in the widget."""

import numpy as np
from PIL import Image, ImageFilter

from ..._palette import THEMES, rgb
from ..._types import Floats, Images, Ints, Mask
from ..codec import unpack_rows
from .bins import draw_bins
from .dots import draw_dots
from .pen import Pen
from .snapshot import DRAWING, Moment, Snapshot

_MOVING_PIXELS, _HAZE_CELLS = 128, 100
# More rows than this make no finer a haze, and no denser a projection.
_BACKGROUND_ROWS = 100_000


class Picture:
    """`side` is in points, and `point` is so many pixels."""

    def __init__(self, snapshot: Snapshot, side: float, point: float) -> None:
        state, scene = snapshot.state, snapshot.builder.scene
        self._snapshot, self._state, self._builder, self._scene = snapshot, state, snapshot.builder, scene
        self._point, self._pixels = point, round(side * point)
        self._scale = state["zoom"] * 0.48 * self._pixels / state["_about"]["extent"]
        self._roles = {role: rgb(color)[0] for role, color in THEMES[snapshot.theme].items()}
        self._colors: Images = state["_legend"]["colors"][snapshot.theme]
        self._hidden = [
            item["code"] for item in state["_legend"]["classes"] if item["name"] in state["hidden"]
        ]
        self._shown = ~np.isin(state["_cloud"]["codes"], self._hidden)
        self._selected = np.flatnonzero(np.isin(scene.rows, unpack_rows(state["selection"])) & self._shown)
        uniform = state["_cloud"]["uniform"]
        self._background = np.random.default_rng(0).choice(
            uniform, min(uniform, _BACKGROUND_ROWS), replace=False
        )

    def inside(self, moment: Moment) -> Mask:
        rest, scene = self._state["_rest"], self._scene
        if moment.readings is rest["readings"] and rest["mask"] is not None:
            return np.unpackbits(rest["mask"], count=len(scene.rows), bitorder="little").view(bool)
        return self._builder.index.in_slice(scene.points, moment.basis)

    def draw(self, moment: Moment, inside: Mask, *, every_row: bool) -> Image.Image:
        about, background = self._state["_about"], self._background[self._shown[self._background]]
        if every_row:
            image, rows = self._blank("paper"), background
        else:
            image = (
                self._regions(moment)
                if about["paints"]
                else self._haze(moment, background[~inside[background]])
            )
            # Of a thinned table, the rows beyond the even sample would show as bands between key frames.
            drawn = inside & self._shown & (self._scene.sampled | moment.resting)
            rows = np.flatnonzero(drawn & (not about["probed"]))
        canvas = np.array(image)
        self._draw_rows(canvas, moment, rows)
        self._draw_overlay(canvas, moment, every_row)
        image = Image.fromarray(canvas)
        self._draw_guides(Pen(image, self._snapshot.theme, self._point), moment, every_row)
        return image

    def _places(self, points: Floats, moment: Moment) -> Floats:
        return self._on_canvas(points @ moment.basis, moment)

    def _on_canvas(self, flat: Floats, moment: Moment) -> Floats:
        middle = self._state["_about"]["middle"] @ moment.basis + self._state["pan"]
        places: Floats = self._pixels / 2 + (flat - middle) * [self._scale, -self._scale]
        return places

    def _blank(self, role: str) -> Image.Image:
        return Image.new("RGB", (self._pixels, self._pixels), THEMES[self._snapshot.theme][role])

    @property
    def _area(self) -> float:
        """That the rows spread over, in pixels."""
        return float(2 * np.pi * (self._state["_about"]["spread"] * self._scale) ** 2)

    def _haze(self, moment: Moment, rows: Ints) -> Image.Image:
        look, ink, cell = DRAWING["haze"], self._state["_cloud"]["ink"], self._pixels / _HAZE_CELLS
        cells = self._places(self._scene.points[rows], moment) / cell
        within = ((cells >= 0) & (cells < _HAZE_CELLS)).all(axis=1)
        at = cells[within].astype(np.intp) @ [1, _HAZE_CELLS]
        counts = np.bincount(at, None if ink is None else ink[rows[within]], _HAZE_CELLS**2)
        total = len(self._background) if ink is None else ink[self._background].sum()
        density = counts.reshape(_HAZE_CELLS, -1) / max(total * cell**2 / self._area, look["leastTypical"])
        shades = 255 * (1 - np.exp(-look["gain"] * density ** look["power"]))
        smooth = Image.fromarray(shades.astype(np.uint8)).filter(ImageFilter.GaussianBlur(2))
        image = smooth.resize((self._pixels, self._pixels), Image.Resampling.BILINEAR)
        image.putpalette(
            np.linspace(self._roles["paper"], self._roles["haze"], 256).round().astype(np.uint8).tobytes()
        )
        return image.convert("RGB")

    def tints(self) -> Images:
        paper = self._roles["paper"].astype(float)
        tints: Images = (
            paper + (self._colors - paper) * DRAWING["regionTint"][self._snapshot.theme] / 256
        ).astype(np.uint8)
        return tints

    def _regions(self, moment: Moment) -> Image.Image:
        regions, radius = self._builder.index.regions, self._state["_about"]["radius"]
        assert regions is not None
        if moment.resting and (known := moment.readings["regions"]):
            classes = known["classes"][int(moment.at)]
        else:
            classes = regions.paint(moment.basis[None], _MOVING_PIXELS, quick=True)[0]["classes"]
        tints = np.vstack([self.tints(), self._roles["paper"]])
        tints[self._hidden] = self._roles["paper"]
        painted = Image.fromarray(tints[classes])
        corner = self._on_canvas(np.array([-radius, radius]), moment)
        view = np.ravel([-corner, self._pixels - corner]) * painted.width / (2 * radius * self._scale)
        paper = THEMES[self._snapshot.theme]["paper"]
        size = self._pixels, self._pixels
        return painted.transform(
            size, Image.Transform.EXTENT, view.tolist(), Image.Resampling.BILINEAR, fillcolor=paper
        )

    def _draw_rows(self, canvas: Images, moment: Moment, rows: Ints) -> None:
        cloud, look, point, roles = self._state["_cloud"], DRAWING["dot"], self._point, self._roles
        ink = cloud["ink"]
        room = self._area / point**2 / max(len(rows) if ink is None else ink[rows].sum(), 1)
        radius = point * float(
            np.clip(look["scale"] * room ** look["power"], look["smallest"], look["largest"])
        )

        def places(part: Ints) -> Floats:
            return self._places(self._scene.points[part], moment)

        def inks(part: Ints) -> Floats | None:
            return None if ink is None else ink[part]

        dropped, kept = rows[self._scene.dropped[rows]], rows[~self._scene.dropped[rows]]
        ring = (0.6 * roles["muted"] + 0.4 * roles["paper"]).astype(np.uint8)
        draw_dots(canvas, places(dropped), ring, radius, ink=inks(dropped), shape="ring", stroke=0.8 * point)
        draw_dots(canvas, places(kept), self._colors[cloud["codes"][kept]], radius, ink=inks(kept))
        among = np.isin(self._selected, rows)
        draw_dots(canvas, places(self._selected[~among]), roles["muted"], 1.2 * point)
        chosen = self._selected[among]
        draw_dots(canvas, places(chosen), roles["ink"], radius + point)
        draw_dots(canvas, places(chosen), self._colors[cloud["codes"][chosen]], radius)

    def _draw_overlay(self, canvas: Images, moment: Moment, every_row: bool) -> None:
        if (overlay := self._state["_overlay"]) is None:
            return
        points, codes = overlay["points"].T.astype(np.float64), overlay["codes"]
        near = (self._builder.index.in_slice(points, moment.basis) | every_row) & ~np.isin(
            codes, self._hidden
        )
        marks = self._places(points[near], moment)
        draw_dots(canvas, marks, self._roles["ink"], 4.2 * self._point, shape="diamond")
        draw_dots(canvas, marks, self._colors[codes[near]], 3 * self._point, shape="diamond")

    def _draw_guides(self, pen: Pen, moment: Moment, every_row: bool) -> None:
        index, scale = self._builder.index, self._scale / self._point
        centre = self._places(index.center, moment) / self._point
        pen.ring(centre, index.radius * scale, "muted", opacity=0.3)
        if self._state["show_bins"] and not every_row:
            draw_bins(pen, moment, self._state["shares"], centre, scale, opacity=0.32)
