"""What stands beside the picture: the axes, the bins, the legend and the index along the path."""

from functools import partial
from typing import Any

import numpy as np

from ..._geometry import distances
from ..._types import Floats
from ..._view.fitting import shorten_all
from ..._view.guide_labels import place_labels
from ..._view.marks import DRAWING, KeyEntry
from .bins import counting, draw_bins
from .pen import SMALL, Pen, text_length
from .snapshot import Moment, Snapshot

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
    center = corner + np.array([WIDTH / 2, 12 + height / 2])
    draw_bins(pen, moment, shown, center, radius / grid["edges"][-1], opacity=0.8)
    keys = [("emptier", "emptier"), ("denser", "denser")] if shown == "difference" else [("share", shown)]
    for (role, word), (x, swatch, anchor) in zip(keys, [(8, 0, "lm"), (WIDTH - 8, -8, "rm")], strict=False):
        pen.box(corner[0] + x + swatch, corner[1] + height - 19, 8, 8, role)
        pen.text(corner + np.array([x, height - 3]), word, "muted", anchor, SMALL)


def _entries(snapshot: Snapshot) -> list[KeyEntry]:
    classes = [
        KeyEntry(item["name"], "ring", "muted")
        if item["dropped"]
        else KeyEntry(item["name"], "disc", item["code"])
        for item in snapshot.state["_legend"]["classes"]
        if item["name"] not in snapshot.state["hidden"]
    ]
    if len(classes) > _MOST_KEYS:
        classes[_MOST_KEYS:] = [KeyEntry(f"and {len(classes) - _MOST_KEYS} more", "disc", "paper")]
    return classes + snapshot.key


def legend_rows(snapshot: Snapshot) -> int:
    """How many rows the legend takes, with its title."""
    legend = snapshot.state["_legend"]
    return len(_entries(snapshot)) + 2 * bool(legend["range"]) + bool(legend["name"])


def draw_legend(pen: Pen, snapshot: Snapshot, corner: Floats, width: float) -> None:
    legend, colors, entries = snapshot.state["_legend"], snapshot.colors, _entries(snapshot)
    _title(pen, corner, shorten_all([legend["name"]], width - 16, text_length)[0])
    x, y = corner + np.array([10, 10 + (ROW + 4) * bool(legend["name"])])
    if legend["range"]:
        for k, code in enumerate(np.linspace(0, legend["steps"] - 1, 32).astype(int)):
            pen.box(x + k * (width - 20) / 32, y - 5, (width - 20) / 32, 9, colors[code])
        for share, text in legend["ticks"]:
            pen.text(
                (x + share * (width - 20), y + 14),
                text,
                "muted",
                "lmr"[round(share * 1.2 + 0.4)] + "m",
                SMALL,
            )
        y += 2 * ROW
    names = shorten_all([entry.text for entry in entries], width - 24, partial(text_length, size=SMALL))
    for k, (entry, name) in enumerate(zip(entries, names, strict=True)):
        _swatch(
            pen,
            np.array([x + 4, y + k * ROW]),
            entry,
            entry.color if isinstance(entry.color, str) else colors[entry.color],
        )
        pen.text((x + 14, y + k * ROW), name, size=SMALL)


def _swatch(pen: Pen, at: Floats, entry: KeyEntry, color: Any) -> None:
    corners = at + 4 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    if entry.shape == "ring":
        pen.ring(at, 4.5, color, opacity=entry.opacity)
    elif entry.shape == "disc":
        pen.disc(at, 4, color, entry.opacity)
    elif entry.shape == "patch":
        pen.polygon(corners, color, entry.opacity)
    else:
        strokes = (
            [corners[::2], corners[1::2]] if entry.shape == "cross" else [at + np.array([[-5, 0], [5, 0]])]
        )
        for stroke in strokes:
            pen.line(stroke, color, 1.2, entry.opacity)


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
