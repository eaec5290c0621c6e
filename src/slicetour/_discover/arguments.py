"""The public call: read the tables, and run the search."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal

from .._checks import choice, generator, listing, suggests_keywords
from .._data.column_choice import display_names
from .._data.dask_table import read_source
from .._data.prepare import build_sample
from .._data.sample import Sample
from .._types import Seed
from .finding import Findings
from .search import discovery
from .steps import run_discovery


@suggests_keywords
def discover(
    data: Any,
    *,
    columns: Iterable[Hashable] | None = None,
    color: Any = None,
    kind: Literal["hole", "grain"] | None = None,
    against: Any = None,
    sample_weight: Any = None,
    seed: Seed = None,
    progress: bool = True,
) -> Findings:
    """Find holes and grains anywhere in a table of any shape.

    A hole is emptier than every side around it, and a grain is much denser than its surroundings. Both are
    judged against a smooth background that is fitted to the table, so correlation, skew, curves, clusters,
    edges and rounding are not findings.

    Args:
        data: Anything that `prepare` reads, n rows × p columns, or a `Sample`.
        columns: The columns to search. By default, the numeric ones that look like measurements.
        color: A column name, or one label or number for each row, to colour the pictures by.
        kind: "hole" or "grain" seeks only that kind. By default, both.
        against: A second table to use as the background. Its columns are matched by name.
        sample_weight: A column name, or one weight for each row. With `against`, a name applies to each table
            that has it, and a pair gives each table its own; either may be None.
        seed: Makes the search repeatable.
        progress: Show a bar if the search is long.

    Returns:
        The findings with p < 0.05, strongest first, which may be none. Print them, or give them to `SliceTour`.

    Example:
        >>> from slicetour import datasets, discover
        >>> discover(datasets.pollen(), seed=0)[0].kind
        'grain'
    """
    choice("kind", kind, ("hole", "grain", None))
    rng = generator(seed)
    own, theirs = (sample_weight, None) if against is None else _weights_of_each(sample_weight, data, against)
    if isinstance(data, Sample):
        _refuse_late(columns=columns, color=color, sample_weight=own)
        sample = data
    else:
        sample = build_sample(data, columns=columns, color=color, sample_weight=own)
    other = None if against is None else _other_table(against, sample, theirs)
    return run_discovery(discovery(sample, kind=kind, against=other, rng=rng), progress)


def _refuse_late(**keywords: Any) -> None:
    if late := [name for name, value in keywords.items() if value is not None]:
        raise TypeError(f"The table is a Sample already, so {late[0]}= comes too late. Give it to prepare().")


def _names_in(table: Any) -> list[str]:
    return (
        list(table.input_columns)
        if isinstance(table, Sample)
        else display_names(read_source(table).spaced(1).columns)
    )


def _weights_of_each(given: Any, data: Any, against: Any) -> tuple[Any, Any]:
    if isinstance(given, tuple | list) and len(given) == 2:
        return given[0], given[1]
    if isinstance(given, str) and given in _names_in(against):
        return given if given in _names_in(data) else None, given
    return given, None


def _other_table(against: Any, sample: Sample, weights: Any) -> Sample:
    wanted, names = sample.input_columns, _names_in(against)
    if isinstance(against, Sample):
        _refuse_late(sample_weight=weights)
        if against.columns != wanted:
            raise ValueError(
                f"against= was prepared with the columns {listing(against.columns)}. Prepare it with "
                f"columns=[{listing(wanted, most=100)}]."
            )
        return against
    unnamed = [f"x{j + 1}" for j in range(len(wanted))]
    if names == unnamed or (list(wanted) == unnamed and len(names) == len(wanted)):
        other = build_sample(against, columns=names, sample_weight=weights, radius=None)
        matched = ", ".join(f"{theirs} as {own}" for theirs, own in zip(names, wanted, strict=True))
        return other if names == list(wanted) else replace(other, notes=(*other.notes, f"Took {matched}."))
    if absent := [name for name in wanted if name not in names]:
        raise ValueError(
            f"against= has no column {listing(absent)}; it has {listing(names)}. Rename its columns, or choose "
            "those that both tables have with columns=."
        )
    return build_sample(against, columns=wanted, sample_weight=weights, radius=None)
