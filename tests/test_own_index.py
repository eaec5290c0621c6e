"""A new index, written against public names only."""

import numpy as np
import pytest
from matplotlib import pyplot

import slicetour
from slicetour import Bins, Index, SectionIndex, Significance, SliceTour, plots, prepare, pursue

RINGS, SECTORS = np.linspace(0, 2, 3), np.linspace(-np.pi, np.pi, 7)


class Lopsided(Index):
    """The least that an index can be."""

    def __init__(self, points, **geometry):
        super().__init__(**geometry)
        self.points = points

    def score(self, planes):
        return np.array([np.linalg.norm(self.slice_of(plane).sum(axis=0)) / 100 for plane in planes])

    def slice_of(self, plane):
        return (self.points[self.in_slice(self.points, plane)] - self.center) @ plane


class Complete(Lopsided, saved_as="tests.complete"):
    """With all that an index can offer."""

    goal = "a lopsided slice"

    def describe(self, basis):
        return (f"Its mean is {np.linalg.norm(self.slice_of(basis).mean(axis=0)):.2f} off centre.",)

    def bins_at(self, basis):
        flat, inside = self.points @ basis, self.in_slice(self.points, basis)
        places = np.column_stack([np.hypot(*flat.T), np.arctan2(flat[:, 1], flat[:, 0])])
        counts = [np.histogram2d(*places[side].T, (RINGS, SECTORS))[0] for side in (inside, ~inside)]
        shares = [side / side.sum() for side in counts]
        return Bins("polar", RINGS, *counts, *shares, np.zeros((2, 6)), self(basis) * shares[0])

    def scored_points(self):
        return self.points

    def subset(self, kept):
        return Complete(self.points[kept], radius=self.radius, center=self.center, **self.settings)

    def to_state(self, points):
        return {"points": self.points}

    @classmethod
    def from_state(cls, state, points, **geometry):
        return cls(state["points"], **geometry)


ROWS = np.random.default_rng(0).standard_normal((2_500, 3))
SAMPLE = prepare(ROWS[(ROWS[:, 0] < 0) | (np.abs(ROWS[:, 2]) > 0.5)])  # half of one slab is empty
GEOMETRY = {"h": 0.4, "radius": 2, "center": np.zeros(3)}


def found_by(kind):
    return pursue(SAMPLE, index=kind(SAMPLE.points, **GEOMETRY), seed=0, budget=300)


def reloaded(result, folder):
    result.save(folder / "result.npz")
    return slicetour.load(folder / "result.npz")


@pytest.mark.parametrize("kind", [Lopsided, Complete])
def test_it_works_with_the_search_the_plots_and_the_widget(kind, tmp_path):
    result = found_by(kind)
    assert np.abs(result.basis[2]).max() < 0.3
    assert result.value == result.index(result.basis) > result.values[0]

    pyplot.switch_backend("agg")
    assert f"{result.value:.2f}" in plots.section(result).get_title()
    assert plots.trace(result).lines[0].get_ydata()[-1] == result.value
    assert plots.topotrace_data(result, directions=2, steps=3).values[0, 1] == result.value
    assert len(plots.histograms(result, show="inside").collections[0].get_paths()) == (
        12 if kind is Complete else 50
    )
    pyplot.close("all")

    tour = SliceTour(SAMPLE, index=result.index, h=0.6, seed=0, budget=50)
    tour.anchor = [0, 0, 0.3]
    moved = kind(SAMPLE.points, **GEOMETRY | {"h": 0.6, "anchor": SAMPLE.from_units([0, 0, 0.3])})
    assert tour.value == pytest.approx(moved(tour.basis))
    assert np.array_equal(tour.in_slice, moved.in_slice(SAMPLE.points, tour.basis))
    assert result.index.h == 0.4
    tour.to_html(tmp_path / "tour.html")
    tour.close()


def test_what_it_offers_is_used(tmp_path):
    result = found_by(Complete)
    assert "for a lopsided slice" in repr(result) and "off centre" in repr(result)
    assert result.significance().p_value < 0.05
    loaded = reloaded(result, tmp_path)
    assert repr(loaded) == repr(result)
    assert type(loaded.index) is Complete and loaded.index(result.path).tolist() == result.values.tolist()


def test_what_it_does_not_offer_is_explained(tmp_path):
    result = found_by(Lopsided)
    assert "significance" not in repr(result)
    with pytest.raises(ValueError, match="does not define scored_points"):
        result.significance()
    loaded = reloaded(result, tmp_path)
    assert repr(loaded) == repr(result) and np.array_equal(loaded.in_slice, result.in_slice)
    with pytest.raises(ValueError, match="saved without its index"):
        loaded.index(loaded.basis)


def test_another_null_hypothesis():
    class Shuffled:
        """The columns are independent."""

        def test(self, index, sample, rng):
            planes = slicetour.tours.grand(3, frames=30, seed=rng)
            nulls = (Complete(rng.permuted(sample.points, axis=0), **GEOMETRY) for _ in range(19))
            as_high = sum(null(planes).max() >= index(planes).max() for null in nulls)
            return Significance((1 + as_high) / 20, "Against independent columns.")

    result = found_by(Complete)
    assert result.significance(null=Shuffled()) == Significance(0.05, "Against independent columns.")
    assert "Call .significance()" in repr(result)


def test_a_section_index_on_other_rows_of_the_sample_is_saved_with_them(tmp_path):
    result = pursue(SAMPLE, index=SectionIndex(SAMPLE.points[::2], h=0.5, eps=0), seed=0, budget=30)
    assert reloaded(result, tmp_path).index(result.path).tolist() == result.values.tolist()


class Broken(Index):
    def score(self, planes):
        return np.nan


@pytest.mark.parametrize(
    ("keywords", "words"),
    [
        ({"index": SectionIndex(10 * ROWS, h=1)}, "not made on the prepared rows"),
        ({"index": Broken(h=1, radius=1, center=np.zeros(5))}, "not made on the prepared rows"),
        ({"index": Broken(**GEOMETRY)}, "one finite number for each"),
        ({"index": Broken}, "Give an instance"),
        ({"index": Broken(**GEOMETRY), "q": 2}, "no option 'q'"),
        ({"index": Broken(**GEOMETRY), "drop": SAMPLE.points[:, 0] > 0}, "drop= comes too late"),
    ],
)
def test_mistakes_are_explained(keywords, words):
    with pytest.raises((TypeError, ValueError), match=words):
        pursue(SAMPLE, **keywords)
