"""From counts to evidence, and from evidence to a p-value that allows for the search."""

from typing import NamedTuple

import numpy as np

from .._types import Floats, Mask
from .cloud import Cloud
from .scan import GRAIN, HOLE
from .sides import Counts, Sides
from .window import Window, squares_of

# A finding is at least this many times as dense, or as empty, as each of its sides.
SMALLEST_CONTRAST, _PLAIN_CONTRAST = 2.0, 6.0
# Of all rows. A dense region that expects more is a cluster, and an empty one is a hollow.
LARGEST_SHARE = {GRAIN: 0.06, HOLE: 0.15}
# A side counts as no more rows than this, since no background is right to better than a few per cent.
_TRUSTED_ROWS = 300.0
# A grain's place counts as expecting at least this many rows, so that a few close rows are no finding.
_FEWEST_EXPECTED = 4.0
# A search of n structureless rows reaches the evidence T about this many times n · exp(−T).
# Fitted by simulation: see docs/discover.md.
_PEAKS_PER_ROW = 10.0
_BAREST_HALF, _SHARE_OF_SHELL = 0.15, 0.55
# Backgrounds are least right in corners, where rows also pile up against limits, so a grain there must be plainer.
_DOUBT_AT_AN_EDGE = 0.3
# The rim of a hole expects as many rows as the hole, and at least this many.
_RIM_ROWS = 100
# A stay with this many times the variance of those nearby is not how a chain lingers.
_EPISODE = 8
_PROBES, _PEERS, _PEER_DISTANCE = 16, 32, 1.8


class Detection(NamedTuple):
    """A window that stands out, in the coordinates that were searched. Counts are in the search's weights."""

    window: Window
    sign: int
    observed: float
    expected: float
    log_p: float  # before the allowance for the choice of columns


def log_ratio(
    seen: float | Floats, expected: float | Floats, others: float | Floats, theirs: float | Floats
) -> Floats:
    """The log likelihood ratio that two regions differ in seen over expected: negative if the first has less."""
    from scipy.special import rel_entr

    rate = (seen + others) / (expected + theirs)
    evidence = rel_entr(seen, rate * expected + 1e-300) + rel_entr(others, rate * theirs + 1e-300)
    signed: Floats = np.sign(seen * theirs - others * expected) * evidence
    return signed


class Comparison(NamedTuple):
    """A window against the side that is least favourable to it."""

    evidence: float
    contrast: float


def _least_favourable(
    sign: int, seen: float, expected: float, sides: Floats, theirs: Floats, noise: float
) -> Comparison:
    seen, sides = seen / noise, sides / noise
    trust = _TRUSTED_ROWS / np.maximum(sides, _TRUSTED_ROWS)
    evidence = sign * log_ratio(seen, expected, trust * sides, trust * theirs + 1e-12)
    contrasts = ((seen + 0.1) / expected / ((sides + 0.1) / (theirs + 1e-12))) ** sign
    return Comparison(float(evidence.min()), float(contrasts.min()))


def against_background(
    sign: int, seen: Floats, twin: Floats, twin_weight: float, noise: float = 1
) -> Comparison:
    """`seen` and `twin` come from `Sides.counts`. `noise` is the variance of a count over its mean."""
    sides, theirs = Counts.of(seen).by_rows, Counts.of(twin).by_rows
    # The twin's own count is uncertain too, which matters when it is the smaller sample.
    noise = max(noise, twin_weight)
    expected = twin[0] + twin_weight
    if sign == GRAIN:
        expected = max(expected, _FEWEST_EXPECTED * noise)
    evidence, contrast = _least_favourable(sign, seen[0], expected, sides, theirs, noise)
    if sign == GRAIN:
        evidence *= 1 - _DOUBT_AT_AN_EDGE * _exposure(seen)
    return Comparison(evidence, contrast)


def _barest_half(seen: Floats) -> float:
    """Its share of the shell's rows: next to none beyond an edge."""
    counts = Counts.of(seen)
    return float(counts.halves.min() / counts.shell) if counts.shell else 0.5


def is_surrounded(seen: Floats) -> bool:
    return _barest_half(seen) >= _BAREST_HALF


def _exposure(seen: Floats) -> float:
    """From 0 well inside the cloud to 1 at its edge."""
    return float(np.clip(2 - _barest_half(seen) / _BAREST_HALF, 0, 1))


def lead_over_peers_needed(seen: Floats) -> float:
    return SMALLEST_CONTRAST + (_PLAIN_CONTRAST - SMALLEST_CONTRAST) * _exposure(seen)


def promise(sign: int, seen: Floats, twin: Floats, twin_weight: float) -> float:
    """The evidence that a ball may come to. In a long hole some of its sides are empty too, until it is shaped."""
    evidence = against_background(sign, seen, twin, twin_weight).evidence
    if sign == GRAIN or not is_surrounded(seen):
        return evidence
    return max(evidence, -_SHARE_OF_SHELL * float(log_ratio(seen[0], twin[0], seen[1], twin[1])))


