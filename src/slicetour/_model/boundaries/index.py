"""The index of a model among its rows: how well the plane's paint agrees with the rows drawn on it."""

import dataclasses
from typing import Any

import numpy as np

from ..._checks import listing
from ..._data.sample import Sample
from ..._index.base import Hints
from ..._index.painted import PaintedIndex
from ..._index.regions import Placement, Presentation
from ..._index.steps import Steps, finish
from ..._types import Floats
from ..adapter.readout import Readout
from ..agreement import Answered, onto_plane
from ..changes.explanation import explain
from ..painting.framed import FramedRegions, typical_gap

_REMEMBERED_PLANES = 200
# Below this agreement, a class is not on the plane at all.
_HELD_BY_THE_PLANE = 0.5


class AgreementIndex(PaintedIndex):
    """For classes, the share of rows that lie on their predicted class, averaged over the classes.

    For numbers, the R² of the values painted under the rows against the model's predictions for them.
    """

    def __init__(
        self,
        readout: Readout,
        sample: Sample,
        rows: Answered,
        presentation: Presentation,
        *,
        goal: str,
        h: float,
        anchor: Floats,
    ) -> None:
        super().__init__(h=h, radius=sample.radius, center=np.zeros(len(anchor)), anchor=anchor)
        self._readout, self._sample, self._rows, self._shown, self._goal = (
            readout,
            sample,
            rows,
            presentation,
            goal,
        )
        self._boxed = sample.details.scale == "bounds"
        self._gap = None if self._boxed else typical_gap(rows.points)
        self._painted: dict[bytes, Floats] = {}

    def __repr__(self) -> str:
        return f"Agreement of a model with {len(self._rows.answers):,} rows"

    def replace(self, **changes: Any) -> "AgreementIndex":
        changed = super().replace(**changes)
        if not np.allclose(changed.anchor, self.anchor, rtol=0, atol=1e-9 * self.radius):
            changed._shown = dataclasses.replace(self._shown, explanation="", change=None, arrow=None)
            changed._painted = {}
        return changed

    @property
    def goal(self) -> str:
        return self._goal

    @property
    def hints(self) -> Hints:
        return Hints(source="model", uses_h=False)

    @property
    def regions(self) -> FramedRegions:
        return FramedRegions(
            self._readout,
            self._shown,
            self._placing,
            points=self._rows.points,
            gap=self._gap,
            boxed=self._boxed,
            anchor=self.anchor,
            radius=self.radius,
        )

    def score(self, planes: Floats) -> Floats:
        return np.array([self._rows.agreement(finish(self.painting_under_rows(plane))) for plane in planes])

    def painting_under_rows(self, basis: Floats) -> Steps[Floats]:
        if (key := basis.tobytes()) not in self._painted:
            painted = yield from self._readout.asking(onto_plane(self._rows.points, basis, self.anchor))
            if len(self._painted) >= _REMEMBERED_PLANES:
                del self._painted[next(iter(self._painted))]
            self._painted[key] = painted
        return self._painted[key]

    def describe(self, basis: Floats) -> tuple[str, ...]:
        return tuple(filter(None, (self._shown.explanation, finish(self._placing(basis)).sentence)))

    def explaining(
        self, row: int | None, rng: np.random.Generator, predictions: int
    ) -> Steps[tuple["AgreementIndex", Floats]]:
        """The index and plane that explain one row of the user's table, or with None, the anchor."""
        readout, anchor = self._readout, self.anchor
        if row is not None:
            if not (found := self._sample.rows == row).any():
                raise ValueError(f"Row {row} is not among the rows of this result, or it has gaps.")
            readout, anchor = readout.holding(row), self._sample.points[found.argmax()]
        basis, explained = yield from explain(readout, self._sample, self._rows, anchor, rng, predictions)
        index = self.replace(anchor=anchor)
        index._readout, index._painted = readout, {}
        index._shown = dataclasses.replace(self._shown, **explained._asdict())
        yield from index.painting_under_rows(basis)
        return index, basis

    def _placing(self, basis: Floats) -> Steps[Placement]:
        painted, rows = (yield from self.painting_under_rows(basis)), self._rows
        value, things = rows.agreement(painted), "points of the ball" if self._boxed else "rows"
        if rows.numeric:
            error, nothing = (
                np.sqrt(np.mean((painted - rows.answers) ** 2)),
                np.zeros(len(painted), dtype=bool),
            )
            sentence = (
                f"The plane reproduces the model's predictions for the {things} with R-squared {value:.2f}, "
                f"and is typically off by {error:.3g}."
            )
            return Placement(f"R² {value:.2f}", sentence, nothing, nothing)
        misplaced, shares = painted != rows.answers, rows.by_class(painted)
        absent = [code for code, share in shares.items() if share < _HELD_BY_THE_PLANE]
        percent = f"{min(value, 0.99) if misplaced.any() else 1:.0%}"
        sentence = (
            f"Agreement {percent}, averaged over the classes: {np.sum(~misplaced):,} of {len(painted):,} {things} "
            "lie on the class that the model predicts for them."
        )
        if absent and len(absent) < len(shares):
            names, present = self._readout.classes, [code for code in shares if code not in absent]
            share = np.mean([shares[code] for code in present])
            sentence += (
                f" This plane shows {listing(names[code] for code in present)} ({share:.0%}), and leaves out "
                f"{listing(names[code] for code in absent)}."
            )
        left_out = misplaced & np.isin(rows.answers, absent)
        if self._boxed:
            misplaced, left_out = misplaced[:0], left_out[:0]
        return Placement(f"agreement {percent}", sentence, misplaced, left_out)
