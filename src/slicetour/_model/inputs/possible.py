"""The values that a model's inputs can take: measurements, counts, codes and dummies."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..._threads import spans
from ..._types import Floats, Ints

_CODE_NAME = re.compile(r"(^|[\W_])(class|label|type|group|cluster|category|code)([\W_]|$)", re.IGNORECASE)
_MOST_LEVELS, _MOST_NAMED_LEVELS, _WIDEST_SCALE = 12, 100, 30
# Fewer rows than this are whole, or repeat themselves, by chance.
_FEWEST_ROWS = 10
_MOST_COMBINATIONS = 500


@dataclass(frozen=True, eq=False)
class Observed:
    """One numeric column of the training rows."""

    name: str
    values: Floats  # NaN in the gaps
    typed_whole: bool  # its type holds nothing else
    declared_code: bool  # the model reads it as categories

    @cached_property
    def _tally(self) -> tuple[Floats, Ints]:
        return np.unique(self.values[np.isfinite(self.values)], return_counts=True)

    @property
    def levels(self) -> Floats:
        return self._tally[0]

    @property
    def whole(self) -> bool:
        return self.typed_whole or (len(self.values) >= _FEWEST_ROWS and not (self.levels % 1).any())

    @property
    def two_valued(self) -> bool:
        return len(self.levels) == 2 and len(self.values) >= _FEWEST_ROWS

    @property
    def rarely_set(self) -> bool:
        return bool(self._tally[1].min() < 0.01 * len(self.values))

    @property
    def few_valued(self) -> bool:
        repeats = 3 if self.whole else 10
        return self.two_valued or len(self.levels) <= min(_MOST_LEVELS, len(self.values) / repeats)

    @property
    def surely_code(self) -> bool:
        few = len(self.levels) <= min(_MOST_NAMED_LEVELS, len(self.values) / 3)
        return self.declared_code or (self.whole and few and bool(_CODE_NAME.search(self.name)))

    @property
    def tails_off(self) -> bool:
        """As counts do, and codes have no reason to."""
        levels, counts = self._tally
        return bool(len(levels) >= 4 and np.median(np.diff(levels)) == 1 and counts[-1] < 0.2 * counts.max())


def measurements(columns: Mapping[int, Observed]) -> list[int]:
    """The columns to vary: all but constants, codes and dummies, unless the table is made of those."""
    changing = {j: column for j, column in columns.items() if len(column.levels) > 1}
    flags = [j for j, column in changing.items() if column.two_valued]
    graded = [c for c in changing.values() if c.whole and not c.two_valued and not c.surely_code]
    # Ratings and pixels have few values too, and a pixel in the corner may have only two.
    on_a_scale = 2 * sum(float(np.ptp(c.levels)) <= _WIDEST_SCALE for c in graded) > len(changing)
    flags_are_faint = on_a_scale and all(changing[j].rarely_set for j in flags)

    def is_measured(column: Observed) -> bool:
        if column.surely_code or column.two_valued:
            return flags_are_faint and not column.surely_code
        return on_a_scale or not (column.whole and column.few_valued) or column.tails_off

    choices = (
        [j for j, column in changing.items() if is_measured(column)],
        [j for j, column in changing.items() if not column.surely_code and not column.two_valued],
    )
    return next((chosen for chosen in choices if len(chosen) >= 3), list(changing))


@dataclass(frozen=True, eq=False)
class Possible:
    """Moves points, in the user's units, to the nearest values that can occur. Keys are the points' columns."""

    low: Floats
    high: Floats
    whole: Sequence[int] = ()
    levels: Mapping[int, Floats] = field(default_factory=dict)
    combinations: Sequence[tuple[list[int], Floats]] = ()  # dummies, and the rows of them that occur
    bounded: bool = False  # whether every column keeps between low and high, and not only the whole ones

    @property
    def stepped(self) -> list[int]:
        """The columns that cannot change by just any amount."""
        return sorted({*self.whole, *self.levels})

    def nearest(self, points: Floats, *, within_range: bool = False) -> Floats:
        moved = np.clip(points, self.low, self.high) if within_range or self.bounded else points.copy()
        whole = list(self.whole)
        # Adding zero turns −0 into 0.
        moved[:, whole] = np.clip(np.rint(points[:, whole]), self.low[whole], self.high[whole]) + 0.0
        for j, levels in self.levels.items():
            moved[:, j] = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, points[:, j])]
        for group, rows in self.combinations:
            weighted = rows / (self.high[group] - self.low[group]) ** 2
            for part in spans(len(points), 2_000):
                closeness = points[part, group] @ weighted.T - np.sum(rows * weighted, axis=1) / 2
                moved[part, group] = rows[closeness.argmax(axis=1)]
        return moved


def possible_values(varied: Sequence[Observed], anchor: Floats | None, agreeing: Ints) -> Possible:
    """`agreeing` are the rows that share the held dummies' values, which the varied ones must go with."""
    low, high = np.transpose([column.levels[[0, -1]] for column in varied])
    if anchor is not None:
        low, high = np.minimum(low, np.rint(anchor)), np.maximum(high, np.rint(anchor))
    levels = {j: c.levels for j, c in enumerate(varied) if c.few_valued or c.surely_code}
    whole = [j for j, column in enumerate(varied) if column.whole and j not in levels]
    flags = [j for j, column in enumerate(varied) if column.two_valued]
    combinations = []
    for group in _dummy_groups(varied, flags):
        rows = np.column_stack([varied[j].values[agreeing] for j in group])
        if len(rows := np.unique(rows[np.isfinite(rows).all(axis=1)], axis=0)):
            combinations.append((group, rows))
    return Possible(low, high, whole, levels, combinations)


def _dummy_groups(columns: Sequence[Observed], flags: Collection[int]) -> list[list[int]]:
    """All the flags together if they have few combinations, or else runs of which no row sets two."""
    if not flags:
        return []
    is_set = {j: columns[j].values == columns[j].levels[1] for j in flags}
    if len(np.unique(np.column_stack(list(is_set.values())), axis=0)) <= _MOST_COMBINATIONS:
        return [list(flags)]
    groups: list[list[int]] = []
    for j in flags:
        if groups and not any((is_set[j] & is_set[other]).any() for other in groups[-1]):
            groups[-1].append(j)
        else:
            groups.append([j])
    return groups
