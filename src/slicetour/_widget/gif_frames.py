"""The frames of a GIF, drawn with Pillow to look as the widget does."""

import importlib.util
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFilter, ImageFont

from .._axis_labels import place_labels
from .._geometry import distances
from .._palette import RAMP_STEPS, THEMES, Theme, rgb
from .._types import Floats, Images, Ints, Mask
from . import key_frames
from .codec import Message, unpack_rows
from .payload_builder import PayloadBuilder
from .plane_scores import SHARP_PIXELS
from .shared_palette import SharedPalette, typical_colors

# Pillow does not smooth its lines, so all is drawn this many times too large.
_OVERSIZE = 2
_MOVING_PIXELS, _HAZE_CELLS, _MOST_LABELS = 128, 100, 8


def _font(pixels: float) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own font has no Greek or accents, so take matplotlib's if that is installed."""
    spec = importlib.util.find_spec("matplotlib")
    wide = spec and spec.origin and Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"
    return ImageFont.truetype(wide, pixels) if wide and wide.exists() else ImageFont.load_default(pixels)


class GifFrames:
    def __init__(self, state: Message, builder: PayloadBuilder, size: int) -> None:
        theme: Theme = "dark" if state["theme"] == "dark" else "light"
        self._state, self._builder, self._ink = state, builder, THEMES[theme]
        self._colors: Images = state["_legend"]["colors"][theme]
        self._panes = {"slice": [False], "projection": [True], "both": [False, True]}[state["view"]]
        self._height = _OVERSIZE * size
        self._unit = self._height / 480  # the sizes below are for a picture 480 high
        self._pane, self._side = round(0.9 * self._height), round(0.42 * self._height)
        self._scale = state["zoom"] * 0.48 * self._pane / builder.about["extent"]
        self._font = _font(12 * self._unit)
        self._hidden = [
            item["code"] for item in state["_legend"]["classes"] if item["name"] in state["hidden"]
        ]
        self._shown = ~np.isin(state["_cloud"]["codes"], self._hidden)
        self._selected = np.isin(builder.scene.rows, unpack_rows(state["selection"]))
        self._distances = distances(state["_timeline"]["path"])

    def frames(self, positions: Floats) -> Iterator[Image.Image]:
        first, last = self._frame(positions[0], resting=False), self._frame(positions[-1], resting=True)
        paper, haze = rgb(f"{self._ink['paper']} {self._ink['haze']}")
        codes = [item["code"] for item in self._state["_legend"]["classes"]] or [0]
        exact = [np.linspace(paper, haze, 12), rgb(" ".join(self._ink.values())), self._colors[codes]]
        if self._builder.about["paints"]:
            exact.append(self._faded(self._colors[codes]))
        if self._state["_legend"]["range"]:
            exact.append(self._colors[:RAMP_STEPS:8])
        palette = SharedPalette([typical_colors([first, last], 48), *exact])
        for position in positions[:-1]:
            yield palette.apply(self._frame(position, resting=False))
        yield palette.apply(last)

    def _frame(self, position: float, *, resting: bool) -> Image.Image:
        builder, left = self._builder, self._pane * len(self._panes)
        basis = key_frames.plane_at(self._state["_timeline"]["path"], position)
        image = Image.new("RGB", (left + self._side, self._height), self._ink["paper"])
        inside = builder.index.in_slice(builder.scene.points, basis)
        for k, every_row in enumerate(self._panes):
            image.paste(self._picture(basis, inside, every_row, resting), (k * self._pane, 0))
        draw = ImageDraw.Draw(image)
        self._axes(draw, basis, left)
        self._key(draw, left)
        self._caption(draw, position, inside, image.width)
        return image.reduce(_OVERSIZE)

    def _pixels(self, projected: Floats) -> Floats:
        places: Floats = self._pane / 2 + (projected - self._state["pan"]) * [self._scale, -self._scale]
        return places

    def _picture(self, basis: Floats, inside: Mask, every_row: bool, resting: bool) -> Image.Image:
        builder, scene = self._builder, self._builder.scene
        places = self._pixels(scene.points @ basis)
        if every_row:
            image = Image.new("RGB", (self._pane, self._pane), self._ink["paper"])
        elif regions := builder.index.regions:
            pixels = SHARP_PIXELS if resting else _MOVING_PIXELS
            image = self._regions(regions.paint(basis[None], pixels, quick=True)[0]["classes"])
        else:
            image = self._haze(places[scene.sampled & self._shown & ~inside])
        ImageDraw.Draw(image).ellipse(self._ball(), outline=self._ink["line"], width=_OVERSIZE)
        # Of a thinned table, the rows beyond the even sample would show as bands between key frames.
        dots = self._shown & (inside | every_row) & (scene.sampled | (resting and not every_row))
        dots &= every_row or not builder.about["probed"]
        room = 2 * np.pi * (builder.about["spread"] * self._scale / self._unit) ** 2 / max(int(dots.sum()), 1)
        radius = float(np.clip(0.52 * room**0.34, 0.5, 3.4)) * self._unit
        colors = self._colors[self._state["_cloud"]["codes"]]
        colors[scene.dropped] = self._faded(colors[scene.dropped])
        canvas, ink = np.array(image), rgb(self._ink["ink"])
        _stamp(canvas, places[dots], colors[dots], radius)
        chosen = self._selected & self._shown
        _stamp(canvas, places[chosen & ~dots], rgb(self._ink["muted"]), 1.2 * self._unit)
        _stamp(canvas, places[chosen & dots], ink, radius + self._unit)
        _stamp(canvas, places[chosen & dots], colors[chosen & dots], radius)
        if (overlay := builder.overlay_scene(self._state["overlay"])) is not None:
            codes = self._state["_overlay"]["codes"]
            near = (builder.index.in_slice(overlay.points, basis) | every_row) & ~np.isin(codes, self._hidden)
            marks = self._pixels(overlay.points[near] @ basis)
            _stamp(canvas, marks, ink, 4.2 * self._unit, power=1)
            _stamp(canvas, marks, self._colors[codes[near]], 3 * self._unit, power=1)
        return Image.fromarray(canvas)

    def _faded(self, colors: Images) -> Images:
        faded: Images = (0.36 * colors + 0.64 * rgb(self._ink["paper"])).astype(np.uint8)
        return faded

    def _ball(self) -> list[int]:
        radius = self._builder.about["radius"]
        return [round(edge) for edge in self._pixels(radius * np.array([[-1, 1], [1, -1]])).ravel()]

    def _haze(self, places: Floats) -> Image.Image:
        counts = np.histogram2d(places[:, 1], places[:, 0], _HAZE_CELLS, [(0, self._pane)] * 2)[0]
        area = 2 * np.pi * (self._builder.about["spread"] * self._scale * _HAZE_CELLS / self._pane) ** 2
        density = counts / max(self._state["_cloud"]["uniform"] / area, 0.3)
        shades = Image.fromarray((255 * (1 - np.exp(-1.1 * density**0.75))).astype(np.uint8))
        size = self._pane, self._pane
        smooth = shades.filter(ImageFilter.GaussianBlur(2)).resize(size, Image.Resampling.BILINEAR)
        haze, paper = (Image.new("RGB", size, self._ink[role]) for role in ("haze", "paper"))
        return Image.composite(haze, paper, smooth)

    def _regions(self, classes: Images) -> Image.Image:
        paper = rgb(self._ink["paper"])
        tints = np.concatenate([self._faded(self._colors), paper])
        tints[self._hidden] = paper
        painted = Image.fromarray(tints[classes])
        left, top, right, _ = self._ball()
        shrink = painted.width / (right - left)
        view = [shrink * edge for edge in (-left, -top, self._pane - left, self._pane - top)]
        size = self._pane, self._pane
        return painted.transform(
            size, Image.Transform.EXTENT, view, Image.Resampling.BILINEAR, fillcolor=self._ink["paper"]
        )

    def _write(self, draw: ImageDraw.ImageDraw, place: Any, text: str, role: str, anchor: str = "lm") -> None:
        draw.text(tuple(place), text, self._ink[role], self._font, anchor)

    def _fitted(self, text: str, room: float) -> str:
        text = " ".join(text.split())[:80]
        while len(text) > 2 and self._font.getlength(text) > room:
            text = f"{text[:-2]}…"
        return text

    def _axes(self, draw: ImageDraw.ImageDraw, basis: Floats, left: int) -> None:
        unit, radius = self._unit, 0.36 * self._side
        middle = np.array([left + self._side / 2, self._side / 2 + 10 * unit])
        draw.ellipse(
            [*(middle - radius), *(middle + radius)], self._ink["panel"], self._ink["line"], _OVERSIZE
        )
        tips, lengths = middle + basis * [radius, -radius], np.linalg.norm(basis, axis=1)
        for tip in tips:
            draw.line([*middle, *tip], self._ink["muted"], round(1.3 * unit))
            draw.ellipse([*(tip - 2.6 * unit), *(tip + 2.6 * unit)], self._ink["muted"])
        longest = np.argsort(-lengths)[:_MOST_LABELS]
        names = [self._fitted(self._builder.sample.columns[j], 0.45 * self._side) for j in longest]
        sizes = np.array([(self._font.getlength(name) + unit, 13 * unit) for name in names])
        room = np.array([(left, 0), (left + self._side, self._side + 20 * unit)])
        places = place_labels(middle, tips[longest], sizes, room, unit, crowded=len(tips) > _MOST_LABELS)
        for name, place in zip(names, places, strict=True):
            if place is not None:
                self._write(draw, place, name, "ink", "mm")

    def _key(self, draw: ImageDraw.ImageDraw, left: int) -> None:
        legend, unit = self._state["_legend"], self._unit
        rows = [
            (item["name"], item["code"]) for item in legend["classes"] if item["code"] not in self._hidden
        ]
        if ends := legend["range"]:
            marks = zip(
                np.linspace(ends["high"], ends["low"], 5), np.linspace(legend["steps"] - 1, 0, 5), strict=True
            )
            rows[:0] = [(f"{value:.3g}", int(code)) for value, code in marks]
        x, y, most = left + 22 * unit, self._side + 28 * unit, 10
        self._write(draw, (x, y), self._fitted(legend["name"], 0.8 * self._side), "muted")
        for k, (name, code) in enumerate(rows[:most], 1):
            dot = np.array([x + 4 * unit, y + 17 * unit * k])
            draw.ellipse([*(dot - 4 * unit), *(dot + 4 * unit)], tuple(self._colors[code]))
            self._write(draw, (x + 14 * unit, dot[1]), self._fitted(name, 0.75 * self._side), "ink")
        if len(rows) > most:
            self._write(draw, (x, y + 17 * unit * (most + 1)), f"and {len(rows) - most} more", "muted")

    def _caption(self, draw: ImageDraw.ImageDraw, position: float, inside: Mask, width: int) -> None:
        line, scene, unit = self._state["_timeline"], self._builder.scene, self._unit
        values, floor = line["trace"]["values"], self._height - 12 * unit
        value = float(np.interp(position, line["positions"], values))
        rows = (
            f"≈ {inside[scene.sampled].sum() * scene.weight:,.0f}" if scene.thinned else f"{inside.sum():,}"
        )
        parts = [] if np.isnan(value) else [f"index {value:.2f}"]
        parts += [] if self._builder.about["probed"] else [f"{rows} in the slice"]
        self._write(draw, (16 * unit, floor - 12 * unit), "  ·  ".join(parts), "ink")
        if np.isnan(values).any() or not self._distances[-1]:
            return
        along = np.interp(line["positions"], np.arange(len(self._distances)), self._distances)
        xs = np.interp(along, (0, along[-1]), (270 * unit, width - 18 * unit))
        ys = np.interp(values, (min(values.min(), 0), values.max() + 1e-12), (floor, floor - 28 * unit))
        head = np.array([np.interp(position, line["positions"], part) for part in (xs, ys)])
        corners = np.column_stack([xs, ys])
        played = np.vstack([corners[line["positions"] <= position], head])
        for part, role in ((corners, "line"), (played, "accent")):
            draw.line(part.ravel().tolist(), self._ink[role], round(2 * unit), "curve")
        draw.ellipse([*(head - 4 * unit), *(head + 4 * unit)], self._ink["accent"])


def _stamp(canvas: Images, places: Floats, colors: Images, radius: float, power: int = 2) -> None:
    """Discs, or diamonds with a power of 1."""
    reach = int(np.ceil(radius))
    within = ((places >= reach) & (places < len(canvas) - reach)).all(axis=1)
    centres: Ints = places[within].astype(np.int64)
    offsets = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
    x, y = (centres[:, None] + offsets[np.linalg.norm(offsets, power, axis=1) <= radius]).transpose(2, 0, 1)
    canvas[y, x] = np.broadcast_to(colors, (len(places), 3))[within, None]
