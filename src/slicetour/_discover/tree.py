"""A k-d tree with sixteen children to a node, so that a kernel can look at sixteen boxes or rows at once.

SciPy's tree visits rows one by one, which is too slow for a scan of a million rows.
"""

from typing import NamedTuple

import numpy as np

from .._types import Ints, Singles
from .vectors import LANES

_GLIMPSE = 12
_NOWHERE = 1e18


class Tree(NamedTuple):
    """Node 0 is the root. The numbers after the last node stand for the leaves."""

    leaves: (
        Singles  # leaves × vectors × (p + 1) × lanes: rows, and then their weights, which are 0 for padding
    )
    boxes: Singles  # nodes × p × (low, high) × children
    first_child: Ints


def leaf_order(columns: Singles, largest: int) -> Ints:
    """Positions of p × n rows as leaves × rows, by splits at medians. Positions from n on wrap around."""
    n = columns.shape[1]
    depth = max(0, int(np.ceil(np.log2(n / largest))))
    order = np.arange(-(-n // (LANES << depth)) * (LANES << depth))[None]
    padded = columns.take(order[0], axis=1, mode="wrap")
    for _ in range(depth):
        size = order.shape[1]
        widest = padded[:, order[:, :: max(1, size // _GLIMPSE)]].var(axis=2).argmax(axis=0)
        keys = padded.ravel().take(order + widest[:, None] * padded.shape[1])
        order = np.take_along_axis(order, keys.argpartition(size // 2, axis=1), axis=1).reshape(-1, size // 2)
    return order


def build_tree(columns: Singles, weights: Singles) -> Tree:
    order = leaf_order(columns, 3 * LANES)
    points = columns.take(order, axis=1, mode="wrap")
    own = np.where(order < len(weights), weights.take(order, mode="wrap"), np.float32(0))
    leaves = np.concatenate([points, own[None]]).reshape(len(points) + 1, len(order), -1, LANES)

    low, high, levels = points.min(axis=2), points.max(axis=2), list[Singles]()
    while not levels or low.shape[1] > 1:
        gap = (0, 0), (0, -low.shape[1] % LANES)
        low, high = (
            np.pad(ends, gap, constant_values=far).reshape(len(ends), -1, LANES)
            for ends, far in ((low, _NOWHERE), (high, -_NOWHERE))
        )
        levels.insert(0, np.stack([low, high]).transpose(2, 1, 0, 3))
        low, high = low.min(axis=2), high.max(axis=2)
    starts = np.cumsum([len(level) for level in levels])
    first = [start + LANES * np.arange(len(level)) for start, level in zip(starts, levels, strict=True)]
    boxes = np.ascontiguousarray(np.concatenate(levels))
    return Tree(np.ascontiguousarray(leaves.transpose(1, 2, 0, 3)), boxes, np.concatenate(first))
