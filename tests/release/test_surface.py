"""Every name, argument and attribute of release 0fd0bbc, as `surface.json` lists them. Only ever add here."""

import functools
import importlib
import inspect
import json
from pathlib import Path

import numpy as np
import pytest

import slicetour
from slicetour import SliceTour, datasets, plots, pursue, pursue_model

SURFACE = json.loads(Path(__file__).with_name("surface.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def instances():
    data = datasets.set_b(n=4_000)
    result = pursue(data, seed=0, budget=200)
    model = pursue_model(lambda x: x[:, 0] > 0, bounds=[(-1, 1)] * 3, target=True, budget=20_000)
    return {
        "Sample": result.sample,
        "SectionIndex": result.index,
        "Bins": result.index.bins_at(result.basis),
        "Pursuit": result,
        "Significance": result.significance(),
        "Topotrace": plots.topotrace_data(result, directions=3, steps=5),
        "SliceTour": SliceTour(result),
        "FunctionIndex": pursue(data, index="holes", search=None).index,
        "ModelIndex": model.index,
    }


@pytest.mark.parametrize("module", SURFACE["modules"])
def test_names_are_still_exported(module):
    imported = importlib.import_module(module)
    assert set(SURFACE["modules"][module]) <= set(imported.__all__)
    assert [name for name in SURFACE["modules"][module] if not hasattr(imported, name)] == []


@pytest.mark.parametrize("name", SURFACE["calls"])
def test_calls_bind_as_they_did(name):
    released = SURFACE["calls"][name]
    now = dict(inspect.signature(functools.reduce(getattr, name.split("."), slicetour)).parameters)
    now.pop("self", None)
    by_position = [key for key, parameter in released.items() if parameter["by"] == "position"]
    assert list(now)[: len(by_position)] == by_position
    assert {now[key].kind for key in by_position} <= {inspect.Parameter.POSITIONAL_OR_KEYWORD}
    assert released.keys() <= now.keys()
    required = {
        key
        for key, parameter in now.items()
        if parameter.default is parameter.empty and parameter.kind is not parameter.VAR_KEYWORD
    }
    assert required <= {key for key, parameter in released.items() if "default" not in parameter}


@pytest.mark.parametrize("name", SURFACE["calls"])
def test_defaults_are_the_same(name):
    now = inspect.signature(functools.reduce(getattr, name.split("."), slicetour)).parameters
    for key, parameter in SURFACE["calls"][name].items():
        # None leaves the choice to the function, and test_behaviour.py holds it to the released one.
        if "default" in parameter and now[key].default is not None:
            assert repr(now[key].default) == parameter["default"], key


@pytest.mark.parametrize("kind", SURFACE["attributes"])
def test_attributes_can_be_read(kind, instances):
    assert [name for name in SURFACE["attributes"][kind] if not hasattr(instances[kind], name)] == []


def test_the_widgets_attributes_are_traits(instances):
    methods = {"search", "to_gif", "to_html"}
    assert set(SURFACE["attributes"]["SliceTour"]) - methods <= set(instances["SliceTour"].trait_names())


@pytest.mark.parametrize("kind", ["SectionIndex", "FunctionIndex", "ModelIndex"])
def test_an_index_scores_one_plane_or_a_stack(kind, instances):
    index = instances[kind]
    basis = np.eye(len(index.anchor))[:, :2]
    assert isinstance(index(basis), float)
    assert index([basis, basis]).tolist() == [index(basis)] * 2
