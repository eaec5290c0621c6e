"""The smooth background of a table, from which a twin of it can be drawn.

A mixture of normals follows clusters, curves and heavy tails, but not skew or sharp edges. So it is fitted
three times: to the rows as they are, to the ranks of the columns, and to the ranks along independent axes,
which are the edges of a turned box. A cloud that is flatter than a normal one may instead be a dome, which
needs few rows to fit. Every twin is then given each column's own values, with their ties.
"""

from dataclasses import dataclass

import numpy as np

from .._threads import spans, spread_seeded
from .._types import Floats, Singles
from .mixture import Dome, Mixture, fit_dome, fit_mixture
from .tree import leaf_order

FITTED_ROWS, _PILOT_ROWS, _BATCH = 20_000, 60_000, 32_768
_CELLS, _RINGS = 8_192, 8


@dataclass(frozen=True, eq=False)
class Matching:
    """Rising maps, one for each column, from one sample's values to another's."""

    middles: Singles
    widths: Singles
    ends: Singles
    tables: Singles

    @classmethod
    def between(cls, source: Singles, target: Floats) -> "Matching":
        source, target = np.sort(source, axis=1), np.sort(target, axis=1)
        low, middles, high = (source[:, [int(q * source.shape[1])]] for q in (0.1, 0.5, 0.9))
        widths = np.maximum(high - low, np.float32(1e-6))
        # Squeezed, so that equal cells serve the body and the far tails alike.
        squeezed = np.arcsinh((source - middles) / widths)
        ends = np.abs(squeezed).max(axis=1, keepdims=True) + np.float32(1e-6)
        cells = (2 * np.arange(_CELLS) + 1) / _CELLS - 1
        ranks = np.array([np.searchsorted(row, cells * end) for row, end in zip(squeezed, ends, strict=True)])
        places = ranks * target.shape[1] // (source.shape[1] + 1)
        return cls(middles, widths, ends, np.take_along_axis(target, places, axis=1).astype(np.float32))

    def __call__(self, columns: Singles) -> Singles:
        cells = (np.arcsinh((columns - self.middles) / self.widths) / self.ends + 1) * (_CELLS // 2)
        rows = zip(self.tables, cells.astype(np.intp), strict=True)
        return np.array([table.take(row, mode="clip") for table, row in rows])


@dataclass(frozen=True, eq=False)
class Background:
    mixture: Mixture | Dome
    along_axes: Matching | None  # from the mixture's draws to the values along its axes
    to_columns: Singles
    in_columns: Matching | None

    def draw(self, n: int, rng: np.random.Generator) -> Singles:
        """A twin of p × n rows, in no random order."""
        return np.hstack(
            spread_seeded(self._batch, [part.stop - part.start for part in spans(n, _BATCH)], rng)
        )

    def _batch(self, n: int, rng: np.random.Generator) -> Singles:
        drawn = self.mixture.draw(n, rng)
        columns = self.to_columns @ (drawn if self.along_axes is None else self.along_axes(drawn))
        return columns if self.in_columns is None else self.in_columns(columns)


def plain_background(columns: Floats) -> Background:
    """One normal cloud, which cannot wrap itself about a large hollow as a mixture does."""
    p = len(columns)
    normal = Mixture(np.ones(1), columns.mean(axis=1)[None], (np.cov(columns) + 1e-9 * np.eye(p))[None])
    return Background(normal, None, np.eye(p, dtype=np.float32), None)


def fit_backgrounds(
    columns: Floats, sphering: Floats, effective: float, rng: np.random.Generator
) -> list[Background]:
    """For p × n rows in random order, the backgrounds from the best to the worst."""
    p, n = columns.shape
    smooth = _spread_ties(columns, rng)
    effective = min(effective, FITTED_ROWS)
    values, axes = np.linalg.eigh(np.cov(smooth[:, :FITTED_ROWS]))
    white = axes / np.sqrt(np.maximum(values, 1e-6 * values[-1])) @ axes.T
    whitened = white @ smooth[:, :FITTED_ROWS]
    dome = fit_dome(whitened)

    def fit(frame: str, own: np.random.Generator) -> tuple[float, Background]:
        if frame == "columns":
            to_axes, fitted = np.eye(p), normal_scores(columns[:, :FITTED_ROWS], own)
        elif frame != "axes":
            to_axes, fitted = white, whitened
        else:
            to_axes = _independent_axes(whitened, own) @ white
            fitted = normal_scores(to_axes @ smooth[:, :FITTED_ROWS], own)
        mixture = dome if dome and frame == "dome" else fit_mixture(fitted, effective, own)
        pilot, back = mixture.draw(min(_PILOT_ROWS, 10 * n), own), np.linalg.inv(to_axes).astype(np.float32)
        along = Matching.between(pilot, to_axes @ smooth) if frame == "axes" else None
        pilot = back @ (pilot if along is None else along(pilot))
        background = Background(mixture, along, back, Matching.between(pilot, columns))
        rows = columns[:, -FITTED_ROWS:]
        return _misfit(sphering @ rows, sphering @ background.draw(rows.shape[1], own), own), background

    frames = ["axes", "columns", "rows", *(["dome"] if dome else [])]
    fits = spread_seeded(fit, frames, rng)
    return [background for _, background in sorted(fits, key=lambda pair: pair[0])]


def _spread_ties(columns: Floats, rng: np.random.Generator) -> Floats:
    """Undo rounding: a value that many rows share is spread over about the width that they would fill."""
    smooth = columns.copy()
    for column in smooth:
        _, which, counts = np.unique(column, return_inverse=True, return_counts=True)
        widths = np.minimum(2.5 * (counts - 1) / len(column), 1) * column.std()
        column += widths[which] * (rng.random(len(column)) - 0.5)
    return smooth


def normal_scores(columns: Floats, rng: np.random.Generator) -> Floats:
    from scipy.special import ndtri

    n = columns.shape[1]
    scores, ladder = np.empty_like(columns), ndtri((np.arange(n) + 0.5) / n)
    for column, target in zip(columns, scores, strict=True):
        shuffle = rng.permutation(n)  # so that ties break differently in each column
        target[shuffle[np.argsort(column[shuffle])]] = ladder
    return scores


def _independent_axes(white: Floats, rng: np.random.Generator) -> Floats:
    """FastICA with tanh. Where no axis is special it does not settle, and any turn will do."""
    rows = (white - white.mean(axis=1, keepdims=True)).astype(np.float32)
    axes = np.linalg.qr(rng.standard_normal((len(rows), len(rows))))[0]
    for _ in range(25):
        bent = np.tanh(axes.astype(np.float32) @ rows)
        left, _, right = np.linalg.svd(
            bent @ rows.T / rows.shape[1] - np.mean(1 - bent**2, axis=1)[:, None] * axes
        )
        axes, before = left @ right, axes
        if np.abs(np.sum(axes * before, axis=1)).min() > 1 - 1e-6:
            break
    return axes


def _misfit(rows: Floats, twin: Floats, rng: np.random.Generator) -> float:
    """How unevenly two samples of one size share small cells and rings: about 1 if they come from one cloud."""
    shuffle = rng.permutation(2 * rows.shape[1])
    pooled = np.hstack([rows, twin])[:, shuffle].astype(np.float32)
    signs, cells = np.where(shuffle < rows.shape[1], 1, -1), leaf_order(pooled, 128)
    in_cells = np.sum(signs.take(cells, mode="wrap") * (cells < len(signs)), axis=1)
    outwards = np.argsort(np.linalg.norm(pooled - pooled.mean(axis=1, keepdims=True), axis=0))
    in_rings = np.array([ring.sum() for ring in np.array_split(signs[outwards], _RINGS)])
    squares = len(cells) * np.sum(in_cells**2) + _RINGS * np.sum(in_rings**2)
    return float(squares / len(signs) / (len(cells) + _RINGS))
