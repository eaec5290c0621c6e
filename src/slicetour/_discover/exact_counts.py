"""A window's rows in two tables, and the hypergeometric tail of their split."""

from functools import partial

import numpy as np

from .._threads import spread
from .._types import Floats
from .cloud import Cloud
from .evidence import Detection, dispersion, log_ratio
from .scan import GRAIN, HOLE
from .space import Space
from .window import Window

# A finding has at least this many times the other table's density, or the other way round.
_SMALLEST_CONTRAST = 1.5


def is_large(test: Detection) -> bool:
    return bool(((test.observed + 0.1) / (test.expected + 0.1)) ** test.sign >= _SMALLEST_CONTRAST)


def _inside(windows: list[Window], cloud: Cloud) -> Floats:
    def weigh(window: Window) -> float:
        near = cloud.near(window.centre, window.semi_axes[0])
        return float(near.weights[window.squares(near.points) < 1].sum(dtype=np.float64))

    return np.array(spread(weigh, windows))


def compare(spaces: tuple[Space, Space], windows: list[Window]) -> list[Detection]:
    """Each window's exact tail. With weights or chains, each table's counts are first brought to unit noise."""
    if not windows:
        return []
    counts, times = zip(*(space.totals(partial(_inside, windows)) for space in spaces), strict=True)
    totals, tests = np.array(times) * [space.cloud.total for space in spaces], []
    for window, pair in zip(windows, np.transpose(counts), strict=True):
        expected = pair[1] * totals[0] / totals[1]
        sign = GRAIN if pair[0] > expected else HOLE
        log_p = -abs(float(log_ratio(pair[0], totals[0], pair[1], totals[1])))
        if log_p < -4:  # the others cannot count, and measuring their noise takes time
            noise = np.array(
                [
                    dispersion(space.cloud, window, own)
                    for space, own in zip(spaces, (sign, -sign), strict=True)
                ]
            )
            order = slice(None, None, sign)
            log_p = _log_upper_tail(np.round(pair / noise)[order], np.round(totals / noise)[order])
        tests.append(Detection(window, sign, pair[0], expected, log_p))
    return tests


def _log_upper_tail(counts: Floats, totals: Floats) -> float:
    """That the first table has at least its count of the window's rows. SciPy's own is slow for large tables."""
    from scipy.special import gammaln, logsumexp

    def log_choose(n: float, k: float | Floats) -> Floats:
        return np.asarray(gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1))

    together = counts.sum()
    first = np.arange(counts[0], min(together, totals[0], counts[0] + 100_000) + 1)
    terms = (
        log_choose(totals[0], first)
        + log_choose(totals[1], together - first)
        - log_choose(totals.sum(), together)
    )
    return float(logsumexp(terms))
