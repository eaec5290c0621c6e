"""Seconds from `import` to a finished tour of set B in a new process, beside the latest release's."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from .released import CURRENT, LATEST, released_source
from .targets import Targets

RUNS = 5
MOST_SECONDS = {"cold": 8.0, "warm": 2.0}
STATIC = "slicetour/_widget/static"

_JOB = """
import time
began = time.perf_counter()
from slicetour import SliceTour, datasets
SliceTour(datasets.set_b(), seed=0, progress=False)
print(time.perf_counter() - began)
"""


def _seconds(source: Path, cache: str, bytecode: str) -> float:
    environment = os.environ | {
        "PYTHONPATH": str(source),
        "NUMBA_CACHE_DIR": cache,
        "PYTHONPYCACHEPREFIX": bytecode,
    }
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    return float(subprocess.check_output([sys.executable, "-c", _JOB], env=environment))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, released_source(LATEST) as release, Targets() as targets:
        shutil.copytree(CURRENT / STATIC, release / STATIC)  # a tour reads the bundle, and does not run it
        best = dict[tuple[Path, str], float]()
        for k in range(RUNS):
            for source in CURRENT, release:
                # The first run also compiles the modules to bytecode, as pip does when it installs.
                for state in MOST_SECONDS:
                    seconds = _seconds(source, f"{folder}/cache{k}", folder)
                    best[source, state] = min(seconds, best.get((source, state), seconds))
        for state, most in MOST_SECONDS.items():
            now, then = best[CURRENT, state], best[release, state]
            targets.at_most(f"seconds with numba's cache {state}", now, most)
            targets.at_most(f"the same, over the release's {then:.2f} s", now / then, 1)
