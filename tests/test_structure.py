"""The package's layers, its public names, and the examples in its help."""

import ast
import doctest
import importlib
import pkgutil
import subprocess
import sys
from pathlib import Path

import pytest
from matplotlib import pyplot

import slicetour

PACKAGE = Path(slicetour.__file__).parent
MODULES = [module.name for module in pkgutil.walk_packages([str(PACKAGE)], "slicetour.")]
# Each may import only from those before it.
LAYERS = [
    *("_types", "_checks", "_threads", "_files", "_palette"),
    *("_data", "_geometry", "theory", "_index", "_search", "_result", "_pursue", "_model"),
    *("tours", "datasets", "plots", "_widget"),
]
LIBRARIES = {
    "narwhals": {"_data", "_model"},
    "numba": {"_index"},
    "matplotlib": {"plots"},
    **{name: {"_widget"} for name in ("anywidget", "ipywidgets", "traitlets")},
    **{name: set() for name in ("pandas", "polars", "pyarrow", "dask", "sklearn")},
}


def imports_of(name):
    spec = importlib.util.find_spec(name)
    for node in ast.walk(ast.parse(Path(spec.origin).read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), spec.parent)
            yield from ([*base.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("name", MODULES)
def test_imports_run_one_way(name):
    layer = name.split(".")[1]
    for top, *rest in imports_of(name):
        if top == "slicetour":
            assert LAYERS.index(rest[0]) <= LAYERS.index(layer)
        assert layer in LIBRARIES.get(top, {layer}), top


def test_a_search_imports_no_widget_and_no_extra():
    script = (
        "import sys, slicetour; slicetour.pursue(slicetour.datasets.set_b(), budget=9); print(*sys.modules)"
    )
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert loaded & {"numba", "anywidget", "matplotlib", "pandas", "dask", "sklearn"} == {"numba"}


@pytest.mark.parametrize(
    "name",
    [name for name in MODULES if ">>>" in Path(importlib.util.find_spec(name).origin).read_text("utf-8")],
)
def test_examples_in_the_help_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pyplot.switch_backend("agg")
    outcome = doctest.testmod(importlib.import_module(name))
    pyplot.close("all")
    assert outcome.failed == 0
