"""Vector instructions on cells, which Numba has no words for."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic


@intrinsic  # type: ignore[untyped-decorator]
def add_scaled(_: Any, cells: Any, cell: Any, colors: Any, color: Any, weight: Any) -> Any:
    """cells[cell] += weight · colors[color] on rows of four, as one vector operation.

    Numba vectorises across a loop's iterations only, and these may hit the same cell.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        def row(position: int, element: Any) -> Any:
            array = context.make_array(signature.args[position])(context, builder, values[position])
            rows = builder.bitcast(array.data, ir.VectorType(element, 4).as_pointer())
            return builder.gep(rows, [values[position + 1]])

        doubles = ir.VectorType(ir.DoubleType(), 4)
        weights = ir.Constant(doubles, None)
        for lane in range(4):
            weights = builder.insert_element(weights, values[4], ir.IntType(32)(lane))
        shade = builder.fpext(builder.load(row(2, ir.FloatType()), align=4), doubles)
        target = row(0, ir.DoubleType())
        total = builder.fadd(builder.load(target, align=8), builder.fmul(shade, weights))
        builder.store(total, target, align=8)

    return types.void(cells, types.uint64, colors, types.uint64, types.float64), generate


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, cells: Any, cell: Any) -> Any:
    """Start to fetch a cell. Any address is harmless.

    As a read into the second cache, which waits for twice as many lines at once as the first does.
    """

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array = context.make_array(signature.args[0])(context, builder, values[0])
        rows = builder.bitcast(array.data, ir.VectorType(ir.DoubleType(), 4).as_pointer())
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        address = builder.bitcast(builder.gep(rows, [values[1]]), byte)
        builder.call(function, [address, word(0), word(2), word(1)])

    return types.void(cells, types.uint64), generate
