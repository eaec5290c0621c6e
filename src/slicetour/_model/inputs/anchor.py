"""The user's anchor as a value for each of a model's inputs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._checks import listing, suggestion
from ..._data.column_choice import display_name
from ..._data.row import named_entries


def read_anchor(anchor: Any, keys: Sequence[Any], orders: Sequence[Sequence[int | None]]) -> dict[int, Any]:
    """The anchor's entries, by the position of their key.

    An anchor with names is matched by them. One without is matched to the first of `orders` of its length.
    The last order lists the inputs that must have a value, and None stands for a column that is no input.
    """
    needed = [j for j in orders[-1] if j is not None]
    if (given := named_entries(anchor)) is not None:
        found = {
            j: given.pop(name)
            for j, key in enumerate(keys)
            for name in {display_name(key), *([str(int(key))] if isinstance(key, int) else [])}
            if name in given
        }
        absent = [display_name(key) for j, key in enumerate(keys) if j not in found]
        if missing := [display_name(keys[j]) for j in needed if j not in found]:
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
    names = (display_name(keys[j]) for j in needed)
    raise ValueError(f"anchor has {len(values)} values. Give one for each of {listing(names)}.")
