"""Pushing points through a piece's map and adding them to film cells: the hot loop."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import float32, int32, uint32, uint64
from numpy.typing import NDArray

from ifsrender.arrays import Record
from ifsrender.film.splats import Splats
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at, call
from ifsrender.maps.loops import Batch

BATCH = 512
AHEAD = 64  # points: about a trip to main memory
PACKED_STEPS = 2**16  # of each of a winning colour's three coordinates

# A set may lie exactly on the view's edge, where rounding must not lose it.
_EDGE = 1e-4
_OUTSIDE = 2**32 - 1


@intrinsic  # type: ignore[untyped-decorator]
def _add_scaled(_: Any, cells: Any, cell: Any, colors: Any, color: Any, weight: Any) -> Any:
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
def _prefetch(_: Any, cells: Any, cell: Any) -> Any:
    """Start to fetch a cell. Any address is harmless."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> None:
        array = context.make_array(signature.args[0])(context, builder, values[0])
        rows = builder.bitcast(array.data, ir.VectorType(ir.DoubleType(), 4).as_pointer())
        byte, word = ir.IntType(8).as_pointer(), ir.IntType(32)
        kind = ir.FunctionType(ir.VoidType(), [byte, word, word, word])
        function = builder.module.declare_intrinsic("llvm.prefetch", [byte], kind)
        address = builder.bitcast(builder.gep(rows, [values[1]]), byte)
        builder.call(function, [address, word(1), word(3), word(1)])

    return types.void(cells, types.uint64), generate


@helper
def _packed(value: float) -> float:
    return float(int32(min(max(value, 0.0), 1.0) * (PACKED_STEPS - 1) + 0.5))


@kernel
def splat(
    project: int,
    splats: Splats,
    cells: NDArray[np.float64],
    places: NDArray[np.uint32],
    room: NDArray[np.float32],
) -> None:
    """Add each piece's run of points to `cells` (rows, columns, 4): red, green, blue and mass.

    Where the lowest address wins, a cell has the winner's rank and packed colour in place of red
    and green. `project` is the family's routine. `places` (2, BATCH + AHEAD) and `room` (4, BATCH)
    are room to work in.
    """
    points, palette, shades = splats.points, splats.colors.palette, uint64(splats.colors.first)
    left, top, width, height = splats.window
    stride, corner = int32(cells.shape[1]), int32(top * cells.shape[1] + left)
    low, right, bottom = float32(-_EDGE), float32(width + _EDGE), float32(height + _EDGE)
    zero, last_x, last_y = float32(0), float32(width - 1), float32(height - 1)
    last_color = float32(len(palette) - 1)
    flat, colors = cells.reshape(cells.size), room.reshape(room.size)
    for index in range(len(splats.pieces)):
        piece: Record = splats.pieces[index]
        run: Record = splats.runs[index]
        m, axes, lens = piece.shade, at(splats.axes, 4 * piece.vertex), at(splats.lens, 0)
        weight, end = run.weight, run.start + run.count
        for start in range(run.start, end, BATCH):
            size = min(BATCH, end - start)
            first, count = uint64(start), uint64(size)

            # Positions first, without a branch, so that these loops vectorise.
            step = points.shape[1]
            xs, ys, zs = at(points, start), at(points, start + step), at(points, start + 2 * step)
            batch = Batch(axes, lens, size, xs, ys, zs, at(room, 0), at(room, BATCH))
            call(project, (at(piece.place, 0), batch))
            for k in range(count):
                x, y = room[0, k], room[1, k]
                inside = (x >= low) & (x <= right) & (y >= low) & (y <= bottom)
                column = int32(x if x < last_x else last_x)
                row = int32(y if y < last_y else last_y)
                place = int32(int32(int32(row * stride) + column) + corner)  # stays in 32 bits
                places[0, k] = uint32(place) if inside else uint32(_OUTSIDE)

            if len(palette):
                gain, tint = float32(m[0] * last_color), float32(m[3] * last_color + 0.5)
                for k in range(count):
                    shade = gain * points[shades, first + k] + tint
                    shade = shade if shade > zero else zero
                    places[1, k] = int32(shade if shade < last_color else last_color)
                for k in range(count):
                    if splats.is_scattered:
                        _prefetch(cells, places[0, k + uint64(AHEAD)])
                    if places[0, k] != _OUTSIDE:
                        _add_scaled(cells, places[0, k], palette, places[1, k], weight)
            elif not splats.colors.address:
                gain, red, green, blue = float32(m[0]), float32(m[3]), float32(m[7]), float32(m[11])
                for k in range(count):
                    slot = uint64(4) * k
                    colors[slot] = gain * points[shades, first + k] + red
                    colors[slot + uint64(1)] = gain * points[shades + uint64(1), first + k] + green
                    colors[slot + uint64(2)] = gain * points[shades + uint64(2), first + k] + blue
                    colors[slot + uint64(3)] = 1
                for k in range(count):
                    if splats.is_scattered:
                        _prefetch(cells, places[0, k + uint64(AHEAD)])
                    if places[0, k] != _OUTSIDE:
                        _add_scaled(cells, places[0, k], colors, k, weight)
            else:
                for k in range(count):
                    if places[0, k] == _OUTSIDE:
                        continue
                    cell = 4 * np.int64(places[0, k])
                    flat[cell + 3] += weight
                    rank = run.rank - points[uint64(splats.colors.address), first + k]
                    if rank > flat[cell]:
                        u, v = points[shades, first + k], points[shades + uint64(1), first + k]
                        w, packed = points[shades + uint64(2), first + k], 0.0
                        for at_row in range(0, 12, 4):
                            value = m[at_row] * u + m[at_row + 1] * v + m[at_row + 2] * w
                            packed = packed * PACKED_STEPS + _packed(value + m[at_row + 3])
                        flat[cell], flat[cell + 1] = rank, packed
