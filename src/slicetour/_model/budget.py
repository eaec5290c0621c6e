"""How many predictions a search may ask for, and how many it has."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from tqdm.std import tqdm

from .._checks import count
from .._progress import bar_stream

_SMALLEST = 20_000
_BAR_DELAY_SECONDS = 1.5


class Budget:
    """The adapter charges every prediction to it. Each mode plans its steps to fit."""

    def __init__(self, given: int | None = None, *, progress: bool = False) -> None:
        self._given = None if given is None else count("budget", given, _SMALLEST)
        self._progress, self.total, self.spent = progress, self._given or _SMALLEST, 0
        self._watcher: Callable[[int], object] | None = None

    @property
    def left(self) -> int:
        return self.total - self.spent

    @property
    def note(self) -> str:
        return f"Asked the model about {self.spent:,} points, of a budget of {self.total:,}."

    def charge(self, predictions: int) -> None:
        self.spent += predictions
        if self._watcher:
            self._watcher(predictions)

    @contextmanager
    def spending(self, usual: int, *, all_of_it: bool) -> Iterator[None]:
        """Settle on the mode's `usual` total unless the user gave one, and show a bar if the search is long."""
        self.total = self._given or usual
        open_ended = "{desc}: {n_fmt} points so far, of at most {total_fmt} [{elapsed}]"
        with tqdm(
            total=self.total,
            initial=self.spent,
            desc="Asking the model",
            unit=" points",
            unit_scale=True,
            miniters=1,
            mininterval=0.3,
            bar_format=None if all_of_it else open_ended,
            delay=_BAR_DELAY_SECONDS,
            leave=False,
            disable=not self._progress,
            file=bar_stream(),
        ) as bar:
            self._watcher = bar.update
            try:
                yield
            finally:
                self._watcher = None
