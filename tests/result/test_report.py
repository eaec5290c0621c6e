import io
import re
from contextlib import redirect_stdout

import numpy as np
import pandas as pd
import pytest

from slicetour import datasets, pursue
from tests.shapes import ball, holed


def report(data, **keywords):
    return " ".join(repr(pursue(data, seed=0, budget=50, **keywords)).split())


def test_it_says_what_was_done():
    table = pd.DataFrame(holed(9_000), columns=list("abcd")).assign(note="text", side=lambda t: t.a > 0.6)
    table.loc[:1, "b"] = np.nan
    with pytest.warns(UserWarning, match="Left out 2"):
        result = pursue(table, color="side", drop=True, h=0.5, seed=0)
    text, dropped = " ".join(repr(result).split()), table.side[2:].to_numpy()
    for part in (
        f"for a hole: index {result.value:.3f}",
        "Columns: a, b, c, d (standardised)",
        "Skipped: note (text values)",
        f"Left out 2 of {len(table):,} rows",
        f"the index uses {np.sum(result.sample.in_ball & ~dropped):,}",
        f"{dropped.sum():,} are dropped",
        f"{np.sum(~result.sample.in_ball & ~dropped):,} are shaved",
        f"h = 0.5, with {result.in_slice.sum():,} rows",
    ):
        assert part in text
    assert "Too few" not in text


def test_too_few_rows_says_how_many_are_needed_and_that_many_suffice():
    text = report(ball(600, 6))
    assert all(cure in text for cure in ("columns=", "components=", "thicker slice"))
    needed = int(re.search(r"need about ([\d,]+) rows", text)[1].replace(",", ""))
    assert "Too few" in report(ball(int(0.9 * needed), 6))
    assert "Too few" not in report(ball(int(1.1 * needed), 6))


def test_a_slice_that_is_too_thin_is_pointed_out():
    assert "Too few rows for h = 0.02" in report(ball(20_000, 4), h=0.02)
    assert "anchor is outside the ball" in report(ball(20_000, 4), anchor=[5, 5, 5, 5])


def test_skew_unequal_spread_and_a_hollow_core_are_pointed_out():
    x = ball(5_000, 4)
    assert "x3 is skewed" in report(np.column_stack([x[:, :2], np.exp(2 * x[:, 2])]))
    assert 'Try scale="standard"' in report(x * [1, 1, 1, 3], scale=None)
    assert "No row lies within" in report(datasets.hollow_sphere(inner=0.7))
    assert "reads as structure" not in report(x)


def test_repeated_rows_are_pointed_out_in_the_report_and_the_test():
    chain = np.repeat(ball(1_000, 4), 4, axis=0)
    assert "75% of the rows repeat another" in report(chain)
    assert "The test allows for it" in " ".join(repr(pursue(chain, search=None).significance()).split())


def test_names_stay_text():
    names = ["</script><img src=x onerror=alert(1)>", r"$\alpha_{", "{0}"]
    result = pursue(pd.DataFrame(ball(500, 3), columns=names), budget=20)
    assert all(name in " ".join(repr(result).split()) for name in names)
    assert not hasattr(result, "_repr_html_")


@pytest.mark.parametrize("page", ["cp1252", "cp437", "cp932", "ascii"])
def test_it_prints_to_a_windows_code_page(page):
    x = ball(600, 3) @ (np.eye(3) - 0.25)
    plain, named = (pursue(pd.DataFrame(x, columns=list(names)), budget=20) for names in ("abc", "βé한"))
    print(plain, plain.index, file=io.TextIOWrapper(io.BytesIO(), page))
    with redirect_stdout(io.TextIOWrapper(io.BytesIO(), page, write_through=True)) as stream:
        print(named, named.significance())
    assert "\\ud55c" in stream.buffer.getvalue().decode(page)
    with redirect_stdout(io.StringIO()):
        assert "β, é, 한" in repr(named)


def test_a_cloud_that_is_far_from_round_is_first_told_that_its_outline_shows():
    x = np.random.default_rng(0).standard_normal((3_000, 4))
    skewed = np.exp(x @ (np.eye(4) + 0.3))
    assert "far from round" in repr(pursue(skewed, search=None)).splitlines()[1]
    assert "discover" not in repr(pursue(x, search=None))
    assert "discover" not in repr(pursue(skewed, anchor=skewed[0], search=None))
