"""A numba kernel that does what a `RowRule` and `normalised` do to streamed rows, while they are in the cache.

NumPy visits the rows a dozen times for it, which would be most of the cost of a pass.
"""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from numpy import uintp
from numpy.typing import NDArray

from .._jit import entry, inner
from .._types import Floats, Ints, Mask, Singles
from .kernel import BLOCK

_PIECE_CELLS = 100_000


def piece_rows(p: int) -> int:
    """The most rows that are packed at once. An odd number of blocks keeps the columns apart in the cache."""
    return (_PIECE_CELLS // p // BLOCK | 1) * BLOCK


@partial(inner, fastmath=False)  # it must see NaN
def _list_moves(
    squares: Floats, wanted: Mask, size: int, holes: NDArray[uintp], spares: NDArray[uintp]
) -> tuple[int, int]:
    """The number of usable rows, and of the moves that fill the holes among the first so many from the others.

    That moves far fewer rows than closing the holes up would.
    """
    usable, kept, moves, spare = np.empty(BLOCK, np.uint8), 0, 0, 0
    for i in range(size):
        usable[i] = wanted[i] & (squares[i] <= 1)
    for i in range(size):
        kept += usable[i]
    for i in range(kept):
        holes[uintp(moves)] = i
        moves += not usable[i]
    for i in range(size - kept):
        spares[uintp(spare)] = kept + i
        spare += usable[uintp(kept + i)]
    return kept, moves


@cache
def row_packer(p: int, row_step: int, column_step: int) -> Callable[..., int]:
    """The kernel for cells that lie so far apart. LLVM vectorises it only if it knows these numbers."""
    pitch = piece_rows(p)

    def pack_rows(
        cells: NDArray[Any], terms: Floats, wanted: Mask, packed: Singles, origins: Ints | None
    ) -> int:
        """Write the wanted rows that are finite and in the ball to p flat columns, in any order, and count them.

        A column's `terms` are (shift, to_ball, factor, offset). With d = value − shift, a row is in the ball if
        Σ (d · to_ball)² ≤ 1, and is packed as d · factor − offset. `origins` takes each packed row's position.
        """
        squares, holes, spares = np.empty(BLOCK), np.empty(BLOCK + 1, uintp), np.empty(BLOCK + 1, uintp)
        count = 0
        for start in range(0, len(wanted), BLOCK):
            size, source, target = min(BLOCK, len(wanted) - start), cells[start * row_step :], packed[count:]
            for i in range(size):
                square = 0.0
                for j in range(p):
                    shifted = source[i * row_step + j * column_step] - terms[4 * j]
                    scaled = shifted * terms[4 * j + 1]
                    square += scaled * scaled  # NaN for a gap, even with no ball
                    target[j * pitch + i] = shifted * terms[4 * j + 2] - terms[4 * j + 3]
                squares[i] = square
            kept, moves = _list_moves(squares, wanted[start:], size, holes, spares)
            for i in range(moves):
                hole, spare = holes[i], spares[i]
                for j in range(p):
                    target[uintp(j * pitch) + hole] = target[uintp(j * pitch) + spare]
            if origins is not None:
                for i in range(kept):
                    origins[count + i] = start + i
                for i in range(moves):
                    origins[count + np.intp(holes[i])] = start + np.intp(spares[i])
            count += kept
        return count

    # Numba names its cache files and symbols after the function.
    pack_rows.__qualname__ = f"pack_rows_{p}_{row_step}_{column_step}"
    return entry(pack_rows, fastmath={"contract"})
