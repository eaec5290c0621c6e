"""Findings as the browser lists, outlines and visits them."""

from functools import cached_property, partial

import numpy as np

from .._data.scaling import Scaling
from .._data.table import Table
from .._discover import Finding, Findings
from .._discover.window import Window
from .._discover.wording import count_text, rows_text
from .._pursue import pursue
from .._result.pursuit import Pursuit
from .._types import Ints
from .._view.axes import number_text
from .._view.view import axes_of
from .codec import pack_rows
from .payload_builder import PayloadBuilder
from .payloads import Card, Cards, StandIn

# Each stand-in costs some passes over the rows, so a live tour has only the first few ready.
_MOST_READY, _READY_ROWS = 12, 1_000_000
# In an exported page, the most rows of a view that needs a cloud of its own.
_OWN_CLOUD = 60_000


class FindingCards:
    """`views` has those that are known already: of a finding, by its position, and of the whole table, as None."""

    def __init__(
        self, findings: Findings, views: dict[int | None, Pursuit], rng: np.random.Generator
    ) -> None:
        self.findings, self.views, self._rng = findings, views, rng

    def result(self, position: int | None) -> Pursuit:
        if position not in self.views:
            whole = partial(pursue, self.findings.details.sample, seed=self._rng)
            self.views[position] = whole() if position is None else self.findings[position].result
        return self.views[position]

    @cached_property
    def live(self) -> Cards:
        sample = self.findings.details.sample
        in_memory = len(sample.points) == sample.details.complete
        ready = min(_MOST_READY, _READY_ROWS // len(sample.points)) if in_memory else 0
        return {
            "cards": [
                _card(each, _stand_in(self.result(k), k, None) if k < ready else None)
                for k, each in enumerate(self.findings)
            ],
            "against": any(each.details.against for each in self.findings),
            "central": None,
        }

    def complete(self, shown: PayloadBuilder) -> Cards:
        """For a page with no Python, which holds the rows of `shown`."""
        cards = [card.copy() for card in self.live["cards"]]
        for k, (card, each) in enumerate(zip(cards, self.findings, strict=True)):
            card["stand_in"] = _stand_in(self.result(k), k, shown)
            if card["rows"] is None and each.kind == "grain":
                card["rows"] = pack_rows(rows_in(each))
        central = _stand_in(self.views[None], None, shown) if None in self.views else None
        return {**self.live, "cards": cards, "central": central}


def rows_in(finding: Finding) -> Ints:
    """Positions in the user's table. For streamed data, this is a pass."""
    details = finding.details.sample.details
    if details.source is None:
        return finding.details.rows
    return details.source.reduce(partial(_positions, details.scaling, finding.details.window), np.concatenate)


def _positions(scaling: Scaling, window: Window, chunk: Table) -> Ints:
    with np.errstate(over="ignore", invalid="ignore"):
        inside = window.squares(scaling.forward(chunk.numbers(len(scaling.center)))) < 1
    return chunk.start + np.flatnonzero(inside)


def _card(finding: Finding, stand_in: StandIn | None) -> Card:
    details = finding.details
    selectable = finding.kind == "grain" and details.sample.details.source is None
    other = "in the other table" if details.against else "expected"
    return {
        "kind": finding.kind,
        "name": name_of(finding),
        "place": place_of(finding),
        "counts": f"{rows_text(finding.observed)}, {count_text(finding.expected)} {other}",
        "sentence": finding.sentence,
        "rows": pack_rows(details.rows) if selectable else None,
        "stand_in": stand_in,
    }


def name_of(finding: Finding) -> str:
    return finding.kind.title()


def place_of(finding: Finding) -> str:
    spot, sample = finding.result.details.spot, finding.result.sample
    assert spot is not None
    widths = np.linalg.norm(np.linalg.solve(spot.matrix.T, axes_of(sample).forward), axis=0)
    steps = dict(zip(sample.input_columns, widths / 3, strict=True))
    return ", ".join(f"{name} {number_text(value, steps[name])}" for name, value in finding.center.items())


def _stand_in(result: Pursuit, position: int | None, shown: PayloadBuilder | None) -> StandIn | None:
    """With `shown` it is for an exported page, and brings its own rows if those of `shown` will not do."""
    own_rows = shown is not None and (shown.scene.thinned or shown.sample.columns != result.sample.columns)
    limit = min(_OWN_CLOUD, shown.max_points or _OWN_CLOUD) if shown and own_rows else None
    builder = PayloadBuilder(result, result.path, limit, finding=position, like=shown)
    if builder.scene.thinned and not own_rows:
        return None
    timeline = builder.timeline(result.path, 0, 0, sketch=shown is None)
    rest = builder.rest(result.basis, result.path)
    if not own_rows:  # the order of the rows may differ, and the browser can slice them itself
        timeline, rest = timeline.copy(), rest.copy()
        timeline["masks"], rest["mask"] = np.zeros(0, dtype=np.uint8), None
    return {
        "about": builder.about,
        "timeline": timeline,
        "rest": rest,
        "answer": builder.verdict,
        "cloud": builder.pictures(timeline, rest, None, shown=True)["_cloud"] if own_rows else None,
    }
