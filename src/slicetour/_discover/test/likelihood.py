"""Two counts against each other."""

from typing import NamedTuple

import numpy as np

from ..._types import Floats, Ints


class Contrast(NamedTuple):
    """The weight in a region, against what some other rows imply for it."""

    observed: float
    expected: float
    reference: float  # the plain count that would give `expected` as exactly as it is known
    inside: Ints
    around: Ints  # the rows that `expected` comes from
    size: float = 1.0  # the factor by which the region had to grow

    @property
    def evidence(self) -> float:
        return float(log_ratio(self.observed, self.expected, self.reference))


def log_ratio(observed: Floats | float, expected: Floats | float, reference: Floats | float) -> Floats:
    """The binomial log likelihood ratio. By Chernoff's bound, so large a one has a chance below exp(−it)."""
    expected, reference = np.maximum(expected, 1e-9), np.maximum(reference, 1e-9)
    pooled = (observed + reference) / (expected + reference)
    own = observed * np.log(np.maximum(observed, 1e-9) / (expected * pooled))
    return np.asarray(own - reference * np.log(pooled))
