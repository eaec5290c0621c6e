"""One whole picture of a tour, with its panels and caption: a frame of the GIF, or the still picture."""

from dataclasses import replace

import numpy as np
from PIL import Image

from ..._palette import THEMES
from ..._types import Mask
from ..._view.fitting import shorten_all, wrap
from ..._view.marks import Axes
from ..._view.pane import LAYOUTS
from ..._view.slices import picture_of
from . import panels
from .bins import draw_bins
from .paint import ABOVE, BELOW, LEFT, paint
from .pen import SMALL, Pen, text_length
from .snapshot import Moment, Snapshot

# Pillow does not smooth its lines, so all is drawn this many times too large.
_OVERSIZE = 2
# In points. A pane is a picture and the room around it.
_PANE, _CAPTION, _LINE, _LEGEND_WIDTH = 432, 48, 16, 170
_SIDE, _MOST_LINES = _PANE - ABOVE - BELOW, 5


class Frames:
    """A sentence under the picture shrinks the rest to keep to `height` pixels, unless the picture may `grow`."""

    def __init__(self, snapshot: Snapshot, height: int, *, grow: bool = False) -> None:
        self._snapshot, self._state, self._roles = snapshot, snapshot.state, LAYOUTS[snapshot.layout]
        self._left, self._look = _PANE * len(self._roles), snapshot.look(_SIDE)
        plots = self._state["_about"]["plots"]
        self._profile, has_bins = (
            plots[0] if plots else None,
            self._state["_timeline"]["last"]["grid"] is not None,
        )
        second = has_bins or self._profile is not None
        legend = panels.ROW * panels.legend_rows(snapshot)
        # A long legend gets a column of its own.
        beside = legend > (105 if second else 225)
        self._panel = min((_PANE - (0 if beside else legend)) / (1 + second), panels.WIDTH + 10)
        self._width = self._left + panels.WIDTH + _LEGEND_WIDTH * beside
        lines = wrap(snapshot.sentence, self._width - 34, text_length, _MOST_LINES)
        self._height = _PANE + _CAPTION + (_LINE * len(lines) + 6 if lines else 0)
        height = round(height * self._height / (_PANE + _CAPTION)) if grow else height
        self._point = _OVERSIZE * height / self._height

        size = _OVERSIZE * round(self._width * height / self._height), _OVERSIZE * height
        self._blank = Image.new("RGB", size, THEMES[snapshot.theme]["paper"])
        pen = Pen(self._blank, snapshot.theme, self._point)
        self._names = panels.axis_names(snapshot)
        for k, line in enumerate(lines):
            pen.text((14, _PANE + _LINE * (k + 1)), line)
        if self._profile:
            corner, side = (
                np.array([self._left + LEFT, self._panel + 4]),
                min(self._panel - 38, panels.WIDTH - LEFT - 10),
            )
            paint(self._blank, self._profile, corner, side, snapshot.colors, snapshot.theme, self._point)
        if beside:
            panels.draw_legend(pen, snapshot, np.array([self._left + panels.WIDTH, 0]), _LEGEND_WIDTH)
        elif legend:
            panels.draw_legend(
                pen, snapshot, np.array([self._left, self._panel * (1 + second) + 2]), panels.WIDTH
            )

    def draw(self, moment: Moment) -> Image.Image:
        snapshot, image, cut = self._snapshot, self._blank.copy(), self._snapshot.cut(moment)
        pen, left, floor = Pen(image, snapshot.theme, self._point), self._left, self._height
        for k, role in enumerate(self._roles):
            picture, corner = (
                picture_of(snapshot.view, role, cut, self._look),
                np.array([k * _PANE + LEFT, ABOVE]),
            )
            if not (moment.resting or np.count_nonzero(cut.basis) == 2):  # oblique rulers would only flicker
                picture = replace(
                    picture, marks=tuple(mark for mark in picture.marks if not isinstance(mark, Axes))
                )
            paint(image, picture, corner, _SIDE, snapshot.colors, snapshot.theme, self._point)
            pane = snapshot.view.panes[role]
            condition = (
                snapshot.view.condition(cut.basis, snapshot.view.index) if moment.resting and k == 0 else ""
            )
            parts = [pane.title * (len(self._roles) > 1), condition * (role != "projection")]
            pen.text(
                corner - [0, 10],
                shorten_all([": ".join(filter(None, parts))], _SIDE, text_length)[0],
                "muted",
            )
            if self._state["show_bins"] and role == "slice":
                scale = _SIDE / 2 / cut.half
                center = (
                    corner
                    + _SIDE / 2
                    + (snapshot.view.index.center @ cut.basis - cut.middle) * [scale, -scale]
                )
                draw_bins(pen, moment, self._state["shares"], center, scale, opacity=0.32)
        panels.draw_axes(pen, moment.basis, self._names, np.array([left, 0]), self._panel)
        if not self._profile:
            panels.draw_bins_panel(
                pen, moment, self._state["shares"], np.array([left, self._panel]), self._panel
            )
        panels.draw_curve(pen, snapshot, moment, left + 10, self._width - 14, floor - 17)
        pen.text((14, floor - 30), self._figures(moment, cut.inside))
        pen.text((14, floor - 13), snapshot.view.panes[self._roles[0]].hint, "muted", size=SMALL)
        return image.reduce(_OVERSIZE)

    def _figures(self, moment: Moment, inside: Mask) -> str:
        view, rest = self._snapshot.view, self._state["_rest"]
        if view.regions and (placement := view.regions.place(moment.basis)):
            return placement.caption
        scene, value = view.scene, float(moment.between(moment.readings["values"]))
        if moment.readings is rest["readings"] and rest["count"] is not None:
            rows = f"{rest['count']:,}"
        elif scene.thinned:
            rows = f"about {inside[scene.sampled].sum() * scene.weight:,.0f}"
        else:
            rows = f"{inside.sum():,}"
        parts = [] if np.isnan(value) or self._profile else [f"index {value:.3g}"]
        if view.panes["slice"].rows == "slice":
            parts.append(f"{rows} rows {'near the plane' if view.regions else 'in the slice'}")
        return " · ".join(parts)
