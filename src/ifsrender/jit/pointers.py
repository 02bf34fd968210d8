"""Pointers in compiled loops: making them, and calling a routine by its address.

These work only in compiled code, and check no bounds. Callers leave out the first parameter, which
is Numba's typing context.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic


@intrinsic  # type: ignore[untyped-decorator]
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call the routine at an address from `address_of`, with a tuple of its arguments."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        words = [builder.extract_value(values[1], index) for index in range(len(arguments))]
        kind = ir.FunctionType(ir.VoidType(), [word.type for word in words])
        builder.call(builder.inttoptr(values[0], kind.as_pointer()), words)

    return types.void(types.int64, arguments), generate


@intrinsic  # type: ignore[untyped-decorator]
def at(_: Any, array: Any, offset: Any) -> Any:
    """A pointer to the element that is `offset` after a contiguous array's first."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, values[0]).data
        return builder.gep(data, [values[1]])

    return types.CPointer(array.dtype)(array, types.int64), generate


@intrinsic  # type: ignore[untyped-decorator]
def beyond(_: Any, pointer: Any, offset: Any) -> Any:
    """A pointer that is `offset` elements further on."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.gep(values[0], [values[1]])

    return pointer(pointer, types.int64), generate


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def on_stack(_: Any, count: Any) -> Any:
    """Room for a constant count of doubles, until the routine returns."""
    return _room_for(count, types.float64)


@intrinsic(prefer_literal=True)  # type: ignore[untyped-decorator]
def singles_on_stack(_: Any, count: Any) -> Any:
    """The same for float32."""
    return _room_for(count, types.float32)


def _room_for(count: Any, kind: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        room = cgutils.alloca_once(builder, context.get_value_type(kind), count.literal_value)
        room.align = 64
        return room

    return types.CPointer(kind)(count), generate
