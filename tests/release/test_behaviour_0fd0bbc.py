"""The keywords and traits of release 0fd0bbc do what they did. Only ever add here."""

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from traitlets import TraitError

from slicetour import SectionIndex, SliceTour, datasets, plots, prepare, pursue, pursue_model, tours

FIRST_TWO, LAST_TWO = np.eye(4)[:, :2], np.eye(4)[:, 2:]
START = tours.grand(4, frames=1, seed=0)[0]
ROUND = pd.DataFrame(datasets.set_b(), columns=list("abcd"))
ROUND["side"] = np.where(ROUND.a + ROUND.c > 0, "east", "west")
SKEWED = ROUND[:3_000].assign(a=lambda rows: np.exp(3 * rows.a), b=lambda rows: rows.b + 2 * rows.c)

# Keywords of `pursue`, and the released index of the first two columns' plane.
SCORES = [
    ({}, 0.07844),
    ({"method": "paper"}, 0.2992),
    ({"columns": ["a", "b", "c"]}, 0.0008846),
    ({"color": "side", "drop": "east"}, 0.07076),
    ({"scale": None}, 0.08034),
    ({"scale": "sphere"}, 0.07849),
    ({"radius": 1.8}, 0.1291),
    ({"radius": None}, 0.05634),
    ({"components": 3}, 0.002361),
    ({"h": 0.3}, 0.06338),
    ({"bins": (3, 8)}, 0.02902),
    ({"binning": "square"}, 0.3826),
    ({"rings": "mass"}, 0.0775),
    ({"kind": "grain"}, 0.043),
    ({"q": 1}, 0.07287),
    ({"eps": 0}, 0.09768),
    ({"sigmas": 4}, 0),
    ({"weights": None}, 0.1697),
    ({"reference": "ball"}, 0.1412),
    ({"reference": None}, 0.2344),
    ({"anchor": [0.1, 0, 0.2, 0]}, 0.0296),
    ({"center": [0.1, 0, 0, 0]}, 0.1067),
    ({"rotations": 1}, 0.1038),
    ({"overflow": "outer", "center": [0.3, 0, 0, 0]}, 0.176),
    ({"contrast": "log_ratio"}, 0.1262),
    ({"smooth": 0.2}, 0.03711),
    ({"index": "kernel"}, 0.01414),
    ({"index": "log_ratio"}, 0.1262),
    ({"index": "holes"}, 1.126),
    ({"index": "central_mass"}, -0.1263),
]
SEARCHES = [
    {"search": "better", "step": 0.3, "cooling": 0.9, "tries": 40},
    {"search": "annealing", "budget": 50},
    {"search": "geodesic", "budget": 50},
    {"search": "polish", "budget": 200},
    {"search": "auto", "stop_at": 0.03, "progress": False},
]
TRAITS = {
    "basis": LAST_TWO,
    "position": 0,
    "playing": False,
    "speed": 2,
    "loop": True,
    "h": 0.7,
    "anchor": [1.1, 0, 0.2, 0],
    "kind": "grain",
    "bins": (3, 6),
    "q": 1,
    "view": "both",
    "zoom": 2,
    "pan": (0.5, 0),
    "shares": "inside",
    "show_bins": True,
    "hidden": ("west",),
    "selection": [1, 5],
    "theme": "dark",
    "searching": True,
}
both_clouds = pytest.mark.parametrize("data", [ROUND[:3_000], SKEWED], ids=["round", "skewed"])


@pytest.mark.parametrize(("keywords", "value"), SCORES, ids=[" ".join(keywords) for keywords, _ in SCORES])
def test_keywords_give_the_released_index(keywords, value):
    start = np.eye(3)[:, :2] if keywords.keys() & {"columns", "components"} else FIRST_TWO
    assert pursue(ROUND, search=None, start=start, **keywords).value == pytest.approx(value, rel=0.01)
    assert SliceTour(ROUND, search=None, start=start, **keywords).value == pytest.approx(value, rel=0.01)


@pytest.mark.parametrize("keywords", SEARCHES, ids=lambda keywords: keywords["search"])
def test_searches_rise_from_the_start_and_repeat(keywords):
    result = pursue(ROUND, start=START, seed=1, **keywords)
    assert np.array_equal(result.path[0], START)
    assert result.value > result.values[0]
    assert np.array_equal(tours.guided(ROUND, start=START, seed=1, **keywords), result.path)
    assert np.array_equal(SliceTour(ROUND, start=START, seed=1, **keywords).basis, result.basis)


