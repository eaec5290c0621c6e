"""Where one table has more rows than another would give it.

The family of regions is fixed by the pooled rows, without looking at which table a row is from. So if both tables come
from one cloud, each region's split is binomial, and Bonferroni's rule allows for their number. With groups,
whole groups change tables instead, and a region is judged against the best one of each such permutation
(Westfall and Young). Without groups, the small grains that either table has by itself join the family. Their
p-values are only calibrated.
"""

from dataclasses import dataclass
from itertools import combinations, product
from math import comb

import numpy as np

from ..._threads import spans
from ..._types import Floats, Ints, Mask
from ..candidate import Detection, Kind
from ..propose.balls import Family
from ..rows.subspace import Subspace
from .confirm import LEVEL, evidence_in_units
from .likelihood import log_ratio

# A finding has at least this many times the other table's density, or the other way round.
LEAST_CONTRAST = 1.5
_MOST_BUNDLES, _PERMUTATIONS = 16, 1_000
# The variance between groups is drawn towards that of the other regions of its size, as if by so many more groups.
_PRIOR_GROUPS = 4
_BEST_OF_A_SIZE = 2


@dataclass(frozen=True, eq=False)
class Arms:
    """Cells of rows that are all from one table. Without groups there are two."""

    cells: Ints  # for each searched row, its cell in the first table; its cell in the second is `second`
    second: Ints
    relabelled: Mask  # permutations × cells: which are taken for the first table's. The true one comes first.
    pairs: int = 0  # the first cells are the two halves of so many groups that are in both tables

    @classmethod
    def of(cls, groups: Ints | None, firsts: Floats, weights: Floats, rng: np.random.Generator) -> "Arms":
        if groups is None:
            return cls(
                np.zeros(len(firsts), np.int64), np.ones(len(firsts), np.int64), np.array([[True, False]])
            )
        has = [np.bincount(groups, own > 1e-9) > 0 for own in (firsts, weights - firsts)]
        bundles, counts = np.zeros(len(has[0]), dtype=np.int64), []
        # Many groups are bundled at random, which keeps them exchangeable.
        for kind in has[0] & has[1], has[0] & ~has[1], ~has[0] & has[1]:
            bundles[kind] = rng.permutation(kind.sum()) % _MOST_BUNDLES
            counts.append(min(int(kind.sum()), _MOST_BUNDLES))
        pairs, own, other = counts
        first = np.where(has[1], bundles, 2 * pairs + bundles)
        second = np.where(has[0], pairs + bundles, 2 * pairs + own + bundles)
        return cls(
            first[groups] * has[0][groups],
            second[groups] * has[1][groups],
            _relabellings(pairs, own, other, rng),
            pairs,
        )

    @property
    def count(self) -> int:
        return int(self.relabelled.shape[1])

    @property
    def least_p(self) -> float:
        """The tables' roles can be swapped only if they have as many groups."""
        return int(1 + (2 * self.relabelled[0].sum() == self.count)) / len(self.relabelled)


def _relabellings(pairs: int, own: int, other: int, rng: np.random.Generator) -> Mask:
    if 2**pairs * comb(own + other, own) <= _PERMUTATIONS:
        every = product(product([True, False], repeat=pairs), combinations(range(own + other), own))
        ways = [(np.array(flips, dtype=bool), np.isin(range(own + other), chosen)) for flips, chosen in every]
    else:
        ways = [(np.ones(pairs, dtype=bool), np.arange(own + other) < own)]
        ways += [(rng.random(pairs) < 0.5, rng.permutation(ways[0][1])) for _ in range(_PERMUTATIONS - 1)]
    return np.array([np.concatenate([flips, ~flips, single]) for flips, single in ways])


