"""The pictures of a finding."""

from typing import NamedTuple

import numpy as np

from .._data.sample import evenly_weighted
from .._data.scaling import squared_norms
from .._result.record import Record
from .._types import Floats


class PlainPlot(NamedTuple):
    """All rows on two of the table's columns, as a slice that is thick enough to hold them."""

    basis: Floats
    h: float
    middle: Floats  # on the plane
    halves: Floats


def plain_plot(result: Record) -> PlainPlot:
    """On the two columns that are nearest to the result's plane. It takes in the anchor."""
    across = int(np.abs(result.basis[:, 0]).argmax())
    up = int(np.where(np.arange(len(result.basis)) == across, -1, np.abs(result.basis[:, 1])).argmax())
    basis, anchor = np.eye(len(result.basis))[:, [across, up]], result.index.anchor
    body = evenly_weighted(result.sample, 20_000)
    low, high = np.quantile(body[[across, up]], [0.003, 0.997], axis=1)
    low, high = np.minimum(low, anchor @ basis), np.maximum(high, anchor @ basis)
    depths = squared_norms(np.delete(body - anchor[:, None], [across, up], axis=0))
    h = max(float(np.sqrt(np.quantile(depths, 0.995))), result.index.h)
    return PlainPlot(basis, h, (low + high) / 2, np.maximum(0.55 * (high - low), 1e-9))
