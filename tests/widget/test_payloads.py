"""Python and js/types.js name the same traits and fields."""

import re
from pathlib import Path
from typing import is_typeddict

import numpy as np
import pytest

from slicetour._widget import codec, payloads
from slicetour._widget.plane_scores import Settings
from slicetour._widget.traits import SYNCED

TYPES = (Path(__file__).parents[2] / "js/types.js").read_text(encoding="utf-8")


def fields_in_javascript(name):
    (block,) = re.findall(rf"@typedef \{{object\}} {name}\b(.*?)\*/", TYPES, re.DOTALL)
    return sorted(re.findall(r"@property \{.*?\} (\w+)(?:  |$)", block, re.MULTILINE))


@pytest.mark.parametrize("dtype", ["int64", "int32", "uint64", "bool", "float16", "uint8", ">f4"])
def test_an_array_is_sent_in_a_type_that_the_browser_reads(dtype):
    wire = codec.encode(np.array([0, 1], dtype))
    assert f"  {wire['dtype']}: " in (Path(__file__).parents[2] / "js/state/codec.js").read_text(
        encoding="utf-8"
    )
    assert codec.decode(wire).tolist() == [0, 1]


def test_both_sides_have_the_same_traits():
    assert fields_in_javascript("Settings") == sorted(Settings._fields)
    assert sorted([*Settings._fields, *fields_in_javascript("OwnTraits")]) == SYNCED


@pytest.mark.parametrize("name", [name for name, kind in vars(payloads).items() if is_typeddict(kind)])
def test_both_sides_give_a_payload_the_same_fields(name):
    fields = sorted(getattr(payloads, name).__annotations__)
    if f"@typedef {{object}} {name}" in re.findall(r"@typedef \{object\} \w+", TYPES):
        assert fields_in_javascript(name) == fields
    else:  # a small one is written out where it is used
        assert fields in [sorted(re.findall(r"(\w+):", inner)) for inner in re.findall(r"\{\{(.*?)\}", TYPES)]
