"""Vectors of 16 numbers for kernels, which LLVM fits to whatever vector units the processor has.

By itself, numba only vectorises simple loops. Its cache misses a change to this file, so touch those that use it too.
`load` and `store` check nothing, and take the position of the first number in a contiguous array of doubles.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir  # type: ignore[import-untyped]
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

WIDTH = 16
# A tag takes these last bits of a number, which keeps the precision of a single.
TAG = 2**29 - 1
_FUSED = ("contract",)
_NUMBERS, _BITS = ir.VectorType(ir.DoubleType(), WIDTH), ir.VectorType(ir.IntType(64), WIDTH)


class _Lanes(types.Type):
    pass


_LANES = _Lanes("Lanes")
register_model(_Lanes)(lambda manager, own: models.PrimitiveModel(manager, own, _NUMBERS))  # type: ignore[no-untyped-call]


def _operation(result: Any, emit: Callable[..., Any]) -> Any:
    def typed(_: Any, *given: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
            own = cgutils.unpack_tuple(builder, values[0])  # type: ignore[no-untyped-call]
            return emit(
                builder, *(_lowered(context, builder, *each) for each in zip(given, own, strict=True))
            )

        return result(types.StarArgTuple.from_types(given)), generate  # type: ignore[no-untyped-call]

    return intrinsic(typed)


def _lowered(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    """An array stands for its address, and a float for itself in every lane."""
    if isinstance(kind, types.Array):
        return context.make_array(kind)(context, builder, value).data
    return _in_all(builder, value) if isinstance(kind, types.Float) else value


def _in_all(builder: Any, value: Any) -> Any:
    empty = ir.VectorType(value.type, WIDTH)(ir.Undefined)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _address(builder: Any, array: Any, start: Any) -> Any:
    return builder.bitcast(builder.gep(array, [start]), _NUMBERS.as_pointer())


def _store(builder: Any, array: Any, start: Any, lanes: Any) -> Any:
    builder.store(lanes, _address(builder, array, start), align=8)
    return lanes


def _any_below(builder: Any, first: Any, second: Any) -> Any:
    mask = builder.bitcast(builder.fcmp_ordered("<", first, second), ir.IntType(WIDTH))
    return builder.icmp_unsigned("!=", mask, mask.type(0))


def _tagged(builder: Any, lanes: Any, tag: Any) -> Any:
    kept = builder.and_(builder.bitcast(lanes, _BITS), _BITS([~TAG] * WIDTH))
    return builder.bitcast(builder.or_(kept, _in_all(builder, tag)), _NUMBERS)


def _plus_product(builder: Any, total: Any, first: Any, second: Any) -> Any:
    return builder.fadd(total, builder.fmul(first, second, flags=_FUSED), flags=_FUSED)


def _plus_square(builder: Any, total: Any, first: Any, second: Any) -> Any:
    gap = builder.fsub(first, second)
    return _plus_product(builder, total, gap, gap)


def _if_below(builder: Any, first: Any, second: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", first, second), then, otherwise)


load = _operation(_LANES, lambda builder, *at: builder.load(_address(builder, *at), align=8))
store = _operation(_LANES, _store)
filled = _operation(_LANES, lambda _, lanes: lanes)
plus_product = _operation(_LANES, _plus_product)
plus_square = _operation(_LANES, _plus_square)
if_below = _operation(_LANES, _if_below)
least = _operation(_LANES, lambda builder, a, b: _if_below(builder, a, b, a, b))
most = _operation(_LANES, lambda builder, a, b: _if_below(builder, b, a, a, b))
any_below = _operation(types.boolean, _any_below)
tagged = _operation(_LANES, _tagged)