def test_defaults_of_the_other_entry_points():
    assert SectionIndex(datasets.set_b(), h=0.2)(FIRST_TWO) == pytest.approx(0.3056, rel=0.01)
    sample = prepare(ROUND)
    assert sample.radius == pytest.approx(2.2192, rel=1e-3)
    assert pursue(sample, search=None).sample.radius == sample.radius
    assert pursue(prepare(ROUND, radius=1.5), search=None).index.radius == 1.5
    assert pursue(sample, radius=None, search=None).sample.in_ball.all()


def test_a_target_alone_seeks_the_plane_that_it_fills():
    def inside(x):
        return ((x / [0.8, 0.6, 0.3, 0.3]) ** 2).sum(axis=1) < 1

    keywords = {"bounds": [(-1, 1)] * 4, "target": True, "budget": 200_000, "seed": 0}
    plain, hole, grain = (
        pursue_model(inside, **keywords, **k) for k in ({}, {"kind": "hole"}, {"kind": "grain"})
    )
    assert np.array_equal(plain.basis, hole.basis)
    assert np.abs(plain.basis[2:]).max() < 0.25
    assert grain.index(FIRST_TWO) < grain.value


@both_clouds
def test_a_tour_opens_on_all_columns_and_every_trait_can_be_set(data):
    tour = SliceTour(data, color="side", seed=0)
    assert tour.result.sample.columns == tuple("abcd")
    assert (tour.basis.shape, tour.anchor.shape, tour.path.shape[1:]) == ((4, 2), (4,), (4, 2))
    assert len(data[tour.in_slice]) > 0
    assert tour.value == pytest.approx(tour.result.index(tour.basis))
    assert 0 < tour.result.significance().p_value <= 1
    for name, value in TRAITS.items():
        setattr(tour, name, value)
        assert np.array_equal(getattr(tour, name), value), name
    tour.overlay, tour.path, tour.anchor = data[:20], tours.little(4), None
    assert (len(tour.overlay), len(tour.path)) == (20, 6)
    assert tour.search(kind="hole", seed=0, progress=False) is tour.result
    tour.close()
    assert tour.basis.shape == tour.result.basis.shape


@both_clouds
@pytest.mark.parametrize("name", TRAITS)
def test_a_trait_can_be_given_to_the_constructor(name, data):
    tour = SliceTour(data, color="side", seed=0, budget=100, **{name: TRAITS[name]})
    assert np.array_equal(getattr(tour, name), TRAITS[name])


def test_the_widgets_other_arguments_and_defaults():
    result = pursue(ROUND, seed=0, budget=100)
    tour = SliceTour(result, max_points=500, overlay=ROUND[:5], layout={"width": "500px"}, h=0.6, seed=0)
    assert (tour.layout.width, tour.result.index.h) == ("500px", 0.6)
    names = ["speed", "loop", "view", "zoom", "pan", "shares", "show_bins", "hidden", "theme", "searching"]
    expected = [1, False, "slice", 1, (0, 0), "difference", False, (), "auto", False]
    assert [getattr(tour, name) for name in names] == expected
    assert [SliceTour(result, tour=name).loop for name in ("grand", "little", "local")] == [True, False, True]


def test_traits_link_and_refuse_bad_values():
    tour, slider = SliceTour(ROUND, search=None), ipywidgets.FloatSlider(0.5, min=0.1, max=1)
    ipywidgets.link((slider, "value"), (tour, "h"))
    slider.value = 0.8
    for kind in (ValueError, TraitError):
        with pytest.raises(kind):
            tour.h = -1
    for name in ("in_slice", "value", "result"):
        with pytest.raises(TraitError):
            setattr(tour, name, None)
    assert tour.h == tour.result.index.h == 0.8


def test_keywords_that_the_plots_pass_on():
    pyplot.switch_backend("agg")
    result = pursue(ROUND, color="side", seed=0, budget=100)
    assert len(result.plot(basis=FIRST_TWO, colors={"east": "red"}, size=2, legend=False).child_axes) >= 3
    assert plots.trace(result, color="red").lines[0].get_color() == "red"
    assert plots.topotrace(result, directions=3, steps=5, angle=0.5, seed=0).has_data()
    pyplot.close("all")
