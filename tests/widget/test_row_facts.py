import numpy as np
import pytest

from slicetour import SliceTour, pursue_model


def classes_drawn(tour):
    """For each row of the table."""
    names = {entry["code"]: entry["name"] for entry in tour._legend["classes"]}
    return [names[code] for code in tour._cloud["codes"][np.argsort(tour._cloud["rows"])]]


def test_the_colour_changes_and_nothing_else_does(table):
    gappy = table.assign(
        mass=table.mass.mask(table.index < 9), side=np.where(table.speed > 0, "fast", "slow")
    )
    with pytest.warns(UserWarning, match="Left out 9"):
        tour = SliceTour(gappy, color="team", search=None, hidden=["red"], selection=[20], seed=0)
    result = tour.result
    assert tour.color == "team"
    tour.color = "side"
    assert classes_drawn(tour) == gappy.side[9:].tolist() and tour.hidden == ()
    mask = np.unpackbits(tour._rest["mask"], count=len(gappy) - 9, bitorder="little").view(bool)
    assert np.array_equal(np.sort(tour._cloud["rows"][mask]), np.flatnonzero(tour.in_slice))
    tour.color = gappy.heat * 2
    assert (
        np.array_equal(tour._cloud["numbers"], 2 * gappy.heat[tour._cloud["rows"]]) and tour._legend["range"]
    )
    tour.color = None
    assert not tour._cloud["codes"].any() and tour._legend["name"] == ""
    assert tour.result is result and tour.selection.tolist() == [20]


def test_a_result_offers_its_own_columns_and_a_thinned_slice_follows(found, table):
    tour = SliceTour(found, max_points=500, hover=["team", "heat"])
    tour.color = "speed"
    rows = tour._rest["slice"]
    assert np.allclose(rows["numbers"], table.speed[rows["rows"]])
    assert np.allclose(rows["tips"][1]["numbers"], table.heat[rows["rows"]])
    assert rows["tips"][0]["texts"]["text"].tobytes().decode() == "".join(table.team[rows["rows"]])
    tour.hover = {"serial": 2**60 + table.index}
    assert tour._cloud["tips"][0]["texts"]["text"][:19].tobytes() == b"%d" % (
        2**60 + int(tour._cloud["rows"][0])
    )


def test_a_bad_choice_is_explained_and_changes_nothing(tour, table):
    for name, value, words in (
        ("color", "tema", "Did you mean 'team'"),
        ("color", [1, 2], "2"),
        ("color", table.index.astype(str), "more than 100 classes"),
        ("hover", ["heat"] * 13, "at most 12"),
    ):
        with pytest.raises(ValueError, match=words):
            setattr(tour, name, value)
    assert (tour.color, tour.hover) == ("team", None) and classes_drawn(tour) == table.team.tolist()
    model = pursue_model(lambda x: x[:, 0] > 0.3, target=True, bounds=[(-1, 1)] * 3, budget=20_000, seed=0)
    with pytest.raises(ValueError, match="colours of its predictions"):
        SliceTour(model).color = "x1"
