"""Long work that the browser paces, so that the kernel is free between its steps."""

import time
from collections.abc import Callable, Generator, Sequence
from typing import Any

from .payloads import Job

_SECONDS_PER_TURN = 0.1


class Jobs:
    """One runs at a time. A generator may yield the share that is done."""

    def __init__(self) -> None:
        self._serial = 0
        self.stop()

    def stop(self) -> None:
        self._running: tuple[Generator[Any, None, Any], Callable[[Any], None]] | None = None
        self.progress: Job | None = None

    def start(self, name: str, steps: Generator[Any, None, Any], then: Callable[[Any], None]) -> None:
        """`then` gets what the steps return."""
        self._running = steps, then
        self.tell("", ())
        self._report(name, 0)

    def tell(self, doing: str, found: Sequence[str]) -> None:
        """For the steps to say what they are at, and what they have found so far."""
        self._doing, self._found = doing, list(found)

    def work(self) -> None:
        if self._running is None or self.progress is None:
            return
        (steps, then), name, done = self._running, self.progress["name"], self.progress["done"]
        end = time.monotonic() + _SECONDS_PER_TURN
        try:
            while time.monotonic() < end:
                done = next(steps) or done
        except StopIteration as finished:
            self.stop()
            then(finished.value)
        else:
            self._report(name, done)

    def _report(self, name: str, done: float) -> None:
        self._serial += 1
        self.progress = Job(
            name=name, serial=self._serial, done=float(done), doing=self._doing, found=self._found
        )
