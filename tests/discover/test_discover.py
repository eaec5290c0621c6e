"""What is found, and what is not. benchmarks/discovery.py has the rates; these are single quick runs."""

import importlib

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

from benchmarks.discovery import rank_of
from benchmarks.planted import SHAPES, plant, smooth
from benchmarks.samples import metropolis, wide_table
from slicetour import datasets, discover, load, prepare
from slicetour._discover import space
from slicetour._discover.background import fit_backgrounds
from slicetour._discover.cloud import Cloud
from slicetour._discover.polishing import polish
from slicetour._discover.scan import HOLE
from slicetour._discover.window import Window
from slicetour._result.outline import shows_outline

NAMES = list("abc")


def normal(n, p, seed=0):
    return np.random.default_rng(seed).standard_normal((n, p))


@pytest.mark.parametrize("shape", SHAPES)
def test_a_smooth_shape_has_just_what_was_planted(shape):
    rng = np.random.default_rng(500)
    whole = smooth(shape, 5_000, 3, rng)
    hole = plant(whole, "hole", rng)
    grain = plant(hole.rows, "grain", rng, 70)
    findings = discover(grain.rows, seed=0)
    assert (rank_of(hole, findings), rank_of(grain, findings), len(findings)) == (1, 1, 2)
    (found,) = (each for each in findings if each.kind == "hole")
    removed = found.contains(whole).sum() - found.observed
    assert found.observed < 10 < 40 < removed
    # The background is fitted to the rows that remain, so it sags a little into a hole.
    assert 0.4 * removed < found.expected < 1.3 * removed


def awkward_tables():
    rng, rows = np.random.default_rng(1), normal(4_000, 3)
    parts = rng.dirichlet([4, 3, 2, 5], 4_000)
    return {
        "zeros": np.maximum(rows + rows[:, [1, 2, 0]], -0.3),
        "ratings": np.clip(np.round(3 + rows + rows[:, :1]), 1, 5) + 0.5,
        "parts of 100": np.round(100 * parts, 1),
        "copied rows": np.repeat(rows[:1_500], rng.integers(1, 6, 1_500), axis=0),
        "separate clusters": rows + 8 * rng.standard_normal((5, 3))[rng.integers(5, size=4_000)],
        "very heavy tails": rows / np.sqrt(rng.chisquare(2, (4_000, 1))),
        "a pile of zeros": np.maximum(np.exp(0.5 * (normal(12_000, 5) + normal(12_000, 1, seed=2))) - 0.7, 0),
        "a wild row": np.vstack([rows, [1e12, 0, 0]]),
    }


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", awkward_tables())
def test_ties_sums_and_clusters_are_background(name):
    assert list(discover(awkward_tables()[name], seed=0)) == []


@pytest.mark.parametrize(("n", "p"), [(2_000, 4), (6_000, 5)])
def test_the_background_of_a_filled_ball_is_as_flat_as_the_ball(n, p):
    rng = np.random.default_rng(0)
    columns = datasets.solid_sphere(n, p=p, seed=1).T
    twin = fit_backgrounds(columns, np.eye(p), n, rng)[0].draw(200_000, rng)
    assert np.mean(np.linalg.norm(twin, axis=0) ** p < 0.05) == pytest.approx(0.05, rel=0.2)


@pytest.mark.parametrize("seed", range(4))
def test_a_small_ball_at_a_holes_densest_wall_grows_to_fill_it(seed):
    rows, centre = normal(20_000, 5, seed), np.array([1.5, 0, 0, 0, 0])
    rows = Cloud.of(rows[np.linalg.norm(rows - centre, axis=1) > 0.9].T, 20_000)
    twin, rng = Cloud.of(normal(100_000, 5, seed=9).T, 20_000), np.random.default_rng(seed)
    ball = Window.ball(centre - [0.3, 0, 0, 0, 0], 0.6)
    for _ in range(2):
        ball = polish(rows, twin, ball, HOLE, rng, stretch=False)
    assert np.linalg.norm(ball.centre - centre) < 0.15
    assert ball.semi_axes == pytest.approx(0.9, abs=0.1)


def test_a_large_hollow_is_one_finding():
    (hollow,) = discover(datasets.hollow_sphere(n=6_000, inner=0.7), seed=0)
    assert np.linalg.norm(list(hollow.center.values())) < 0.1
    assert hollow.observed < hollow.expected / 20


