"""A model's predictions on a plane, and the marks on its rows."""

import numpy as np
from PIL import Image

from ..._index.regions import ALL_LAYERS, CLASS_LAYER, OUTSIDE, Pictures, Regions
from ..._index.shading import shade
from ..._palette import RAMP_STEPS
from ..._types import Floats, Mask
from .camera import Camera
from .pen import Pen
from .snapshot import Moment, Snapshot

_MOVING_PIXELS = 256
_HOW_TO_READ = {
    "target": "The colours are the model's predictions on the plane.",
    "classes": "The colours are the model's predictions, faded far from the rows.",
    "surface": "The colour is the model's prediction, faded far from the rows.",
    "credible": "The painted region is the credible one, and dots are samples near it.",
}


def how_to_read(regions: Regions) -> str:
    return _HOW_TO_READ[regions.presentation.kind]


def _picture(regions: Regions, moment: Moment) -> Pictures:
    """At rest, the one that the widget has, which spares the model."""
    known, layers = (
        moment.readings["regions"],
        CLASS_LAYER if regions.presentation.kind == "target" else ALL_LAYERS,
    )
    if not (moment.resting and known and known["size"] >= _MOVING_PIXELS):
        painted: Pictures = regions.paint(
            moment.basis[None], _MOVING_PIXELS * (1 + moment.resting), quick=True
        )[0]
        return painted
    picture = np.empty((known["size"], known["size"]), dtype=layers)
    for layer in layers.names or ():
        picture[layer] = known[layer][int(moment.at)]
    return picture


def paint_regions(snapshot: Snapshot, regions: Regions, moment: Moment, camera: Camera) -> Image.Image:
    x, y, half = regions.frames(moment.basis[None])[0]
    picture, paper = _picture(regions, moment), snapshot.role("paper")
    # No more pixels than will show, once the frame is reduced.
    step = max(int(len(picture) / (half * camera.scale)), 1)
    picture = picture[step // 2 :: step, step // 2 :: step].copy()
    if regions.presentation.kind != "surface":
        picture["classes"][np.isin(picture["classes"], snapshot.hidden_codes)] = OUTSIDE
    layers = shade(
        picture, regions.presentation, snapshot.colors[:RAMP_STEPS] / 255, snapshot.role("ink") / 255
    )
    painted = Image.fromarray(
        (paper + (255 * layers[..., :3] - paper) * layers[..., 3:] + 0.5).astype(np.uint8)
    )
    corner = camera.flat(np.array([x - half, y + half]))
    view = np.ravel([-corner, camera.side - corner]) * painted.width / (2 * half * camera.scale)
    size, fill = (camera.side, camera.side), tuple(paper.tolist())
    return painted.transform(
        size, Image.Transform.EXTENT, view.tolist(), Image.Resampling.BILINEAR, fillcolor=fill
    )


def row_marks(snapshot: Snapshot, regions: Regions, basis: Floats) -> dict[str, Mask]:
    """Which rows of the scene are drawn, left off this plane with their class, misplaced, and mistaken."""
    shown, placement = regions.presentation, regions.place(basis)
    assert shown.rows is not None
    none = np.zeros(len(shown.rows), dtype=bool)
    left_out = none if placement is None else placement.left_out
    masks = {
        "drawn": ~left_out,
        "left out": left_out,
        "misplaced": none if placement is None else placement.misplaced & ~left_out,
        "model wrong": none if shown.mistaken is None else shown.mistaken & ~left_out,
    }
    return {name: np.isin(snapshot.builder.scene.rows, shown.rows[mask]) for name, mask in masks.items()}


def draw_arrow(pen: Pen, start: Floats, end: Floats) -> None:
    """From the row that is explained to the nearest change, in points."""
    pen.ring(start, 7, "ink", 1.6)
    if (length := float(np.linalg.norm(end - start))) > 9:
        along = (end - start) / length
        across = 3.5 * np.array([-along[1], along[0]])
        pen.line([start + 7 * along, end - 2 * along], "ink", 1.5)
        pen.polygon([end, end - 8 * along + across, end - 8 * along - across], "ink")
