"""What compiled kernels are made of: raw memory access and a few machine instructions.

A kernel is a function that numba compiles. Kernels take addresses, strides and offsets as data, so
one compiled kernel serves every layout.

The functions marked `@_intrinsic` can be called only from kernels, and without their first
parameter. Each returns its signature and a `build` function that emits its LLVM instructions.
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

# The files whose functions or constants are compiled into the kernels of other files. A change to
# any of them makes the cache of compiled kernels start afresh.
_SHARED = tuple(
    str(Path(__file__).parents[1] / name)
    for name in (
        "catalog/chunks.py",
        "engine/native.py",
        "engine/frozen/decoding.py",
        "engine/operators/keys.py",
        "engine/storage/kernels.py",
    )
)

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Mark a function to be compiled at its first call, or loaded from the cache on disk."""
    return cast(F, compile_cached(function, _SHARED))


def inlined(function: F) -> F:
    """Mark a helper to be pasted into each kernel that calls it, where constants specialise it."""
    return cast(F, numba.njit(inline="always", error_model="numpy")(function))


def entry_point(compiled: Any, arguments: int) -> int:
    """Compile a kernel now, and give the address by which `call_at` calls it.

    The kernel must return nothing, and `arguments` is the count of integers that it takes.
    """
    signature = types.void(*[types.int64] * arguments)
    compiled.compile(signature.args)
    return int(types.CompileResultWAP(compiled.get_compile_result(signature)).address)


def _intrinsic(definition: Callable[..., Any]) -> Any:
    """Define an intrinsic that sees the values of its constant arguments."""
    return numba_intrinsic(prefer_literal=True)(definition)


def _pointer(builder: Any, address: Any, pointee: Any) -> Any:
    """Emit the conversion of an integer address into a pointer to the type `pointee`."""
    return builder.inttoptr(address, pointee.as_pointer())


@_intrinsic
def load(typing: Any, address: Any, width: Any) -> Any:
    """The signed integer of `width` bytes at an address. `width` must be a constant."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        value = builder.load(
            _pointer(builder, args[0], ir.IntType(8 * width.literal_value)), align=1
        )
        return builder.sext(value, ir.IntType(64))

    return types.int64(types.int64, width), build


@_intrinsic
def store(typing: Any, address: Any, value: Any, width: Any) -> Any:
    """Write the low `width` bytes of an integer to an address. `width` must be a constant."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        kind = ir.IntType(8 * width.literal_value)
        builder.store(builder.trunc(args[1], kind), _pointer(builder, args[0], kind), align=1)

    return types.void(types.int64, types.int64, width), build


@_intrinsic
def copy(typing: Any, target: Any, source: Any, length: Any) -> Any:
    """Copy `length` bytes from address `source` to `target`. A constant length is fastest."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        to, origin = (_pointer(builder, address, ir.IntType(8)) for address in args[:2])
        cgutils.raw_memcpy(builder, to, origin, args[2], 1)

    return types.void(types.int64, types.int64, types.int64), build


@_intrinsic
def prefetch(typing: Any, address: Any) -> Any:
    """Start to load the cache line at an address, without waiting for it. Any address is safe."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        pointer, word = _pointer(builder, args[0], ir.IntType(8)), ir.IntType(32)
        shape = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        for_reading, into_all_levels, as_data = word(0), word(3), word(1)
        builder.call(function, [pointer, for_reading, into_all_levels, as_data])

    return types.void(types.int64), build


@_intrinsic
def stream_line(typing: Any, target: Any, source: Any) -> Any:
    """Copy 64 bytes to `target`, the start of a cache line, with stores that bypass the caches.

    Call `store_fence` after the last such copy.
    """

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        line = ir.VectorType(ir.IntType(64), 8)
        value = builder.load(_pointer(builder, args[1], line), align=1)
        store = builder.store(value, _pointer(builder, args[0], line), align=64)
        store.set_metadata("nontemporal", builder.module.add_metadata([ir.IntType(32)(1)]))

    return types.void(types.int64, types.int64), build


@_intrinsic
def store_fence(typing: Any) -> Any:
    """Wait until all earlier stores, non-temporal ones too, can be seen by other threads."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.fence("seq_cst")

    return types.void(), build


@_intrinsic
def match_lanes(typing: Any, address: Any, width: Any, low: Any, span: Any) -> Any:
    """Test the LANES values of `width` bytes from an address on, with SIMD instructions.

    Bit n of the result is set if `low <= value <= low + span` holds for value n. `width` must be a
    constant. LLVM lowers the vector type to whatever instructions the host has.
    """

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element = ir.IntType(8 * width.literal_value)
        vector = ir.VectorType(element, LANES)

        def splat(value: Any) -> Any:
            """A vector with the value in every lane."""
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
    """The number of the lowest bit that is set, from 0; or 64 if none is."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.cttz(args[0], ir.Constant(ir.IntType(1), 0))

    return types.int64(types.int64), build


@_intrinsic
def add_checked(typing: Any, left: Any, right: Any) -> Any:
    """The sum of two 64-bit integers, wrapped around, and whether it overflowed."""

    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        pair = builder.sadd_with_overflow(*args)
        parts = [builder.extract_value(pair, index) for index in (0, 1)]
        return context.make_tuple(builder, signature.return_type, parts)

    return types.Tuple((types.int64, types.boolean))(types.int64, types.int64), build


@_intrinsic
def call_at(typing: Any, address: Any, arguments: Any) -> Any:
    """Call the kernel whose `entry_point` is `address`, with a tuple of integer arguments."""
    integers = types.UniTuple(types.int64, len(arguments))

    def build(context: Any, builder: Any, signature: Any, args: Any) -> None:
        shape = ir.FunctionType(ir.VoidType(), [ir.IntType(64)] * len(integers))
        builder.call(_pointer(builder, args[0], shape), cgutils.unpack_tuple(builder, args[1]))

    return types.void(types.int64, integers), build


def address_of(array: Array) -> int:
    """The address of an array's first element. It holds only while the array is alive."""
    return int(array.__array_interface__["data"][0])
