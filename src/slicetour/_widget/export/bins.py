"""The bins of one plane, shaded as js/draw/bins.js shades them."""

import numpy as np

from ..._types import Floats, Mask
from ..payloads import BinGrid
from .pen import Pen
from .snapshot import Moment

_ARC_RADIANS = 0.08


def counting(moment: Moment) -> Mask | None:
    """Which bins add to the index, if there are bins."""
    shares = moment.readings["shares"]
    return None if shares is None else shares[round(moment.at), 2] > 0


def _corners(grid: BinGrid) -> tuple[Floats, int]:
    """The grid's points, with so many steps along a bin's curved sides."""
    edges, sectors = grid["edges"], grid["shape"][1]
    if grid["binning"] != "polar":
        return np.stack(np.meshgrid(edges, -edges, indexing="ij"), axis=-1), 1
    steps = int(np.ceil(2 * np.pi / sectors / _ARC_RADIANS))
    angles = np.linspace(np.pi, -np.pi, sectors * steps + 1)
    return edges[:, None, None] * np.column_stack([np.cos(angles), np.sin(angles)]), steps


def draw_bins(pen: Pen, moment: Moment, shown: str, center: Floats, scale: float, *, opacity: float) -> None:
    grid, counts = moment.readings["grid"], counting(moment)
    if grid is None or counts is None:
        return
    inside, outside, _ = moment.between(moment.readings["shares"])
    if shown == "difference":
        gain = (inside - outside) / np.maximum(outside, outside.mean() + 1e-12)
        roles, strengths = np.where(gain < 0, "emptier", "denser"), np.minimum(np.abs(gain), 1)
        strengths *= np.where(counts, 1, 0.55)
    else:
        roles = np.full(counts.shape, "share")
        strengths = (inside if shown == "inside" else outside) / max(inside.max(), outside.max(), 1e-12)
    corners, steps = _corners(grid)
    corners = center + scale * corners
    around = np.pad(
        np.pad(counts, [(0, 0), (1, 1)], "wrap" if grid["binning"] == "polar" else "constant"),
        [(1, 1), (0, 0)],
    )
    outline = []
    for (i, j), strength in np.ndenumerate(strengths):
        patch = corners[i : i + 2, j * steps : (j + 1) * steps + 1]
        pen.polygon([*patch[0], *patch[1, ::-1]], str(roles[i, j]), opacity * strength)
        sides = {(0, 1): patch[0], (2, 1): patch[1], (1, 0): patch[:, 0], (1, 2): patch[:, -1]}
        outline += [side for (a, b), side in sides.items() if counts[i, j] and not around[i + a, j + b]]
    for line in (*corners, *corners[:, ::steps].transpose(1, 0, 2)):
        pen.line(line, "muted", 0.5, 0.25)
    for side in outline:
        pen.line(side, "ink", 1.1)
