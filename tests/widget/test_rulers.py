"""Values read off the drawn rulers are the table's own, and the browser lays them out as Python does."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

from slicetour import SliceTour, datasets, plots, prepare, pursue, pursue_model
from slicetour._geometry import orthonormalise, random_planes
from slicetour._view.axes import number_text, rulers
from slicetour._view.marks import Picture
from slicetour._view.model import with_levels
from slicetour._view.view import axes_of
from tests.model.tables import QUICK, Leaving, staff

from .test_front_end import in_node

NAMES = ["mass", "θ₁", "price", r"$\alpha_{", "<b>" + "long name " * 6]
SCALINGS = [{}, {"scale": "sphere"}, {"scale": None}, {"components": 3}]


def number(text):
    return float(text.replace("−", "-").replace(",", ""))


def prepared(rng, scaling):
    mixed = rng.normal(size=(300, 5)) @ (np.eye(5) + 0.3 * rng.normal(size=(5, 5)))
    units = 10.0 ** rng.integers(-4, 7, 1 if scaling.get("scale", "") is None else 5)
    return prepare(pd.DataFrame((mixed + rng.normal(0, 30, 5)) * units, columns=NAMES), **scaling)


def planes(rng, sample):
    """Upright, mirrored, half upright and oblique."""
    forward, p = axes_of(sample).forward, len(sample.columns)
    own = orthonormalise((forward / np.linalg.norm(forward, axis=0))[:, rng.permutation(5)[:2]])
    half = np.zeros((p, 2))
    half[0, 0], half[1:, 1] = 1, rng.normal(size=p - 1)
    return [own, own * [-1, 1], orthonormalise(half), *random_planes(rng, 3, p)]


@pytest.mark.parametrize("scaling", SCALINGS)
@pytest.mark.slow
def test_a_figures_ticks_have_the_values_of_to_units(scaling):
    rng, sides = np.random.default_rng(0), set()
    for _ in range(3):
        sample = prepared(rng, scaling)
        result = pursue(sample, anchor=sample.to_units(sample.points[0]), search=None, seed=0)
        anchor, steps = result.index.anchor, np.ptp(sample.to_units(sample.points), axis=0) * 1e-9
        for basis in planes(rng, sample):
            ax = plots.section(result, basis, ax=Figure(figsize=(6, 6)).add_subplot())

            def value(place, j, basis=basis, sample=sample, anchor=anchor):
                return sample.to_units(anchor + basis @ (place - anchor @ basis))[j]

            for k, axis in enumerate((ax.xaxis, ax.yaxis)):
                for at, label in zip(axis.get_ticklocs(), axis.get_ticklabels(), strict=True):
                    j = [name[:4] for name in NAMES].index(axis.label.get_text()[:4])
                    sides.add(k)
                    for place in ([at, -1], [at, 2]):  # anywhere in line with the tick
                        read = value(np.array(place)[:: 1 - 2 * k], j)
                        assert read == pytest.approx(number(label.get_text()), abs=100 * steps[j])

            # An oblique ruler is two strokes and then one for each tick; its numbers are followed by its name.
            strokes, numbers = [line.get_xydata() for line in ax.lines if len(line.get_xydata()) == 2], []
            for text in (each.get_text() for each in ax.texts if not each.get_in_layout()):
                if text[:4] not in [name[:4] for name in NAMES]:
                    numbers.append(number(text))
                    continue
                j = [name[:4] for name in NAMES].index(text[:4])
                for (one, other), wanted in zip(strokes[2:], numbers, strict=False):
                    sides.add("across")
                    for place in (one, other + 20 * (other - one)):
                        assert value(place, j) == pytest.approx(wanted, abs=100 * steps[j])
                strokes, numbers = strokes[2 + len(numbers) :], []
    # Mixed columns are not at right angles, so only one can run along an edge.
    assert sides >= ({0, "across"} if sample.details.scaling.mixing is not None else {0, 1, "across"})


def test_the_browser_has_the_same_rulers():
    rng, cases, wanted = np.random.default_rng(1), [], []
    for scaling in SCALINGS * 5:
        sample = prepared(rng, scaling)
        for basis in planes(rng, sample):
            axes, size, unit = axes_of(sample), rng.uniform(100, 700, 2), sample.points.std()
            lens = {"basis": basis, "anchor": sample.points[0], "middle": unit * rng.normal(size=2)}
            lens |= {"halves": size * unit * rng.uniform(0.001, 0.02), "h": 1}
            cases.append((vars(axes), lens | {"size": size}))
            wanted.append(rulers(axes, Picture((), **lens), size))
    rows = staff()
    result = pursue_model(Leaving(), around=rows, **QUICK)
    axes = with_levels(axes_of(result.sample), result.index.regions)
    for basis in [np.eye(5)[:, [2, 0]], np.eye(5)[:, [3, 2]], *random_planes(rng, 20, 5)]:
        lens = {"basis": basis, "anchor": np.zeros(5), "middle": np.zeros(2), "halves": np.full(2, 4), "h": 1}
        cases.append((vars(axes), lens | {"size": (size := np.full(2, rng.uniform(200, 700)))}))
        wanted.append(rulers(axes, Picture((), **lens), size))
    ticks = {
        name: {text for own in wanted for r in own if r.name == name for _, text in r.ticks} for name in rows
    }
    assert ticks["job"] == set(rows.job) and all(18 <= number(text) <= 65 for text in ticks["age"])
    for own, theirs in zip(wanted, in_node({"geometry/rulers.js": "rulers"}, "rulers", cases), strict=True):
        assert [(each.name, each.side) for each in own] == [(each["name"], each["side"]) for each in theirs]
        for ruler, other in zip(own, theirs, strict=True):
            assert [text for _, text in ruler.ticks] == [text for _, text in other["ticks"]]
            places = [other["label"], *(at for at, _ in other["ticks"])]
            assert np.allclose([ruler.label, *(at for at, _ in ruler.ticks)], places, atol=1e-4), (
                ruler,
                other,
            )


@pytest.mark.parametrize(
    ("value", "step", "text"),
    [
        (198_312, 100, "198,300"),
        (1990, 10, "1990"),
        (-0.25, 0.05, "−0.25"),
        (1e-17, 0.1, "0"),
        (3e15, 1e15, "3e15"),
    ],
)
def test_numbers_are_written_as_people_write_them(value, step, text):
    assert number_text(value, step) == text


def test_the_condition_in_words_holds_for_the_rows_of_the_slice():
    table = pd.DataFrame(datasets.set_b(4000)[:, :3] * [1, 20, 300] + [0, 0, 1e4], columns=["a", "b", "heat"])
    tour = SliceTour(table, search=None, h=0.4, anchor=[0, 0, 10_050])
    assert tour._rest["condition"] == ""
    tour.show_columns("b", "a")
    name, _, low, _, high = tour._rest["condition"].split()
    assert name == "heat"
    assert (
        np.mean(table.heat.between(number(low), number(high)) == tour.in_slice)
        > 0.99
        > 2 * tour.in_slice.mean()
    )
    with pytest.raises(ValueError, match="Did you mean 'heat'"):
        tour.show_columns("a", "heta")
    with pytest.raises(ValueError, match="two different columns"):
        tour.show_columns("a", "a")
