"""A tour's state at one moment, and what Python has already worked out for the planes along it."""

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._index.regions import Regions
from ..._palette import THEMES, Theme, rgb
from ..._types import Floats, Images
from ..codec import Message
from ..key_frames import plane_at
from ..payload_builder import PayloadBuilder
from ..payloads import Card, Readings

# The numbers that the browser draws by too.
DRAWING: dict[str, Any] = json.loads((Path(__file__).parents[1] / "drawing.json").read_bytes())


@dataclass(frozen=True)
class Moment:
    """A plane, and its place among some readings: `at` counts their planes, and may fall between two."""

    basis: Floats
    position: float | None  # None off the path
    readings: Readings
    at: float
    resting: bool

    def between(self, stack: Any) -> Floats:
        k, share = int(self.at), self.at % 1
        blend: Floats = (1 - share) * stack[k] + share * stack[k + 1] if share else stack[k]
        return blend


@dataclass(frozen=True)
class Snapshot:
    state: Message  # what a browser that shows the tour has been sent, with arrays as they are
    builder: PayloadBuilder

    @property
    def theme(self) -> Theme:
        return "dark" if self.state["theme"] == "dark" else "light"

    def role(self, name: str) -> Images:
        color: Images = rgb(THEMES[self.theme][name])[0]
        return color

    @property
    def colors(self) -> Images:
        """For each code of a row."""
        table: Images = self.state["_legend"]["colors"][self.theme]
        return table

    @property
    def hidden_codes(self) -> list[int]:
        return [
            item["code"] for item in self.state["_legend"]["classes"] if item["name"] in self.state["hidden"]
        ]

    @property
    def regions(self) -> Regions | None:
        return self.builder.index.regions

    @property
    def finding(self) -> Card | None:
        """The one that is in view."""
        k = self.state["_about"]["finding"]
        return None if k is None else self.state["_findings"]["cards"][k]

    @property
    def has_second_table(self) -> bool:
        return self.finding is not None and bool(self.state["_findings"]["against"])

    @property
    def view(self) -> str:
        return "slice" if self.state["view"] == "expected" and not self.finding else str(self.state["view"])

    @property
    def sentence(self) -> str:
        if self.finding:
            return str(self.finding["sentence"])
        return self.regions.presentation.explanation if self.regions else ""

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
        if on_path and position == 0 and peak and not (line["searched"] or self.regions):
            return replace(self.along(float(line["positions"][peak])), resting=True)
        keys = np.flatnonzero((line["path"] == found).all(axis=(1, 2)))
        if not (on_path and line["searched"] and len(keys)) or np.array_equal(found, basis):
            return Moment(basis, position if on_path else None, self.state["_rest"]["readings"], 0, True)
        if len(line["path"]) - 1 in keys:
            return self.along(len(line["path"]) - 1)
        return Moment(found, float(keys[0]), line["optima"], 0, resting=True)
