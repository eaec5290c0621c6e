"""The payloads for one sample, and the result and settings that they come from. It knows nothing of traits."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from .._index.base import Index, quick_copy
from .._index.steps import Steps, finish
from .._palette import PLAIN
from .._result.pursuit import Pursuit, continued
from .._result.record import verdict_of
from .._result.scene import Scene, positions_in_slices, rows_in_slice, scene_of_rows
from .._search.driver import Outcome
from .._search.protocol import Scored
from .._types import Floats
from .._view.coloring import Coloring
from .._view.model import contour_labels, framed
from .._view.view import View, in_drawing_order, rows_to_draw
from . import cloud, key_frames
from .codec import Message, bits
from .memo import Memo, same
from .model_view import Pace, placed
from .overlay import overlay_coloring, read_overlay
from .payloads import Answer, Cloud, Legend, Readings, Rest, Timeline
from .plane_scores import COARSE_PIXELS, SHARP_PIXELS, Settings, most_stations, read, score, scored_by
from .row_facts import Facts

# Rows × key frames whose masks are sent. The browser slices any others itself.
_MASK_BITS = 10_000_000
# A thinned cloud holds the whole slices of this many key frames, counted from the end.
_WHOLE_SLICES = 12
_SKETCH_STATIONS = 6


class PayloadBuilder:
    """`finding` is the position of the one that `result` shows. The rows of `like` are used if they will do."""

    def __init__(
        self,
        result: Pursuit,
        path: Floats,
        max_points: int | None,
        *,
        finding: int | None = None,
        like: "PayloadBuilder | None" = None,
    ) -> None:
        self.sample, self.max_points, self.finding, self._memo = result.sample, max_points, finding, Memo()
        self._limit = max_points or min(cloud.MOST_POINTS, cloud.MOST_NUMBERS // path.shape[1])
        index, own = result.index, result.index.settings
        anchor = self.sample.to_units(index.anchor)
        self.settings = Settings(index.h, anchor, own.get("kind"), own.get("bins"), own.get("q"))
        self.adopt(result, self.settings)
        self._whole = index, path[-_WHOLE_SLICES:]
        self.scene: Scene
        self.facts: Facts = like.facts if like else Facts()
        self._rows: Memo  # shared by the builders of one scene, so that its rows are sent once
        if like is not None and like.holds_rows_of(result):
            self.scene, self._rows = like.scene, like._rows
        else:
            self.scene = self.facts.colored(rows_to_draw(result, self._whole[1], self._limit))
            self._rows = Memo()
        self._view, regions = View.of(result, self.scene, path[-1]), framed(result)
        self.about = cloud.about(self._view, finding)
        self._pace = Pace(regions, path[-1]) if regions else None

    def holds_rows_of(self, result: Pursuit) -> bool:
        same_drop = np.array_equal(result.details.drop.points, self._found.details.drop.points)
        whole = not (self.scene.thinned or framed(result))
        return result.sample.points is self.sample.points and same_drop and whole

    def choose(self, facts: Facts) -> None:
        """Another colour, or other tool tips."""
        self.facts, self._rows = facts, Memo()
        self.scene = facts.colored(self.scene)
        self._view = replace(self._view, scene=self.scene, row_coloring=Coloring.of(self.scene.labels))
        for name in ("view", "rest", "timeline", "masks", "legend", "overlay scene"):
            self._memo.forget(name)

    def adopt(self, found: Pursuit, made_with: Settings) -> None:
        self.index = self._changed(found.index, made_with, self.settings)
        self._found, self._found_with = found, made_with

    def adjust(self, settings: Settings) -> None:
        if not same(settings, self.settings):
            self.index, self.settings = self._changed(self._found.index, self._found_with, settings), settings

    def _changed(self, index: Index, old: Settings, new: Settings) -> Index:
        changes = {name: b for name, a, b in zip(new._fields, old, new, strict=True) if not same(a, b)}
        if "anchor" in changes:
            changes["anchor"] = self.sample.from_units(new.anchor)
        return index.replace(**changes) if changes else index

    @property
    def result(self) -> Pursuit:
        """The latest search's planes, scored with the present settings if that is possible."""
        if self.index is self._found.index or not self.index.hints.live:
            return self._found
        return self._memo("result", (self._found, self.index), self._rescored)

    @property
    def verdict(self) -> Answer | None:
        """What is known of `result`, and so of no other plane, index or rows."""
        if (test := verdict_of(self.result)) is None:
            return None
        of_finding = self.finding is not None and test is self.result.details.verdict
        return Answer(text=repr(test), failed=False, p_value=test.p_value, of_finding=of_finding)

    def _rescored(self) -> Pursuit:
        routes = [self._found, *self._found.alternatives]
        if same(scored_by(self.index), scored_by(self._found.index)):
            values = iter(np.concatenate([other.values for other in routes]))
        else:  # in one call, since each is a pass over streamed rows
            values = iter(self.index(np.concatenate([other.path for other in routes])))
        best, *others = ([Scored(plane, next(values)) for plane in other.path] for other in routes)
        return continued(self._found, Outcome(best, others, 0), self.index)

    @property
    def view(self) -> View:
        if self.index is self._view.index:
            return self._view
        return self._memo("view", (self.index,), partial(replace, self._view, index=self.index))

    @property
    def coloring(self) -> Coloring:
        return self.view.coloring

    def pictures(self, timeline: Timeline, rest: Rest, overlay: Any, *, shown: bool) -> Message:
        """The traits that hold large arrays. A host keeps a widget after its cell is rerun, so those go."""
        if not shown:
            self._rows.forget("cloud")
            light = partial(_light, {"_timeline": timeline, "_rest": rest, "_cloud": None, "_overlay": None})
            return self._memo("lightened", (timeline, rest), light)
        rows = self._rows("cloud", (), partial(cloud.cloud, self.scene, self.coloring, self.facts.tips))
        return {"_timeline": timeline, "_rest": rest, "_cloud": rows, "_overlay": self._overlay(overlay)}

    def overlay_scene(self, data: Any) -> Scene | None:
        if data is None:
            return None
        work = partial(read_overlay, data, self._found, self.coloring)
        return self._memo("overlay scene", (data, self.coloring.classes), work)

    def _overlay(self, data: Any) -> Cloud | None:
        if (scene := self.overlay_scene(data)) is None:
            return None
        rows = self._memo("overlay", (scene,), partial(cloud.cloud, scene, self.coloring))
        if not scene.labels:
            rows["codes"][:] = PLAIN
        return rows

    def legend(self, overlay: Any) -> Legend:
        coloring, extra = self.coloring, self.overlay_scene(overlay)

        def work() -> Legend:
            overlaid = overlay_coloring(extra, coloring).entries(extra) if extra and extra.labels else {}
            return cloud.legend(coloring, list((overlaid | self.view.classes).values()))

        return self._memo("legend", (coloring.classes, extra), work)

    def in_slice(self, basis: Floats) -> Any:
        def work() -> Any:
            mask = rows_in_slice(self._found, basis, self.index)
            if isinstance(mask, np.ndarray):
                mask.flags.writeable = False
            return mask

        return self._memo("in_slice", (basis, self.index.h, self.index.anchor), work)

    def rest(self, basis: Floats, path: Floats) -> Rest:
        name = "last" if same(basis, path[-1]) else "resting"
        return self._memo("rest", (basis, self.index), partial(self._rest, name, basis))

    def has_read(self, basis: Floats) -> bool:
        return self._memo.knows("rest", (basis, self.index))

    def _rest(self, name: str, basis: Floats) -> Rest:
        """The rows of one slice are a mask of the cloud or, if that is thinned, a cloud of their own."""
        scene, in_slice = self.scene, self.in_slice(basis)
        count = int(in_slice.sum()) if isinstance(in_slice, np.ndarray) else None
        readings, condition = self._read_sharply(name, basis), self._view.condition(basis, self.index)
        rest = Rest(readings=readings, mask=None, slice=None, count=count, condition=condition, marks=[])
        if self.index.regions and (painted := readings["regions"]) and "value" in painted:
            layers = {layer: painted[layer][0] for layer in ("value", "classes")}
            rest["marks"] = list(contour_labels(self.index.regions, layers, basis))
        if not scene.thinned:
            inside = self.index.in_slice(scene.points, basis) if count is None else in_slice[scene.rows]
            rest["mask"], rest["count"] = bits(inside), int(inside.sum()) if count is None else count
        elif self.sample.details.uniform is not None and not self._is_saved(basis):  # saved in part
            rest["count"] = None
        else:
            rows = positions_in_slices(self.sample, basis[None], self.index, self._limit)
            own = scene_of_rows(self.sample, self._found.details.drop, rows)
            rest["slice"] = cloud.cloud(
                self.facts.colored(in_drawing_order(own)), self.coloring, self.facts.tips
            )
            if count is None and len(rows) < self._limit:
                rest["count"] = len(rows)
        return rest

    def _is_saved(self, basis: Floats) -> bool:
        return self.index is self._found.index and any(same(basis, frame) for frame in self._found.path)

    def timeline(self, path: Floats, replay: int, searches: int, *, sketch: bool = False) -> Timeline:
        """A sketch is read at few planes."""

        def work() -> Timeline:
            result, memo, index, settings = self.result, self._memo, self._rough(), self.settings
            pace, pixels = self._pace, self._pace.optimum_pixels if self._pace else COARSE_PIXELS
            most = _SKETCH_STATIONS if sketch else pace.stations if pace else most_stations(index)
            positions, planes = key_frames.stations(path, most)
            optima = np.array([other.basis for other in (result, *result.alternatives)])
            traced = None if index.hints.live else self._between_saved(positions, planes)
            values = self._exact("optima", optima)
            best = read(memo, "optima", index, settings, optima, pixels=pixels, values=values)
            return {
                "path": path,
                "masks": self._masks(path),
                "positions": positions,
                "trace": read(memo, "trace", index, settings, planes, values=traced),
                "optima": self._placed(best),
                "last": self._read_sharply("last", path[-1]),
                "searched": self._found.evaluations > 1 or self.finding is not None,
                "searches": searches,
                "replay": replay,
            }

        return self._memo("timeline", (path, self._found, self.index, replay, searches), work)

    def probe(self, basis: Floats, h: float, anchor: Floats) -> Readings:
        """A quick reading in the middle of a gesture, which changes nothing."""
        settings = self.settings._replace(h=h, anchor=anchor)
        index = self._changed(self._rough(), self.settings, settings)
        return read(self._memo, "probe", index, settings, basis[None])

    def _rough(self) -> Index:
        """The index on a sample if its rows are streamed: a whole path would cost too many passes."""
        index = self.index
        return self._memo("rough", (index,), partial(quick_copy, index)) if index.hints.streamed else index

    def _read_sharply(self, name: str, basis: Floats) -> Readings:
        plane = basis[None]
        values = self._exact(name, plane)
        reading = partial(read, self._memo, name, self.index, self.settings, plane, values=values)
        if self._pace is None:
            return reading(pixels=SHARP_PIXELS)
        if not self._pace.is_slow:
            finish(self._painting(basis))
        return self._placed(reading(pictures=self._pace.sharp(basis, self.index.anchor)))

    def _placed(self, readings: Readings) -> Readings:
        if self._pace and (regions := self.index.regions):
            readings["placed"] = [placed(regions, self.scene, basis) for basis in readings["bases"]]
        return readings

    def _painting(self, basis: Floats) -> Steps[None]:
        if self._pace and (regions := self.index.regions):
            yield from self._pace.sharpening(regions, basis, self.index.anchor)

    def is_sharp(self, basis: Floats) -> bool:
        return self._pace is None or self._pace.sharp(basis, self.index.anchor) is not None

    def sharpening(self, basis: Floats) -> Steps[None]:
        """A slow model's picture is coarse until this has run."""
        yield from self._painting(basis)
        self._memo.forget("rest")
        self._memo.forget("timeline")

    def _exact(self, name: str, planes: Floats) -> Floats:
        """The result's own values where it has them, so that they agree to the last bit."""
        result = self.result
        routes = (
            (result, *result.alternatives) if same(scored_by(result.index), scored_by(self.index)) else ()
        )
        known = {a.tobytes(): b for other in routes for a, b in zip(other.path, other.values, strict=True)}
        values = np.array([known.get(plane.tobytes(), np.nan) for plane in planes])
        if (unknown := np.isnan(values)).any():
            work = partial(score, self.index)
            values[unknown] = self._memo.each(f"{name} exact", scored_by(self.index), planes[unknown], work)
        return values

    def _between_saved(self, positions: Floats, planes: Floats) -> Floats:
        """A saved index knows its key frames alone; on a path of those, join them with straight lines."""
        values, keys = self._exact("trace", planes), positions % 1 == 0
        joined: Floats = np.interp(positions, positions[keys], values[keys])
        return joined

    def _masks(self, path: Floats) -> Any:
        frames, index = path[-max(1, _MASK_BITS // len(self.scene.rows)) :], self.index
        if self.scene.thinned:
            frames = frames[-_WHOLE_SLICES:]
            made_for = same(self._whole, (index, path[-_WHOLE_SLICES:]))
            if not (made_for and self.scene.whole_slices):
                return np.zeros(0, dtype=np.uint8)
        return self._memo.each(
            "masks",
            (index.h, index.anchor),
            frames,
            lambda planes: [bits(index.in_slice(self.scene.points, plane)) for plane in planes],
        )


def _light(payload: Message) -> Message:
    emptied = dict.fromkeys(("mask", "slice", "shares", "regions")) | {"masks": np.zeros(0, dtype=np.uint8)}
    return {
        key: emptied[key] if key in emptied else _light(item) if isinstance(item, dict) else item
        for key, item in payload.items()
    }
