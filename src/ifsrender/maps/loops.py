"""What the families' routines share."""

from typing import NamedTuple

from numpy import float32

from ifsrender.jit.declarations import Doubles, Singles, helper


class Stretch(NamedTuple):
    """Points that an `apply` routine maps in place."""

    xs: Doubles
    ys: Doubles
    zs: Doubles
    count: int  # type: ignore[assignment]
    key: int  # names the random numbers, for a map that takes any


class Batch(NamedTuple):
    """Points on their way to the film, as a `project` routine gets them."""

    axes: Doubles  # the x, y and z of the points' zero, and their unit
    lens: Doubles  # 2×3: from their images to cells
    count: int  # type: ignore[assignment]
    xs: Singles
    ys: Singles
    zs: Singles
    across: Singles  # where each falls, to be filled in
    down: Singles


@helper
def turned(lens: Doubles, x: float, y: float) -> tuple[float, float]:
    """A vector, in cells."""
    return lens[0] * x + lens[1] * y, lens[3] * x + lens[4] * y


@helper
def in_singles(lens: Doubles, x: float, y: float) -> tuple[float32, float32]:
    across, down = turned(lens, x, y)
    return float32(across), float32(down)


@helper
def placed(lens: Doubles, x: float, y: float) -> tuple[float32, float32]:
    """A point, in cells."""
    across, down = turned(lens, x, y)
    return float32(across + lens[2]), float32(down + lens[5])


@helper
def multiply(outer: Doubles, inner: Doubles, out: Doubles) -> None:
    """Compose two affine maps of three coordinates."""
    for row in range(0, 12, 4):
        for column in range(4):
            entry = outer[row] * inner[column] + outer[row + 1] * inner[column + 4]
            out[row + column] = entry + outer[row + 2] * inner[column + 8]
        out[row + 3] += outer[row + 3]


@helper
def keep_in_range(m: Doubles, count: int) -> None:
    """Any multiple is the same fraction, so keep the last four numbers, its divisor, near 1."""
    size = abs(m[count - 4]) + abs(m[count - 3]) + abs(m[count - 2]) + abs(m[count - 1])
    if not 1e-10 < size < 1e10:
        for index in range(count):
            m[index] /= size
