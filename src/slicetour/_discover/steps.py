"""Long work as a generator that yields the share that is done, so that a bar or a browser can pace it."""

from collections.abc import Generator
from typing import TypeAlias, TypeVar

from .._progress import progress_bar

Result = TypeVar("Result")
Steps: TypeAlias = Generator[float, None, Result]


def within(start: float, end: float, steps: Steps[Result]) -> Steps[Result]:
    """Steps that are one stretch of a longer job."""
    while True:
        try:
            yield start + (end - start) * next(steps)
        except StopIteration as stop:
            result: Result = stop.value
            return result


def run_discovery(steps: Steps[Result], progress: bool) -> Result:
    with progress_bar("Discovering", 100, "%", shown=progress) as bar:
        while True:
            try:
                bar.update(int(100 * next(steps)) - bar.n)
            except StopIteration as stop:
                result: Result = stop.value
                return result
