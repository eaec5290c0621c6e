"""What each test of `discover` must pay for overlapping regions, so that its p-values hold.

On single-peaked samples, every candidate is tested whatever its p-value, and each test's least one is kept. A test has
a quarter of the level, so the constant that it needs is the one that brings that quantile to 0.05.
"""

import os
from unittest import mock

import numpy as np

from slicetour import discover
from slicetour._discover.engines import one_table
from slicetour._discover.test import confirm

from .discovery import NULL_SHAPES, generator, null_sample
from .targets import Targets

SAMPLES = int(os.environ.get("SAMPLES", 280))


def least_log_ps(seed: int) -> dict[str, float]:
    least = dict.fromkeys(confirm.OVERLAP, 0.0)

    def record(space, candidate, subspaces):
        if found := confirm.confirm(space, candidate, subspaces):
            test = confirm.name_of_test(candidate)
            least[test] = min(least[test], found.log_p)

    rng = generator(seed, 99)
    with mock.patch.object(one_table, "confirm", record), mock.patch.object(confirm, "LEVEL", 1.0):
        discover(null_sample(seed, rng), seed=rng, progress=False)
    return least


if __name__ == "__main__":
    runs = []
    for seed in range(SAMPLES):
        runs.append(least_log_ps(seed))
        if alarms := {test: round(log_p, 1) for test, log_p in runs[-1].items() if log_p < np.log(0.05)}:
            print(f"  sample {seed}, {NULL_SHAPES[seed % len(NULL_SHAPES)]}: log p {alarms}", flush=True)
    with Targets() as targets:
        for test, paid in confirm.OVERLAP.items():
            quantile = np.quantile([run[test] for run in runs], confirm.LEVEL / len(confirm.OVERLAP))
            targets.at_most(f"{test}: the constant needed", paid + np.log(confirm.LEVEL) - quantile, paid)
