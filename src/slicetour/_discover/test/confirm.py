"""From a candidate to a detection, or to nothing."""

from dataclasses import replace

import numpy as np

from ..._types import Floats, Ints
from ..candidate import Branch, Candidate, Detection, Patch, is_a_ball
from ..cover import cover
from ..rows.subspace import Subspace
from .along import along
from .flanks import flanks
from .foot import foot, stands_on_its_ridge
from .likelihood import Contrast, log_ratio
from .saddle import saddle
from .sides import sides

LEVEL = 0.05
# Bonferroni's rule counts the regions that fit side by side. Those that overlap them make a search worth this many
# times as many, as a logarithm. `python -m benchmarks.calibration` measures them.
OVERLAP = {"flanks": 2.0, "sides": 7.0, "foot": 4.0, "saddle": 1.0}
# Fewer groups than this can always be fitted by some thin region.
_FEWEST_UNITS = 8
# The design effect from which rows count as grouped.
_GROUPED = 2
# A shape that is fitted to a few groups gains this many times as much by chance as one fitted to many rows.
_FITTED_TO_GROUPS = 4


def confirm(space: Subspace, candidate: Candidate, subspaces: float) -> Detection | None:
    """`subspaces` is the number that share the level with this one."""
    if isinstance(candidate, Patch):
        return _patch(space, candidate, subspaces)
    log_p = _branch_log_p(space, candidate, subspaces)
    if log_p >= np.log(LEVEL):
        return None
    region = cover(space.even_points, np.searchsorted(space.even, candidate.members)).region
    observed = space.weights[region.holds(space.points)].sum()
    return Detection(
        "grain", space, region, observed, candidate.fullness * observed, log_p, candidate, subspaces
    )


def name_of_test(candidate: Candidate) -> str:
    if isinstance(candidate, Branch):
        return "saddle"
    return "flanks" if candidate.region.rank == 1 else "sides" if candidate.kind == "hole" else "foot"


def repeated(found: Detection, space: Subspace) -> float:
    """Its log p among other weights. Rows may have been added after its own."""
    assert found.tested is not None
    if isinstance(found.tested, Branch):
        return _branch_log_p(space, found.tested, found.subspaces)
    again = _patch(space, replace(found.tested, region=found.region), found.subspaces)
    return again.log_p if again else 0.0


def _patch(space: Subspace, patch: Patch, subspaces: float) -> Detection | None:
    if (contrast := _contrast(patch, space.points, space.weights)) is None:
        return None
    if space.lines.size:
        # The shells only say that it is bounded. Lumps among them may make it seem larger than it is.
        sizes = contrast.size, 1.0
        if (
            contrast := along(patch.kind, patch.region, sizes, space.points, space.weights, space.lines)
        ) is None:
            return None
    is_grouped = bool(space.units) and (effect := _design_effect(space, contrast)) > _GROUPED
    fitted = patch.fitted * (_FITTED_TO_GROUPS if is_grouped and patch.kind == "grain" else 1)
    log_p = _log_p(
        space,
        contrast,
        OVERLAP[name_of_test(patch)] + fitted + np.log(subspaces * max(space.lines.shape[1], 1)),
    )
    if log_p >= np.log(LEVEL):
        return None
    # What a test asks of the rows around must hold of their groups too.
    if is_grouped and not _contrast(patch, space.points, space.weights / effect):
        return None
    counts, region = (contrast.observed, contrast.expected), patch.region.scaled(contrast.size)
    may_be_a_ridge = name_of_test(patch) == "foot" and is_a_ball(patch) and not space.lines.size
    if may_be_a_ridge and not stands_on_its_ridge(region, space.points, space.weights, contrast.around):
        return None
    return Detection(patch.kind, space, region, *counts, log_p, patch, subspaces)


def _contrast(patch: Patch, points: Floats, weights: Floats) -> Contrast | None:
    region, test = patch.region, name_of_test(patch)
    if test == "flanks":
        return flanks(patch.kind, region.offsets(points)[0], weights)
    if test == "sides":
        return sides(region.offsets(points), weights)
    return foot(region, points, weights, is_round=is_a_ball(patch))


def _branch_log_p(space: Subspace, branch: Branch, subspaces: float) -> float:
    log_p = 0.0 if _are_few_groups(space, branch.members) else -np.inf
    for members in [branch.members] if branch.rival is None else [branch.members, branch.rival]:
        if log_p >= np.log(LEVEL) or (contrast := saddle(space, members, branch.passes)) is None:
            return 0.0
        is_grouped = bool(space.units) and _design_effect(space, contrast) > _GROUPED
        overlap = OVERLAP["saddle"] * (_FITTED_TO_GROUPS if is_grouped else 1)
        log_p = max(log_p, _log_p(space, contrast, overlap + np.log(subspaces)))
    return log_p


def _log_p(space: Subspace, contrast: Contrast, searches: float) -> float:
    """Large regions are fewer, and so pay less than small ones."""
    places = np.log(space.total / max(contrast.observed, contrast.expected))
    if contrast.observed > contrast.expected and _are_few_groups(space, contrast.inside):
        return 0.0
    counts = np.array([contrast.observed, contrast.expected, contrast.reference])
    evidence = log_ratio(*counts / _design_effect(space, contrast))
    return float(searches + places - evidence_in_units(space, float(evidence)))


def _are_few_groups(space: Subspace, rows: Ints) -> bool:
    if not space.units:
        return False
    effect = space.design_effect(rows, space.weights, may_be_an_episode=True)
    return bool(space.weights[rows].sum() < _FEWEST_UNITS * effect)


def _design_effect(space: Subspace, contrast: Contrast) -> float:
    return max(
        space.design_effect(contrast.inside, space.weights, may_be_an_episode=True),
        space.design_effect(contrast.around, space.weights),
    )


def evidence_in_units(space: Subspace, evidence: float) -> float:
    """A design effect that is measured on few units is uncertain, as the variance is in Student's t."""
    counts = [int(units.numbers.max()) + 1 for units in space.units]
    return float(min([evidence, *(count / 2 * np.log1p(2 * evidence / count) for count in counts)]))
