"""Every name, argument and attribute of each release, as its `surface.json` lists them. Only ever add here."""

import functools
import importlib
import inspect
import json
from pathlib import Path

import numpy as np
import pytest

import slicetour
from slicetour import SliceTour, datasets, discover, plots, pursue, pursue_model

SURFACES = {
    path.parent.name: json.loads(path.read_text(encoding="utf-8"))
    for path in sorted(Path(__file__).parent.glob("*/surface.json"))
}


def each_of(part):
    """A test for each entry of this part of every release."""
    cases = [
        pytest.param(name, released, id=f"{commit} {name}")
        for commit, surface in SURFACES.items()
        for name, released in surface[part].items()
    ]
    return pytest.mark.parametrize(("name", "released"), cases)


@pytest.fixture(scope="module")
def instances():
    data = datasets.set_b(n=4_000)
    result = pursue(data, seed=0, budget=200)
    model = pursue_model(lambda x: x[:, 0] > 0, bounds=[(-1, 1)] * 3, target=True, budget=20_000)
    findings = discover(datasets.pollen(), seed=0, progress=False)
    return {
        "Finding": findings[0],
        "Findings": findings,
        "AgreementIndex": pursue_model(lambda x: x[:, 0] > 0, around=data[:300], budget=20_000).index,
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


@each_of("modules")
def test_names_are_still_exported(name, released):
    imported = importlib.import_module(name)
    assert set(released) <= set(imported.__all__)
    assert [each for each in released if not hasattr(imported, each)] == []


@each_of("calls")
def test_calls_bind_as_they_did(name, released):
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


@each_of("calls")
def test_defaults_are_the_same(name, released):
    now = inspect.signature(functools.reduce(getattr, name.split("."), slicetour)).parameters
    for key, parameter in released.items():
        # None leaves the choice to the function, and the tests of behaviour hold it to the released one.
        if "default" in parameter and now[key].default is not None:
            assert repr(now[key].default) == parameter["default"], key


@each_of("attributes")
def test_attributes_can_be_read(name, released, instances):
    assert [each for each in released if not hasattr(instances[name], each)] == []


@pytest.mark.parametrize("commit", SURFACES)
def test_the_widgets_attributes_are_traits(commit, instances):
    traits = set(SURFACES[commit]["attributes"]["SliceTour"]) - {"search", "embed", "to_gif", "to_html"}
    assert traits <= set(instances["SliceTour"].trait_names())


@pytest.mark.parametrize("kind", ["SectionIndex", "FunctionIndex", "ModelIndex"])
def test_an_index_scores_one_plane_or_a_stack(kind, instances):
    index = instances[kind]
    basis = np.eye(len(index.anchor))[:, :2]
    assert isinstance(index(basis), float)
    assert index([basis, basis]).tolist() == [index(basis)] * 2
