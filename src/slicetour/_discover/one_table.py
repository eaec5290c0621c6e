"""The search of one set of columns against a smooth background."""

from collections.abc import Sequence

import numpy as np

from .._types import Floats
from .background import fit_backgrounds, plain_background
from .evidence import evidence_needed
from .hollows import hollows
from .judge import Judge
from .merging import Found
from .scan import HOLE
from .shortlist import shortlist
from .space import Space
from .steps import Steps, within
from .twin import Twin

_FINALISTS = 20
# The share of a finding's evidence that a roughly placed ball must show.
_ROUGHLY = 0.6


def search(
    space: Space, guide: Floats, signs: Sequence[int], level: float, rng: np.random.Generator
) -> Steps[list[Found]]:
    """Every window whose p-value is below `level`. Several may belong to one feature."""
    rows, needed = space.cloud, evidence_needed(space.cloud.total, level)
    backgrounds = fit_backgrounds(guide, space.sphering.matrix, rows.total, rng)
    twin, second, plain = (
        Twin(background, space.sphering, rows.total, own)
        for background, own in zip((*backgrounds[:2], plain_background(guide)), rng.spawn(3), strict=True)
    )
    finalists = yield from within(0.2, 0.7, shortlist(rows, twin, signs, _ROUGHLY * needed, _FINALISTS, rng))
    found = []
    if finalists:
        detections = yield from within(0.7, 0.95, Judge(space, twin, second, needed).findings(finalists, rng))
        found = [Found(each, twin.cloud) for each in detections]
    if HOLE in signs:
        found += [Found(each, plain.cloud, is_hollow=True) for each in hollows(space, plain, needed, rng)]
    return found
