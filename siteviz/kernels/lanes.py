"""Rows of eight float32 numbers that a compiled loop works on at once, in one register of the processor.

The compiler does this unasked along a loop whose turns are independent. It does not do it across several
recurrences that run side by side, which is what these functions are for. In plain Python a row is an array.
Without them a nonlinear analysis takes nearly three times as long.
"""

import operator
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

LANES = 8
Singles = NDArray[np.float32]


def filled(value: float) -> Singles:
    """A row with the same value in every lane."""
    return np.full(LANES, value, np.float32)


def row(table: Singles, index: int | np.uintp) -> Singles:
    """A row of a C-ordered table that is `LANES` wide. The index is not checked."""
    return np.array(table[index])


def put(table: Singles, index: int | np.uintp, values: Singles) -> None:
    """Replace a row of such a table."""
    table[index] = values


def total(values: Singles) -> np.float32:
    """The sum of a row."""
    return np.float32(values.sum())


@cache
def teach_numba() -> None:
    """Give numba a type for a row, with + and *, and the functions above in LLVM's terms."""
    from llvmlite import ir
    from numba import extending, types

    single = ir.FloatType()
    vector, flags = ir.VectorType(single, LANES), ("contract",)

    class Row(types.Type):  # type: ignore[misc]
        pass

    lanes, table = Row("lanes"), types.Array(types.float32, 2, "C")
    extending.register_model(Row)(
        lambda manager, kind: extending.models.PrimitiveModel(manager, kind, vector)
    )

    def address(context: Any, builder: Any, array: Any, index: Any) -> Any:
        data = context.make_array(table)(context, builder, array).data
        return builder.gep(builder.bitcast(data, vector.as_pointer()), [index])

    def make_filled(_context: Any, builder: Any, value: Any) -> Any:
        first = builder.insert_element(vector(None), value, ir.IntType(32)(0))
        return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(None))

    def make_row(context: Any, builder: Any, array: Any, index: Any) -> Any:
        return builder.load(address(context, builder, array, index), align=4, typ=vector)

    def make_put(context: Any, builder: Any, array: Any, index: Any, values: Any) -> None:
        builder.store(values, address(context, builder, array, index), align=4)

    def make_total(_context: Any, builder: Any, values: Any) -> Any:
        kind, name = ir.FunctionType(single, [single, vector]), f"llvm.vector.reduce.fadd.v{LANES}f32"
        reduce = builder.module.globals.get(name) or ir.Function(builder.module, kind, name)
        return builder.call(reduce, [single(-0.0), values], fastmath=("reassoc",))

    def define(function: Any, signature: Any, make: Callable[..., Any]) -> None:
        typers = {
            1: lambda _a: signature,
            2: lambda _a, _b: signature,
            3: lambda _a, _b, _c: signature,
        }
        extending.type_callable(function)(lambda _context: typers[len(signature.args)])
        extending.lower_builtin(function, *signature.args)(
            lambda context, builder, _signature, arguments: make(context, builder, *arguments)
        )

    define(filled, lanes(types.float32), make_filled)
    define(row, lanes(table, types.intp), make_row)
    define(put, types.none(table, types.intp, lanes), make_put)
    define(total, types.float32(lanes), make_total)
    for operation, name in (operator.add, "fadd"), (operator.mul, "fmul"):
        extending.type_callable(operation)(lambda _context: lambda a, b: lanes if a == b == lanes else None)
        extending.lower_builtin(operation, Row, Row)(
            lambda _context, builder, _signature, pair, name=name: getattr(builder, name)(*pair, flags=flags)
        )