def compare(
    space: Subspace, family: Family, arms: Arms, firsts: Floats, subspaces: float
) -> tuple[list[Detection], Floats]:
    """The best regions of each size and kind, and each permutation's best t. With groups, `log_p` is minus that t."""
    is_first, totals = arms.relabelled[0], family.totals
    observed, reference = family.counts[:, is_first].sum(axis=1), family.counts[:, ~is_first].sum(axis=1)
    exposure = totals[is_first].sum() / max(totals[~is_first].sum(), 1e-9)
    expected, is_grouped = reference * exposure, arms.count > 2 or len(arms.relabelled) > 1
    if is_grouped:
        scores, best = _moderated_t(family, arms)
    else:
        paid = family.searches + np.log(subspaces)
        scores, best = _surprise(observed, reference, exposure) - paid + np.log(LEVEL), np.zeros(1)
    found = []
    kinds: dict[Kind, Floats] = {
        "grain": observed - LEAST_CONTRAST * expected,
        "hole": expected - LEAST_CONTRAST * observed,
    }
    for (kind, margin), size in product(kinds.items(), np.unique(family.sizes)):
        large = np.flatnonzero((margin > 0) & (scores > 0) & (family.sizes == size))
        for j in large[np.argsort(-scores[large])[:_BEST_OF_A_SIZE]]:
            region, log_p = family.region(j), -scores[j]
            if not is_grouped:
                inside = np.flatnonzero(region.holds(space.points))
                log_p = paid[j] - _evidence(space, inside, firsts, kind, exposure)
            if log_p < (-1 if is_grouped else np.log(LEVEL)):
                found.append(Detection(kind, space, region, observed[j], expected[j], log_p))
    return found, best


def _evidence(space: Subspace, inside: Ints, firsts: Floats, kind: Kind, exposure: float) -> float:
    """With each table's weight brought to a plain count's noise. The emptier one's is that of all its rows."""
    counts, effects = [], []
    for own, is_fuller in (firsts, kind == "grain"), (space.weights - firsts, kind == "hole"):
        counts.append(own[inside].sum())
        overall = float(own @ own / own.sum()) * (not is_fuller)
        effects.append(max(space.design_effect(inside, own), overall))
    if space.units:
        # Units that are split evenly between the tables add no noise to the difference.
        shares = firsts - space.weights * firsts.sum() / space.total
        between = max(np.sum(np.bincount(units.numbers, shares) ** 2) for units in space.units)
        effects = [
            min(max(effects), float(np.maximum(between / (shares @ shares), 1) * np.mean(space.weights**2)))
        ] * 2
    first, second = effects
    observed, reference = np.asarray(counts[0] / first), np.asarray(counts[1] / second)
    surprise = _surprise(observed, reference, exposure * second / first)
    return evidence_in_units(space, float(surprise))


def _surprise(observed: Floats, reference: Floats, exposure: float) -> Floats:
    """Minus the logarithm of twice the binomial tail. Where that underflows, Chernoff's bound stands in."""
    from scipy.special import betainc

    share = exposure / (1 + exposure)
    tails = betainc(observed + 1e-9, reference + 1, share), betainc(reference + 1e-9, observed + 1, 1 - share)
    exact = -np.log(2 * np.minimum(*tails) + 1e-300)
    return np.asarray(np.maximum(exact, log_ratio(observed, exposure * reference, reference) - np.log(2)))


def _moderated_t(family: Family, arms: Arms) -> tuple[Floats, Floats]:
    """Of the square roots of the groups' shares: each region's, and each permutation's best.

    They are in multiples of the best t that the median permutation gives to regions of that sort.
    """
    roots = np.sqrt(family.counts / np.maximum(family.totals, 1e-9))
    if arms.pairs:
        means = np.tile((roots[:, : arms.pairs] + roots[:, arms.pairs : 2 * arms.pairs]) / 2, 2)
        roots[:, : 2 * arms.pairs] += roots.mean(axis=1, keepdims=True) - means
    roots -= roots.mean(axis=1, keepdims=True)
    spread, prior = np.sum(roots**2, axis=1), np.empty(len(roots))
    for size in np.unique(family.sizes):
        prior[family.sizes == size] = np.median(spread[family.sizes == size]) / arms.count
    first = arms.relabelled[0].sum()
    # t rises with the share of the squares that lies between the tables, so the best is chosen by that.
    roots /= np.sqrt((spread + _PRIOR_GROUPS * prior + 1e-30) * first * (arms.count - first) / arms.count)[
        :, None
    ]
    scores, best = np.zeros(len(roots)), np.zeros(len(arms.relabelled))

    def t(root: Floats) -> Floats:
        return np.asarray(root / np.sqrt(np.maximum(1 - root**2, 1e-12)))

    # The many balls would drown the few grains, were they measured on one scale.
    for rows in filter(len, (np.flatnonzero(family.sizes < 0), np.flatnonzero(family.sizes >= 0))):
        parts = (np.abs(roots[rows[part]] @ arms.relabelled.T).max(axis=0) for part in spans(len(rows), 100))
        own = t(np.max(list(parts), axis=0))
        usual = np.median(own) + 1e-30
        scores[rows], best = (
            t(np.abs(roots[rows] @ arms.relabelled[0])) / usual,
            np.maximum(best, own / usual),
        )
    return scores, best
