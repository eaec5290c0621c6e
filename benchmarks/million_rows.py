"""`pursue` and its test on 1,000,000 × 6 against the first release: how fast they are, and what they find."""

import time

import numpy as np

from slicetour import pursue

from .clouds import CLOUDS, FOUND_WITHIN, GRAIN, HOLES, Feature, plant
from .released import CURRENT, call_with, released_source
from .targets import Targets

ROWS, P, FIRST_SEED = 1_000_000, 6, 30_000
# Holes that are found every time, and then features near the limit of detection, where a loss would show.
FEATURES = {"holes": HOLES, "small holes": Feature(count=3, radius=0.5, density=0), "grain": GRAIN}
RUNS = 8


def searches(name: str) -> list[list[float]]:
    """For each run: seconds, the index, and whether the plane passes through the feature."""
    pursue(plant("normal", ROWS // 2, P, None, np.random.default_rng(0)).data, budget=50)  # compiles
    runs = []
    for seed in range(FIRST_SEED, FIRST_SEED + RUNS):
        planted = plant(list(CLOUDS)[seed % 4], ROWS, P, FEATURES[name], np.random.default_rng(seed))
        began = time.perf_counter()
        result = pursue(planted.data, kind=FEATURES[name].kind, seed=seed, progress=False)
        runs.append([time.perf_counter() - began, result.value, float(planted.miss(result) < FOUND_WITHIN)])
    return runs


def seconds_to_test() -> float:
    """With nothing planted, so that all three folds are searched."""
    result = pursue(plant("normal", ROWS, P, None, np.random.default_rng(FIRST_SEED)).data, budget=50)
    began = time.perf_counter()
    result.significance()
    return time.perf_counter() - began


if __name__ == "__main__":
    with released_source() as release, Targets() as targets:
        found = np.zeros(2)
        for name in FEATURES:
            then, now = (np.array(call_with(source, searches, name)) for source in (release, CURRENT))
            found += then[:, 2].sum(), now[:, 2].sum()
            print(
                f"{name}: {np.median(now[:, 0]):.2f} s against {np.median(then[:, 0]):.2f} s; found in "
                f"{now[:, 2].sum():.0f} of {RUNS} runs against {then[:, 2].sum():.0f}; "
                f"median ratio of the index {np.median(now[:, 1] / then[:, 1]):.3f}"
            )
            targets.at_least(f"{name}: times as fast as the release", np.median(then[:, 0] / now[:, 0]), 2.5)
        targets.at_least("runs that found the feature", found[1], found[0])
        then_test, now_test = (call_with(source, seconds_to_test) for source in (release, CURRENT))
        print(
            f"significance(): {now_test:.1f} s against {then_test:.1f} s, {then_test / now_test:.1f} times as fast"
        )
