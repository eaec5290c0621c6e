"""One whole picture of a tour, with its panels and caption: a frame of the GIF, or the still picture."""

import numpy as np
from PIL import Image

from ..._palette import THEMES
from ..._types import Mask
from . import panels
from .pen import SMALL, Pen
from .picture import Picture
from .snapshot import Moment, Snapshot

# Pillow does not smooth its lines, so all is drawn this many times too large.
_OVERSIZE = 2
# In points.
_HEIGHT, _PANE, _LEGEND_WIDTH = 480, 432, 140
_PANES = {"slice": [False], "projection": [True], "both": [False, True]}


class Frames:
    def __init__(self, snapshot: Snapshot, height: int) -> None:
        self._snapshot, self._state, self._point = snapshot, snapshot.state, _OVERSIZE * height / _HEIGHT
        self._panes = _PANES[self._state["view"]]
        self.picture = Picture(snapshot, _PANE, self._point)
        self._left = _PANE * len(self._panes)
        self._has_bins = self._state["_timeline"]["last"]["grid"] is not None
        legend = panels.ROW * panels.legend_rows(snapshot)
        # A long legend gets a column of its own.
        beside = legend > (70 if self._has_bins else 210)
        self._panel_height = min(
            (_PANE - (0 if beside else legend)) / (1 + self._has_bins), panels.WIDTH + 10
        )
        self._width = self._left + panels.WIDTH + _LEGEND_WIDTH * beside
        size = _OVERSIZE * round(self._width * height / _HEIGHT), _OVERSIZE * height
        self._blank = Image.new("RGB", size, THEMES[snapshot.theme]["paper"])
        pen = Pen(self._blank, snapshot.theme, self._point)
        self._names = panels.axis_names(pen, snapshot)
        if legend and beside:
            panels.draw_legend(pen, snapshot, np.array([self._left + panels.WIDTH, 0]), _LEGEND_WIDTH)
        elif legend:
            corner = np.array([self._left, self._panel_height * (1 + self._has_bins) + 2])
            panels.draw_legend(pen, snapshot, corner, panels.WIDTH)

    def draw(self, moment: Moment) -> Image.Image:
        image, inside = self._blank.copy(), self.picture.inside(moment)
        for k, every_row in enumerate(self._panes):
            pane = self.picture.draw(moment, inside, every_row=every_row)
            image.paste(pane, (k * pane.width, 0))
        pen, height = Pen(image, self._snapshot.theme, self._point), self._panel_height
        if len(self._panes) > 1:
            for k, name in enumerate(("Slice", "Projection")):
                pen.text((k * _PANE + 12, 14), name)
        panels.draw_axes(pen, moment.basis, self._names, np.array([self._left, 0]), height)
        panels.draw_bins_panel(pen, moment, self._state["shares"], np.array([self._left, height]), height)
        panels.draw_curve(pen, self._snapshot, moment, self._left + 10, self._width - 14, _HEIGHT - 17)
        pen.text((14, _HEIGHT - 30), self._figures(moment, inside))
        pen.text((14, _HEIGHT - 13), self._how_to_read(), "muted", size=SMALL)
        return image.reduce(_OVERSIZE)

    def _figures(self, moment: Moment, inside: Mask) -> str:
        about, scene, rest = self._state["_about"], self._snapshot.builder.scene, self._state["_rest"]
        value = float(moment.between(moment.readings["values"]))
        if moment.readings is rest["readings"] and rest["count"] is not None:
            rows = f"{rest['count']:,}"
        elif scene.thinned:
            rows = f"about {inside[scene.sampled].sum() * scene.weight:,.0f}"
        else:
            rows = f"{inside.sum():,}"
        parts = [] if np.isnan(value) else [f"index {value:.3g}"]
        parts += (
            []
            if about["probed"]
            else [f"{rows} rows {'near the plane' if about['paints'] else 'in the slice'}"]
        )
        return " · ".join(parts)

    def _how_to_read(self) -> str:
        if self._state["view"] == "projection":
            return "Every row, flattened onto the plane."
        if self._state["_about"]["paints"]:
            return "The colours are the model's predictions on the plane."
        return "Dots are the rows in a thin slice, and the haze is all the others."
