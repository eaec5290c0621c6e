"""Places that differ from their own surroundings."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cache, partial

import numpy as np

from ..._threads import spread, spread_seeded
from ..candidate import Candidate, Detection, is_a_ball
from ..merge.columns import with_needed_columns
from ..merge.distinct import preference, without_repeats
from ..merge.feature import Feature
from ..merge.removal import Removal, supersedes
from ..merge.replication import is_doubtful, replicated
from ..merge.series import with_series
from ..propose.bands import bands
from ..propose.flats import flats
from ..propose.mode_tree import modes
from ..propose.neighbours import Neighbourhood
from ..propose.threads import threads
from ..propose.voids import voids
from ..rows.subspace import Subspace
from ..rows.table import SearchedRows
from ..test.confirm import confirm

# A second search for a feature takes this many rows about it, or this many times its own.
_ROWS_AROUND, _TIMES_ITS_ROWS = 20_000, 50
# The search among lumps has the level over this. Its weaker findings seldom come again.
_WARY = 100


class OneTable:
    def search(
        self, table: SearchedRows, space: Subspace, subspaces: float, oblique: bool, rng: np.random.Generator
    ) -> list[Feature]:
        if len(space.columns) == 1:
            return with_series(_confirmed(bands(space, np.ones(1)), table, space, subspaces, rng), table)
        found = _bounded(table, space, subspaces, rng)
        return without_repeats(found + (_oblique(table, space, subspaces, rng) if oblique else []))

    def merge(
        self, features: Sequence[Feature], table: SearchedRows, rng: np.random.Generator
    ) -> list[Feature]:
        searched = {each.columns: each.found.space for each in features}
        space_of = cache(
            lambda columns: searched.get(columns) or Subspace.of(table, columns, len(table.weights))
        )
        removal = Removal(table)
        kept = replicated(distinct := removal.without_echoes(features), table, _found_again, rng)
        if len(kept) < len(distinct):  # what did not come again must not have explained others away
            passed = {each.found for each in kept}
            kept = removal.without_echoes(
                [each for each in features if each.found in passed or not is_doubtful(each)]
            )
        return without_repeats(spread_seeded(partial(with_needed_columns, table, space_of), kept, rng))


def among_lumps(table: SearchedRows, known: list[Feature], rng: np.random.Generator) -> list[Feature]:
    """With the small features that evening out would tear, or that the rows of a join would drown."""
    p = len(table.values)
    space = Subspace.of(table, tuple(range(p)), len(table.weights))
    found = _bounded(table, space, _WARY * min(p, 4), rng) if space else []
    new = replicated(Removal(table).beyond(found, known), table, _found_again, rng)
    return [*(each for each in known if not any(supersedes(other, each) for other in new)), *new]


def _bounded(
    table: SearchedRows,
    space: Subspace,
    subspaces: float,
    rng: np.random.Generator,
    proposers: Collection[Callable[[Subspace, Neighbourhood], Iterable[Candidate]]] = (modes, voids),
) -> list[Feature]:
    """Clusters, grains, threads and voids."""
    if space.rank == 1 or not proposers:
        return []
    near = Neighbourhood.of(space.even_points)
    candidates = (each for propose in proposers for each in propose(space, near))
    if space.lines.size:
        return _confirmed(filter(is_a_ball, candidates), table, space, subspaces, rng)
    found = _confirmed(candidates, table, space, subspaces, rng)
    grains = [each.found.region for each in sorted(found, key=preference) if each.kind == "grain"]
    return found + _confirmed(threads(near.given, grains), table, space, subspaces, rng)


def _oblique(
    table: SearchedRows, space: Subspace, subspaces: float, rng: np.random.Generator
) -> list[Feature]:
    """Sheets, gaps and tunnels that run through the whole cloud."""
    return [
        feature
        for direction in (flats(space, rng) if space.rank > 1 else ())
        for feature in with_series(_confirmed(direction, table, space, subspaces, rng), table)
    ]


def _found_again(table: SearchedRows, earlier: list[Detection], rng: np.random.Generator) -> list[Feature]:
    """Only what could find their likes is run."""
    first, bounded = earlier[0], [each for each in earlier if each.region.rank == each.space.rank]
    proposers = dict.fromkeys(modes if each.kind == "grain" else voids for each in bounded)
    if (space := Subspace.of(table, first.space.columns, len(first.space.rows))) is None:
        return []
    subspaces = first.subspaces
    if len(bounded) < len(earlier):
        return _bounded(table, space, subspaces, rng, proposers) + _oblique(table, space, subspaces, rng)
    around = _around(bounded, space)
    return _bounded(table, around, subspaces * space.total / around.total, rng, proposers)


def _around(earlier: list[Detection], space: Subspace) -> Subspace:
    """Of a large table, only the rows that a search for these could need."""
    is_near = np.zeros(len(space.rows), dtype=bool)
    for each in earlier:
        count = max(_ROWS_AROUND, int(_TIMES_ITS_ROWS * max(each.observed, each.expected)))
        if 2 * count > len(is_near):
            return space
        own = each.region.pulled_back(each.space.matrix, each.space.origin)
        squares = own.squares(space.unmixing @ space.points + space.origin[:, None])
        is_near[np.argpartition(squares, count)[:count]] = True
    return space.of_rows(np.flatnonzero(is_near))


def _confirmed(
    candidates: Iterable[Candidate],
    table: SearchedRows,
    space: Subspace,
    subspaces: float,
    rng: np.random.Generator,
) -> list[Feature]:
    tested = spread(lambda each: confirm(space, each, subspaces), list(candidates))
    features = (Feature.of(each, table, rng) for each in tested if each)
    # A band with no row beside it is only the middle of a wider gap.
    return [each for each in features if len(each.rows)]
