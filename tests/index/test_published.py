"""Values from tourr 1.2.9 and from the paper."""

import json
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from slicetour import SectionIndex

CASES = json.loads(Path(__file__).with_name("tourr_index.json").read_text())
KEYWORDS = ("h", "radius", "bins", "kind", "q", "eps", "reference", "anchor", "binning")


@cache
def lattice(p, m):
    x = 2 * (np.outer(np.arange(1, m + 1), np.sqrt([2, 3, 5, 7, 11, 13, 17][:p])) % 1) - 1
    hole = np.array([0.3, -0.2, *[0] * (p - 2)])
    return x[(np.linalg.norm(x, axis=1) < 1) & (np.linalg.norm(x - hole, axis=1) >= 0.4)]


def test_all_of_tourrs_cases_are_here():
    assert len(CASES) == 60


@pytest.mark.parametrize("case", CASES)
def test_value_is_tourrs(case):
    x, basis = lattice(case["p"], case["m"]), np.array(case["basis"])
    index = SectionIndex(x, **{name: case[name] for name in KEYWORDS})
    assert len(x) == case["rows"]
    assert index(basis) == pytest.approx(case["value"], abs=2e-3)
    assert index.in_slice(x, basis).sum() == case["inside"]


@pytest.mark.parametrize(
    ("name", "q", "published"),
    [
        ("set_a.csv", 1, [0.33055, 0.07872]),
        ("set_a.csv", 2, [0.47875, 0.04394]),
        ("set_b.csv", 1, [0.31154, 0.11887]),
        ("set_b.csv", 2, [0.25345, 0.06030]),
    ],
)
def test_values_are_the_papers(paper_file, name, q, published):
    x = np.loadtxt(paper_file(name), delimiter=",")
    index = SectionIndex((x - x.mean(axis=0)) / x.std(axis=0, ddof=1), h=0.5, bins=(5, 20), q=q)
    assert index([np.eye(4)[:, :2], np.eye(4)[:, 2:]]) == pytest.approx(published, abs=2e-3)