def test_a_tight_clump_is_a_grain_even_with_many_of_the_rows():
    rows = np.vstack([smooth("normal", 1_500, 3, np.random.default_rng(0)), np.zeros((150, 3))])
    rows[1_500:] = rows[7] + 0.02 * rows.std(axis=0) * normal(150, 3, seed=1)
    (grain,) = discover(rows, seed=0)
    assert grain.contains(rows)[1_500:].sum() >= 140
    assert grain.expected < 10  # the columns' own values would bring the clump into the background


def test_a_slight_excess_is_no_finding_however_sure():
    rows = normal(60_000, 3)
    within = np.linalg.norm(rows - [1, 0, 0], axis=1) < 0.6
    assert list(discover(rows[within | (np.arange(len(rows)) < 45_000)], kind="grain", seed=0)) == []


def test_too_few_rows_are_said_to_be_so():
    assert discover(normal(30, 3)).notes[0].startswith("Too few rows")
    note = discover(normal(400, 6), seed=0).notes[-1]
    assert note.startswith(
        "Too few rows to show fine structure in 6 columns. It could have found an empty ball"
    )


def test_bad_arguments_name_their_cure():
    table = pd.DataFrame(normal(100, 3), columns=NAMES)
    with pytest.raises(ValueError, match="Did you mean 'hole'"):
        discover(table, kind="holes")
    with pytest.raises(TypeError, match="Did you mean 'seed'"):
        discover(table, random_state=0)
    with pytest.raises(TypeError, match="comes too late"):
        discover(prepare(table), columns=NAMES)
    with pytest.raises(ValueError, match="against= has no column 'c'"):
        discover(table, against=table.rename(columns={"c": "C"}))


@pytest.mark.parametrize("form", ["Dask", "mapped"])
def test_streamed_rows_are_chosen_on_a_sample_and_counted_on_all(form, tmp_path, monkeypatch):
    monkeypatch.setattr(space, "MOST_SEARCHED_ROWS", 4_000)
    monkeypatch.setattr(importlib.import_module("slicetour._data.prepare"), "PROBE_ROWS", 4_000)
    rng = np.random.default_rng(2)
    planted = plant(normal(16_000, 3), "grain", rng, 300)
    rows = rng.permutation(planted.rows)
    np.save(tmp_path / "rows.npy", rows)
    dd.from_pandas(pd.DataFrame(rows, columns=NAMES), npartitions=3).to_parquet(tmp_path / "rows")
    data = (
        dd.read_parquet(tmp_path / "rows")
        if form == "Dask"
        else np.load(tmp_path / "rows.npy", mmap_mode="r")
    )
    findings = discover(data, seed=0)
    assert rank_of(planted, findings) == 1
    assert findings[0].observed == findings[0].contains(rows).sum() > 250
    findings.save(tmp_path / "found.npz")
    assert np.array_equal(
        load(tmp_path / "found.npz")[0].result.in_slice, np.asarray(findings[0].result.in_slice)
    )


def test_a_hole_in_the_weights_alone_is_found_and_saved(tmp_path):
    rows, weights = normal(6_000, 3), np.random.default_rng(3).lognormal(0, 0.5, 6_000)
    assert list(discover(rows, sample_weight=weights, seed=0)) == []
    weights[np.linalg.norm(rows - [1, 0, 0], axis=1) < 0.5] = 0
    findings = discover(pd.DataFrame(rows, columns=NAMES).assign(w=weights), sample_weight="w", seed=0)
    assert list(findings[0].center.values()) == pytest.approx([1, 0, 0], abs=0.2)
    findings.save(tmp_path / "found.npz")
    assert np.array_equal(load(tmp_path / "found.npz")[0].result.sample.details.weights, weights)


def test_a_chain_is_not_taken_for_independent_rows():
    findings = discover(metropolis(20_000, 3, 0.3, np.random.default_rng(4)), seed=0)
    assert list(findings) == []
    assert any("The rows are a chain" in note for note in findings.notes)


def test_a_batch_of_rows_is_a_grain_in_a_table_whose_neighbours_are_a_little_alike():
    rng = np.random.default_rng(8)
    rows = normal(8_000, 3) + lfilter([0.3], [1, -0.9], normal(8_000, 3, seed=1), axis=0)
    planted = plant(rows, "grain", rng, 70)
    findings = discover(planted.rows, seed=0)
    assert rank_of(planted, findings) == 1
    assert any(note.startswith("Neighbouring rows are alike") for note in findings.notes)


