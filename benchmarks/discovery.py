"""How often `discover` finds what was planted, and how often it finds something in nothing.

Name parts to run only those: python -m benchmarks.discovery nulls planted tables fresh_tables limits
The seeds from FIRST_SEED on were not used to tune anything.
"""

import os
import sys
from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from slicetour import Findings, discover

from .planted import (
    FRESH_SHAPES,
    FRESH_TABLES,
    HARD_TABLES,
    SHAPES,
    TABLES,
    Floats,
    Planted,
    plant,
    public_table,
    smooth,
)
from .targets import Targets

FIRST_SEED = int(os.environ.get("FIRST_SEED", 5_000))
NULL_SAMPLES, FRESH_NULL_SAMPLES, PLANTED_SEEDS, TABLE_SEEDS = 406, 210, 8, 8
SIZES = (10_000, 4), (20_000, 5)
KINDS = "hole", "grain"


def generator(*key: int) -> np.random.Generator:
    return np.random.default_rng([FIRST_SEED + key[0], *key[1:]])


def rank_of(planted: Planted, findings: Findings, *, of_its_kind: bool = True) -> int | None:
    """The place, from 1, of the first finding that has all the planted columns and is centred on the feature."""
    rivals = [each for each in findings if each.kind == planted.kind or not of_its_kind]
    for rank, each in enumerate(rivals, 1):
        fits = each.kind == planted.kind and len(each.center) == len(planted.centre)
        if fits and planted.is_at(np.array(list(each.center.values()))):
            return rank
    return None


def _nulls(targets: Targets, shapes: Sequence[str], samples: int, most_rows: int, key: int) -> None:
    alarms: Counter[str] = Counter()
    for seed in range(samples):
        rng, shape = generator(seed, key), shapes[seed % len(shapes)]
        n, p = int(np.exp(rng.uniform(np.log(2_000), np.log(most_rows)))), int(rng.integers(3, 7))
        findings = discover(smooth(shape, n, p, rng), seed=rng, progress=False)
        alarms[shape] += len(findings) > 0
        if findings:
            print(f"  sample {seed}, {shape}, {n:,} × {p}: {findings[0].sentence}", flush=True)
    print(f"Samples with a finding, of {samples // len(shapes)} each: {dict(alarms)}")
    targets.at_most("nothing planted: share with a finding", alarms.total() / samples, 0.07)
    targets.at_most("the same, for the worst shape", max(alarms.values()) * len(shapes) / samples, 0.15)


def nulls(targets: Targets) -> None:
    _nulls(targets, list(SHAPES), NULL_SAMPLES, 200_000, 0)


def fresh_nulls(targets: Targets) -> None:
    _nulls(targets, list(FRESH_SHAPES), FRESH_NULL_SAMPLES, 50_000, 10)


def _found(shapes: Sequence[str], kind: str, seeds: int, size: int | None = None) -> Counter[str]:
    found: Counter[str] = Counter()
    for seed in range(seeds):
        for k, shape in enumerate(shapes):
            rng = generator(seed, 1, k, KINDS.index(kind), size or 0)
            planted = plant(smooth(shape, *SIZES[(seed + k) % 2], rng), kind, rng, size)
            found[shape] += rank_of(planted, discover(planted.rows, seed=rng, progress=False)) is not None
    return found


def _planted(targets: Targets, shapes: Sequence[str]) -> None:
    for kind, wanted in zip(KINDS, (0.9, 0.8), strict=True):
        found = _found(shapes, kind, PLANTED_SEEDS)
        print(f"{kind}s found, of {PLANTED_SEEDS} each: {dict(found)}")
        targets.at_least(f"{kind}s: share found", found.total() / PLANTED_SEEDS / len(shapes), wanted)


def planted(targets: Targets) -> None:
    _planted(targets, list(SHAPES))


def fresh_planted(targets: Targets) -> None:
    _planted(targets, list(FRESH_SHAPES))


def _ranks(names: Sequence[str]) -> Floats:
    """Each planted feature's place among the findings of its kind, and among all."""
    ranks = []
    for k, name in enumerate(names):
        for kind in KINDS:
            for seed in range(TABLE_SEEDS):
                rng = generator(seed, 2, k, KINDS.index(kind))
                feature = plant(public_table(name, rng), kind, rng)
                findings = discover(feature.rows, seed=rng, progress=False)
                ranks.append([rank_of(feature, findings, of_its_kind=own) or np.inf for own in (True, False)])
            print(
                f"{name}, {kind}: places among all findings {[both[1] for both in ranks[-TABLE_SEEDS:]]}",
                flush=True,
            )
    return np.array(ranks)


def _tables(targets: Targets, names: Sequence[str]) -> None:
    of_its_kind, of_all = np.mean(_ranks(names) <= 5, axis=0)
    targets.at_least("share among the first five of its kind", of_its_kind, 0.8)
    targets.at_least("share among the first five of all", of_all, 0.8)


def tables(targets: Targets) -> None:
    _tables(targets, list(TABLES))


def fresh_tables(targets: Targets) -> None:
    _tables(targets, list(FRESH_TABLES))


def hard_tables(_: Targets) -> None:
    ranks = _ranks(list(HARD_TABLES))[:, 1]
    print(f"Among the first five of all: {np.sum(ranks <= 5)} of {len(ranks)}")


def limits(_: Targets) -> None:
    for kind, sizes in zip(KINDS, ((60, 40, 25), (40, 30, 20)), strict=True):
        for size in sizes:
            print(
                f"{kind} of {size} rows: {_found(list(SHAPES), kind, 2, size).total()} of {2 * len(SHAPES)}",
                flush=True,
            )


def run_parts(parts: Sequence[Callable[[Targets], None]]) -> None:
    with Targets() as targets:
        for part in parts:
            if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
                part(targets)


if __name__ == "__main__":
    run_parts((nulls, planted, tables, fresh_nulls, fresh_planted, fresh_tables, hard_tables, limits))
