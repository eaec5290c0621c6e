"""The two innermost steps of a tree query, on sixteen numbers at a time.

LLVM does not vectorise loops this short well by itself: written in Python, they take ten times as long.
Arrays are passed as addresses of C-ordered float32.
"""

import importlib
from collections.abc import Callable
from typing import Any, cast

import numba
from numba.extending import intrinsic

LANES = 16


class _Lanes:
    """Writes vector instructions."""

    def __init__(self, builder: Any) -> None:
        self.builder, self.ir = (
            builder,
            importlib.import_module("llvmlite.ir"),
        )  # numba's own, with no annotations
        self.type = self.ir.VectorType(self.ir.FloatType(), LANES)
        self.zero = self.ir.Constant(self.type, None)

    def loop(self, count: Any) -> Any:
        return importlib.import_module("numba.core.cgutils").for_range(self.builder, count)

    def variable(self) -> Any:
        slot = importlib.import_module("numba.core.cgutils").alloca_once(self.builder, self.type)
        self.builder.store(self.zero, slot)
        return slot

    def at(self, address: Any, position: Any, kind: Any = None) -> Any:
        start = self.builder.inttoptr(address, (kind or self.type).as_pointer())
        return self.builder.gep(start, [address.type(position) if isinstance(position, int) else position])

    def load(self, address: Any, position: Any) -> Any:
        return self.builder.load(self.at(address, position), align=4)

    def repeat(self, address: Any, position: Any) -> Any:
        number, whole = (
            self.builder.load(self.at(address, position, self.ir.FloatType())),
            self.ir.IntType(32),
        )
        first = self.builder.insert_element(self.zero, number, whole(0))
        return self.builder.shuffle_vector(
            first, first, self.ir.Constant(self.ir.VectorType(whole, LANES), None)
        )

    def add_square(self, slot: Any, vector: Any) -> None:
        square = self.builder.fmul(vector, vector, flags=["contract"])
        self.builder.store(self.builder.fadd(self.builder.load(slot), square, flags=["contract"]), slot)

    def bits(self, flags: Any) -> Any:
        return self.builder.bitcast(flags, self.ir.IntType(LANES))

    def larger(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.fcmp_ordered(">", a, b), a, b)


def _emit_near(_typing: object, boxes: object, centre: object, p: object, reach: object) -> tuple[Any, Any]:
    """A bit for each of the boxes, p × (low, high) × lanes, that is within the squared distance at `reach`."""

    def generate(_context: object, builder: Any, _signature: object, arguments: Any) -> Any:
        (boxes, centre, p, reach), lanes = arguments, _Lanes(builder)
        gaps = lanes.variable()
        with lanes.loop(p) as column:
            origin, low = lanes.repeat(centre, column.index), builder.add(column.index, column.index)
            below = builder.fsub(lanes.load(boxes, low), origin)
            above = builder.fsub(origin, lanes.load(boxes, builder.add(low, p.type(1))))
            lanes.add_square(gaps, lanes.larger(lanes.larger(below, above), lanes.zero))
        near = builder.fcmp_ordered("<=", builder.load(gaps), lanes.repeat(reach, 0))
        return builder.zext(lanes.bits(near), p.type)

    return numba.types.intp(*[numba.types.intp] * 4), generate


def ball_adder(balls: int) -> Callable[[int, int, int, int, int], None]:
    """`add(rows, centre, p, squares, sums)` adds the weights of rows, (p + 1) × lanes with the weights last,
    to the sums, balls × lanes, of those balls whose squared radius they are within.
    """

    def emit(
        _typing: object, rows: object, centre: object, p: object, squares: object, sums: object
    ) -> tuple[Any, Any]:
        def generate(_context: object, builder: Any, _signature: object, arguments: Any) -> None:
            (rows, centre, p, squares, sums), lanes = arguments, _Lanes(builder)
            slot = lanes.variable()
            with lanes.loop(p) as column:
                lanes.add_square(
                    slot, builder.fsub(lanes.load(rows, column.index), lanes.repeat(centre, column.index))
                )
            distances = builder.load(slot)
            # Most vectors of a leaf have no row even in the last and largest ball.
            any_inside = lanes.bits(builder.fcmp_ordered("<", distances, lanes.repeat(squares, balls - 1)))
            with builder.if_then(builder.icmp_unsigned("!=", any_inside, any_inside.type(0))):
                weights = lanes.load(rows, p)
                for k in range(balls):
                    inside = builder.fcmp_ordered("<", distances, lanes.repeat(squares, k))
                    total = builder.fadd(lanes.load(sums, k), builder.select(inside, weights, lanes.zero))
                    builder.store(total, lanes.at(sums, k), align=4)

        return numba.types.void(*[numba.types.intp] * 5), generate

    return cast(Callable[[int, int, int, int, int], None], intrinsic(emit))


boxes_near = cast(Callable[[int, int, int, int], int], intrinsic(_emit_near))
