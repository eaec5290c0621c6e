"""What the picture in a tour's output adds to its start-up, in a new process with warm caches, and its size.

With `--cpu` it counts processor time, which other work on the machine disturbs less.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile

from .targets import Targets

RUNS = 5
CASES = {
    "set B": "datasets.set_b()",
    "olives, nine classes": "datasets.olives(), color='area'",
    "1,000,000 × 6, both views": "(x := datasets.solid_sphere(10**6, p=6)), color=x[:, 0], view='both'",
    "a classifier's boundaries": "pursue_model(model, around=X, seed=0, progress=False)",
}
_FIT = """
from sklearn.datasets import load_wine
from sklearn.ensemble import RandomForestClassifier
X, y = load_wine(return_X_y=True)
model = RandomForestClassifier(random_state=0).fit(X, y)
"""

_JOB = """
import json, time
{setup}
began = time.{clock}()
from slicetour import SliceTour, datasets, pursue_model
tour = SliceTour({arguments}, seed=0, progress=False)
ready = time.{clock}()
picture = tour._repr_mimebundle_()[0]["image/png"]
print(json.dumps([ready - began, time.{clock}() - ready, len(picture)]))
"""


def _run(arguments: str, bytecode: str) -> list[float]:
    environment = os.environ | {"PYTHONPYCACHEPREFIX": bytecode}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    clock = "process_time" if "--cpu" in sys.argv else "perf_counter"
    job = _JOB.format(arguments=arguments, clock=clock, setup=_FIT if "model" in arguments else "")
    done = subprocess.run([sys.executable, "-c", job], env=environment, check=True, stdout=subprocess.PIPE)
    figures: list[float] = json.loads(done.stdout)
    return figures


def main() -> None:
    with Targets() as targets, tempfile.TemporaryDirectory() as bytecode:
        _run(CASES["set B"], bytecode)  # compiles the modules and the kernels
        for name, arguments in CASES.items():
            starts, pictures, sizes = zip(*(_run(arguments, bytecode) for _ in range(RUNS)), strict=True)
            start, picture = statistics.median(starts), statistics.median(pictures)
            targets.at_most(
                f"{name}, {picture:.3f} s over the start-up's {start:.2f} s", picture / start, 0.1
            )
            targets.at_most(f"{name}, kB in the notebook", max(sizes) / 1000, 150)


if __name__ == "__main__":
    main()
