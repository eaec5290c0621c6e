"""What a change may do: for each column, the values that it may take, and what each costs."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..._types import Floats, Ints
from ..inputs.axes import CategoryAxis, NumberAxis
from ..inputs.coding import Coding
from ..inputs.limits import Limit

# From the smallest move of a number, in standard deviations, each is this much larger than the last.
_SMALLEST_MOVE, _GROWTH = 0.01, 1.06
# Another category, or the filling of a gap, costs as much as a move of this many standard deviations.
_COST_OF_A_SWITCH = 1.0


@dataclass(frozen=True, eq=False)
class Lever:
    """One column, which may take several axes."""

    axes: list[int]
    options: Floats  # a row for each, in rising order of the first axis
    costs: Floats
    moves: Floats | None = None  # for a number, how far each option is from the row, with its sign

    def few(self, most: int) -> Ints:
        """Options that span the rest, with both ends."""
        return np.unique(np.linspace(0, len(self.costs) - 1, most).round().astype(np.int64))

    def nearest(self, values: Floats) -> int:
        return int(np.abs(self.options - values[self.axes]).sum(axis=1).argmin())


def levers_of(
    coding: Coding, row: Floats, spreads: Floats, limits: Mapping[int, Limit], *, beyond_range: bool
) -> list[Lever]:
    """With `beyond_range`, numbers go as far as their limits say, and not only as far as the rows do."""
    levers, together = [], {k for group, _ in coding.combinations for k in group}
    for k, axis in enumerate(coding.axes):
        own = [limits.get(j, Limit()) for j in axis.inputs]
        if k in coding.pinned or k in together:
            continue
        if isinstance(axis, CategoryAxis):
            allowed = [all(map(Limit.allows, own, entries)) for entries in axis.entries]
            levers.append(_switch([k], axis.levels[allowed, None], row))
        elif isinstance(axis, NumberAxis):
            values, gap = _numbers(axis, row[k], spreads[k], own[0], beyond_range), coding.gap_axes.get(k)
            if gap is not None and row[gap]:
                costs = _COST_OF_A_SWITCH + np.abs(values - row[k]) / spreads[k]
                levers.append(Lever([k, gap], np.column_stack([values, 0 * values]), costs))
            else:
                moves = (values[values != row[k]] - row[k]) / spreads[k]
                levers.append(Lever([k], values[values != row[k], None], np.abs(moves), moves))
    for group, options in coding.combinations:
        own = [limits.get(coding.axes[k].inputs[0], Limit()) for k in group]
        free = [k not in coding.pinned for k in group]
        allowed = [
            all(
                new == row[k] or (may and limit.allows(new))
                for k, new, limit, may in zip(group, option, own, free, strict=True)
            )
            for option in options
        ]
        levers.append(_switch(group, options[allowed], row))
    return [lever for lever in levers if len(lever.costs)]


def _switch(axes: list[int], options: Floats, row: Floats) -> Lever:
    others = options[(options != row[axes]).any(axis=1)]
    return Lever(axes, others, np.full(len(others), _COST_OF_A_SWITCH))


def _numbers(axis: NumberAxis, now: float, spread: float, limit: Limit, beyond_range: bool) -> Floats:
    """Round numbers, which lie closer together the nearer they are to the row's."""
    low = axis.low if limit.low is None else limit.low if beyond_range else max(limit.low, axis.low)
    high = axis.high if limit.high is None else limit.high if beyond_range else min(limit.high, axis.high)
    if axis.levels is not None:
        values = axis.levels
    elif limit.only is not None:
        values = np.array(sorted(limit.only), dtype=np.float64)
        low, high = (-np.inf, np.inf) if beyond_range else (low, high)
    else:
        reach = max(abs(high - now), abs(low - now), spread) / (_SMALLEST_MOVE * spread)
        moves = (
            _SMALLEST_MOVE * spread * np.geomspace(1, reach, min(int(np.log(reach) / np.log(_GROWTH)), 200))
        )
        wanted = np.concatenate([now - moves, [now, low, high], now + moves]).clip(low, high)
        digits = np.ceil(-np.log10(np.maximum(np.abs(wanted - now), _SMALLEST_MOVE * spread) / 8))
        digits = np.maximum(digits, np.ceil(-np.log10((high - low) / 4)) if high > low else 12)
        values = np.unique(
            [
                _rounded(v, int(min(d, 0) if axis.whole else d), low, high)
                for v, d in zip(wanted.tolist(), digits, strict=True)
            ]
        )
    kept = [
        low <= value <= high and limit.allows(value) and not (axis.whole and value % 1)
        for value in values.tolist()
    ]
    return np.compress(kept, values)


def _rounded(value: float, digits: int, low: float, high: float) -> float:
    """An end of the range needs more digits to stay within it."""
    for more in range(3):
        if low <= (rounded := round(value, digits + more)) <= high:
            return rounded + 0.0
    return round(rounded + (1 if rounded < low else -1) * 10.0 ** -(digits + more), digits + more)
