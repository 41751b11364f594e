"""What compiled kernels are made of: raw memory access and a few machine instructions.

Kernels take addresses, strides and offsets as data, so one compiled kernel serves every layout.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic as numba_intrinsic
from numpy.typing import NDArray

from hyrise_advisor.jit import compile_cached

Array = NDArray[Any]
Ints = NDArray[np.int64]
Flags = NDArray[np.bool_]

LANES = 64  # values that `match_lanes` tests at once

# The files whose functions are compiled into the kernels of other files.
_SHARED = tuple(
    str(Path(__file__).parent / name)
    for name in ("native.py", "operators/keys.py", "storage/kernels.py")
)

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    return cast(F, compile_cached(function, _SHARED))


def inlined(function: F) -> F:
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def _intrinsic(definition: Callable[..., Any]) -> Any:
    return numba_intrinsic(prefer_literal=True)(definition)


def _pointer(builder: Any, address: Any, pointee: Any) -> Any:
    return builder.inttoptr(address, pointee.as_pointer())


@_intrinsic
def load(typing: Any, address: Any, width: Any) -> Any:
    """The signed integer of `width` bytes at an address. `width` is a literal."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(
            _pointer(builder, args[0], ir.IntType(8 * width.literal_value)), align=1
        )
        return builder.sext(value, ir.IntType(64))

    return types.int64(types.int64, width), build


@_intrinsic
def store(typing: Any, address: Any, value: Any, width: Any) -> Any:
    """The low `width` bytes of an integer. `width` is a literal."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        kind = ir.IntType(8 * width.literal_value)
        builder.store(builder.trunc(args[1], kind), _pointer(builder, args[0], kind), align=1)

    return types.void(types.int64, types.int64, width), build


@_intrinsic
def copy(typing: Any, target: Any, source: Any, length: Any) -> Any:
    """A literal length compiles to plain moves."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        to, origin = (_pointer(builder, address, ir.IntType(8)) for address in args[:2])
        cgutils.raw_memcpy(builder, to, origin, args[2], 1)

    return types.void(types.int64, types.int64, types.int64), build


@_intrinsic
def prefetch(typing: Any, address: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer, word = _pointer(builder, args[0], ir.IntType(8)), ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        for_reading, into_all_levels, as_data = word(0), word(3), word(1)
        builder.call(function, [pointer, for_reading, into_all_levels, as_data])

    return types.void(types.int64), build


@_intrinsic
def stream_line(typing: Any, target: Any, source: Any) -> Any:
    """Copy 64 bytes to an aligned address with non-temporal stores."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        line = ir.VectorType(ir.IntType(64), 8)
        value = builder.load(_pointer(builder, args[1], line), align=1)
        store = builder.store(value, _pointer(builder, args[0], line), align=64)
        store.set_metadata("nontemporal", builder.module.add_metadata([ir.IntType(32)(1)]))

    return types.void(types.int64, types.int64), build


@_intrinsic
def store_fence(typing: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.fence("seq_cst")

    return types.void(), build


@_intrinsic
def match_lanes(typing: Any, address: Any, width: Any, low: Any, span: Any) -> Any:
    """A bit for each of LANES neighbouring values: whether `low <= value <= low + span`.

    LLVM lowers the vector type to whatever SIMD instructions the host has.
    """

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element = ir.IntType(8 * width.literal_value)
        vector = ir.VectorType(element, LANES)

        def splat(value: Any) -> Any:
            zero = ir.Constant(ir.IntType(32), 0)
            first = builder.insert_element(
                vector(ir.Undefined), builder.trunc(value, element), zero
            )
            return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

        values = builder.load(_pointer(builder, args[0], vector), align=1)
        inside = builder.icmp_unsigned("<=", builder.sub(values, splat(args[2])), splat(args[3]))
        return builder.bitcast(inside, ir.IntType(LANES))

    return types.int64(types.int64, width, types.int64, types.int64), build


@_intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.int64), build


@_intrinsic
def add_checked(typing: Any, left: Any, right: Any) -> Any:
    """The wrapped sum, and whether it overflowed."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pair = builder.sadd_with_overflow(*args)
        parts = [builder.extract_value(pair, index) for index in (0, 1)]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.Tuple((types.int64, types.boolean))(types.int64, types.int64), build


def address_of(array: Array) -> int:
    return int(array.__array_interface__["data"][0])
