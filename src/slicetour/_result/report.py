"""A result in plain words: what was done, what was found, and what to doubt."""

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from .._data.sample import Sample
from .._index.base import Index
from .._index.function import FunctionIndex
from .._index.section import SectionIndex
from .._types import Floats, Mask
from ..theory import slice_fraction
from .cloud_warnings import asymmetries, hollow_core, repeats

if TYPE_CHECKING:
    from .pursuit import Pursuit

# A slice shows something when it has this many rows at no more than this thickness, in radii.
_USEFUL_ROWS, _USEFUL_THICKNESS = 300, 0.4
_SCALES = {
    "standard": "standardised",
    "sphere": "sphered",
    "bounds": "scaled by their bounds",
    None: "centred",
}


def describe(result: "Pursuit") -> str:
    sample, index = result.sample, result.index
    lines = [
        f"Plane: x ≈ {_direction(result.basis[:, 0], sample)}; y ≈ {_direction(result.basis[:, 1], sample)}",
        f"Columns: {', '.join(sample.columns)} ({_SCALES[sample.details.scale]})",
        f"Rows: {_rows(result)}",
        f"Slice: h = {index.h:.3g}, with {_count(sample, index._inside(sample.points, result.basis))} rows in it",
        *sample.notes,
        *result._advice,
    ]
    if result._tests:
        test = result._tests[0]
        lines += [test._summary, *(caution for caution in test._cautions if caution not in lines)]
    elif index._classes is None and index._live:
        lines.append("A search finds something even in noise. Call .significance() to test it.")
    paragraphs = _headline(result), *(f"  {line}" for line in lines)
    return "\n".join(
        textwrap.fill(text, 100, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False)
        for text in paragraphs
    )


def _headline(result: "Pursuit") -> str:
    index = result.index
    if index._classes is not None:
        goal = f"the region of {index._classes[index._target]!r}"
    elif isinstance(index, FunctionIndex):
        goal = index._name
    else:
        goal = f"a {index._settings['kind']}" if "kind" in index._settings else "a function's maximum"
    effort = f", from {result.values[0]:.3f} at the start, after {result.evaluations:,} planes"
    return f"Section pursuit for {goal}: index {result.value:.3f}{effort if result.evaluations else ''}"


def _direction(weights: Floats, sample: Sample) -> str:
    largest = [j for j in np.argsort(-np.abs(weights))[:4] if abs(weights[j]) >= 0.1 * np.abs(weights).max()]
    terms = (f"{'−' if weights[j] < 0 else '+'} {abs(weights[j]):.2f} {sample.columns[j]}" for j in largest)
    return " ".join(terms).removeprefix("+ ")


def _count(sample: Sample, mask: Mask) -> str:
    """Of streamed data only a sample is at hand, and a report should not read it all again."""
    if len(mask) == sample.details.complete:
        return f"{mask.sum():,}"
    share = mask.mean() if sample.details.uniform is None else mask[sample.details.uniform].mean()
    return f"about {_rounded(share * sample.details.complete)}"


def _rows(result: "Pursuit") -> str:
    sample, dropped = result.sample, result._drop.points
    if result.index._classes is not None:
        return f"{sample.details.complete:,}, drawn over the model's regions"
    shaved = ~sample.in_ball & ~dropped
    parts = [f"{sample.details.complete:,}, of which the index uses {_count(sample, ~shaved & ~dropped)}"]
    if dropped.any():
        parts.append(f"{_count(sample, dropped)} are dropped as asked")
    if shaved.any():
        parts.append(
            f"{_count(sample, shaved)} are shaved beyond radius {sample.radius:.3g}, and still drawn"
        )
    return "; ".join(parts)


def advise(sample: Sample, index: Index, method: str) -> tuple[str, ...]:
    if index._classes is not None:
        return ()
    advice = [*_too_few_rows(sample, index), *asymmetries(sample), *repeats(sample)]
    if method == "robust" and (core := hollow_core(sample)) is not None:
        advice.append(
            f"No row lies within {core:.2g} of the centre. Every central slice shows that hollow, "
            "so it does not count towards the index or the test."
        )
    return tuple(advice)


def _too_few_rows(sample: Sample, index: Index) -> list[str]:
    p, n = len(sample.columns), sample.details.complete
    used = n * max(float(sample.in_ball.mean()), 1 / n)
    if isinstance(index, SectionIndex):
        away = float(np.linalg.norm(index._unit_anchor))
        used, expected = index._store.n, index._store.radii.slice_rows(index._unit_h, away)
    else:
        expected = used * slice_fraction(p, min(index.h / index.radius, 1))
    needed = _USEFUL_ROWS / slice_fraction(p, _USEFUL_THICKNESS) * n / used
    if n < needed:
        fewer = (
            "use fewer columns (columns=), principal components (components=3), "
            if p > 3
            else "use more rows "
        )
        return [
            f"Too few rows: slices of {p} columns need about {_rounded(needed)} rows, and there are {n:,}. "
            f"Only coarse structure can show. For more, {fewer}or a thicker slice (h=)."
        ]
    if np.linalg.norm(index.anchor - index.center) > index.radius:
        return ["The anchor is outside the ball, so most slices miss the rows in the index. Move it inwards."]
    if expected < _USEFUL_ROWS / 3:
        return [
            f"Too few rows for h = {index.h:.3g}: a slice holds about {expected:.0f}, and a useful one needs about "
            f"{_rounded(n * _USEFUL_ROWS / max(expected, 1e-30))} rows in all. Use a thicker slice, or leave h out."
        ]
    return []


def _rounded(rows: float) -> str:
    return f"{float(f'{rows:.2g}'):,.0f}" if rows < 1e12 else f"{rows:.0e}"
