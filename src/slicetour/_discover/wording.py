"""Findings in plain words, in the user's units."""

import math
from collections.abc import Sequence

import numpy as np

from .._result.significance import p_text
from .evidence import evidence_needed, log_ratio

# A ball this wide, in standard deviations, is a good part of the whole cloud.
_COARSE = 1.0


def place_text(center: dict[str, float], widths: Sequence[float]) -> str:
    """Each value with the digits that its half-width warrants."""
    parts = []
    for (name, value), width in zip(center.items(), widths, strict=True):
        digits = 1 - math.floor(math.log10(max(width, 1e-12 * abs(value), 1e-300)))
        parts.append(f"{name} {_rounded(value, digits)} ± {_rounded(width, digits)}")
    return ", ".join(parts)


def _rounded(value: float, digits: int) -> str:
    if -7 <= digits <= 7:
        return f"{round(value, digits) + 0.0:,.{max(digits, 0)}f}"
    return f"{round(value, digits):.12g}"


def count_text(rows: float) -> str:
    return f"{rows:,.0f}" if rows >= 9.95 or rows % 1 == 0 else f"{rows:.1f}" if rows >= 0.05 else "0"


def rows_text(rows: float) -> str:
    return "1 row" if rows == 1 else f"{count_text(rows)} rows"


def sentence(
    kind: str, place: str, observed: float, expected: float, p_value: float, *, against: bool
) -> str:
    source = "the other table" if against else "a smooth background"
    due = "next to none" if expected < 0.5 else f"about {count_text(expected)}"
    return f"A {kind} at {place}: {rows_text(observed)} where {source} would have {due} ({p_text(p_value)})."


def verdict(kind: str, p_value: float, *, against: bool) -> str:
    null = "two samples of one cloud" if against else "a smooth cloud of this shape"
    return f"Unlikely to be noise ({p_text(p_value)}): a search of {null} rarely finds so strong a {kind} anywhere."


def sensitivity(rows: float, p: int, level: float) -> str:
    """What a search of this many effective rows, p columns at a time, would usually find."""
    from scipy.special import chndtrix

    needed, sizes = evidence_needed(rows, level), np.arange(5.0, 500)
    # A window takes in about four fifths of a feature, and the worst of its sides is about a fifth off.
    hole = sizes[np.argmax(-log_ratio(0, 0.8 * sizes, 50, 62) > needed)]
    grain = sizes[np.argmax(log_ratio(0.8 * (10 + sizes), 8, 75, 62) > needed)]
    reach = f"a grain of about {5 * round(grain / 5)} extra rows in the place of 10"
    if hole > rows / 5:
        return f"Too few rows: {rows:,.0f} cannot show any hole in {p} columns, and only {reach}."
    radius = float(np.sqrt(chndtrix(hole / rows, p, 1.5)))
    text = (
        f"It could have found an empty ball where about {5 * round(hole / 5)} rows belong, which in the body of the "
        f"cloud has a radius of about {radius:.1g} standard deviations, or {reach}."
    )
    if radius < _COARSE * 0.8:
        return text
    cure = "more rows" if p == 3 else "more rows, or fewer columns (columns=)"
    return f"Too few rows to show fine structure in {p} columns. {text} For finer features, use {cure}."
