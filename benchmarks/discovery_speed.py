"""What `discover` costs, beside the first release's `pursue` on the same table, and how the cost grows."""

import resource

import numpy as np

import slicetour

from .planted import plant, smooth
from .released import CURRENT, call_with, released_source
from .targets import Targets, fastest


def measure(name: str, n: int, p: int) -> tuple[float, float]:
    """Seconds, and the growth of the process's peak memory in kB, for three clusters with a hole and a grain."""
    rng, search = np.random.default_rng(0), getattr(slicetour, name)
    search(plant(smooth("normal", 3_000, 4, rng), "hole", rng).rows, seed=0, progress=False)  # compiles
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    rows = plant(plant(smooth("clusters", n, p, rng), "hole", rng).rows, "grain", rng).rows
    seconds = fastest(lambda: search(rows, seed=0, progress=False), 2 if n < 100_000 else 1)
    return seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before


def seconds_when_wide(p: int) -> float:
    from .samples import wide_table  # which the release cannot import

    rng = np.random.default_rng(0)
    slicetour.discover(wide_table(3_000, 9, 3, rng)[0], seed=0, progress=False)  # compiles
    table = wide_table(30_000, p, 4, rng)[0]
    return fastest(lambda: slicetour.discover(table, seed=0, progress=False), 1)


if __name__ == "__main__":
    with Targets() as targets, released_source() as release:
        costs = {}
        for n, p in (20_000, 5), (250_000, 6), (1_000_000, 6):
            seconds, memory = costs[n] = call_with(CURRENT, measure, "discover", n, p)
            baseline = call_with(release, measure, "pursue", n, p)[0]
            print(
                f"{n:>9,} × {p}: {seconds:.1f} s, {seconds / baseline:.1f} times pursue; {memory / 1e3:.0f} MB"
            )
        for p in 20, 100:
            print(f"   30,000 × {p}: {call_with(CURRENT, seconds_when_wide, p):.1f} s")
        n_log_n = 4 * np.log(1_000_000) / np.log(250_000)
        for k, name in enumerate(("time", "memory")):
            targets.at_most(
                f"{name} for four times the rows", costs[1_000_000][k] / costs[250_000][k], n_log_n
            )
