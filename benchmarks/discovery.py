"""How often `discover` finds what was planted, and how often it finds something in nothing.

Name parts to run only those: python -m benchmarks.discovery nulls shapes planted tables limits
The seeds from FIRST_SEED on were not used to tune anything.
"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from slicetour import Findings, discover

from .planted import (
    FRESH_SHAPES,
    FRESH_TABLES,
    HARD_TABLES,
    MORE_SHAPES,
    MORE_TABLES,
    SHAPES,
    SINGLE_PEAKED,
    TABLES,
    Floats,
    Planted,
    plant,
    public_table,
    smooth,
)
from .shapes import CASES, f1, planted_case
from .targets import Targets

FIRST_SEED = int(os.environ.get("FIRST_SEED", 80_000))
# For a quicker look, a share of each study's runs.
EFFORT = float(os.environ.get("EFFORT", 1))
NULL_SHAPES = [*SINGLE_PEAKED, *MORE_SHAPES, *FRESH_SHAPES]
SIZES = (10_000, 4), (20_000, 5)
KINDS = "hole", "grain"


def runs(count: int) -> range:
    return range(max(1, round(EFFORT * count)))


def generator(*key: int) -> np.random.Generator:
    return np.random.default_rng([FIRST_SEED + key[0], *key[1:]])


def rank_of(planted: Planted, findings: Findings) -> int | None:
    """The place, from 1 and among those of its kind, of the first finding that is the planted ball.

    It is centred on the ball in all columns, or is a grain in fewer columns that matches the ball's rows.
    """
    within = np.linalg.norm((planted.rows - planted.centre) @ planted.sphering, axis=1) < 1
    for rank, each in enumerate((each for each in findings if each.kind == planted.kind), 1):
        center = np.array(list(each.center.values()))
        if len(center) == len(planted.centre) and planted.is_at(center):
            return rank
        if each.kind == "grain" and f1(each.contains(planted.rows), within) >= 0.5:
            return rank
    return None


def null_sample(seed: int, rng: np.random.Generator) -> Floats:
    n, p = int(np.exp(rng.uniform(np.log(300), np.log(50_000)))), int(rng.integers(2, 7))
    return smooth(NULL_SHAPES[seed % len(NULL_SHAPES)], n, p, rng)


def nulls(targets: Targets) -> None:
    alarms, seeds = Counter[str](), runs(420)
    for seed in seeds:
        rows, shape = null_sample(seed, rng := generator(seed, 0)), NULL_SHAPES[seed % len(NULL_SHAPES)]
        if findings := discover(rows, seed=rng, progress=False):
            alarms[shape] += 1
            print(f"  sample {seed}, {shape}, {rows.shape}: {findings[0].sentence}", flush=True)
    print(f"Samples with a finding, of {len(seeds) // len(NULL_SHAPES)} each: {dict(alarms)}")
    targets.at_most("nothing planted: share with a finding", alarms.total() / len(seeds), 0.07)


def shapes(targets: Targets) -> None:
    """A case is found if one finding matches it and has its shape, and no other holds a fifth of it."""
    for k, name in enumerate(CASES):
        found = []
        for seed in runs(20):
            case = planted_case(name, 3 + seed % 4, rng := generator(seed, 11, k))
            matches = [
                (round(case.match(f), 2), f.shape) for f in discover(case.rows, seed=rng, progress=False)
            ]
            own = [(match >= 0.5, shape) for match, shape in matches if match > 0.2]
            found.append(own == [(True, case.shape)])
            if not found[-1] or len(matches) > 1:
                print(f"  {name} {seed}, {case.rows.shape[1]} columns: {matches}", flush=True)
        if name == "curved gap":
            print(f"{name}: {sum(found)} of {len(found)}")
        else:
            targets.at_least(f"{name}: share found", float(np.mean(found)), 0.9)


def _found(shapes: Sequence[str], kind: str, seeds: range, size: int | None = None) -> Counter[str]:
    found: Counter[str] = Counter()
    for seed in seeds:
        for k, shape in enumerate(shapes):
            rng = generator(seed, 1, k, KINDS.index(kind), size or 0)
            planted = plant(smooth(shape, *SIZES[(seed + k) % 2], rng), kind, rng, size)
            found[shape] += rank_of(planted, discover(planted.rows, seed=rng, progress=False)) is not None
    return found


def planted(targets: Targets) -> None:
    for kind in KINDS:
        found = _found([*SHAPES, *MORE_SHAPES, *FRESH_SHAPES], kind, runs(8))
        print(f"{kind}s found, of {len(runs(8))} each: {dict(found)}")
        targets.at_least(f"{kind}s: share found", found.total() / len(runs(8)) / len(found), 0.95)


def _among_first_ten(names: Sequence[str], seeds: range) -> float:
    ranks = []
    for k, name in enumerate(names):
        for kind, seed in product(KINDS, seeds):
            rng = generator(seed, 2, k, KINDS.index(kind))
            ball = plant(public_table(name, rng), kind, rng)
            ranks.append(rank_of(ball, discover(ball.rows, seed=rng, progress=False)) or np.inf)
        print(f"  {name}, holes and then grains: places {ranks[-2 * len(seeds) :]}", flush=True)
    return float(np.mean(np.array(ranks) <= 10))


def tables(targets: Targets) -> None:
    for name, names in ("familiar", [*TABLES, *MORE_TABLES]), ("fresh", list(FRESH_TABLES)):
        share = _among_first_ten(names, runs(4))
        targets.at_least(f"in {name} tables: share among the first ten of its kind", share, 0.85)


def hard_tables(_: Targets) -> None:
    print(f"In hard tables: {_among_first_ten(list(HARD_TABLES), runs(4)):.0%} among the first ten")


def limits(_: Targets) -> None:
    for kind, sizes in zip(KINDS, ((60, 40), (40, 30)), strict=True):
        for size in sizes:
            found = _found(list(SHAPES), kind, runs(2), size).total()
            print(f"{kind} of {size} rows: {found} of {len(runs(2)) * len(SHAPES)}", flush=True)


def run_parts(parts: Sequence[Callable[[Targets], None]]) -> None:
    with Targets() as targets:
        for part in parts:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(targets)


if __name__ == "__main__":
    run_parts((nulls, shapes, planted, tables, hard_tables, limits))
