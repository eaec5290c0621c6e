"""How many predictions a search may ask for, and how many it has."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from .._checks import count
from .._progress import progress_bar

_SMALLEST, _USUAL = 20_000, 150_000


class Budget:
    """The adapter charges every prediction to it. Each mode plans its steps to fit."""

    def __init__(self, given: int | None = None) -> None:
        self._given = None if given is None else count("budget", given, _SMALLEST)
        self.total, self.spent = self._given or _USUAL, 0
        self._bar: Any = None

    @property
    def left(self) -> int:
        return self.total - self.spent

    @property
    def note(self) -> str:
        return f"Asked the model about {self.spent:,} points, of a budget of {self.total:,}."

    def charge(self, predictions: int) -> None:
        self.spent += predictions
        if self._bar is not None:
            self._bar.update(predictions)

    def plan(self, usual: int) -> None:
        """Settle on a mode's `usual` total, unless the user gave one. Such a mode spends all of it."""
        self.total = self._given or usual
        if self._bar is not None:
            self._bar.total, self._bar.bar_format = self.total, None

    @contextmanager
    def watched(self, progress: bool) -> Iterator[None]:
        """With `progress`, a bar appears if the work is long."""
        open_ended = "{desc}: {n_fmt} points so far, of at most {total_fmt} [{elapsed}]"
        options = {"unit_scale": True, "mininterval": 0.3, "bar_format": open_ended}
        with progress_bar("Asking the model", self.total, " points", shown=progress, **options) as self._bar:
            try:
                yield
            finally:
                self._bar = None
