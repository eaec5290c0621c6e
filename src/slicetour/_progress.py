"""The bar that long work shows."""

import sys
from typing import NoReturn, TextIO

from tqdm.std import tqdm

_DELAY_SECONDS = 1.5


def progress_bar(title: str, total: int | None, unit: str, *, shown: bool) -> "tqdm[NoReturn]":
    """The text bar: it works in every host, and leaves no widget behind."""
    return tqdm(
        total=total,
        desc=title,
        unit=unit,
        delay=_DELAY_SECONDS,
        leave=False,
        disable=not shown,
        file=bar_stream(),
    )


def bar_stream() -> TextIO:
    # In a notebook, an emptied stderr would stay as a red strip.
    return sys.stdout if type(sys.stderr).__module__.startswith("ipykernel") else sys.stderr
