"""A small mixed table whose model is known, and ways to read a result."""

import numpy as np
import pandas as pd

QUICK = {"budget": 20_000, "seed": 0}
JOBS = {"clerk": 0.0, "cook": 1.5, "nurse": -1.0, "pilot": -2.5, "smith": 0.6}


def staff(n=500, seed=0):
    rng = np.random.default_rng(seed)
    return pd.DataFrame(
        {
            "age": rng.integers(18, 66, n),
            "debt": rng.exponential(2, n).round(2),
            "job": rng.choice(list(JOBS), n),
            "late": rng.random(n) < 0.3,
            "town": rng.choice(["Ayr", "Bath", "Cork"], n),
        }
    )


class Leaving:
    """Logistic. It ignores the town, and takes a missing debt for a large one."""

    classes_ = np.array(["leaves", "stays"])

    def predict_proba(self, rows):
        rows = rows if isinstance(rows, pd.DataFrame) else rows.to_pandas()
        debt, job = rows.debt.astype(float).fillna(9), rows.job.astype(object).map(JOBS).fillna(3)
        score = -1.5 - 0.05 * (rows.age.astype(float) - 40) + 0.4 * debt + job + 2 * rows.late.astype(float)
        chance = 1 / (1 + np.exp(-score.to_numpy(dtype=float)))
        return np.column_stack([chance, 1 - chance])

    def predict(self, rows):
        return self.classes_[self.predict_proba(rows).argmax(axis=1)]


def report(result):
    return " ".join(repr(result).split())


def shown(result):
    return result.index.regions.presentation


def under(result, rows):
    """The rows that the model is asked about beneath these ones."""
    index, basis = result.index, result.basis
    return index.rows_at(index.anchor + (index.points_of(rows) - index.anchor) @ basis @ basis.T)