def test_a_long_stay_is_an_episode_in_a_time_series_and_one_row_in_a_declared_chain():
    rng = np.random.default_rng(1)
    series = lfilter([0.6], [1, -0.8], rng.standard_normal((8_000, 3)), axis=0)
    grain = plant(series, "grain", rng, 60)
    assert rank_of(grain, discover(grain.rows, seed=0)) == 1
    assert not discover(grain.rows.reshape(4, -1, 3).transpose(1, 0, 2), seed=0)


@pytest.mark.parametrize("kind", ["hole", "grain"])
def test_a_few_much_copied_rows_do_not_blunt_the_search_elsewhere(kind):
    rng = np.random.default_rng(2)
    feature = plant(normal(8_000, 3), kind, rng)
    copies = np.repeat(2 + normal(12, 3, seed=1), 100, axis=0)
    findings = discover(rng.permutation(np.vstack([feature.rows, copies])), seed=0)
    assert (rank_of(feature, findings), len(findings)) == (1, 1)


def test_a_few_rows_with_nearly_all_the_weight_are_too_few():
    weights = np.where(np.arange(5_000) < 20, 1e4, 1)
    assert "has 21." in discover(normal(5_000, 3), sample_weight=weights, seed=0).notes[0]


def test_a_list_price_among_rounded_columns_is_a_tie_and_no_grain():
    rows = normal(20_000, 3)
    rows[:, :2] = np.round(2 * rows[:, :2]) / 2
    listed = np.column_stack([np.full(80, 0.5), np.full(80, -0.5), 0.3 + 0.002 * normal(80, 1, seed=1)])
    assert not discover(np.random.default_rng(0).permutation(np.vstack([rows, listed])), seed=0)


def test_a_hole_in_a_sheet_of_tied_rows_is_surrounded():
    rows = normal(12_000, 4)
    rows[:8_000, 3] = 0
    rows[8_000:, 3] += 3 * np.sign(rows[8_000:, 3])
    rows = np.random.default_rng(9).permutation(rows[np.linalg.norm(rows - [1, 0, 0, 0], axis=1) > 0.5])
    hole = discover(rows, kind="hole", seed=0)[0]
    assert list(hole.center.values())[:3] == pytest.approx([1, 0, 0], abs=0.2)


def test_two_samples_are_compared_by_name(tmp_path):
    rng = np.random.default_rng(5)
    first, second = np.split(smooth("banana", 12_000, 3, rng), [4_000])
    other = pd.DataFrame(second, columns=NAMES).iloc[:, ::-1].assign(unused=1.5)
    assert list(discover(pd.DataFrame(first, columns=NAMES), against=other, seed=0)) == []
    planted = plant(first, "hole", rng)
    findings = discover(pd.DataFrame(planted.rows, columns=NAMES), against=other, seed=0)
    assert (rank_of(planted, findings), len(findings)) == (1, 1)
    hole = findings[0]
    assert hole.expected == pytest.approx(
        hole.contains(other).sum() * len(planted.rows) / len(other), rel=1e-3
    )
    assert "the other table would have" in hole.sentence
    findings.save(tmp_path / "found.npz")
    assert load(tmp_path / "found.npz")[0].sentence == hole.sentence


def test_weights_can_make_two_samples_one():
    first, wider = normal(4_000, 3), 1.4 * normal(8_000, 3, seed=1)
    weights = np.exp(-0.5 * (wider**2).sum(axis=1) * (1 - 1.4**-2))
    assert len(discover(first, against=wider, seed=0)) > 0
    assert list(discover(first, against=wider, sample_weight=(None, weights), seed=0)) == []


@pytest.mark.parametrize("k", [3, 4])
def test_a_hole_in_a_wide_table_names_its_columns(k):
    table, columns, _ = wide_table(10_000, 10, k, np.random.default_rng(6))
    findings = discover(table, seed=0)
    assert [list(each.center) for each in findings] == [columns]
    assert findings[0].result.basis.shape == (k, 2)
    assert "all 120 subsets of three columns and all 210 of four" in " ".join(findings.notes)


def test_only_clouds_that_are_far_from_round_show_their_outline():
    rng = np.random.default_rng(7)
    round_clouds = datasets.set_a(), datasets.set_b(), rng.uniform(size=(3_000, 5)), normal(100, 8)
    assert [shows_outline(prepare(rows)) for rows in round_clouds] == [False] * 4
    assert shows_outline(prepare(smooth("normal", 3_000, 4, rng)))
    assert shows_outline(prepare(smooth("banana", 3_000, 4, rng), scale="sphere"))
