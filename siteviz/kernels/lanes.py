"""Rows of eight float32 numbers that a compiled loop works on at once, in one register of the processor.

The compiler does this unasked along a loop whose turns are independent. It does not do it across several
recurrences that run side by side, which is what these functions are for. In plain Python a row is an array.
"""

from collections.abc import Callable
from functools import cache, update_wrapper
from typing import Any, ParamSpec, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

LANES = 8
Singles = NDArray[np.float32]
P = ParamSpec("P")
R = TypeVar("R")


class Instruction:
    """A function that a kernel replaces by its namesake in `intrinsics`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        update_wrapper(self, function)
        self.py_func = function

    @property
    def _numba_type_(self) -> Any:
        from numba.core.registry import cpu_target

        intrinsic = intrinsics()[self.py_func.__name__]
        cpu_target.typing_context.refresh()
        return cpu_target.typing_context.resolve_value_type(intrinsic)

    def __call__(self, *arguments: Any) -> Any:
        return self.py_func(*arguments)


def _instruction(function: Callable[P, R]) -> Callable[P, R]:
    return cast(Callable[P, R], Instruction(function))


@_instruction
def filled(value: float) -> Singles:
    """A row with the same value in every lane."""
    return np.full(LANES, value, np.float32)


@_instruction
def row(table: Singles, index: int | np.uintp) -> Singles:
    """A row of a C-ordered table that is `LANES` wide. The index is not checked."""
    return np.array(table[index])


@_instruction
def put(table: Singles, index: int | np.uintp, values: Singles) -> None:
    """Replace a row of such a table."""
    table[index] = values


@_instruction
def total(values: Singles) -> np.float32:
    """The sum of a row."""
    return np.float32(values.sum())


@cache
def intrinsics() -> dict[str, Any]:
    """Teach numba a type for a row, with + and *, and return the functions above in LLVM's terms."""
    import operator

    from llvmlite import ir  # type: ignore[import-untyped]
    from numba import extending, types
    from numba.core import cgutils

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
        reduce = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(reduce, [single(-0.0), values], fastmath=("reassoc",))

    def intrinsic(signature: Any, make: Callable[..., Any]) -> Any:
        def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
            return make(context, builder, *arguments)

        typers = {
            1: lambda _context, _a: (signature, generate),
            2: lambda _context, _a, _b: (signature, generate),
            3: lambda _context, _a, _b, _c: (signature, generate),
        }
        return extending.intrinsic(typers[len(signature.args)])

    for operation, name in (operator.add, "fadd"), (operator.mul, "fmul"):
        extending.type_callable(operation)(lambda _context: lambda a, b: lanes if a == b == lanes else None)
        extending.lower_builtin(operation, Row, Row)(
            lambda _context, builder, _signature, pair, name=name: getattr(builder, name)(*pair, flags=flags)
        )
    return {
        "filled": intrinsic(lanes(types.float32), make_filled),
        "row": intrinsic(lanes(table, types.intp), make_row),
        "put": intrinsic(types.none(table, types.intp, lanes), make_put),
        "total": intrinsic(types.float32(lanes), make_total),
    }
