"""32 numbers that kernels treat as one: `a + b`, `a < b` or `where(mask, a, b)` work on every lane at once.

LLVM lowers these vectors to the widest instructions that the processor has. Each function's Python body says what
it means, and is its test oracle; the `_emit` function before it is the machine code.
"""

import operator
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin, models, register_model

LANES = 32
LOOKUP_BLOCK = 64
"""The rows of a `lookup` table are padded to a multiple of this."""
# Beyond this width, reading memory lane by lane beats shuffling the whole row.
_WIDEST_SHUFFLED_ROW = 768

Lanes = Any
Function = TypeVar("Function", bound=Callable[..., Any])

_I16, _I32 = ir.IntType(16), ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any) -> None:
        self.element = element
        super().__init__(f"Lanes({element})")


_INTS, _FLOATS, _MASKS = _LanesType(types.int32), _LanesType(types.float32), _LanesType(types.boolean)
_MACHINE_TYPES = {types.int32: _I32, types.uint16: _I16, types.float32: ir.FloatType(), types.boolean: ir.IntType(1)}


def _vector(element: Any) -> Any:
    return ir.VectorType(_MACHINE_TYPES[element], LANES)


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _LanesType) -> None:
        super().__init__(manager, kind, _vector(kind.element))


class _Call:
    """A call that is being compiled."""

    def __init__(self, context: Any, builder: Any, signature: Any, values: Any) -> None:
        self.context, self.builder, self.kinds, self.values = context, builder, signature.args, values

    def lanes(self, at: int, kind: _LanesType) -> Any:
        """An argument as lanes; a scalar is copied into each."""
        if isinstance(self.kinds[at], _LanesType):
            return self.values[at]
        return self.splat(self.context.cast(self.builder, self.values[at], self.kinds[at], kind.element))

    def splat(self, scalar: Any) -> Any:
        first = self.builder.insert_element(ir.VectorType(scalar.type, LANES)(None), scalar, _I32(0))
        return self.builder.shuffle_vector(first, first, _vector(types.int32)(None))

    def row(self) -> tuple[Any, Any]:
        """The address and the width of row `values[1]` in the C-ordered table `values[0]`."""
        table = self.context.make_array(self.kinds[0])(self.context, self.builder, self.values[0])
        row = self.context.cast(self.builder, self.values[1], self.kinds[1], types.intp)
        width = self.builder.extract_value(table.shape, 1)
        return self.builder.gep(table.data, [self.builder.mul(row, width)]), width

    def compare(self, symbol: str, kind: _LanesType, left: Any, right: Any) -> Any:
        return (self.builder.fcmp_ordered if kind == _FLOATS else self.builder.icmp_signed)(symbol, left, right)

    def intrinsic(self, name: str, result: Any, *arguments: Any) -> Any:
        signature = ir.FunctionType(result, [argument.type for argument in arguments])
        return self.builder.call(cgutils.get_or_insert_function(self.builder.module, signature, name), arguments)


def _compiled_as(result: Callable[..., Any], emit: Callable[[_Call], Any]) -> Callable[[Function], Function]:
    """Teaches Numba a function: `result` maps argument types to its type, or to None if the call is not ours."""

    def register(function: Function) -> Function:
        class Template(AbstractTemplate):  # type: ignore[misc]
            key = staticmethod(function)

            def generic(self, kinds: Any, _: Any) -> Any:
                kind = result(*kinds)
                return None if kind is None else kind(*kinds)

        infer_global(function, types.Function(Template))
        is_operator = function.__module__ == "_operator"
        pairs = [(_LanesType, _LanesType), (_LanesType, types.Number), (types.Number, _LanesType)]
        for pattern in pairs if is_operator else [(types.VarArg(types.Any),)]:
            lower_builtin(function, *pattern)(lambda *call: emit(_Call(*call)))
        return function

    return register


def _common(*kinds: Any) -> Any:
    """The one type of lanes among the arguments."""
    found = {kind for kind in kinds if isinstance(kind, _LanesType)}
    return found.pop() if len(found) == 1 else None


def _operands(call: _Call) -> tuple[_LanesType, Any, Any]:
    kind = _common(*call.kinds)
    return kind, call.lanes(0, kind), call.lanes(1, kind)


def _arithmetic(for_ints: str, for_floats: str) -> Callable[[_Call], Any]:
    def emit(call: _Call) -> Any:
        kind, left, right = _operands(call)
        return getattr(call.builder, for_floats if kind == _FLOATS else for_ints)(left, right)

    return emit


