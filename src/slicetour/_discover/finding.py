"""What `discover` returns."""

import os
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, Literal, overload

import numpy as np

from .._checks import listing, printable
from .._data.column_choice import display_names, require_numbers
from .._data.dask_table import read_source
from .._data.sample import Sample
from .._data.scaling import Scaling, finite_rows, squared_norms
from .._data.table import Table
from .._result import archive
from .._result.pursuit import Pursuit
from .._result.saving import sample_state
from .._result.significance import Significance, p_text
from .._types import Ints, Mask, Singles, State
from . import picture, wording
from .window import Window

FINDINGS_FORMAT = "slicetour.findings"


@dataclass(frozen=True, eq=False)
class Details:
    """What the package needs to know of a finding, and its users do not. All is in the coordinates of `sample`."""

    sample: Sample
    window: Window
    expected_points: Singles  # k × p: the background's rows near it, or the other table's
    expected_weight: float  # the rows that each of them stands for
    against: bool
    table_columns: tuple[str, ...]  # all that were searched, in order
    saved_result: Pursuit | None = None

    @cached_property
    def rows(self) -> Ints:
        """The positions in the user's table of the rows in it; of streamed data, those of the sample's."""
        return self.sample.rows[self.window.squares(self.sample.points.T) < 1]


@dataclass(frozen=True, eq=False, repr=False)
class Finding:
    """One hole or grain. It prints as a sentence.

    Attributes:
        kind: "hole" or "grain".
        observed: The rows in it. With weights, their weight, counted in rows of average weight.
        expected: How many the background, or the other table, would put there.
        p_value: How often the whole search would find anything this strong where there is nothing.
        details: For slicetour's own use. What it holds may change in any release.

    Example:
        >>> from slicetour import datasets, discover
        >>> pollen = datasets.pollen()
        >>> grain = discover(pollen, kind="grain", seed=0)[0]
        >>> len(pollen[grain.contains(pollen)]) == grain.observed
        True
    """

    kind: Literal["hole", "grain"]
    observed: float
    expected: float
    p_value: float
    details: Details

    @property
    def center(self) -> dict[str, float]:
        """Its middle, in the table's own units, for each of the columns that it needs."""
        sample = self.details.sample
        return dict(
            zip(sample.input_columns, sample.to_units(self.details.window.centre).tolist(), strict=True)
        )

    @cached_property
    def result(self) -> Pursuit:
        """A section pursuit anchored at it, with the plane, thickness and zoom that show it best."""
        details = self.details
        verdict = wording.verdict(self.kind, self.p_value, against=details.against)
        return picture.result_of(self, Significance(self.p_value, verdict))

    @property
    def sentence(self) -> str:
        """What it is, where, how wide, and how many rows it has against how many were expected."""
        counts = self.observed, self.expected, self.p_value
        return wording.sentence(self.kind, _place(self), *counts, against=self.details.against)

    def contains(self, table: Any) -> Any:
        """For each row of a table, whether it lies in the finding. It is lazy for a Dask table.

        The table may be another than the one searched. Its columns are matched by name, or by position if it
        has none of the names. A row with a gap in one of the finding's columns is not in it.
        """
        source, wanted, searched = (
            read_source(table),
            self.details.sample.input_columns,
            self.details.table_columns,
        )
        columns = source.spaced(200).columns
        names = display_names(columns)
        if len(names) == len(searched) and not set(names) & set(searched):
            names = list(searched)
        if absent := [name for name in wanted if name not in names]:
            raise ValueError(
                f"The finding needs {listing(absent)}, but the table's columns are {listing(names)}. "
                "Give a table with the columns that were searched."
            )
        positions = [names.index(name) for name in wanted]
        for j in positions:
            require_numbers(columns[j], names[j], source.select([j]))
        return source.select(positions).mask(
            partial(_inside, self.details.sample.details.scaling, self.details.window)
        )

    def __repr__(self) -> str:
        return textwrap.fill(printable(self.sentence), 100)


