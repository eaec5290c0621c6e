import gc
import threading
import weakref

import ipywidgets
import numpy as np
import pytest
from traitlets import TraitError

from slicetour import SliceTour, datasets, pursue, tours
from slicetour._geometry import between


def slice_of(table, basis, anchor, h, sample):
    offsets = sample.from_units(table.iloc[:, :4]) - sample.from_units(anchor)
    return (offsets**2).sum(axis=1) - ((offsets @ basis) ** 2).sum(axis=1) < h**2


def test_with_no_browser_it_holds_the_best_plane(tour, found):
    assert tour.result is found and tour.playing and tour.value == found.value
    assert np.array_equal(tour.basis, found.basis) and np.array_equal(tour.in_slice, found.in_slice)
    assert type(tour.basis) is type(tour.anchor) is type(tour.selection) is type(tour.in_slice) is np.ndarray


def test_the_index_and_the_picture_never_disagree(tour, table, found):
    rng = np.random.default_rng(0)
    changes = {
        "h": lambda: rng.uniform(0.2, 1),
        "anchor": lambda: table.iloc[rng.integers(100)],
        "basis": lambda: rng.normal(size=(4, 2)).tolist(),
        "position": lambda: rng.uniform(0, len(tour.path) - 1),
        "bins": lambda: rng.integers(2, 7, 2).tolist(),
        "q": lambda: rng.uniform(0.5, 2),
        "kind": lambda: str(rng.choice(["hole", "grain"])),
    }
    for name in rng.choice(list(changes), 30):
        setattr(tour, str(name), changes[name]())
        settings = {name: getattr(tour, name) for name in ("h", "anchor", "bins", "q", "kind")}
        fresh = pursue(found.sample, search=None, start=tour.basis, **settings)
        assert tour.value == pytest.approx(fresh.value, abs=1e-9) == tour.result.index(tour.basis)
        assert np.array_equal(tour.in_slice, slice_of(table, tour.basis, tour.anchor, tour.h, found.sample))
        assert tour.result.value == tour.result.index(tour.result.basis)
        assert len(tour.result.alternatives) == len(found.alternatives)


def test_going_back_to_the_searchs_settings_gives_its_result_back(tour, found):
    tour.h = 0.9
    assert tour.result.index.h == 0.9 and found.index.h == 0.5
    tour.h = 0.5
    assert tour.result is found


def test_setting_a_place_stops_the_tour_there(tour):
    tour.position = 1.25
    assert not tour.playing
    assert np.array_equal(tour.basis, between(tour.path[1], tour.path[2], 0.25)[0])


@pytest.mark.parametrize(
    ("name", "value", "words"),
    [
        ("h", 0, "must be positive"),
        ("h", float("nan"), "finite"),
        ("h", "thin", "must be a number"),
        ("basis", np.eye(4)[:2], "Transpose"),
        ("basis", np.ones((4, 2)), "parallel"),
        ("anchor", [1, 2], "each of the 4 columns"),
        ("position", 99, "counts key frames"),
        ("path", np.zeros((0, 4, 2)), "no planes"),
        ("view", "slise", "Did you mean 'slice'"),
        ("kind", "holes", "Did you mean 'hole'"),
        ("bins", 5, "must be a pair"),
        ("q", -1, "positive"),
        ("speed", 0, "from 0.01 to 100"),
        ("pan", [1], "two numbers"),
        ("playing", "yes", "True or False"),
        ("hidden", ["reed"], "Did you mean 'red'"),
        ("selection", [5000], "from 0 to 4,999"),
        ("selection", [-1], "from 0 to 4,999"),
        ("selection", [0.5], "positions of rows"),
        ("selection", [True, False], "mask of all 5,000"),
        ("overlay", {"mass": [1.0]}, "no column 'speed'"),
        ("overlay", np.zeros((10_001, 4)), "limit is 10,000"),
    ],
)
def test_bad_values_are_refused_and_change_nothing(tour, sent, name, value, words):
    before = getattr(tour, name)
    with pytest.raises(ValueError, match=words) as caught:
        setattr(tour, name, value)
    assert isinstance(caught.value, TraitError)
    assert getattr(tour, name) is before and tour.playing and sent == []


def test_what_cannot_be_set(tour):
    for name in ("in_slice", "value", "result"):
        with pytest.raises(TraitError, match="read-only"):
            setattr(tour, name, None)
    for array in (tour.basis, tour.anchor, tour.in_slice, tour.path):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(AttributeError, match="Did you mean 'speed'"):
        tour.sped = 2


def test_selections_and_labels_in_the_forms_that_people_have(tour, table):
    tour.selection = table.team == "red"
    assert np.array_equal(tour.selection, np.flatnonzero(table.team == "red"))
    tour.selection = [7, 3, 7]
    assert tour.selection.tolist() == [3, 7]
    tour.hidden = "red"
    assert tour.hidden == ("red",)
    tour.anchor = table.iloc[[9], ::-1]
    assert tour.anchor.tolist() == table.iloc[9, :4].tolist()


def test_observers_see_a_consistent_tour_and_only_real_changes(tour):
    seen = []
    tour.observe(
        lambda change: seen.append((change.name, tour.in_slice.sum())), ["position", "basis", "in_slice"]
    )
    tour.position = 0
    assert sorted(seen) == [(name, tour.in_slice.sum()) for name in ("basis", "in_slice", "position")]
    tour.basis = tour.basis.tolist()
    tour.q = 2
    assert len(seen) == 3


def test_links(tour, found):
    other, slider = SliceTour(found), ipywidgets.FloatSlider(0.7, max=2)
    keys = ipywidgets.SelectMultiple(options=["red", "green", "blue"])
    ipywidgets.link((slider, "value"), (tour, "h"))
    ipywidgets.link((tour, "hidden"), (keys, "value"))
    for name in ("basis", "anchor", "selection"):
        ipywidgets.link((tour, name), (other, name))
    slider.value, keys.value = 0.4, ["red"]
    tour.position, other.selection, other.anchor = 0.5, [1, 2], [5, 1, 0, 1e4]
    assert (tour.h, tour.hidden, tour.selection.tolist()) == (0.4, ("red",), [1, 2])
    assert np.array_equal(other.basis, tour.basis) and tour.anchor[1] == 1


def test_an_observer_can_compute_with_the_new_array(tour):
    news = []
    tour.observe(lambda change: news.append(change.new), "basis")
    tour.position = 0
    assert type(news[0] + 1) is np.ndarray and isinstance(news[0].sum(), float)
    assert not (news[0] != tour.basis.copy()).any() and repr(news[0]) == repr(tour.basis)


def test_changes_from_two_threads_leave_it_consistent(tour):
    def thicken():
        for h in np.linspace(0.3, 0.9, 10):
            tour.set_state({"h": h})

    thread = threading.Thread(target=thicken)
    thread.start()
    for position in np.linspace(0, 1, 20):
        tour.position = position
    thread.join()
    assert tour.result.index.h == 0.9 and tour.value == tour.result.index(tour.basis)


@pytest.mark.slow
def test_closed_tours_leave_nothing_alive():
    references = []
    for seed in range(50):
        tour = SliceTour(datasets.solid_sphere(200, seed=seed), tour=tours.little(3))
        references += map(weakref.ref, (tour, tour.result.sample.points, tour._cloud["points"]))
        tour.close()
    assert references[-1]() is None and tour.basis.shape == (3, 2)
    with pytest.raises(ValueError, match="closed"):
        tour.position = 1
    del tour
    gc.collect()
    assert [reference for reference in references if reference() is not None] == []