def against_volume(sign: int, seen: Floats, sides: Sides, noise: float = 1) -> Comparison:
    """By plain density, with no background. An edge, a slope or a bay fails this however it is fitted."""
    counts = Counts.of(seen).by_volume
    return _least_favourable(sign, seen[0], 1.0, counts, np.full(len(counts), sides.volume), noise)


def against_rim(cloud: Cloud, window: Window, expected: float, noise: float) -> float:
    """A hole's evidence by plain density, against a shell so thin that the cloud's own shape hardly matters."""
    volume, squares = max(1, _RIM_ROWS * noise / expected), window.squares(cloud.points)
    inside, with_rim = (
        float(cloud.weights[squares < size ** (2 / len(window.centre))].sum()) for size in (1, 1 + volume)
    )
    return -float(log_ratio(inside, 1, with_rim - inside, volume)) / noise


def against_peers(cloud: Cloud, window: Window) -> float:
    """How many times fuller a window is than a typical copy of it about a row nearby.

    A patch of a sheet, a thread or a lattice is far denser than the space around it, but not than its peers.
    """
    squares = window.squares(cloud.points)
    inside = float(cloud.weights[squares < 1].sum())
    beyond = np.flatnonzero(squares > _PEER_DISTANCE**2)
    if len(beyond) <= _PEERS:
        return np.inf
    peers = beyond[np.argpartition(squares[beyond], _PEERS)[:_PEERS]]
    near = np.flatnonzero((squares >= 1) & (squares < (np.sqrt(squares[peers].max()) + 1) ** 2))
    stride = 1 + len(near) // 20_000
    own, centres = (window.own(cloud.points.take(rows, axis=1)) for rows in (near[::stride], peers))
    gaps = squares_of(own) - 2 * centres.T @ own + squares_of(centres)[:, None]
    return inside / max(stride * float(np.median((gaps < 1) @ cloud.weights[near[::stride]])), 1e-30)


def contrast_needed(cloud: Cloud, window: Window, sign: int) -> float:
    """More where ties pile rows on one point, such as zero in every column: no background gets that count right."""
    inside = cloud.points[:, window.squares(cloud.points) < 1]
    if sign == HOLE or not inside.size:
        return SMALLEST_CONTRAST
    commonest = np.unique(inside[:, :: 1 + inside.shape[1] // 2_000], axis=1, return_counts=True)[1]
    return _PLAIN_CONTRAST if 3 * commonest.max() > commonest.sum() else SMALLEST_CONTRAST


def log_p_value(evidence: float, rows: float) -> float:
    return float(np.log(_PEAKS_PER_ROW * rows) - evidence)


def evidence_needed(rows: float, level: float) -> float:
    return float(np.log(_PEAKS_PER_ROW * rows / level))


def dispersion(cloud: Cloud, window: Window, sign: int) -> float:
    """The variance of a window's count over its mean: above 1 with unequal weights, and for chains.

    It is measured in windows of the same shape close by, and for a grain in the grain as well: one heavy
    row, or one chain that stuck, then counts as one row. In a table that only looks like a chain, a stay
    far longer than any nearby is an episode worth reporting.
    """
    if cloud.blocks is None and cloud.weights.min() == cloud.weights.max():
        return float(cloud.weights[0])
    shares = None if cloud.blocks is None else np.bincount(cloud.blocks, cloud.weights) / cloud.total
    squares = window.squares(cloud.points)
    inside = int(np.sum(squares < 1))
    near = cloud.part(np.argpartition(squares, last := min(len(squares) - 1, 20 * inside + 3_000))[:last])
    own = window.own(near.points)
    lengths = squares_of(own)

    def moments(members: Mask) -> tuple[float, float]:
        weights = near.weights[members].astype(np.float64)
        if shares is None or near.blocks is None:
            return float(weights @ weights), float(weights.sum())
        excess = np.bincount(near.blocks[members], weights, len(shares)) - shares * weights.sum()
        return float(excess @ excess / max(1 - shares @ shares, 0.5)), float(weights.sum())

    rim = np.argsort(lengths)[inside : inside + 200 + 2 * inside]
    if not len(rim):
        return float(cloud.weights.max())
    apart = (np.sum((own - own[:, [k]]) ** 2, axis=0) for k in rim[:: -(-len(rim) // _PROBES)])
    probes = np.sum(
        [moments((gaps < max(1, np.partition(gaps, 10)[10])) & (lengths >= 1)) for gaps in apart], axis=0
    )
    nearby = float(max(probes[0] / max(probes[1], 1e-30), 1e-6))
    if sign == HOLE:
        return nearby
    variance, mean = moments(lengths < 1)
    within = variance / max(mean, 1e-30)
    if cloud.has_episodes and within > _EPISODE * nearby:
        within = float(np.square(near.weights[lengths < 1]).sum()) / mean
    return max(nearby, within)
