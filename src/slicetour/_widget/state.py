"""What follows from a change to the tour's traits, and from a request of the browser's."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from traitlets import observe

from .._checks import warn
from .._result.pursuit import Pursuit
from .._result.significance import Significance
from .._types import Floats
from .codec import Message
from .exchange import PLACE, Exchange
from .key_frames import plane_at
from .memo import same
from .payload_builder import PayloadBuilder
from .payloads import Probe
from .plane_scores import Settings
from .searches import Searches
from .trait_types import LOCK, SettingError

_CAUSES = (*PLACE, *Settings._fields, "searching", "overlay", "_shown", "_testing")


class TourState(Exchange):
    _followed: tuple[object, ...] | None = None  # the causes as they were last acted on; None while not open

    def __init__(self, builder: PayloadBuilder, searches: Searches, first: Message, **widget: Any) -> None:
        self._searches, self._probes = searches, 0
        self._take(builder, first)
        with self._together():
            self._show_known_test()
        self._count_overlay()
        super().__init__(**widget)
        self.on_msg(self._serve)
        # Only now, since JupyterLab holds on to the message that opened a comm for as long as it is open.
        self._shown = True

    def _take(self, builder: PayloadBuilder, first: Message) -> None:
        self._open_builder = builder
        self._searches.play(first["path"])
        self._set(_about=builder.about, _probe=None, _answer=None, **builder.settings._asdict() | first)

    def _show(self, result: Pursuit, path: Floats | None = None, *, playing: bool = False) -> None:
        """Change to another result, whose sample, columns, anchor and index may all differ, in one message.

        The tour rests at the end of the path, or plays it from the start. The selection stays if the table
        is as long, and hidden classes if they are still there. An overlay that does not fit refuses the change.
        """
        path = result.path if path is None else path
        with LOCK:
            builder = PayloadBuilder(result, path, self._builder.max_points)
            classes = {entry["name"] for entry in builder.legend(self.overlay)["classes"]}
            same_table = result.sample.n_rows == self._builder.sample.n_rows
            kept = {
                "hidden": [name for name in self.hidden if name in classes],
                "selection": self.selection if same_table else (),
            }
            with self._together():
                self._take(builder, {"path": path, "searching": False} | kept)
                self._show_known_test()
                position = 0 if playing else len(path) - 1
                self._order(position, self.path[position], playing=playing)

    def __setattr__(self, name: str, value: Any) -> None:
        """Setting a place is an order even if Python holds that value already: the browser may have moved on."""
        with LOCK:
            if name == "position":
                position = type(self).position.validate(self, value)
                self._order(position, plane_at(self.path, position))
            elif name == "basis":
                self._order(self.position, type(self).basis.validate(self, value))
            elif name == "path":
                frames = type(self).path.validate(self, value)
                with self._together():
                    self._end_search()
                    self._searches.play(frames)
                    self._order(0, frames[0], playing=True)
            else:
                self._check_spelling(name)
                super().__setattr__(name, value)

    def _order(self, position: float, basis: Floats, *, playing: bool = False) -> None:
        with self._together():
            self._set(path=self._searches.path, position=position, basis=basis, playing=playing)
            self._orders_given += 1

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
                self._recover(error)
                raise
            finally:
                self._followed = self._causes()

    def _causes(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in _CAUSES)

    @observe(*_CAUSES)
    def _settle(self, _change: object = None) -> None:
        if self._followed is None or same(self._causes(), self._followed):
            return
        try:
            with self._together():
                pass
        except Exception:
            if not self._browser_is_asking:  # else the browser shows what went wrong
                raise

    def _follow(self) -> None:
        builder, searches = self._builder, self._searches
        wanted = Settings(self.h, self.anchor, self.kind, self.bins, self.q)
        adjusted = not same(wanted, builder.settings)
        if adjusted or not self.searching:
            self._end_search()
        recovering = self.value is None and self._answer and self._answer["failed"]
        if adjusted or recovering:
            self._set(_answer=None)
        builder.adjust(wanted)
        self._set(in_slice=builder.in_slice(self.basis), result=builder.result)
        if self.searching and not searches.progress:
            searches.start(builder, self.basis)
            self._set(_answer=None)
        self._set(path=searches.path, _progress=searches.progress)
        if self._testing:
            self._set(_testing=False)
            self._give_verdict(self.result.significance())
        value = float(builder.rest(self.basis, self.path)["readings"]["values"][0])
        self._set(
            value=None if np.isnan(value) else value,
            **self._pictures(shown=self._shown),
            _legend=builder.legend(self.overlay),
            _advice=(*builder.sample.notes, *self.result.advice),
        )

    def _pictures(self, *, shown: bool) -> Message:
        builder, searches = self._builder, self._searches
        timeline = builder.timeline(self.path, searches.leg_start, searches.count)
        return builder.pictures(timeline, builder.rest(self.basis, self.path), self.overlay, shown=shown)

    def _recover(self, error: BaseException) -> None:
        """The user's index or model raised, or was interrupted. Say so, and keep what a search had found."""
        with suppress(Exception):  # the index may well fail again
            if self._searches.progress:
                self._end_search()
                self._follow()
        self._searches.abandon()
        self._set(searching=False, _progress=None, _testing=False)
        if not self._builder.has_read(self.basis):
            self._set(value=None)
        self._say(f"{type(error).__name__}: {error}", failed=True)

    @observe("overlay")
    def _count_overlay(self, _change: object = None) -> None:
        scene = self._builder.overlay_scene(self.overlay) if self._followed else None
        if scene and scene.thinned:
            warn(f"Left out {scene.total - len(scene.rows):,} of the overlay's rows for NaN or infinity.")

    def _end_search(self) -> None:
        if self._searches.progress and (found := self._searches.finish(self._builder.result)):
            self._set(searching=False)
            self._adopt(found, self._builder.settings)

    def _adopt(self, found: Pursuit, made_with: Settings) -> None:
        self._builder.adopt(found, made_with)
        if len(found.path) == 1:
            self._say(f"No better plane among {found.evaluations:,} tried.")

    def _give_verdict(self, test: Significance) -> None:
        self._say(repr(test), p_value=test.p_value)

    def _show_known_test(self) -> None:
        if (tests := self._builder.result.details.tests) and self._answer is None:
            self._give_verdict(tests[0])

    def _serve(self, _tour: object, message: Message, buffers: list[memoryview]) -> None:
        """Do a piece of work that the browser asks for. Its answer goes into a trait."""
        if message.get("request") == "ping":
            self.send({"reply": "pong"})
        with LOCK:
            if message.get("request") == "step" and self._searches.progress:
                with self._together():
                    self._set(searching=self._searches.step())
            elif message.get("request") == "probe" and self._open_builder:
                basis, h, anchor = (np.frombuffer(buffer, dtype="<f8") for buffer in buffers)
                self._probes += 1
                readings = None
                try:
                    readings = self._builder.probe(basis.reshape(-1, 2), float(h[0]), anchor)
                finally:  # the browser asks no more until it is answered
                    self._set(_probe=Probe(serial=self._probes, readings=readings))
