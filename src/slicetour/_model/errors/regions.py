"""What `where_wrong` returns."""

import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, overload

import numpy as np

from ..._checks import printable
from ..._discover import Findings
from ..._result.significance import p_text
from ..._types import Ints, Mask
from ..inputs.axes import Entries
from .conditions import Condition


@dataclass(frozen=True, eq=False, repr=False)
class ErrorRegion:
    """Rows among which the model is wrong more often. It prints as a sentence.

    Attributes:
        rows: Their positions in `around`.
        inside, outside: The error rate among them, and among all other rows.
        p_value: How often mistakes made at random would give a lead as strong as the one that it grew from.
    """

    rows: Ints
    inside: float
    outside: float
    p_value: float
    _conditions: tuple[Condition, ...]
    _read: Callable[[Any, Sequence[int]], Entries]
    _tally: str

    @property
    def where(self) -> dict[str, Any]:
        """For each of its columns, a list of levels, or (low, high) for low ≤ x < high. None is an open end."""
        return {each.column.axis.name: each.value for each in self._conditions}

    @property
    def sentence(self) -> str:
        texts = [each.text for each in self._conditions]
        joint = ", and " if any(" or " in text for text in texts) else " and "
        return (
            f"Where {joint.join(texts)}, the model is {self._tally} "
            f"({_percent(self.inside)}), against {_percent(self.outside)} of the others ({p_text(self.p_value)})."
        )

    def contains(self, table: Any) -> Mask:
        """For each row of any table with these columns, whether it lies in the region."""
        entries = self._read(table, [j for each in self._conditions for j in each.column.axis.inputs])
        return np.asarray(np.all([each.holds(entries) for each in self._conditions], axis=0))

    def __repr__(self) -> str:
        return textwrap.fill(printable(self.sentence), 100)


@dataclass(frozen=True, eq=False, repr=False)
class ErrorRegions(Sequence[ErrorRegion]):
    """The regions, of which there may be none. The one that accounts for most comes first.

    Attributes:
        summary: A sentence on the mistakes as a whole.
        notes: Sentences on what was searched, and what to doubt.
        findings: What `discover` found in the numbers, for `SliceTour`; None if it could not be run.
    """

    _items: tuple[ErrorRegion, ...]
    summary: str
    notes: tuple[str, ...]
    findings: Findings | None

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, position: int) -> ErrorRegion: ...
    @overload
    def __getitem__(self, position: slice) -> Sequence[ErrorRegion]: ...
    def __getitem__(self, position: int | slice) -> ErrorRegion | Sequence[ErrorRegion]:
        return self._items[position]

    def __repr__(self) -> str:
        parts = [("", self.summary), *((f"{k:>3} ", each.sentence) for k, each in enumerate(self))]
        lines = (
            textwrap.fill(text, 100, initial_indent=lead, subsequent_indent="    ")
            for lead, text in [*parts, *(("  ", note) for note in self.notes)]
        )
        return printable("\n".join(lines))


def _percent(share: float) -> str:
    return f"{share:.0%}" if 0.095 <= share <= 0.99 or share in (0, 1) else f"{share:.1%}"
