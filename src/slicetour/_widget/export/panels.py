"""What stands beside the picture: the axes, the bins, the legend and the index along the path."""

from functools import partial

import numpy as np

from ..._axis_labels import place_labels
from ..._geometry import distances
from ..._types import Floats
from .bins import counting, draw_bins
from .fitting import shorten_all
from .pen import SMALL, Pen, text_length
from .snapshot import DRAWING, Moment, Snapshot

WIDTH, ROW = 216, 17
_MOST_KEYS = 20


def _title(pen: Pen, corner: Floats, title: str, detail: str = "") -> None:
    pen.text(corner + np.array([10, 14]), title)
    pen.text(corner + np.array([17 + text_length(title), 14.5]), detail, "muted", size=SMALL)


def axis_names(snapshot: Snapshot) -> list[str]:
    return shorten_all(snapshot.state["_about"]["columns"], 0.48 * WIDTH, partial(text_length, size=SMALL))


def draw_axes(pen: Pen, basis: Floats, names: list[str], corner: Floats, height: float) -> None:
    _title(pen, corner, "Axes")
    room = corner + np.array([(0, 22), (WIDTH - 2, height)])
    middle, radius = room.mean(axis=0), min(WIDTH / 2 - 26, (height - 22) / 2 - 15)
    pen.disc(middle, radius, "panel")
    pen.ring(middle, radius, "line")
    tips = middle + basis * [radius, -radius]
    for tip in tips:
        pen.line([middle, tip], "muted", 1.3)
        pen.disc(tip, 2.6, "muted")
    longest = np.argsort(-np.linalg.norm(basis, axis=1))[: DRAWING["mostLabels"]]
    sizes = np.array([(text_length(names[j], SMALL) + 1, 12) for j in longest])
    crowded = len(tips) > len(longest)
    places = place_labels(middle, tips[longest], sizes, room, 1, crowded=crowded, far=not crowded)
    for j, size, place in zip(longest, sizes, places, strict=True):
        if place is not None:
            nearest = np.clip(tips[j], place - size / 2, place + size / 2)
            if np.linalg.norm(nearest - tips[j]) > 11:  # a label that had to move away is tied to its tip
                pen.line([tips[j], nearest], "muted", 0.5, 0.7)
            pen.text(place, names[j], anchor="mm", size=SMALL)


def draw_bins_panel(pen: Pen, moment: Moment, shown: str, corner: Floats, height: float) -> None:
    grid, counts = moment.readings["grid"], counting(moment)
    if grid is None or counts is None:
        return
    _title(pen, corner, "Bins", f"{counts.sum()} of {counts.size} in the index")
    radius = min(WIDTH, height - 24) / 2 - (6 if grid["binning"] == "polar" else 18)
    centre = corner + np.array([WIDTH / 2, 12 + height / 2])
    draw_bins(pen, moment, shown, centre, radius / grid["edges"][-1], opacity=0.8)
    keys = [("emptier", "emptier"), ("denser", "denser")] if shown == "difference" else [("share", shown)]
    for (role, word), (x, swatch, anchor) in zip(keys, [(8, 0, "lm"), (WIDTH - 8, -8, "rm")], strict=False):
        pen.box(corner[0] + x + swatch, corner[1] + height - 19, 8, 8, role)
        pen.text(corner + np.array([x, height - 3]), word, "muted", anchor, SMALL)


def _marks(snapshot: Snapshot) -> list[str]:
    """The marks that a model's rows may have."""
    shown = snapshot.regions.presentation if snapshot.regions else None
    if shown is None or shown.kind != "classes" or shown.drawn is None or not len(shown.drawn):
        return []
    return ["misplaced"] if shown.mistaken is None else ["misplaced", "model wrong"]


def legend_rows(snapshot: Snapshot) -> int:
    """How many rows the legend takes, with its title."""
    legend = snapshot.state["_legend"]
    classes = sum(item["name"] not in snapshot.state["hidden"] for item in legend["classes"])
    rows = min(classes, _MOST_KEYS + 1) + 2 * bool(legend["range"]) + len(_marks(snapshot))
    return rows + bool(rows)


def draw_legend(pen: Pen, snapshot: Snapshot, corner: Floats, width: float) -> None:
    legend, colors = snapshot.state["_legend"], snapshot.colors
    _title(pen, corner, shorten_all([legend["name"]], width - 16, text_length)[0])
    x, y = corner + np.array([10, 14 + ROW])
    if ends := legend["range"]:
        for k, code in enumerate(np.linspace(0, legend["steps"] - 1, 32).astype(int)):
            pen.box(x + k * (width - 20) / 32, y - 5, (width - 20) / 32, 9, colors[code])
        digits = 3 + max(0, int(np.log10(abs(ends["high"]) / (ends["high"] - ends["low"] or np.inf) + 1)))
        pen.text((x, y + 14), f"{ends['low']:,.{digits}g}", "muted", size=SMALL)
        pen.text((x + width - 20, y + 14), f"{ends['high']:,.{digits}g}", "muted", "rm", SMALL)
        y += 2 * ROW
    entries = [item for item in legend["classes"] if item["name"] not in snapshot.state["hidden"]]
    names = shorten_all(
        [item["name"] for item in entries[:_MOST_KEYS]], width - 28, partial(text_length, size=SMALL)
    )
    for item, name in zip(entries, names, strict=False):
        if item["dropped"]:
            pen.ring((x + 4, y), 4, "muted")
        else:
            pen.disc((x + 4, y), 4, colors[item["code"]])
        pen.text((x + 14, y), name, size=SMALL)
        y += ROW
    if len(entries) > _MOST_KEYS:
        pen.text((x, y), f"and {len(entries) - _MOST_KEYS} more", "muted", size=SMALL)
        y += ROW
    for mark in _marks(snapshot):
        if mark == "misplaced":
            pen.ring((x + 4, y), 4.5, "ink")
        else:
            pen.line([(x, y - 4), (x + 8, y + 4), (x + 4, y), (x, y + 4), (x + 8, y - 4)], "ink")
        pen.text((x + 14, y), mark, "muted", size=SMALL)
        y += ROW


def draw_curve(pen: Pen, snapshot: Snapshot, moment: Moment, left: float, right: float, floor: float) -> None:
    line = snapshot.state["_timeline"]
    values, keys = line["trace"]["values"], distances(line["path"])
    if moment.position is None or np.isnan(values).any() or not keys[-1]:
        return
    pen.text((left, floor + 8), "index along the tour", "muted", size=SMALL)
    xs = left + (right - left) * np.interp(line["positions"], np.arange(len(keys)), keys) / keys[-1]
    ys = np.interp(values, (min(values.min(), 0), values.max() + 1e-12), (floor, floor - 22))
    head = np.array([np.interp(moment.position, line["positions"], part) for part in (xs, ys)])
    corners = np.column_stack([xs, ys])
    pen.line(corners, "line", 1.8)
    pen.line([corners[0], *corners[line["positions"] <= moment.position], head], "accent", 1.8)
    pen.disc(head, 3.6, "accent")
