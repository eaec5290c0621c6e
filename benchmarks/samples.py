"""`discover` on weighted rows, chains, pairs of samples and wide tables.

Name parts to run only those: python -m benchmarks.samples weights chains pairs wide
"""

import time
from collections.abc import Callable, Iterable

import numpy as np
import pandas as pd

from slicetour import discover

from .discovery import KINDS, generator, rank_of, run_parts
from .planted import SHAPES, TABLES, Floats, Planted, Rng, plant, public_table, smooth
from .targets import Targets

NULL_RUNS, PLANTED_RUNS, WIDE_RUNS, WIDE_NULL_RUNS = 200, 96, 20, 60


def metropolis(n: int, p: int, step: float, rng: Rng) -> Floats:
    """One random-walk chain on a standard normal."""
    chain, here = np.empty((n, p)), rng.standard_normal(p)
    for k, (move, luck) in enumerate(
        zip(step * rng.standard_normal((n, p)), rng.exponential(size=n), strict=True)
    ):
        chain[k] = here = here + move if move @ (here + move / 2) < luck else here
    return chain


def wide_table(n: int, p: int, k: int, rng: Rng) -> tuple[pd.DataFrame, list[str], Planted | None]:
    """Correlated columns, a third of them skewed, with a hole of 150 rows in `k` of them; none if `k` is 0."""
    rows = rng.standard_normal((n, 4)) @ rng.normal(0, 0.6, (4, p)) + rng.standard_normal((n, p))
    rows[:, ::3] = np.exp(0.4 * rows[:, ::3] / rows[:, ::3].std(axis=0))
    table, chosen = pd.DataFrame(rows).add_prefix("v"), np.sort(rng.choice(p, k, replace=False))
    if not k:
        return table, [], None
    planted = plant(rows[:, chosen], "hole", rng, 150)
    return table[np.isin(rows[:, chosen[0]], planted.rows[:, 0])], list(table.columns[chosen]), planted


def share(run: Callable[[int], bool], seeds: Iterable[int]) -> float:
    return float(np.mean([run(seed) for seed in seeds]))


def small_shape(seed: int, rng: Rng) -> Floats:
    return smooth(
        list(SHAPES)[seed % len(SHAPES)], int(rng.integers(2_000, 10_000)), int(rng.integers(3, 6)), rng
    )


def weights(targets: Targets) -> None:
    def alarm(seed: int) -> bool:
        rows = small_shape(seed, rng := generator(seed, 3))
        given = rng.lognormal(0, rng.uniform(0.5, 1.5), len(rows))
        return len(discover(rows, sample_weight=given, seed=rng, progress=False)) > 0

    def found(seed: int) -> bool:
        rows = smooth(list(SHAPES)[seed % len(SHAPES)], 10_000, 4, rng := generator(seed, 4))
        planted = plant(rows, "hole", rng)
        inside = np.linalg.norm((rows - planted.centre) @ planted.sphering, axis=1) < 1
        given = rng.lognormal(0, 0.5, len(rows)) * np.where(inside, 0.01, 1)
        return rank_of(planted, discover(rows, sample_weight=given, seed=rng, progress=False)) is not None

    targets.at_least("a hole in the weights alone: share found", share(found, range(PLANTED_RUNS // 3)), 0.9)
    targets.at_most("lognormal weights: share with a finding", share(alarm, range(NULL_RUNS)), 0.07)


def chains(targets: Targets) -> None:
    def alarm(seed: int) -> bool:
        rng, count = generator(seed, 5), (1, 4, 20)[seed % 3]
        p, step = int(rng.integers(3, 6)), rng.choice([0.3, 1, 1.7])
        draws = np.stack([metropolis(8_000 // count, p, step, rng) for _ in range(count)], axis=1)
        # As draws × chains × parameters, or as a plain table that does not say what it is.
        return len(discover(draws if seed % 2 else draws.reshape(-1, p), seed=rng, progress=False)) > 0

    targets.at_most("Metropolis chains: share with a finding", share(alarm, range(NULL_RUNS)), 0.07)


def pairs(targets: Targets) -> None:
    def halves(seed: int, most: int, rng: Rng) -> list[Floats]:
        return np.array_split(rng.permutation(public_table(list(TABLES)[seed % len(TABLES)], rng, most)), 2)

    def alarm(seed: int) -> bool:
        first, second = halves(seed, 6_000, rng := generator(seed, 6))
        return len(discover(first, against=second, seed=rng, progress=False)) > 0

    def found(seed: int) -> bool:
        first, second = halves(seed, 20_000, rng := generator(seed, 7))
        planted = plant(first, KINDS[seed // len(TABLES) % 2], rng)
        return rank_of(planted, discover(planted.rows, against=second, seed=rng, progress=False)) is not None

    targets.at_least("planted in one half: share found", share(found, range(PLANTED_RUNS)), 0.9)
    targets.at_most("two halves of a table: share with a finding", share(alarm, range(NULL_RUNS)), 0.07)


def wide(targets: Targets) -> None:
    def found(seed: int) -> bool:
        table, columns, planted = wide_table(30_000, 20, 3 + seed % 2, rng := generator(seed, 8))
        named = [each for each in discover(table, seed=rng, progress=False) if list(each.center) == columns]
        return planted is not None and any(
            planted.is_at(np.array(list(each.center.values()))) for each in named
        )

    def alarm(seed: int) -> bool:
        return (
            len(discover(wide_table(30_000, 20, 0, rng := generator(seed, 9))[0], seed=rng, progress=False))
            > 0
        )

    began = time.perf_counter()
    targets.at_least("a hole in 3 or 4 of 20 columns: share found", share(found, range(WIDE_RUNS)), 0.8)
    print(f"Each took {(time.perf_counter() - began) / WIDE_RUNS:.1f} s")
    targets.at_most(
        "20 columns with nothing: share with a finding", share(alarm, range(WIDE_NULL_RUNS)), 0.07
    )


if __name__ == "__main__":
    run_parts((weights, chains, pairs, wide))
