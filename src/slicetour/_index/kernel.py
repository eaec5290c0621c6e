"""The numba kernel: count rows into bins, inside and outside the slice, for many planes.

Rows are float32 columns in units of the bins' radius. A block of them stays in the cache while
every plane visits it. Each stage is a short branch-free loop, which LLVM vectorises; one long loop
would wait on its own square root and division.
"""

import importlib
import math
from collections.abc import Callable
from typing import Any, cast

import numba
import numpy as np
from numba.extending import intrinsic
from numpy import float32 as f32
from numpy.typing import NDArray

from .._jit import entry, inner
from .._types import Ints, Singles

Codes = NDArray[np.uint32]

BLOCK = 512
# Rows that lie together and are passed over together: a cache line of each column.
TILE = 16
GATHERED = 2 * BLOCK
# Neighbouring rows go to different histograms, so that one increment need not wait for the last.
LANES = 4
# Weights are whole numbers of up to this many bits, so that their sums are the same in any order.
WEIGHT_BITS = 30
# One scratch array holds five vectors, at fixed offsets so that LLVM sees that they do not overlap.
_X, _Y, _R, _BASE, _DISTANCE = (slot * (BLOCK + 16) for slot in range(5))
SCRATCH = 5 * (BLOCK + 16)
# Minimax odd polynomial for atan on [-1, 1]; its error is under 2e-6.
_ATAN = (0.9999772188, -0.3326228214, 0.1935403354, -0.1164263793, 0.0526472391, -0.0117190914)


def _emit_prefetch(_typing: object, address: object) -> tuple[Any, Any]:
    """Ask for a cache line without waiting for it. Any address is safe."""

    def generate(_context: object, builder: Any, _signature: object, arguments: Any) -> None:
        ir = importlib.import_module("llvmlite.ir")  # numba's own, which has no annotations
        pointer, int32 = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [pointer, int32, int32, int32])
        hint = builder.module.declare_intrinsic("llvm.prefetch", [pointer], kind)
        builder.call(hint, [builder.inttoptr(arguments[0], pointer), int32(0), int32(2), int32(1)])

    return numba.types.void(numba.types.intp), generate


_prefetch = cast(Callable[[object], None], intrinsic(_emit_prefetch))


def _emit_copy(_typing: object, target: object, source: object) -> tuple[Any, Any]:
    """Copy TILE numbers between addresses. LLVM will not vectorise so short a loop, whose arrays might overlap."""

    def generate(_context: object, builder: Any, _signature: object, arguments: Any) -> None:
        ir = importlib.import_module("llvmlite.ir")
        vector = ir.VectorType(ir.FloatType(), TILE)
        target, source = (builder.inttoptr(address, vector.as_pointer()) for address in arguments)
        builder.store(builder.load(source, align=4), target, align=4)

    return numba.types.void(numba.types.intp, numba.types.intp), generate


_copy_line = cast(Callable[[object, object], None], intrinsic(_emit_copy))


@inner
def _distances(columns: Singles, start: int, anchor: Singles, work: Singles) -> None:
    for i in range(BLOCK):
        work[_DISTANCE + i] = 0
    in_threes = len(columns) // 3 * 3
    for j in range(0, in_threes, 3):
        u, v, w = columns[j, start:], columns[j + 1, start:], columns[j + 2, start:]
        u0, v0, w0 = anchor[j], anchor[j + 1], anchor[j + 2]
        for i in range(BLOCK):
            a, b, c = u[i] - u0, v[i] - v0, w[i] - w0
            work[_DISTANCE + i] = work[_DISTANCE + i] + a * a + b * b + c * c
    for j in range(in_threes, len(columns)):
        column, origin = columns[j, start:], anchor[j]
        for i in range(BLOCK):
            offset = column[i] - origin
            work[_DISTANCE + i] += offset * offset


@inner
def _project(columns: Singles, start: int, plane: Singles, work: Singles) -> None:
    # Three columns at a time. `plane` is padded with zeros, which cancel the repeated last column.
    last = len(columns) - 1
    for j in range(0, len(columns), 3):
        u = columns[j, start:]
        v = columns[j + 1 if j < last else last, start:]
        w = columns[j + 2 if j + 1 < last else last, start:]
        ux, uy, vx, vy = plane[j, 0], plane[j, 1], plane[j + 1, 0], plane[j + 1, 1]
        wx, wy = plane[j + 2, 0], plane[j + 2, 1]
        if j == 0:
            for i in range(BLOCK):
                a, b, c = u[i], v[i], w[i]
                work[_X + i] = ux * a + vx * b + wx * c
                work[_Y + i] = uy * a + vy * b + wy * c
        else:
            for i in range(BLOCK):
                a, b, c = u[i], v[i], w[i]
                work[_X + i] = work[_X + i] + ux * a + vx * b + wx * c
                work[_Y + i] = work[_Y + i] + uy * a + vy * b + wy * c


