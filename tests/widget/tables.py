"""Tables with findings that any sound search gives, so that the tests of pictures do not rest on its tuning."""

from functools import cache

import numpy as np
import pandas as pd

from slicetour import discover

SHAPES = "blob", "thread", "sheet", "void", "tunnel", "gap", "heaps", "two columns", "two samples"


def in_units(rows):
    p = rows.shape[1]
    return pd.DataFrame(rows * [1, 20, 300][:p] + [5, 0, 1e4][:p], columns=["mass", "speed", "heat"][:p])


def clumped():
    """A correlated cloud with three grains."""
    rng = np.random.default_rng(0)
    places = {(1.2, 0, 0): 160, (-1, 0.9, 0.5): 120, (0, -1.2, -0.8): 90}
    grains = [place + 0.06 * rng.normal(size=(count, 3)) for place, count in places.items()]
    rows = rng.permutation(np.vstack([rng.normal(size=(3000, 3)), *grains]))
    return in_units(rows @ [[1, 0.8, 0], [0, 0.6, 0], [0, 0, 1]])


@cache
def planted(shape):
    """A table with one of `SHAPES`, and its findings of that kind."""
    rng, against = np.random.default_rng(1), None
    rows, along = rng.normal(size=(6000, 3)), np.ones(3) / np.sqrt(3)
    aside, line = np.linalg.norm(rows - np.outer(rows @ along, along), axis=1), np.linspace(-1, 1, 300)
    if shape in ("blob", "two samples"):
        rows[:200] = [0.8, -0.5, 0.3] + 0.1 * rows[:200]
        against = in_units(rng.normal(size=(5000, 3))) if shape == "two samples" else None
    elif shape == "thread":
        rows[:300] = np.column_stack([1.5 * line, 1.5 * line**2 - 0.5, line]) + 0.04 * rows[:300]
    elif shape == "sheet":
        rows[:900] -= np.outer(0.98 * rows[:900] @ along - 0.4, along)
    elif shape == "heaps":
        rows[:2000, 0] = np.round(2 * rows[:2000, 0]) / 2
    elif shape == "two columns":
        rows = rows[np.abs(rows[:, 0] - 0.3) > 0.15, :2]
    else:
        distances = {"void": np.linalg.norm(rows - [0.4, 0, 0], axis=1) / 0.7, "tunnel": aside / 0.4}
        rows = rows[distances.get(shape, np.abs(rows @ along - 0.3) / 0.12) > 1]
    kind = "hole" if shape in ("void", "tunnel", "gap", "two columns") else "grain"
    table = in_units(rng.permutation(rows))
    return table, discover(table, against=against, kind=kind, seed=0, progress=False)
