"""What a family of maps can do, and what the families' routines share.

Loops see that matrix as 12 numbers, `m`.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, Routine, Singles, helper

# What the families' routines share.


class PointBatch(NamedTuple):
    """Points that an `apply` routine maps in place."""

    xs: Doubles
    ys: Doubles
    zs: Doubles
    count: int  # type: ignore[assignment]
    key: int  # names the random numbers, for a map that takes any


class ProjectionBatch(NamedTuple):
    """Points on their way to the film, as a `project` routine gets them."""

    axes: Doubles  # the x, y and z of the points' zero, and their unit
    raster_from_view: Doubles  # 2×3: from their images to cells
    count: int  # type: ignore[assignment]
    xs: Singles
    ys: Singles
    zs: Singles
    across: Singles  # where each falls, to be filled in
    down: Singles


@helper
def raster_vector(raster_from_view: Doubles, x: float, y: float) -> tuple[float, float]:
    """A vector, in cells."""
    return raster_from_view[0] * x + raster_from_view[1] * y, raster_from_view[
        3
    ] * x + raster_from_view[4] * y


@helper
def raster_vector32(raster_from_view: Doubles, x: float, y: float) -> tuple[float32, float32]:
    across, down = raster_vector(raster_from_view, x, y)
    return float32(across), float32(down)


@helper
def raster_point32(raster_from_view: Doubles, x: float, y: float) -> tuple[float32, float32]:
    """A point, in cells."""
    across, down = raster_vector(raster_from_view, x, y)
    return float32(across + raster_from_view[2]), float32(down + raster_from_view[5])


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


class Family:
    """A subclass defines `apply(m, points)`, a routine that maps points in place."""

    dimension = 2
    is_affine = False
    is_multilinear = False  # affine in each coordinate alone, so a box's corners settle its image
    has_basin = False  # orbits may have to start anywhere, and none comes back from infinity
    needs_restarts = False  # its maps need not contract, as orbits are started again and again
    constants: tuple[float, ...] | None = None  # what `apply` gets in place of the matrix

    apply: Routine

    def inverse(self, matrix: Floats) -> Floats:
        """The matrix of the inverse map. Raises `ValueError` with the reason if there is none."""
        raise ValueError("only affine, Möbius and projective maps can be inverted")


class ClosedFamily(Family):
    """Its maps compose into others of it, so the pieces sampler can draw them. It adds routines:

    compose(outer, inner, out) writes outer ∘ inner to another array.
    bound(m, box, lens, out) bounds the image of a set's box, in cells from the view's middle. It
        writes the centre, the half-sides and the area. The half-sides are infinite if the image is,
        and negative if it is seen to miss the view. `viewport` is 2×3, with half the view last.
    project(m, batch) takes float32 points through the map to cells. Whatever is large is worked out
        in float64 first, so that the points carry only small offsets.
    """

    is_round = False  # `bound` takes the disc that fits in the box

    compose: Routine
    bound: Routine
    project: Routine

    def of_affine(self, maps: Floats) -> Floats | None:
        """The matrices of affine maps (count, 2, 3) as members of this family, if all are."""
        return None

    def identities(self, count: int) -> Floats:
        matrices = self.of_affine(np.tile(np.eye(2, 3), (count, 1, 1)))
        assert matrices is not None
        return matrices

    def composed(self, outer: Floats, inner: Floats) -> Floats:
        """`compose` on arrays of matrices, for a curved family."""
        raise NotImplementedError

    def inverted(self, matrices: Floats) -> Floats:
        """Likewise their inverses."""
        raise NotImplementedError

    def attracting(self, matrix: Floats) -> Floats:
        """The point that a map's orbits lead to, or NaN if there is none."""
        raise NotImplementedError

    def away_from_infinity(self, points: Floats) -> Floats:
        """A member that takes points (2, count), which lie about 0 and 1, to a bounded region."""
        raise NotImplementedError

    def cusps(self, matrices: Floats) -> Floats:
        """The fixed points (count, 2) that orbits of these maps near only very slowly."""
        return np.zeros((0, 2))
