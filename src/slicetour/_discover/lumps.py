"""What a single column shows would show again in every set of columns that has it, unless it is taken out first."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .merge.feature import DEEP, Feature
from .merge.series import step_of
from .rows.table import SearchedRows
from .rows.ties import FEWEST_VALUES_WITH_A_PILE

# A pile has this share of the rows, and this share of those that its spike has too many.
_PILED, _ALONE = 0.02, 0.8


def without_lumps(table: SearchedRows, bands: Sequence[Feature]) -> SearchedRows:
    """Wide gaps divide the table, a series of heaps is evened out, and a pile on one value is left out."""
    table = table.divided(
        [(each.columns[0], each.region.centers.item()) for each in bands if each.is_a_divide]
    )
    piles = {(each.columns[0], value) for each in bands if (value := _pile_in(each, table)) is not None}
    table = replace(table, piles=tuple(sorted(piles)))
    for column, step in {each.columns[0]: step_of(each) for each in bands if each.period is not None}.items():
        table = table.evened(column, 2 * step)
    return table


def with_lumps(given: SearchedRows, smoothed: SearchedRows) -> SearchedRows | None:
    """For a second search, whose test needs neither that nor the joins. It takes a lumpy column and a smooth one."""
    lumpy = {*smoothed.evenings, *dict(smoothed.piles)}.union(*(each.columns or () for each in given.units))
    smooth = tuple(j for j in range(len(given.values)) if j not in lumpy)
    units = tuple(each for each in given.units if each.columns is None)
    return replace(given, units=units, smooth=smooth) if lumpy and smooth else None


def _pile_in(band: Feature, table: SearchedRows) -> float | None:
    """The value, if it is one among many and makes a sharp spike by itself."""
    if band.kind == "hole" or band.period is not None or band.contrast < DEEP or band.size < _PILED:
        return None
    column = table.exact[band.columns[0]]
    values, counts = np.unique(column[band.rows], return_counts=True)
    is_alone = counts.max() / counts.sum() > _ALONE * (1 - 1 / band.contrast)
    has_many = len(np.unique(column[:5_000])) >= FEWEST_VALUES_WITH_A_PILE
    return float(values[counts.argmax()]) if is_alone and has_many else None
