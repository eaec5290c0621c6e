"""What a model's view asks of the model, and when."""

import numpy as np
import pytest

from slicetour import SliceTour, pursue_model
from slicetour._widget import model_view

ROWS = np.random.default_rng(0).normal(size=(200, 4))


def side(rows):
    return np.where(np.asarray(rows) @ [1, 1, 0.5, 0] > 0.3, "up", "down")


@pytest.fixture(scope="module")
def result():
    return pursue_model(side, around=ROWS, truth=np.where(ROWS[:, 0] > 0, "up", "down"), seed=0)


def work(tour):
    while tour._job:
        tour._handle_custom_msg({"request": "work"}, [])


def test_the_marks_belong_to_the_rows_as_they_are_sent(result):
    tour = SliceTour(result)
    rows = ROWS[tour._cloud["rows"]]
    mistaken = np.unpackbits(tour._about["model"]["mistaken"], count=len(rows), bitorder="little")
    assert np.array_equal(mistaken, side(rows) != np.where(rows[:, 0] > 0, "up", "down"))
    assert tour._about["model"]["truth"] == list(np.where(rows[:, 0] > 0, "up", "down"))


def test_a_slow_model_is_painted_coarsely_and_then_in_steps(result, monkeypatch):
    monkeypatch.setattr(model_view, "_SLOW_SECONDS", 0)
    tour = SliceTour(result)
    for basis in (result.basis, np.eye(4)[:, :2]):
        tour.basis = basis
        assert (tour._job["name"], tour._rest["readings"]["regions"]["size"]) == ("sharpen", 64)
        work(tour)
        assert tour._rest["readings"]["regions"]["size"] == 384
    tour.basis = np.eye(4)[:, 1:3]
    assert tour._snapshot(complete=True).state["_rest"]["readings"]["regions"]["size"] == 384


def test_a_model_that_fails_on_a_click_leaves_the_view_as_it_was():
    calls = {"fail": False}

    def model(rows):
        if calls["fail"]:
            raise RuntimeError("out of credit")
        return side(rows)

    tour = SliceTour(pursue_model(model, around=ROWS, seed=0))
    before, calls["fail"] = tour.result, True
    tour._handle_custom_msg({"request": "explain"}, [np.array([3.0]).data])
    work(tour)
    assert tour.result is before and tour._answer["failed"] and "out of credit" in tour._answer["text"]
