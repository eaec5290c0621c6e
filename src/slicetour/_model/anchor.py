"""The user's anchor as a value for each of a model's inputs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._checks import listing, suggestion
from .._data.reader import read_table


def column_name(key: object) -> str:
    return " ".join(map(str, key)) if isinstance(key, tuple) else str(key)


def read_anchor(anchor: Any, keys: Sequence[Any], orders: Sequence[Sequence[int | None]]) -> dict[int, Any]:
    """The anchor's entries, by the position of their key.

    An anchor with names is matched by them. One without is matched to the first of `orders` of its length.
    The last order lists the inputs that must have a value, and None stands for a column that is no input.
    """
    needed = [j for j in orders[-1] if j is not None]
    if (entries := _named_entries(anchor)) is not None:
        given = {column_name(key): value for key, value in entries}
        found = {
            j: given.pop(name)
            for j, key in enumerate(keys)
            for name in {column_name(key), *([str(int(key))] if isinstance(key, int) else [])}
            if name in given
        }
        absent = [column_name(key) for j, key in enumerate(keys) if j not in found]
        if missing := [column_name(keys[j]) for j in needed if j not in found]:
            numbered = all(isinstance(key, int | np.integer) for key in keys) or all(map(str.isdigit, given))
            if found or not numbered:
                spare = f" It has {listing(given)}, which the model does not take." if given else ""
                raise ValueError(f"anchor has no value for {listing(missing)}.{spare} Give one for each.")
            anchor = list(given.values())
        elif slips := [name for name in given if name.lower() in map(str.lower, absent)]:
            raise ValueError(
                f"anchor names {slips[0]!r}, which is not a column.{suggestion(slips[0], absent)}"
            )
        else:
            return found
    values = np.asarray(anchor, dtype=object).ravel().tolist()
    for order in orders:
        if len(order) == len(values):
            return {j: value for j, value in zip(order, values, strict=True) if j is not None}
    names = (column_name(keys[j]) for j in needed)
    raise ValueError(f"anchor has {len(values)} values. Give one for each of {listing(names)}.")


def _named_entries(anchor: Any) -> list[tuple[Any, Any]] | None:
    if hasattr(anchor, "columns") and len(anchor) == 1:
        return [(column.key, column.values()[0]) for column in read_table(anchor).columns]
    if names := getattr(getattr(anchor, "dtype", None), "names", None):
        return [(name, np.asarray(anchor[name]).item()) for name in names]
    return list(anchor.items()) if hasattr(anchor, "keys") else None