def _comparison(symbol: str) -> Callable[[_Call], Any]:
    return lambda call: call.compare(symbol, *_operands(call))


def _extreme(symbol: str) -> Callable[[_Call], Any]:
    def emit(call: _Call) -> Any:
        kind, left, right = _operands(call)
        return call.builder.select(call.compare(symbol, kind, left, right), left, right)

    return emit


for _function, _for_ints, _for_floats in (
    (operator.add, "add", "fadd"),
    (operator.sub, "sub", "fsub"),
    (operator.mul, "mul", "fmul"),
    (operator.truediv, "", "fdiv"),
    (operator.and_, "and_", ""),
    (operator.or_, "or_", ""),
    (operator.lshift, "shl", ""),
    (operator.rshift, "ashr", ""),
):
    _compiled_as(_common, _arithmetic(_for_ints, _for_floats))(_function)
for _function, _symbol in ((operator.lt, "<"), (operator.gt, ">"), (operator.eq, "==")):
    _compiled_as(lambda *kinds: _common(*kinds) and _MASKS, _comparison(_symbol))(_function)


@_compiled_as(_common, _extreme("<"))
def lower(a: Lanes, b: Lanes) -> Lanes:
    return np.minimum(a, b)


@_compiled_as(_common, _extreme(">"))
def higher(a: Lanes, b: Lanes) -> Lanes:
    return np.maximum(a, b)


def _spread_type(scalar: Any) -> _LanesType:
    return _FLOATS if isinstance(scalar, types.Float) else _INTS


@_compiled_as(_spread_type, lambda call: call.lanes(0, _spread_type(call.kinds[0])))
def spread(scalar: float) -> Lanes:
    return np.full(LANES, scalar, np.float32 if isinstance(scalar, float) else np.int32)


@_compiled_as(lambda _: _FLOATS, lambda call: call.builder.sitofp(call.values[0], _vector(types.float32)))
def to_floats(ints: Lanes) -> Lanes:
    return ints.astype(np.float32)


def _where_type(_: Any, chosen: Any, otherwise: Any) -> Any:
    return _common(chosen, otherwise) or _spread_type(chosen)


def _emit_where(call: _Call) -> Any:
    kind = _where_type(*call.kinds)
    return call.builder.select(call.values[0], call.lanes(1, kind), call.lanes(2, kind))


@_compiled_as(_where_type, _emit_where)
def where(mask: Lanes, chosen: Lanes, otherwise: Lanes) -> Lanes:
    return np.where(mask, chosen, otherwise)


def _emit_any(call: _Call) -> Any:
    bits = call.builder.bitcast(call.values[0], ir.IntType(LANES))
    return call.builder.icmp_unsigned("!=", bits, bits.type(0))


@_compiled_as(lambda _: types.boolean, _emit_any)
def any_lane(mask: Lanes) -> bool:
    return bool(mask.any())


def _row_address(call: _Call) -> Any:
    table = call.context.make_array(call.kinds[0])(call.context, call.builder, call.values[0])
    rows = call.builder.bitcast(table.data, _vector(call.kinds[0].dtype).as_pointer())
    return call.builder.gep(rows, [call.values[1]], source_etype=_vector(call.kinds[0].dtype))


def _emit_load(call: _Call) -> Any:
    return call.builder.load(_row_address(call), align=4, typ=_vector(call.kinds[0].dtype))


@_compiled_as(lambda table, _: _LanesType(table.dtype), _emit_load)
def load(table: Any, row: int) -> Lanes:
    """A row of a table that `lane_table` made."""
    return table[row].copy()


def _emit_store(call: _Call) -> Any:
    call.builder.store(call.lanes(2, _LanesType(call.kinds[0].dtype)), _row_address(call), align=4)
    return call.context.get_dummy_value()


@_compiled_as(lambda *_: types.none, _emit_store)
def store(table: Any, row: int, value: Lanes) -> None:
    table[row] = value


class _LaneAddresses(ir.Instruction):  # type: ignore[misc]
    """getelementptr with a vector of indices, which llvmlite's builder does not offer."""

    def __init__(self, block: Any, element: Any, base: Any, indices: Any) -> None:
        super().__init__(block, ir.VectorType(base.type, LANES), "getelementptr", [base, indices])
        self._element = element

    def descr(self, text: list[str]) -> None:
        base, indices = (f"{value.type} {value.get_reference()}" for value in self.operands)
        text.append(f"getelementptr {self._element}, {base}, {indices}\n")