@inner
def _slice(foot: Singles, h_squared: f32, inside_offset: f32, work: Singles) -> None:
    foot_x, foot_y = foot[0], foot[1]
    for i in range(BLOCK):
        x, y = work[_X + i], work[_Y + i]
        dx, dy = x - foot_x, y - foot_y
        work[_R + i] = math.sqrt(x * x + y * y + f32(1e-30))
        work[_BASE + i] = inside_offset if work[_DISTANCE + i] - dx * dx - dy * dy < h_squared else f32(0)


@inner
def _polar_codes(rings: int, sectors: int, stride: int, edges: Singles, work: Singles, codes: Codes) -> None:
    """The angle runs from a quarter turn to five quarters; `Grid.fold` wraps it."""
    turn, half_turn, step = f32(sectors), f32(sectors / 2), f32(stride)
    outermost = f32(rings)
    per_radius = f32(0) if len(edges) else outermost
    for k in range(len(edges)):  # rings of unequal width
        edge = edges[k]
        for i in range(BLOCK):
            work[_BASE + i] += step if work[_R + i] >= edge else f32(0)
    for i in range(BLOCK):
        x, r = work[_X + i], work[_R + i]
        work[_Y + i] /= x + np.copysign(r, x)  # the tangent of half the angle from the x axis
        ring = np.floor(r * per_radius)
        ring = ring if ring < outermost else outermost
        work[_BASE + i] += ring * step + (turn if np.copysign(r, x) < 0 else half_turn)
    scale = sectors / math.pi
    c0, c1, c2 = f32(_ATAN[0] * scale), f32(_ATAN[1] * scale), f32(_ATAN[2] * scale)
    c3, c4, c5 = f32(_ATAN[3] * scale), f32(_ATAN[4] * scale), f32(_ATAN[5] * scale)
    for i in range(BLOCK):
        t = work[_Y + i]
        t2 = t * t
        t4 = t2 * t2
        codes[i] = np.int32(work[_BASE + i] + t * (c0 + t2 * c1 + t4 * (c2 + t2 * c3 + t4 * (c4 + t2 * c5))))


@inner
def _square_codes(across: int, up: int, stride: int, work: Singles, codes: Codes) -> None:
    """A border of cells on every side takes the rows beyond the bins."""
    half_x, half_y, top_x, top_y, one = f32(across / 2), f32(up / 2), f32(across + 1), f32(up + 1), f32(1)
    for i in range(BLOCK):
        x = np.floor(work[_X + i] * half_x + half_x) + one
        y = np.floor(work[_Y + i] * half_y + half_y) + one
        x = f32(0) if x < 0 else top_x if x > top_x else x
        y = f32(0) if y < 0 else top_y if y > top_y else y
        codes[i] = np.int32(work[_BASE + i] + x * f32(stride) + y)


