"""Run the same code on a release and on this checkout, so that a gain is a ratio within one run."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

FIRST, LATEST = "0fd0bbc", "5bd278d"
ROOT = Path(__file__).parents[1]
CURRENT = ROOT / "src"


@contextmanager
def released_source(commit=FIRST):
    """The release's `src` in a temporary folder. It needs a clone with its history, and has no widget bundle."""
    archive = subprocess.run(["git", "archive", commit, "src"], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"The baseline is commit {commit}, which this folder lacks. Try `git fetch --unshallow`.")
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder) / "src"


def call_with(source, function, *arguments):
    """`function(*arguments)` in a new process that imports slicetour from `source`.

    The function is at the top level of a benchmark, whose imports the release must have too. Its arguments and
    its result travel as JSON. The release compiles its kernel at the first search, so time a later one.
    """
    module = f"benchmarks.{Path(function.__code__.co_filename).stem}"
    script = (
        f"import json, sys, slicetour, {module}\n"
        f"assert slicetour.__file__.startswith({str(source)!r}), slicetour.__file__\n"
        f"print('\\n' + json.dumps({module}.{function.__name__}(*json.loads(sys.argv[1]))))"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join([str(source), str(ROOT)])}
    command = [sys.executable, "-c", script, json.dumps(arguments)]
    return json.loads(subprocess.check_output(command, env=environment, text=True).splitlines()[-1])
