"""Reads a different entry of a table in each lane. This is where a vector decoder spends most of its time."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from hfs_opt.heuristics.lanes.arithmetic import Lanes, aligned_zeros
from hfs_opt.heuristics.lanes.numba_type import I16, I32, INTS, LANES, Call, LanesType, compiled_as, vector

_BLOCK = 64
_HALF = ir.VectorType(I32, LANES // 2)
# Beyond this width, reading memory lane by lane beats shuffling the whole row.
_WIDEST_SHUFFLED_ROW = 768


class _LaneAddresses(ir.Instruction):  # type: ignore[misc]
    """getelementptr with a vector of indices, which llvmlite's builder does not offer."""

    def __init__(self, block: Any, element: Any, base: Any, indices: Any) -> None:
        super().__init__(block, ir.VectorType(base.type, LANES), "getelementptr", [base, indices])
        self._element = element

    def descr(self, text: list[str]) -> None:
        base, indices = (f"{value.type} {value.get_reference()}" for value in self.operands)
        text.append(f"getelementptr {self._element}, {base}, {indices}\n")


def _gather_words(call: Call, stride: Any) -> Any:
    """32 bits from each lane's column."""
    row = call.builder.bitcast(call.row()[0], I32.as_pointer())
    addresses = _LaneAddresses(call.builder.block, stride, row, call.values[2])
    call.builder._insert(addresses)
    every, words = vector(types.boolean)([1] * LANES), vector(types.int32)
    return call.intrinsic(f"llvm.masked.gather.v{LANES}i32.v{LANES}p0", words, addresses, I32(2), every, words(None))


def _emit_gather(call: Call) -> Any:
    return call.builder.bitcast(_gather_words(call, I32), vector(call.kinds[0].dtype))


@compiled_as(lambda table, *_: LanesType(table.dtype), _emit_gather)
def gather(table: Any, row: int, columns: Lanes) -> Lanes:
    """Each lane's entry in a row of 32-bit numbers."""
    return table[row][columns]


def _interleave(builder: Any, words: Any) -> Any:
    """The lanes as 16-bit numbers, the two halves by turns. Unlike a plain narrowing, this needs no shuffle."""
    low, high = (
        builder.shuffle_vector(words, words, _HALF(list(range(at, at + _HALF.count)))) for at in (0, _HALF.count)
    )
    return builder.bitcast(builder.or_(low, builder.shl(high, _HALF(16))), vector(types.uint16))


def _separate(builder: Any, shorts: Any) -> Any:
    pairs = builder.bitcast(shorts, _HALF)
    low, high = builder.and_(pairs, _HALF(0xFFFF)), builder.lshr(pairs, _HALF(16))
    return builder.shuffle_vector(low, high, vector(types.int32)(list(range(LANES))))


def _shuffle_row(call: Call) -> Any:
    """Picks from 64 entries at a time inside the registers, which is several times as fast as a gather."""
    builder, shorts = call.builder, vector(types.uint16)
    (row, width), columns = call.row(), _interleave(builder, call.values[2])

    def pick(offset: Any) -> Any:
        halves = (builder.gep(row, [builder.add(offset, offset.type(half))]) for half in (0, LANES))
        low, high = (builder.load(builder.bitcast(half, shorts.as_pointer()), align=2, typ=shorts) for half in halves)
        return call.intrinsic("llvm.x86.avx512.vpermi2var.hi.512", shorts, low, columns, high)

    found, block = cgutils.alloca_once_value(builder, pick(width.type(0))), width.type(_BLOCK)
    with cgutils.for_range_slice(builder, block, width, block) as (offset, _):
        reaches = builder.icmp_unsigned(">=", columns, call.splat(builder.trunc(offset, I16)))
        builder.store(builder.select(reaches, pick(offset), builder.load(found)), found)
    return _separate(builder, builder.load(found))


def _emit_lookup(call: Call) -> Any:
    builder = call.builder

    def gathered() -> Any:
        return builder.and_(_gather_words(call, I16), call.splat(I32(0xFFFF)))

    if "+avx512bw" not in call.context.codegen().magic_tuple()[2]:
        return gathered()
    width, found = call.row()[1], cgutils.alloca_once(builder, vector(types.int32))
    is_narrow = builder.icmp_signed("<=", width, width.type(_WIDEST_SHUFFLED_ROW))
    with builder.if_else(is_narrow, likely=True) as (narrow, wide):
        with narrow:
            builder.store(_shuffle_row(call), found)
        with wide:
            builder.store(gathered(), found)
    return builder.load(found)


@compiled_as(lambda *_: INTS, _emit_lookup)
def lookup(table: Any, row: int, columns: Lanes) -> Lanes:
    """Each lane's entry in a row of a table that `lookup_table` made."""
    return table[row][columns].astype(np.int32)


def lookup_table(values: Any) -> Any:
    """A copy of a matrix of numbers below 2**16, padded for `lookup`."""
    rows, columns = values.shape
    table = aligned_zeros(rows, -(-columns // _BLOCK) * _BLOCK, np.uint16)
    table[:, :columns] = values
    return table
