"""Each cure that an error or a note about a table suggests works when it is followed to the letter."""

import ast
import io
import re
import warnings

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

from slicetour import prepare

N = 1_000
RNG = np.random.default_rng(0)
X = pd.DataFrame(RNG.standard_normal((N, 4)).round(3) * [1, 1000, 1, 1], columns=list("abcd"))
W = RNG.random(N)
WIDE = RNG.standard_normal((200, 101))
NAMES = tuple("abcd")


def said(data, **keywords):
    """The error, or else the notes and warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            notes = prepare(data, **keywords).notes
        except (TypeError, ValueError) as error:
            return str(error)
    return " ".join([*notes, *(str(warning.message) for warning in caught)])


def keywords_in(message, *names):
    """The first value that the message gives for each of these keywords."""
    found = re.findall(rf"\b({'|'.join(names)})=('[^']*'|\d+|\[[^]]*\])", message)
    assert found, message
    return {name: ast.literal_eval(value) for name, value in reversed(found)}


def code_in(message, pattern, **names):
    return eval(re.search(pattern, message)[1], {"numpy": np, **names})


def cured(data, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return prepare(data, **keywords)


@pytest.mark.parametrize(
    ("data", "given", "keyword", "width"),
    [
        (WIDE, {}, "components", 5),
        (X, {"components": 9}, "components", None),
        (X.assign(e=X.a + X.c, f=X.a - X.d), {"scale": "sphere"}, "components", 4),
        (X.assign(weight=W), {}, "sample_weight", 4),
        (np.c_[X, W / W.sum()], {}, "sample_weight", 4),
        (X.set_index(pd.Index(W, name="weights"), append=True), {}, "sample_weight", 4),
    ],
    ids=range(6),
)
def test_a_keyword_that_is_offered_is_accepted(data, given, keyword, width):
    message = said(data, **given)
    offered = keywords_in(message, keyword) if width else {keyword: int(re.search(r"most (\d+)", message)[1])}
    assert len(cured(data, **given | offered).columns) == (width or 4)


@pytest.mark.parametrize(
    ("data", "given"),
    [(np.zeros((3, 2_001)), {}), (X.assign(c=X.a + X.b, d=X.a - X.b), {"scale": "sphere"})],
    ids=["too wide to reduce", "two dimensions"],
)
def test_no_reduction_is_offered_that_would_be_refused(data, given):
    assert "columns=" in said(data, **given)
    assert "components=" not in said(data, **given)


@pytest.mark.parametrize(
    "written",
    [
        lambda b: f"{b:,.2f}",
        lambda b: f"{b:.2f}".replace(".", ","),
        lambda b: f"{b + 9_000:,.2f}".translate(str.maketrans(",.", ".,")),
        lambda b: "#N/V" if b > 2_000 else b,
    ],
    ids=["thousands", "decimal comma", "both", "a word"],
)
def test_numbers_stored_as_text_are_read_as_advised(written):
    text = X.assign(b=X.b.map(written))[["b"]].to_csv(index=False)
    advice = keywords_in(
        said(X.assign(b=pd.read_csv(io.StringIO(text)).b)), "decimal", "thousands", "na_values"
    )
    again = pd.read_csv(io.StringIO(text), **advice).b
    assert np.nanmax(np.abs((again - X.b + 1) % 9_000 - 1)) < 0.01


@pytest.mark.parametrize("written", ["{} kg", "{}-", "({})", "${}", "−{}", "１{}"])
def test_other_spellings_of_numbers_are_never_skipped_in_silence(written):
    assert "'c' is skipped: it holds numbers stored as text" in said(
        X.assign(c=X.c.abs().map(written.format))
    )


@pytest.mark.parametrize(
    ("weights", "expected"),
    [(np.log(W) - 900, W / W.max()), (W - 0.1, np.clip(W - 0.1, 0, 1))],
    ids=["log", "signed"],
)
def test_negative_weights_get_the_cure_that_fits_them(weights, expected):
    mended = code_in(said(X, sample_weight=weights), r"give (numpy\..*)\.$", weights=weights)
    assert cured(X, sample_weight=mended).details.weights == pytest.approx(expected)


def test_a_row_of_totals_is_named():
    table = pd.concat([X, X.sum().round(3).to_frame().T], ignore_index=True)
    assert cured(code_in(said(table), r"(data\[.*?\])", data=table)).notes == cured(X).notes


def test_a_series_in_another_order_is_put_right():
    color = (X.a > 0)[::-1]
    mended = code_in("color" + said(X, color=color).partition("Use ")[2], r"(\S+) on it", color=color, data=X)
    assert np.array_equal(cured(X, color=mended).details.labels.values, X.a > 0)


ROWS = X.to_numpy()
CURES = {
    "list it in columns=": (X.assign(e=np.arange(N) % 3), lambda t: cured(t, columns=[*"abcde"]).columns[:4]),
    "replace it with NaN": (
        X.mask((W < 0.05)[:, None] & (X < 9e9), -99_999),
        lambda t: cured(t.replace(-99_999, np.nan).dropna()).columns,
    ),
    "pandas.to_numeric": (X.astype({"b": str}), lambda t: cured(t.assign(b=pd.to_numeric(t.b))).columns),
    "Fill the gaps, or leave": (
        X.assign(e=X.a.mask(W < 0.5) ** 2, f=X.c.mask(W >= 0.5) ** 2),
        lambda t: cured(t, columns=NAMES).columns,
    ),
    "transpose the data": (X.T, lambda t: cured(t.T).columns),
    "give their exponentials": (
        X.assign(log_w=np.log(W)),
        lambda t: cured(t, columns=NAMES, sample_weight=np.exp(t.log_w)).columns,
    ),
    ".toarray()": (sparse.csr_array(ROWS), lambda t: NAMES[: len(cured(t.toarray()).columns)]),
    "y as color=": ((X, X.a > 0), lambda t: cured(t[0], color=t[1]).columns),
}


@pytest.mark.parametrize("words", CURES)
def test_a_cure_in_words_leaves_nothing_to_warn_of(words):
    data, follow = CURES[words]
    assert words in said(data)
    assert follow(data) == NAMES
