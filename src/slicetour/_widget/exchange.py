"""Keeping Python's orders and the browser's reports from undoing each other."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from traitlets import Bunch

from .._jit import watching_compiler
from .._palette import Theme
from .codec import Message
from .trait_types import LOCK, Announced, SettingError
from .traits import TourTraits

# Where the view is. The browser reports these together, and Python orders them together.
PLACE = ("basis", "position", "playing")
_page = {"dark": False}


def page_theme() -> Theme:
    """As any tour last heard it, since what is only exported has no browser to ask."""
    return "dark" if _page["dark"] else "light"


class Exchange(TourTraits):
    _browser_is_asking = False

    def set_state(self, sync_data: Message) -> None:
        with LOCK, self._telling_of_compiling():
            _page["dark"] = sync_data.get("_dark_page", _page["dark"])
            if {"basis", "position"} & sync_data.keys() and not self._is_current(sync_data):
                sync_data = {name: value for name, value in sync_data.items() if name not in PLACE}
            self._browser_is_asking = True
            try:
                super().set_state(sync_data)
            except SettingError as error:
                self._say(str(error), failed=True)
                self.send_state(list(sync_data))
            finally:
                self._browser_is_asking = False

    @contextmanager
    def _telling_of_compiling(self) -> Iterator[None]:
        """Traits are held until a request is done, so this goes by message. Only the kernel's own thread may send."""
        serving, told = threading.current_thread(), False

        def tell(_: bool) -> None:
            nonlocal told
            if not told and threading.current_thread() is serving:
                told = True
                self.send({"reply": "compiling"})

        try:
            with watching_compiler(tell):
                yield
        finally:
            if told:
                self.send({"reply": "pong"})

    def _is_current(self, report: Message) -> bool:
        """One that crossed one of Python's orders on the wire is out of date."""
        return bool(report.get("_orders_seen", self._orders_seen) == self._orders_given)

    def send_state(self, key: str | Iterable[str] | None = None) -> None:
        """An order goes with the whole place, changed or not: the browser may have written its own meanwhile."""
        names = [key] if isinstance(key, str) else key
        super().send_state({*names, *PLACE} if names and "_orders_given" in names else names)

    def notify_change(self, change: Bunch) -> None:
        if type(change.get("new")) is np.ndarray:
            change = Bunch(change, new=Announced.of(change.new))
        super().notify_change(change)

    def _repr_mimebundle_(self, **keywords: Any) -> Any:
        self._shown = True
        return super()._repr_mimebundle_(**keywords)
