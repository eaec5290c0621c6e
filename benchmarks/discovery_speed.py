"""What `discover` costs, beside the latest release and scikit-learn's HDBSCAN, and how the cost grows."""

import os
import resource
import tempfile
import time
from unittest import mock

import numpy as np

import slicetour

from .planted import Floats, plant, smooth
from .released import CURRENT, LATEST, call_with, released_source
from .targets import Targets, fastest


def clusters(n: int, p: int) -> Floats:
    """Three of them, with a hole and a grain."""
    rng = np.random.default_rng(0)
    return plant(plant(smooth("clusters", n, p, rng), "hole", rng).rows, "grain", rng).rows


def measure(path: str) -> tuple[float, float]:
    """Seconds, and the growth of the process's peak memory in MB, which includes the table."""
    slicetour.discover(clusters(3_000, 4), seed=0, progress=False)  # compiles
    before, rows = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, np.load(path)
    seconds = fastest(lambda: slicetour.discover(rows, seed=0, progress=False), 3 if len(rows) < 1e5 else 1)
    return seconds, (resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) / 1e3


def seconds_of_hdbscan(path: str) -> float:
    from sklearn.cluster import HDBSCAN

    rows = np.load(path)
    rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    return fastest(lambda: HDBSCAN(min_cluster_size=20, copy=True, n_jobs=-1).fit(rows), 3)


def seconds_at_first() -> float:
    rows, began = slicetour.datasets.pollen(), time.perf_counter()
    slicetour.discover(rows, seed=0, progress=False)
    return time.perf_counter() - began


def seconds_when_wide(p: int) -> float:
    from .samples import wide_table  # which the release cannot import

    rng = np.random.default_rng(0)
    slicetour.discover(wide_table(3_000, 9, 3, rng)[0], seed=0, progress=False)  # compiles
    table = wide_table(30_000, p, 4, rng)[0]
    return fastest(lambda: slicetour.discover(table, seed=0, progress=False), 1)


def write_table(path: str, n: int, p: int) -> None:
    """In a process of its own, since a child begins with its parent's peak memory."""
    np.save(path, clusters(n, p))


if __name__ == "__main__":
    with Targets() as targets, released_source(LATEST) as release, tempfile.TemporaryDirectory() as folder:
        path = f"{folder}/rows.npy"
        with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
            now, then = (call_with(source, seconds_at_first) for source in (CURRENT, release))
        targets.at_most(f"a cold start, {now:.1f} s, over the release's", now / then, 1)

        for n, p, gain in (20_000, 5, 1), (1_000_000, 6, 2):
            call_with(CURRENT, write_table, path, n, p)
            now, then = (call_with(source, measure, path) for source in (CURRENT, release))
            targets.at_least(
                f"{n:,} × {p}, {now[0]:.2f} s: times the release's speed", then[0] / now[0], gain
            )
            targets.at_most(f"its {now[1]:.0f} MB over the release's", now[1] / then[1], 1)
            if n < 100_000:
                targets.at_least(
                    "times HDBSCAN's speed", call_with(CURRENT, seconds_of_hdbscan, path) / now[0], 3
                )

        call_with(CURRENT, write_table, path, 10_000_000, 6)
        for name, large, small in zip(("s", "MB"), call_with(CURRENT, measure, path), now, strict=True):
            targets.at_most(f"10,000,000 × 6, {large:.0f} {name}, over a tenth's", large / small, 10 * 7 / 6)
        for p in 20, 100:
            print(f"30,000 × {p}: {call_with(CURRENT, seconds_when_wide, p):.1f} s")
