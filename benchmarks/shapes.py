"""Gaps, tunnels, sheets, threads and wide grains, planted in normal rows. Lengths are in standard deviations."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from slicetour import Finding

from .planted import Floats, Rng

Mask = NDArray[np.bool_]


class Case(NamedTuple):
    rows: Floats
    kind: str
    shape: str
    scored: Floats  # the rows on which a match is measured: for a hole, those from before it was made
    truth: Mask

    def match(self, finding: Finding) -> float:
        return f1(finding.contains(self.scored), self.truth) if finding.kind == self.kind else 0.0


def f1(first: Mask, second: Mask) -> float:
    return float(2 * np.sum(first & second) / max(first.sum() + second.sum(), 1))


def _removed(rows: Floats, gone: Mask, shape: str) -> Case:
    return Case(rows[~gone], "hole", shape, rows, gone)


def _added(rows: Floats, extra: Floats, shape: str) -> Case:
    both = np.vstack([rows, extra])
    return Case(both, "grain", shape, both, np.arange(len(both)) >= len(rows))


def _gap(rows: Floats, rng: Rng) -> Case:
    return _removed(rows, np.abs(rows[:, 0] - rng.uniform(0.3, 0.9)) < 0.08, "sheet")


def _tunnel(rows: Floats, rng: Rng) -> Case:
    return _removed(rows, np.hypot(rows[:, 0] - rng.uniform(0.3, 0.9), rows[:, 1]) < 0.3, "thread")


def _sheet(rows: Floats, rng: Rng) -> Case:
    extra = rng.standard_normal((1_000, rows.shape[1]))
    extra[:, 0] = rng.uniform(0.3, 0.9) + rng.uniform(-0.04, 0.04, len(extra))
    return _added(rows, extra, "sheet")


def _thread(rows: Floats, rng: Rng) -> Case:
    p, radius = rows.shape[1], rng.uniform(1.2, 4)
    turns = rng.uniform(-2, 2, 300) / radius
    extra = rng.normal(0, 0.5, p) + rng.normal(0, 0.05 / np.sqrt(p - 1), (300, p))
    extra[:, :2] += radius * np.column_stack([np.sin(turns), np.cos(turns) - 1])
    return _added(rows, extra, "thread")


def _wide_grain(_: Floats, rng: Rng) -> Case:
    return _added(rng.standard_normal((6_000, 12)), rng.normal(rng.normal(0, 0.6, 12), 0.3, (70, 12)), "blob")


def _curved_gap(rows: Floats, rng: Rng) -> Case:
    bent = rows[:, 0] - rng.uniform(0.15, 0.4) * rows[:, 1] ** 2
    return _removed(rows, np.abs(bent - rng.uniform(-0.5, 0.5)) < 0.08, "sheet")


CASES: dict[str, Callable[[Floats, Rng], Case]] = {
    "gap": _gap,
    "tunnel": _tunnel,
    "sheet": _sheet,
    "thread": _thread,
    "wide grain": _wide_grain,
    "curved gap": _curved_gap,
}


def planted_case(name: str, p: int, rng: Rng, n: int = 20_000) -> Case:
    """Turned at random, and linearly mixed."""
    case = CASES[name](rng.standard_normal((n, p)), rng)
    p = case.rows.shape[1]
    turns = np.linalg.qr(rng.standard_normal((2, p, p)))[0]
    mixing = turns[0] * np.geomspace(0.3, 1, p) @ turns[1] * 10 ** rng.uniform(-2, 2, p)
    return case._replace(rows=rng.permutation(case.rows) @ mixing, scored=case.scored @ mixing)
