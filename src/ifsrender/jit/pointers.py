"""Small loops that kernels call by their address.

One cached kernel then serves every family of maps and every formula, and only the families that a
scene uses are ever compiled.
"""

import threading
from collections.abc import Callable
from functools import cache
from typing import Annotated, Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from ifsrender.jit.compiler import own_cache

Routine = Callable[..., None]

# A routine's annotations are its signature: it takes pointers and counts, and returns nothing.
Doubles = Annotated[Any, types.CPointer(types.float64)]
Singles = Annotated[Any, types.CPointer(types.float32)]

_compiling = threading.Lock()


def address_of(routine: Routine, has_file: bool = True) -> int:
    with _compiling:
        return _compiled(routine, has_file).address


@cache  # which also keeps the code alive
def _compiled(routine: Routine, has_file: bool) -> Any:
    kinds = (kind for name, kind in routine.__annotations__.items() if name != "return")
    signature = types.void(
        *(types.int64 if kind is int else kind.__metadata__[0] for kind in kinds)
    )
    options = {"error_model": "numpy", "_nrt": False}
    try:
        with own_cache():
            return numba.cfunc(signature, cache=has_file, **options)(routine)
    except (RuntimeError, OSError):  # there is nowhere to cache it
        return numba.cfunc(signature, **options)(routine)


@intrinsic  # type: ignore[untyped-decorator]
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call a routine with a tuple of counts and `at` addresses."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        words = [builder.extract_value(values[1], index) for index in range(len(arguments))]
        kind = ir.FunctionType(ir.VoidType(), [word.type for word in words])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), words)

    return types.void(types.int64, arguments), generate


@intrinsic  # type: ignore[untyped-decorator]
def at(_: Any, array: Any, offset: Any) -> Any:
    """The address of the element that is `offset` after a contiguous array's first."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.ptrtoint(builder.gep(data, [values[1]]), ir.IntType(64))

    return types.int64(array, types.int64), generate
