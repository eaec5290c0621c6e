"""The path that a tour plays. A position counts key frames."""

from typing import Any

import numpy as np

from .. import tours
from .._checks import choice
from .._geometry import as_path, between, distances, subdivided
from .._types import Floats, Seed

NAMES = ("guided", "grand", "little", "local")
_FINEST_STEP = 0.04  # radians


def check_tour(tour: Any) -> None:
    if isinstance(tour, str) and tour in ("planned", "radial"):
        arguments = "planes" if tour == "planned" else "basis, column"
        raise ValueError(
            f"A {tour} tour needs to be told more. Give tour=slicetour.tours.{tour}({arguments})."
        )
    if isinstance(tour, str) or tour is None:
        choice("tour", tour, NAMES)


def path_for(tour: Any, guided: Floats, seed: Seed) -> Floats:
    home = guided[-1]
    if not isinstance(tour, str):
        return as_path(tour, "tour", len(home))
    if tour == "grand":  # back to the start, so that it loops without a seam
        return np.concatenate([tours.grand(len(home), start=home, seed=seed), home[None]])
    if tour == "little":
        return tours.little(len(home))
    return tours.local(home, seed=seed) if tour == "local" else guided


def plane_at(path: Floats, position: float) -> Floats:
    k = int(position)
    plane: Floats = path[k] if k == position else between(path[k], path[k + 1], position - k)[0]
    return plane


def stations(path: Floats, most: int) -> tuple[Floats, Floats]:
    """About `most` positions at which to read the index, and their planes."""
    if len(path) > most:
        keys = np.unique(np.linspace(0, len(path) - 1, most).astype(int))
        return keys.astype(np.float64), path[keys]
    # Doubling keeps the stations where they were while a search extends the path.
    doublings = np.ceil(np.log2(max(distances(path)[-1] / _FINEST_STEP / most, 1)))
    return subdivided(path, _FINEST_STEP * 2**doublings)