def _gather_words(call: _Call, stride: Any) -> Any:
    """32 bits from each lane's column."""
    row = call.builder.bitcast(call.row()[0], _I32.as_pointer())
    addresses = _LaneAddresses(call.builder.block, stride, row, call.values[2])
    call.builder._insert(addresses)
    every, words = _vector(types.boolean)([1] * LANES), _vector(types.int32)
    return call.intrinsic(f"llvm.masked.gather.v{LANES}i32.v{LANES}p0", words, addresses, _I32(2), every, words(None))


def _emit_gather(call: _Call) -> Any:
    return call.builder.bitcast(_gather_words(call, _I32), _vector(call.kinds[0].dtype))


@_compiled_as(lambda table, *_: _LanesType(table.dtype), _emit_gather)
def gather(table: Any, row: int, columns: Lanes) -> Lanes:
    """Each lane's entry in a row of 32-bit numbers."""
    return table[row][columns]


def _shuffle_row(call: _Call) -> Any:
    """Picks from 64 entries at a time inside the registers, which is several times as fast as a gather."""
    builder, shorts = call.builder, _vector(types.uint16)
    (row, width), columns = call.row(), builder.trunc(call.values[2], shorts)

    def pick(offset: Any) -> Any:
        halves = (builder.gep(row, [builder.add(offset, offset.type(half))]) for half in (0, LANES))
        low, high = (builder.load(builder.bitcast(half, shorts.as_pointer()), align=2, typ=shorts) for half in halves)
        return call.intrinsic("llvm.x86.avx512.vpermi2var.hi.512", shorts, low, columns, high)

    found, block = cgutils.alloca_once_value(builder, pick(width.type(0))), width.type(LOOKUP_BLOCK)
    with cgutils.for_range_slice(builder, block, width, block) as (offset, _):
        reaches = builder.icmp_unsigned(">=", columns, call.splat(builder.trunc(offset, _I16)))
        builder.store(builder.select(reaches, pick(offset), builder.load(found)), found)
    return builder.zext(builder.load(found), _vector(types.int32))


def _emit_lookup(call: _Call) -> Any:
    builder = call.builder

    def gathered() -> Any:
        return builder.and_(_gather_words(call, _I16), call.splat(_I32(0xFFFF)))

    if "+avx512bw" not in call.context.codegen().magic_tuple()[2]:
        return gathered()
    width, found = call.row()[1], cgutils.alloca_once(builder, _vector(types.int32))
    with builder.if_else(builder.icmp_signed("<=", width, width.type(_WIDEST_SHUFFLED_ROW)), likely=True) as branches:
        for branch, emit in zip(branches, (lambda: _shuffle_row(call), gathered), strict=True):
            with branch:
                builder.store(emit(), found)
    return builder.load(found)


@_compiled_as(lambda *_: _INTS, _emit_lookup)
def lookup(table: Any, row: int, columns: Lanes) -> Lanes:
    """Each lane's entry in a row of a table that `lookup_table` made."""
    return table[row][columns].astype(np.int32)


def _aligned_zeros(rows: int, columns: int, dtype: Any) -> Any:
    """A table that starts on a cache line, so that no vector straddles two. A few spare bytes follow it."""
    size = rows * columns * np.dtype(dtype).itemsize
    memory = np.zeros(size + 128, np.uint8)
    skip = -memory.ctypes.data % 64
    return memory[skip : skip + size].view(dtype).reshape(rows, columns)


def lane_table(rows: int, dtype: Any = np.int32) -> Any:
    return _aligned_zeros(rows, LANES, dtype)


def lookup_table(values: Any) -> Any:
    """A copy of a matrix of numbers below 2**16, padded for `lookup`."""
    rows, columns = values.shape
    table = _aligned_zeros(rows, -(-columns // LOOKUP_BLOCK) * LOOKUP_BLOCK, np.uint16)
    table[:, :columns] = values
    return table


REGISTER_ROWS = 6


def _emit_registers(call: _Call) -> Any:
    table = call.context.make_array(_TABLE)(call.context, call.builder)
    memory = cgutils.alloca_once(call.builder, ir.ArrayType(_vector(types.int32), REGISTER_ROWS))
    table.data = call.builder.bitcast(memory, table.data.type)
    return table._getvalue()


_TABLE = types.Array(types.int32, 2, "C")


@_compiled_as(lambda: _TABLE, _emit_registers)
def register_table() -> Any:
    """A small table for `load` and `store` alone. It stays in registers if its row numbers are constants."""
    return lane_table(REGISTER_ROWS)
