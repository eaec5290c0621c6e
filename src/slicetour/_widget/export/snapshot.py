"""A tour's state at one moment, and what Python has already worked out for the planes along it."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..._geometry import between
from ..._index.base import in_slice
from ..._index.regions import ALL_LAYERS, CLASS_LAYER, Pictures, Regions
from ..._palette import Theme
from ..._types import Floats, Images
from ..._view.marks import DRAWING, KeyEntry
from ..._view.model import placement_key
from ..._view.pane import LAYOUTS
from ..._view.slices import Cut, Look
from ..._view.view import View
from ..codec import Message, unpack_rows
from ..key_frames import plane_at
from ..payload_builder import PayloadBuilder
from ..payloads import Readings

_MOVING_PIXELS = 256
# The share of a picture's width that its frame takes.
_FILLED = 0.96


@dataclass(frozen=True)
class Moment:
    """A plane, and its place among some readings: `at` counts their planes, and may fall between two."""

    basis: Floats
    position: float | None  # None off the path
    readings: Readings
    at: float
    resting: bool
    revealed: float | None = None  # seconds along the way from a plain plot to a finding

    def between(self, stack: Any) -> Floats:
        k, share = int(self.at), self.at % 1
        blend: Floats = (1 - share) * stack[k] + share * stack[k + 1] if share else stack[k]
        return blend


@dataclass(frozen=True)
class Snapshot:
    state: Message  # what a browser that shows the tour has been sent, with arrays as they are
    builder: PayloadBuilder
    overlay: Any
    dark_page: bool

    @property
    def theme(self) -> Theme:
        return (
            "dark"
            if self.state["theme"] == "dark" or (self.state["theme"] == "auto" and self.dark_page)
            else "light"
        )

    @property
    def colors(self) -> Images:
        """For each code of a row."""
        table: Images = self.state["_legend"]["colors"][self.theme]
        return table

    @property
    def view(self) -> View:
        return self.builder.view

    @property
    def layout(self) -> str:
        return str(self.state["view"]) if LAYOUTS[self.state["view"]][0] in self.view.panes else "slice"

    @property
    def sentence(self) -> str:
        k = self.state["_about"]["finding"]
        return self.view.caption if k is None else str(self.state["_findings"]["cards"][k]["sentence"])

    @property
    def key(self) -> list[KeyEntry]:
        """Of the marks, as opposed to the rows' colours."""
        view, plots = self.view, self.state["_about"]["plots"]
        entries = [entry for role in LAYOUTS[self.layout] for entry in view.panes[role].key]
        entries += placement_key(view.regions.place(self.best().basis) if view.regions else None)
        return list(dict.fromkeys([*entries, *(plots[0].key if plots else ())]))

    def look(self, side: float) -> Look:
        state, overlay = self.state, self.builder.overlay_scene(self.overlay)
        hidden = [item["code"] for item in state["_legend"]["classes"] if item["name"] in state["hidden"]]
        overlaid = (overlay, state["_overlay"]["codes"]) if overlay else None
        selection = unpack_rows(state["selection"])
        return Look(side, self.colors / 255, self.theme, hidden=hidden, selection=selection, overlay=overlaid)

    def cut(self, moment: Moment) -> Cut:
        view, rest, basis = self.view, self.state["_rest"], moment.basis
        (middle, half), anchor, h = view.frame(basis), view.index.anchor, view.index.h
        middle, half = middle + self.state["pan"], half / self.state["zoom"] / _FILLED
        if moment.revealed is not None:
            plain, (closer, thinner) = self.state["_about"]["plots"][1], _reveal(moment.revealed)
            wide, best = plain.halves.max(), self.builder.result.basis
            offsets = (
                (plain.middle - anchor @ plain.basis) / wide,
                (view.frame(best)[0] - anchor @ best) / half,
            )
            half, h = wide ** (1 - closer) * half**closer, plain.h ** (1 - thinner) * h**thinner
            middle = anchor @ basis + half * ((1 - closer) * offsets[0] + closer * offsets[1])
        if moment.readings is rest["readings"] and rest["mask"] is not None:
            inside = np.unpackbits(rest["mask"], count=len(view.scene.rows), bitorder="little").view(bool)
        else:
            inside = in_slice(view.scene.points.T, basis, anchor, h)
        # Of a thinned table, the rows beyond the even sample would show as bands between key frames.
        inside = inside & (view.scene.sampled | moment.resting)
        known = view.regions and (
            view.regions.knows(basis) or not moment.resting or moment.position is not None
        )
        return Cut(
            basis,
            anchor,
            h,
            middle,
            half,
            inside,
            _paint(view.regions, moment) if view.regions and known else None,
        )

    def revealing(self, seconds: float) -> Moment:
        end, plain = self.along(0), self.state["_about"]["plots"][1]
        basis = (
            between(plain.basis, end.basis, _reveal(seconds)[0])[0]
            if (plain.basis != end.basis).any()
            else end.basis
        )
        return replace(end, basis=basis, resting=False, revealed=seconds)

    def along(self, position: float) -> Moment:
        line = self.state["_timeline"]
        if position == len(line["path"]) - 1:
            return Moment(line["path"][-1], position, line["last"], 0, resting=True)
        at = float(np.interp(position, line["positions"], np.arange(len(line["positions"]))))
        return Moment(plane_at(line["path"], position), position, line["trace"], at, resting=False)

    def best(self) -> Moment:
        """The search's find if it is on the path, or a given path's peak, unless the user has chosen another plane."""
        line, basis, position = (self.state[name] for name in ("_timeline", "basis", "position"))
        on_path = np.allclose(basis, plane_at(line["path"], position))
        found = line["optima"]["bases"][0]
        peak = int(np.nan_to_num(line["trace"]["values"], nan=-np.inf).argmax())
        # A model is painted only coarsely along the path.
        if on_path and position == 0 and peak and not (line["searched"] or self.view.regions):
            return replace(self.along(float(line["positions"][peak])), resting=True)
        keys = np.flatnonzero((line["path"] == found).all(axis=(1, 2)))
        if not (on_path and line["searched"] and len(keys)) or np.array_equal(found, basis):
            return Moment(basis, position if on_path else None, self.state["_rest"]["readings"], 0, True)
        if len(line["path"]) - 1 in keys:
            return self.along(len(line["path"]) - 1)
        return Moment(found, float(keys[0]), line["optima"], 0, resting=True)


def _reveal(seconds: float) -> tuple[float, float]:
    """How far the frame has closed in, and how far the slice has thinned."""
    times = DRAWING["revealSeconds"]
    closer, thinner = (
        np.interp(seconds, (times[a], times[b]), (0, 1))
        for a, b in (("moves", "arrives"), ("thins", "thinned"))
    )
    return float(closer**2 * (3 - 2 * closer)), float(thinner**2 * (3 - 2 * thinner))


def _paint(regions: Regions, moment: Moment) -> Pictures:
    """At rest, the one that the widget has, which spares the model."""
    known = moment.readings["regions"]
    if not (moment.resting and known and known["size"] >= _MOVING_PIXELS):
        painted: Pictures = regions.paint(
            moment.basis[None], _MOVING_PIXELS * (1 + moment.resting), quick=True
        )[0]
        return painted
    layers = ALL_LAYERS if "value" in known else CLASS_LAYER
    picture = np.empty((known["size"], known["size"]), dtype=layers)
    for layer in layers.names or ():
        picture[layer] = known[layer][int(moment.at)]
    return picture