def _inside(scaling: Scaling, window: Window, chunk: Table) -> Mask:
    values = chunk.numbers(len(scaling.center))
    with np.errstate(over="ignore", invalid="ignore"):
        offsets = scaling.forward(values) - window.centre[:, None]
        return finite_rows(values) & (squared_norms(window.matrix @ offsets) < 1)


def _place(finding: Finding) -> str:
    sample, window = finding.details.sample, finding.details.window
    reaches = sample.to_units(window.centre + np.linalg.inv(window.matrix).T) - sample.to_units(window.centre)
    return wording.place_text(finding.center, np.hypot.reduce(reaches, axis=0).tolist())


@dataclass(frozen=True, eq=False)
class TableDetails:
    sample: Sample


@dataclass(frozen=True, eq=False, repr=False)
class Findings(Sequence[Finding]):
    """The holes and grains with p < 0.05, strongest first. It may be empty. `SliceTour` plays it.

    Attributes:
        notes: Sentences on what was searched, what size of feature could have been found, and what to doubt.
        details: For slicetour's own use. What it holds may change in any release.

    Example:
        >>> from slicetour import datasets, discover
        >>> len(discover(datasets.set_c(n=3000), seed=0))
        0
    """

    _items: tuple[Finding, ...]
    notes: tuple[str, ...]
    details: TableDetails

    def __len__(self) -> int:
        return len(self._items)

    @overload
    def __getitem__(self, position: int) -> Finding: ...
    @overload
    def __getitem__(self, position: slice) -> "Findings": ...
    def __getitem__(self, position: int | slice) -> "Finding | Findings":
        if isinstance(position, slice):
            return Findings(self._items[position], self.notes, self.details)
        if not -len(self) <= position < len(self):
            raise IndexError(
                f"There is no finding {position}: there are {len(self)}. Print them to see the notes."
            )
        return self._items[position]

    def plot(self, *, most: int = 4, ax: Any = None) -> Any:
        """A matplotlib figure of the first few findings' slices, each above the rows that were expected there.

        It returns `ax`, or a new one; the panels are `ax.child_axes`.
        """
        from ..plots._findings import plot_findings  # like Pursuit.plot, this reaches up a layer

        return plot_findings(self, most, ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the findings and their data to a `.npz` file that `slicetour.load` reads."""
        archive.write(path, FINDINGS_FORMAT, partial(_state, self))

    def __repr__(self) -> str:
        sample = self.details.sample
        count = f"{len(self)} finding{'s' * (len(self) > 1)}" if self else "No holes or grains found"
        lines = textwrap.wrap(
            f"{count} in {sample.details.complete:,} rows of {', '.join(sample.columns)}", 100
        )
        if self:
            lines.append(f"{'':3} kind  {'rows':>7} {'expected':>8}  {'':9}  where")
        for k, each in enumerate(self):
            counts = f"{wording.count_text(each.observed):>7} {wording.count_text(each.expected):>8}"
            lines.append(f"{k:>3} {each.kind:5} {counts}  {p_text(each.p_value):9}  {_place(each)}")
        lines += (
            textwrap.fill(note, 100, initial_indent="  ", subsequent_indent="    ") for note in self.notes
        )
        return printable("\n".join(lines))


def _state(findings: Findings) -> State:
    def finding_state(finding: Finding) -> State:
        details = finding.details
        plain = {name: getattr(finding, name) for name in ("kind", "observed", "expected", "p_value")}
        kept = {
            name: getattr(details, name)
            for name in ("expected_points", "expected_weight", "against", "table_columns")
        }
        return plain | kept | vars(details.window) | {"sample": sample_state(details.sample)}

    return {
        "sample": sample_state(findings.details.sample),
        "notes": findings.notes,
        "findings": [finding_state(each) for each in findings],
    }
