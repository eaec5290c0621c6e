"""One whole picture of a tour, with its panels and caption: a frame of the GIF, or the still picture."""

import numpy as np
from PIL import Image

from ..._palette import THEMES
from ..._types import Mask
from . import model, panels
from .fitting import wrap
from .pen import SMALL, Pen, text_length
from .picture import Pane, Picture
from .snapshot import Moment, Snapshot

# Pillow does not smooth its lines, so all is drawn this many times too large.
_OVERSIZE = 2
# In points.
_PANE, _CAPTION, _LINE, _LEGEND_WIDTH = 432, 48, 16, 140
_MOST_LINES = 5
_PANES: dict[str, list[Pane]] = {
    "slice": ["slice"],
    "projection": ["projection"],
    "both": ["slice", "projection"],
    "expected": ["slice", "expected"],
}


class Frames:
    """A sentence under the picture shrinks the rest to keep to `height` pixels, unless the picture may `grow`."""

    def __init__(self, snapshot: Snapshot, height: int, *, grow: bool = False) -> None:
        self._snapshot, self._state, self._panes = snapshot, snapshot.state, _PANES[snapshot.view]
        self._left = _PANE * len(self._panes)
        self._has_bins = self._state["_timeline"]["last"]["grid"] is not None
        legend = panels.ROW * panels.legend_rows(snapshot)
        # A long legend gets a column of its own.
        beside = legend > (70 if self._has_bins else 225)
        self._panel = min((_PANE - (0 if beside else legend)) / (1 + self._has_bins), panels.WIDTH + 10)
        self._width = self._left + panels.WIDTH + _LEGEND_WIDTH * beside
        lines = wrap(snapshot.sentence, self._width - 34, text_length, _MOST_LINES)
        self._height = _PANE + _CAPTION + (_LINE * len(lines) + 6 if lines else 0)
        height = round(height * self._height / (_PANE + _CAPTION)) if grow else height
        self._point = _OVERSIZE * height / self._height
        self._picture = Picture(snapshot, _PANE, self._point)

        size = _OVERSIZE * round(self._width * height / self._height), _OVERSIZE * height
        self._blank = Image.new("RGB", size, THEMES[snapshot.theme]["paper"])
        pen = Pen(self._blank, snapshot.theme, self._point)
        self._names = panels.axis_names(snapshot)
        for k, line in enumerate(lines):
            pen.text((14, _PANE + _LINE * (k + 1)), line)
        if legend and beside:
            panels.draw_legend(pen, snapshot, np.array([self._left + panels.WIDTH, 0]), _LEGEND_WIDTH)
        elif legend:
            corner = np.array([self._left, self._panel * (1 + self._has_bins) + 2])
            panels.draw_legend(pen, snapshot, corner, panels.WIDTH)

    def draw(self, moment: Moment) -> Image.Image:
        image, inside = self._blank.copy(), self._picture.inside(moment)
        pen, left, floor = Pen(image, self._snapshot.theme, self._point), self._left, self._height
        for k, pane in enumerate(self._panes):
            picture = self._picture.draw(moment, inside, pane)
            image.paste(picture, (k * picture.width, 0))
            if len(self._panes) > 1:
                pen.label((k * _PANE + 12, 14), self._name(pane))
        panels.draw_axes(pen, moment.basis, self._names, np.array([left, 0]), self._panel)
        panels.draw_bins_panel(pen, moment, self._state["shares"], np.array([left, self._panel]), self._panel)
        panels.draw_curve(pen, self._snapshot, moment, left + 10, self._width - 14, floor - 17)
        pen.text((14, floor - 30), self._figures(moment, inside))
        pen.text((14, floor - 13), self._how_to_read(), "muted", size=SMALL)
        return image.reduce(_OVERSIZE)

    def _name(self, pane: Pane) -> str:
        if pane == "expected" and self._snapshot.has_second_table:
            return "The other table"
        return "Observed" if (pane, self._snapshot.view) == ("slice", "expected") else pane.title()

    def _figures(self, moment: Moment, inside: Mask) -> str:
        snapshot, rest, regions = self._snapshot, self._state["_rest"], self._snapshot.regions
        if regions and (placement := regions.place(moment.basis)):
            return placement.caption
        scene, value = snapshot.builder.scene, float(moment.between(moment.readings["values"]))
        if moment.readings is rest["readings"] and rest["count"] is not None:
            rows = f"{rest['count']:,}"
        elif scene.thinned:
            rows = f"about {inside[scene.sampled].sum() * scene.weight:,.0f}"
        else:
            rows = f"{inside.sum():,}"
        parts = [] if np.isnan(value) else [f"index {value:.3g}"]
        if not (self._state["_about"]["probed"] or (regions and regions.presentation.drawn is not None)):
            parts.append(f"{rows} rows {'near the plane' if regions else 'in the slice'}")
        return " · ".join(parts)

    def _how_to_read(self) -> str:
        snapshot = self._snapshot
        if snapshot.view == "projection":
            return "Every row, flattened onto the plane."
        if snapshot.view == "expected":
            other = "the other table" if snapshot.has_second_table else "a smooth background fitted to them"
            return f"The same thin slice through the rows, and through {other}."
        if snapshot.view == "slice" and snapshot.has_second_table:
            return "Dots are the rows in a thin slice, and rings are the other table's."
        if snapshot.regions:
            return model.how_to_read(snapshot.regions)
        return "Dots are the rows in a thin slice, and the haze is all the others."
