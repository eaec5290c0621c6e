"""The tour's traits, what follows from a change to them, and the exchange with the browser."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import anywidget
import numpy as np
from numpy.typing import ArrayLike
from traitlets import Bool, Bunch, Int, observe

from .._checks import suggestion, warn
from .._result.pursuit import Pursuit, continued
from .._result.significance import Significance
from .._search.driver import Search
from .._search.live import LiveSearch
from .._types import Floats, Ints
from . import codec, route, settings
from .bundle import bundled
from .codec import Payload
from .memo import same
from .readings import Settings
from .stage import Stage
from .traits import LOCK, Announced, Checked, SettingError, synced

# Where the view is. The browser reports these together, and Python orders them together.
_PLACE = ("basis", "position", "playing")
_CAUSES = (*_PLACE, *Settings._fields, "searching", "overlay", "_shown", "_testing")


class TourState(anywidget.AnyWidget):
    _esm = bundled("widget.js")
    _css = bundled("widget.css")

    basis: Checked[Floats] = synced(
        settings.basis, from_json=lambda wire, _: codec.decode(wire).reshape(-1, 2)
    )
    path: Checked[Floats] = Checked(settings.path)
    position = synced(settings.position)
    playing: Checked[bool] = synced(settings.PLAIN["playing"])
    speed: Checked[float] = synced(settings.PLAIN["speed"])
    loop: Checked[bool] = synced(settings.PLAIN["loop"])
    h = synced(settings.thickness)
    anchor: Checked[Floats] = synced(settings.anchor, from_json=codec.decode)
    kind: Checked[str | None] = synced(settings.of_index("kind"))
    bins: Checked[tuple[int, int] | None] = synced(settings.of_index("bins"))
    q: Checked[float | None] = synced(settings.of_index("q"))
    view: Checked[str] = synced(settings.PLAIN["view"])
    zoom: Checked[float] = synced(settings.PLAIN["zoom"])
    pan: Checked[tuple[float, float]] = synced(settings.PLAIN["pan"])
    shares: Checked[str] = synced(settings.PLAIN["shares"])
    show_bins: Checked[bool] = synced(settings.PLAIN["show_bins"])
    hidden = synced(settings.hidden)
    selection: Checked[Ints] = synced(
        settings.selection,
        to_json=lambda rows, _: codec.encode(codec.pack_rows(rows)),
        from_json=lambda wire, _: codec.unpack_rows(codec.decode(wire)),
    )
    overlay: Checked[Any] = Checked(settings.overlay)
    theme: Checked[str] = synced(settings.PLAIN["theme"])
    searching = synced(settings.searching)
    in_slice: Checked[Any] = Checked()
    value: Checked[float | None] = Checked()
    result: Checked[Pursuit] = Checked()

    # js/types.js describes these.
    _about: Checked[Payload] = synced()
    _cloud: Checked[Payload | None] = synced()
    _overlay: Checked[Payload | None] = synced()
    _legend: Checked[Payload] = synced()
    _timeline: Checked[Payload] = synced()
    _rest: Checked[Payload] = synced()
    _probe: Checked[Payload | None] = synced()
    _progress: Checked[Payload | None] = synced()
    _answer: Checked[Payload | None] = synced()
    _advice: Checked[tuple[str, ...]] = synced()
    _testing = Bool(False).tag(sync=True)
    _shown = Bool(False).tag(sync=True)
    _cue = Int(0).tag(sync=True)
    _seen = Int(0).tag(sync=True)

    _backstage: Stage | None = None
    _followed: tuple[object, ...] | None = None  # the causes as they were last acted on; None while not open

    def __init__(self, stage: Stage, first: Payload, rng: np.random.Generator, **widget: Any) -> None:
        self._backstage, self._rng = stage, rng
        self._live: LiveSearch | None = None
        self._replay = self._searches = self._serial = 0
        self._set(_about=stage.about, _probe=None, _progress=None, _answer=None, value=None, **first)
        with self._together():
            pass
        self._show_known_test()
        self._count_overlay()
        super().__init__(**widget)
        self.on_msg(self._serve)
        # Only now, since JupyterLab holds on to the message that opened a comm for as long as it is open.
        self._shown = True

    @property
    def _stage(self) -> Stage:
        if self._backstage is None:
            raise SettingError("This tour is closed. Make a new one: SliceTour(tour.result).")
        return self._backstage

    def _release(self) -> None:
        """JupyterLab keeps a closed widget's last two states, so end on two that hold no rows."""
        with LOCK:
            if self._backstage is not None and self.comm is not None and not sys.is_finalizing():
                timeline, rest = self._backstage.lightened(self._timeline, self._rest)
                with self.hold_sync():
                    self._set(_cloud=None, _overlay=None, _timeline=timeline, _rest=rest, _probe=None)
                self.send_state("_cue")
            self._backstage = self._followed = self._live = None

    def __setattr__(self, name: str, value: Any) -> None:
        """Setting a place is an order even if Python holds that value already: the browser may have moved on."""
        with LOCK:
            if name == "position":
                position = type(self).position.validate(self, value)
                self._order(position, route.plane_at(self.path, position))
            elif name == "basis":
                self._order(self.position, type(self).basis.validate(self, value))
            elif name == "path":
                self._play_path(value)
            else:
                self._check_spelling(name)
                super().__setattr__(name, value)

    def _check_spelling(self, name: str) -> None:
        if name.startswith("_") or hasattr(type(self), name):
            return
        if meant := suggestion(name, [known for known in self.trait_names() if not known.startswith("_")]):
            raise AttributeError(f"A tour has no attribute {name!r}.{meant}")

    def set_state(self, sync_data: Payload) -> None:
        with LOCK:
            # A report that crossed one of Python's orders on the wire is out of date.
            if {"basis", "position"} & sync_data.keys() and sync_data.get("_seen", self._seen) != self._cue:
                sync_data = {name: value for name, value in sync_data.items() if name not in _PLACE}
            try:
                super().set_state(sync_data)
            except SettingError as error:
                self._say(str(error), failed=True)
                self.send_state(list(sync_data))

    def notify_change(self, change: Bunch) -> None:
        if type(change.get("new")) is np.ndarray:
            change = Bunch(change, new=Announced.of(change.new))
        super().notify_change(change)

    def _repr_mimebundle_(self, **keywords: Any) -> Any:
        self._shown = True
        return super()._repr_mimebundle_(**keywords)

    def _set(self, **values: Any) -> None:
        for name, value in values.items():
            self.set_trait(name, value)

    @contextmanager
    def _together(self) -> Iterator[None]:
        """Changes that the browser and the observers learn of at once, with all that follows from them."""
        with LOCK, self.hold_sync(), self.hold_trait_notifications():
            try:
                yield
                self._follow()
            except SettingError:
                raise
            except BaseException as error:
                self._fail(error)
                raise
            finally:
                self._followed = self._causes()

    def _causes(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in _CAUSES)

    def _fail(self, error: BaseException) -> None:
        """The user's index or model raised, or was interrupted. Say so, and keep what a search had found."""
        with suppress(Exception):  # the index may well fail again
            if self._live:
                self._end_search()
                self._follow()
        self._live = None
        self._set(searching=False, _progress=None, _testing=False)
        if not self._stage.has_read(self.basis):
            self._set(value=None)
        self._say(f"{type(error).__name__}: {error}", failed=True)

    @observe(*_CAUSES)
    def _settle(self, _change: object = None) -> None:
        if self._followed is None or same(self._causes(), self._followed):
            return
        try:
            with self._together():
                pass
        except Exception:
            if not self._property_lock:  # else the browser asked, and shows what went wrong
                raise

    def _follow(self) -> None:
        stage, wanted = self._stage, Settings(self.h, self.anchor, self.kind, self.bins, self.q)
        adjusted = not same(wanted, stage.settings)
        if adjusted or not self.searching:
            self._end_search()
        recovering = self.value is None and self._answer and self._answer["failed"]
        if adjusted or recovering:
            self._set(_answer=None)
        stage.adjust(wanted)
        self._set(in_slice=stage.in_slice(self.basis), result=stage.result)
        if self.searching and not self._live:
            self._live = LiveSearch(Search(stage.index, self.basis, self._rng, self.result.details.search))
            self._begin_leg(self.basis[None])
            self._show_progress(self._live)
        if self._testing:
            self._set(_testing=False)
            self._give_verdict(self.result.significance())
        value = float(stage.rest(self.basis, self.path)["readings"]["values"][0])
        self._set(
            value=None if np.isnan(value) else value,
            **self._pictures(shown=self._shown),
            _legend=stage.legend(self.overlay),
            _advice=(*stage.sample.notes, *self.result.advice),
        )

    def _pictures(self, *, shown: bool) -> Payload:
        """The traits that hold large arrays. A host keeps a widget after its cell is rerun, so those go."""
        stage = self._stage
        timeline, rest = (
            stage.timeline(self.path, self._replay, self._searches),
            stage.rest(self.basis, self.path),
        )
        if not shown:
            timeline, rest = stage.lightened(timeline, rest)
        cloud, overlay = (stage.cloud(), stage.overlay(self.overlay)) if shown else (None, None)
        return {"_timeline": timeline, "_rest": rest, "_cloud": cloud, "_overlay": overlay}

    @observe("overlay")
    def _count_overlay(self, _change: object = None) -> None:
        scene = self._stage.overlay_scene(self.overlay) if self._followed else None
        if scene and scene.thinned:
            warn(f"Left out {scene.total - len(scene.rows):,} of the overlay's rows for NaN or infinity.")

    def _order(self, position: float, basis: Floats, *, playing: bool = False) -> None:
        with self._together():
            self._set(position=position, basis=basis, playing=playing, _cue=self._cue + 1)
            # All three, changed or not, in case the browser has written its own meanwhile.
            self._states_to_send.update(_PLACE)

    def _play_path(self, path: ArrayLike) -> None:
        frames = type(self).path.validate(self, path)
        with self._together():
            self._end_search()
            self._replay = 0
            self._set(path=frames)
            self._order(0, frames[0], playing=True)

    def _begin_leg(self, frames: Floats) -> None:
        self._set(path=route.joined(self.path, frames), _answer=None)
        self._replay, self._searches = len(self.path) - len(frames), self._searches + 1

    def _extend_leg(self, frames: Floats) -> None:
        self._set(path=np.concatenate([self.path[: self._replay], frames]))

    def _show_progress(self, live: LiveSearch) -> None:
        self._serial += 1
        self._set(_progress={"serial": self._serial, "done": live.search.done})

    def _end_search(self) -> None:
        if self._live is None:
            return
        found, self._live = continued(self._stage.result, self._live.outcome(), self._live.search.index), None
        self._extend_leg(found.path)
        self._set(searching=False, _progress=None)
        self._adopt(found, self._stage.settings)

    def _adopt(self, found: Pursuit, made_with: Settings) -> None:
        self._stage.adopt(found, made_with)
        if len(found.path) == 1:
            self._say(f"No better plane among {found.evaluations:,} tried.")

    def _say(self, text: str, *, failed: bool = False) -> None:
        self._set(_answer={"text": text, "failed": failed, "p_value": None})

    def _give_verdict(self, test: Significance) -> None:
        self._set(_answer={"text": repr(test), "failed": False, "p_value": test.p_value})

    def _serve(self, _tour: object, message: Payload, buffers: list[memoryview]) -> None:
        """Do a piece of work that the browser asks for. Its answer goes into a trait."""
        if message.get("request") == "ping":
            self.send({"reply": "pong"})
        with LOCK:
            if message.get("request") == "step" and self._live:
                self._step(self._live)
            elif message.get("request") == "probe" and self._backstage:
                basis, h, anchor = (np.frombuffer(buffer, dtype="<f8") for buffer in buffers)
                self._serial += 1
                readings = None
                try:
                    readings = self._stage.probe(basis.reshape(-1, 2), float(h[0]), anchor)
                finally:  # the browser asks no more until it is answered
                    self._set(_probe={"serial": self._serial, "readings": readings})

    def _step(self, live: LiveSearch) -> None:
        with self._together():
            self._set(searching=live.step())
            self._extend_leg(live.path)
            self._show_progress(live)

    def _show_known_test(self) -> None:
        if self.result.details.tests and self._answer is None:
            self._give_verdict(self.result.details.tests[0])