@inner
def _tally(codes: Codes, size: int, lanes: Codes) -> None:
    first, second, third, fourth = lanes[0], lanes[1], lanes[2], lanes[3]
    if size < BLOCK:
        for i in range(size):
            first[codes[i]] += 1
        return
    for i in range(BLOCK // LANES):
        first[codes[4 * i]] += 1
        second[codes[4 * i + 1]] += 1
        third[codes[4 * i + 2]] += 1
        fourth[codes[4 * i + 3]] += 1


@inner
def _tally_and_fetch(codes: Codes, lanes: Codes, columns: Singles, start: int) -> None:
    """The same, while the block at `start` arrives: with few planes, memory is half of the time."""
    first, second, third, fourth = lanes[0], lanes[1], lanes[2], lanes[3]
    address = np.intp(columns.ctypes.data) + 4 * start
    for line in range(BLOCK // 16):
        for j in range(len(columns)):
            _prefetch(address + j * columns.strides[0] + 64 * line)
        for i in range(4 * line, 4 * line + 4):
            first[codes[4 * i]] += 1
            second[codes[4 * i + 1]] += 1
            third[codes[4 * i + 2]] += 1
            fourth[codes[4 * i + 3]] += 1


@inner
def _tally_weights(codes: Codes, size: int, weights: Ints, lanes: Ints) -> None:
    """The first lane takes the weights, and the second their squares."""
    for i in range(min(size, BLOCK)):
        lanes[0, codes[i]] += weights[i]
        lanes[1, codes[i]] += weights[i] * weights[i] >> WEIGHT_BITS


@entry
def count_rows(
    columns: Singles,
    rows: tuple[int, int],
    planes: Singles,
    anchor: Singles,
    feet: Singles,
    h_squared: f32,
    layout: tuple[int, int, int, int],
    edges: Singles,
    work: Singles,
    codes: Codes,
    counts: NDArray[Any],
    weights: Ints | None,
) -> None:
    """Add a range of rows to `counts`: planes × lanes × codes, with the slice's in the upper half.

    `columns` is padded to whole blocks, and the range starts at one. `feet` is the anchor's
    projection on each plane. `layout` is (square, first bins, second bins, stride).
    """
    square, first_bins, second_bins, stride = layout
    inside_offset = f32(counts.shape[2] // 2)
    for start in range(rows[0], rows[1], BLOCK):
        _distances(columns, start, anchor, work)
        for k in range(len(planes)):
            _project(columns, start, planes[k], work)
            _slice(feet[k], h_squared, inside_offset, work)
            if square:
                _square_codes(first_bins, second_bins, stride, work, codes)
            else:
                _polar_codes(first_bins, second_bins, stride, edges, work, codes)
            if weights is not None:  # numba compiles only the branch that applies
                _tally_weights(codes, rows[1] - start, weights[start:], counts[k])
            elif k == 0 and start + BLOCK < rows[1]:
                _tally_and_fetch(codes, counts[k], columns, start + BLOCK)
            else:
                _tally(codes, rows[1] - start, counts[k])


@inner
def _list_near(foot: Singles, start: int, size: int, work: Singles, codes: Codes, near: Codes) -> int:
    """List and count the block's tiles that are near the plane. Their distances are less their reach already."""
    foot_x, foot_y, found = foot[0], foot[1], 0
    for i in range(BLOCK):
        dx, dy = work[_X + i] - foot_x, work[_Y + i] - foot_y
        codes[i] = work[_DISTANCE + i] < dx * dx + dy * dy
    for i in range(min(size, BLOCK)):
        near[np.uintp(found)] = start + i
        found += codes[i]
    return found


@inner
def _gather(tiles: Singles, near: Codes, size: int, gathered: Singles) -> None:
    """Copy the first tiles of a list into columns, while later ones arrive."""
    source, target = np.intp(tiles.ctypes.data), np.intp(gathered.ctypes.data)
    for t in range(size):
        own, ahead = (
            source + tiles.strides[0] * near[t],
            source + tiles.strides[0] * near[min(t + 8, len(near) - 1)],
        )
        for j in range(len(gathered)):
            _prefetch(ahead + 4 * TILE * j)
            _copy_line(target + gathered.strides[0] * j + 4 * TILE * t, own + 4 * TILE * j)


@entry
def count_near(
    middles: Singles,
    margins: Singles,
    tiles: Singles,
    gathered: Singles,
    planes: Singles,
    anchor: Singles,
    feet: Singles,
    h_squared: f32,
    layout: tuple[int, int, int, int],
    edges: Singles,
    work: Singles,
    codes: Codes,
    counts: Codes,
) -> None:
    """`count_rows` on those tiles whose middles lie within h, plus their margins, of each plane.

    `tiles` is tiles × p × TILE. `middles` are padded columns, and `gathered` has room for GATHERED rows.
    """
    h, room = np.sqrt(h_squared), GATHERED // TILE
    near, found = np.empty((len(planes), len(tiles) + 1), np.uint32), np.zeros(len(planes), np.intp)
    for start in range(0, len(tiles), BLOCK):
        _distances(middles, start, anchor, work)
        own = margins[start:]
        for i in range(BLOCK):
            work[_DISTANCE + i] -= (h + own[i]) * (h + own[i])
        for k in range(len(planes)):
            _project(middles, start, planes[k], work)
            found[k] += _list_near(feet[k], start, len(tiles) - start, work, codes, near[k, found[k] :])
    for k in range(len(planes)):
        for first in range(0, found[k], room):
            size = min(room, found[k] - first)
            _gather(tiles, near[k, first : found[k]], size, gathered)
            where = planes[k : k + 1], anchor, feet[k : k + 1], h_squared
            count_rows(
                gathered, (0 * size, TILE * size), *where, layout, edges, work, codes, counts[k : k + 1], None
            )
