"""32 numbers that kernels treat as one: `a + b`, `a < b` or `where(mask, a, b)` work on every lane at once.

LLVM lowers these vectors to the widest instructions that the processor has. Each function's Python body says what
it means, and is its test oracle; the decorator names its type and its machine code.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils

from hfs_opt.heuristics.lanes.numba_type import (
    FLOATS,
    I32,
    INTS,
    LANES,
    Call,
    LanesType,
    common,
    compiled_as,
    operands,
    vector,
)

Lanes = Any
Table = Any
"""A NumPy array whose rows kernels load into lanes, or look entries up in."""
_TABLE = types.Array(types.int32, 2, "C")
_REGISTER_ROWS = 5


def _extreme(symbol: str) -> Callable[[Call], Any]:
    def emit(call: Call) -> Any:
        kind, left, right = operands(call)
        return call.builder.select(call.compare(symbol, kind, left, right), left, right)

    return emit


@compiled_as(common, _extreme("<"))
def lower(a: Lanes, b: Lanes) -> Lanes:
    return np.minimum(a, b)


@compiled_as(common, _extreme(">"))
def higher(a: Lanes, b: Lanes) -> Lanes:
    return np.maximum(a, b)


def _spread_type(scalar: Any) -> LanesType:
    return FLOATS if isinstance(scalar, types.Float) else INTS


@compiled_as(_spread_type, lambda call: call.lanes(0, _spread_type(call.kinds[0])))
def spread(scalar: float) -> Lanes:
    return np.full(LANES, scalar, np.float32 if isinstance(scalar, float) else np.int32)


@compiled_as(lambda _: FLOATS, lambda call: call.builder.sitofp(call.values[0], vector(types.float32)))
def to_floats(ints: Lanes) -> Lanes:
    return ints.astype(np.float32)


def _where_type(_: Any, chosen: Any, otherwise: Any) -> Any:
    return common(chosen, otherwise) or _spread_type(chosen)


def _emit_where(call: Call) -> Any:
    kind = _where_type(*call.kinds)
    return call.builder.select(call.values[0], call.lanes(1, kind), call.lanes(2, kind))


@compiled_as(_where_type, _emit_where)
def where(mask: Lanes, chosen: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(mask, chosen, otherwise)


def _emit_any(call: Call) -> Any:
    bits = call.builder.bitcast(call.values[0], ir.IntType(LANES))
    return call.builder.icmp_unsigned("!=", bits, bits.type(0))


@compiled_as(lambda _: types.boolean, _emit_any)
def any_lane(mask: Lanes) -> bool:
    return bool(mask.any())


@compiled_as(lambda lanes: lanes.element, lambda call: call.builder.extract_element(call.values[0], I32(0)))
def first_lane(lanes: Lanes) -> float:
    return float(lanes[0])


def _emit_least_lane(call: Call) -> Any:
    builder, values = call.builder, call.values[0]
    least = call.intrinsic(f"llvm.vector.reduce.fmin.v{LANES}f32", values.type.element, values, fastmath=("nnan",))
    bits = builder.bitcast(builder.fcmp_ordered("==", values, call.splat(least)), ir.IntType(LANES))
    return builder.zext(builder.cttz(bits, ir.IntType(1)(0)), ir.IntType(64))


@compiled_as(lambda _: types.int64, _emit_least_lane)
def least_lane(floats: Lanes) -> int:
    """Of equals, the first. No lane may be NaN."""
    return int(floats.argmin())


def _row_address(call: Call) -> Any:
    table = call.context.make_array(call.kinds[0])(call.context, call.builder, call.values[0])
    rows = call.builder.bitcast(table.data, vector(call.kinds[0].dtype).as_pointer())
    return call.builder.gep(rows, [call.values[1]], source_etype=vector(call.kinds[0].dtype))


def _emit_load(call: Call) -> Any:
    return call.builder.load(_row_address(call), align=4, typ=vector(call.kinds[0].dtype))


@compiled_as(lambda table, _: LanesType(table.dtype), _emit_load)
def load(table: Table, row: int) -> Lanes:
    """A row of a table that `lane_table` made."""
    return table[row].copy()


def _emit_store(call: Call) -> Any:
    call.builder.store(call.lanes(2, LanesType(call.kinds[0].dtype)), _row_address(call), align=4)
    return call.context.get_dummy_value()


@compiled_as(lambda *_: types.none, _emit_store)
def store(table: Table, row: int, value: Lanes) -> None:
    table[row] = value


def aligned_zeros(rows: int, columns: int, dtype: Any) -> Any:
    """A table that starts on a cache line, so that no vector straddles two. A few spare bytes follow it."""
    size = rows * columns * np.dtype(dtype).itemsize
    memory = np.zeros(size + 128, np.uint8)
    skip = -memory.ctypes.data % 64
    return memory[skip : skip + size].view(dtype).reshape(rows, columns)


def lane_table(rows: int, dtype: Any = np.int32) -> Any:
    return aligned_zeros(rows, LANES, dtype)


def _emit_registers(call: Call) -> Any:
    table = call.context.make_array(_TABLE)(call.context, call.builder)
    memory = cgutils.alloca_once(call.builder, ir.ArrayType(vector(types.int32), _REGISTER_ROWS))
    table.data = call.builder.bitcast(memory, table.data.type)
    return table._getvalue()


@compiled_as(lambda: _TABLE, _emit_registers)
def register_table() -> Any:
    """A small table for `load` and `store` alone. It stays in registers if its row numbers are constants."""
    return lane_table(_REGISTER_ROWS)
