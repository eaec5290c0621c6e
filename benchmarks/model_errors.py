"""Whether `where_wrong` finds a region of mistakes that is planted in a real table, and none in random mistakes."""

import sys
from typing import Any

import numpy as np
import pandas as pd

from slicetour import pursue_model

from .model_cases import MIXED, mixed_case
from .targets import Targets

RATE_INSIDE, RATE_OUTSIDE, SHARES, FOUND = 0.5, 0.1, (0.04, 0.1), 0.5
# So many numbers, and so many categories, make a region.
KINDS = {"two numbers": (2, 0), "a number and a level": (1, 1), "three columns": (2, 1), "a ball": (2, 0)}
PLANTED_RUNS, RANDOM_RUNS, FIRST_SEED = 3, 15, 1_000


def planted(rows: pd.DataFrame, kind: str, rng: np.random.Generator) -> np.ndarray | None:
    """Rows about a random one, within the wanted share of the table. None if the table lacks the columns."""
    numbers = [name for name in rows.select_dtypes("number") if rows[name].nunique() > 7]
    categories, (spans, levels) = list(rows.select_dtypes(exclude="number")), KINDS[kind]
    if len(numbers) < spans:
        return None
    while True:
        middle, chosen = rng.integers(len(rows)), rng.choice(numbers, spans, replace=False)
        places = rows[chosen].rank(pct=True).to_numpy()
        offsets = np.abs(places - places[middle]) / rng.uniform(0.08, 0.3, spans)
        inside = np.linalg.norm(offsets, ord=2 if kind == "a ball" else np.inf, axis=1) < 1
        for name in rng.choice(categories, levels, replace=False):
            inside &= (rows[name] == rows[name].iloc[middle]).to_numpy()
        if SHARES[0] <= inside.mean() <= SHARES[1]:
            return inside


def regions_of(model: Any, rows: pd.DataFrame, rates: np.ndarray, rng: np.random.Generator) -> Any:
    """With true labels that make the model wrong about each row at its rate."""
    predicted = model.predict(rows)
    other = np.where(predicted == model.classes_[0], model.classes_[1], model.classes_[0])
    truth = np.where(rng.random(len(rows)) < rates, other, predicted)
    result = pursue_model(model, around=rows, truth=truth, budget=24_000, seed=rng, progress=False)
    return result.index.where_wrong(seed=rng)


def overlap(first: np.ndarray, second: np.ndarray) -> float:
    return 2 * np.sum(first & second) / (first.sum() + second.sum())


def main(tables: list[str], first_seed: int, targets: Targets) -> None:
    matches, alarms = {kind: [] for kind in KINDS}, []
    for number, name in enumerate(tables):
        model, rows, _, _ = mixed_case(name, "native", first_seed)
        rng, line = np.random.default_rng([first_seed, number]), f"{name:26}{len(rows):6,} rows"
        for kind in KINDS:
            for _ in range(PLANTED_RUNS):
                if (inside := planted(rows, kind, rng)) is not None:
                    regions = regions_of(model, rows, np.where(inside, RATE_INSIDE, RATE_OUTSIDE), rng)
                    matches[kind].append(max((overlap(r.contains(rows), inside) for r in regions), default=0))
                    line += f" {matches[kind][-1]:.1f}"
        alarms += [len(regions_of(model, rows, np.array(RATE_OUTSIDE), rng)) > 0 for _ in range(RANDOM_RUNS)]
        print(f"{line}; false alarms: {sum(alarms[-RANDOM_RUNS:])} of {RANDOM_RUNS}", flush=True)
    for kind, own in matches.items():
        print(
            f"{kind:22} {np.sum(np.array(own) >= FOUND)} of {len(own)} found, median F1 {np.median(own):.2f}"
        )
    targets.at_least("planted regions found", np.mean(np.concatenate(list(matches.values())) >= FOUND), 0.9)
    targets.at_most("runs with a region among random mistakes", np.mean(alarms), 0.07)


if __name__ == "__main__":
    with Targets() as targets:
        main(sys.argv[1:] or list(MIXED), FIRST_SEED, targets)
