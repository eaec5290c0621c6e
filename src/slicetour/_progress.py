"""The bar that long work shows. It is text, so it works in every host and leaves no widget behind."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, TextIO

from tqdm.std import tqdm

from ._jit import watching_compiler

_DELAY_SECONDS = 1.5
_COMPILING = "compiling, which happens once"
# Shares of a job take unequal times, so a rate or a time left would mislead.
_SHARE_FORMAT = "{desc}: {percentage:3.0f}%|{bar:20}| {elapsed}{postfix}"


@contextmanager
def progress_bar(
    title: str, total: int | None, unit: str, *, shown: bool, **options: Any
) -> "Iterator[tqdm[NoReturn]]":
    """Counts `unit`s. While numba compiles, it says so."""
    bar = tqdm(
        total=total,
        desc=title,
        unit=unit,
        delay=_DELAY_SECONDS,
        miniters=0,
        leave=False,
        disable=not shown,
        file=bar_stream(),
        **options,
    )

    def tell(compiling: bool) -> None:
        bar.set_description_str(f"{title} ({_COMPILING})" if compiling else title, refresh=False)
        bar.update(0)

    with bar, watching_compiler(tell):
        yield bar


@contextmanager
def share_bar(title: str, *, shown: bool) -> Iterator[Callable[[float, str], None]]:
    """Gives a function of the share that is done, from 0 to 1, and of a few words on what is being done."""
    with progress_bar(title, 100, "", shown=shown, bar_format=_SHARE_FORMAT) as bar:

        def report(share: float, doing: str) -> None:
            bar.set_postfix_str(doing, refresh=False)
            bar.update(int(100 * share) - bar.n)

        yield report


def bar_stream() -> TextIO:
    # In a notebook, an emptied stderr would stay as a red strip.
    return sys.stdout if type(sys.stderr).__module__.startswith("ipykernel") else sys.stderr
