"""The interface of a family of maps, and the helpers that the families' routines share.

A map is a `Family`, which has the code, and a 3×4 matrix of float64, whose meaning is the family's
to choose. Routines get the matrix as a pointer `m` to its 12 numbers, row by row. The methods that
Python calls get it as an array.

To add a family, write a module in `maps/families/`:

1. Subclass `Family`, and give it an `apply`. That is enough for the chaos game. If the maps compose
    into others of their kind, subclass `ClosedFamily`, and the pieces sampler can zoom into them.
2. Make one instance, for all its maps to share: families are told apart by identity.
3. Subclass `WrittenForm` for the scene's keys, and list it in `FORMS`. See `maps/written.py`.

This is the whole of a family (x, y) ↦ (ax, by + x²), with a and b first in its matrix:

    class Bent(Family):
        @staticmethod
        def apply(m: Doubles, points: PointBatch) -> None:
            xs, ys, _, count = points[:4]
            a, b = m[0], m[1]
            for k in range(count):
                xs[k], ys[k] = a * xs[k], b * ys[k] + xs[k] * xs[k]

    BENT = Bent()

A routine is a static method with no decorator of Numba's. It is compiled when a scene first uses
it, and its annotations are its signature, so copy them exactly. It may call `math` and any
`@helper`, but cannot allocate or raise, and no index is checked. Keep its loop free of branches, so
that it vectorises: `maps/arithmetic.py` and `maps/vector_maths.py` have functions for that.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Doubles, Routine, Singles, helper


class PointBatch(NamedTuple):
    """The points that an `apply` routine maps in place, as a pointer for each coordinate.

    Only the family's first `dimension` pointers may be used. The others lead to other data.
    So does `colors`, unless the points `have_colors`.
    """

    xs: Doubles
    ys: Doubles
    zs: Doubles
    count: int  # type: ignore[assignment]
    key: int  # of the stream of random numbers, for a map that takes any: see `hashed`
    colors: Doubles  # their places on the palette, for a map that colours points by where they are
    have_colors: int


class ProjectionBatch(NamedTuple):
    """The points that a `project` routine takes to the film, and room for where they fall.

    They are float32 offsets: point k is at `axes[:3] + axes[3] * (xs[k], ys[k], zs[k])`.
    """

    axes: Doubles  # the x, y and z of the points' zero, and their unit
    raster_from_view: Doubles  # 2×3, by rows: from an offset from the view's centre to cells
    count: int  # type: ignore[assignment]
    xs: Singles
    ys: Singles
    zs: Singles
    across: Singles  # to be filled in: where each point falls, in cells from the left
    down: Singles  # and from the top


@helper
def raster_vector(raster_from_view: Doubles, x: float, y: float) -> tuple[float, float]:
    """A vector of the view plane in cells: (x, y) through the linear part of a 2×3 map."""
    across = raster_from_view[0] * x + raster_from_view[1] * y
    down = raster_from_view[3] * x + raster_from_view[4] * y
    return across, down


@helper
def raster_vector32(raster_from_view: Doubles, x: float, y: float) -> tuple[float32, float32]:
    """`raster_vector`, rounded to float32."""
    across, down = raster_vector(raster_from_view, x, y)
    return float32(across), float32(down)


@helper
def raster_point32(raster_from_view: Doubles, x: float, y: float) -> tuple[float32, float32]:
    """The place on the film, in float32 cells, of the offset (x, y) from the view's centre."""
    across, down = raster_vector(raster_from_view, x, y)
    return float32(across + raster_from_view[2]), float32(down + raster_from_view[5])


@helper
def multiply(outer: Doubles, inner: Doubles, out: Doubles) -> None:
    """Write outer ∘ inner to `out`, for 3×4 affine maps. `out` must be neither of the others."""
    for row in range(0, 12, 4):
        for column in range(4):
            entry = outer[row] * inner[column] + outer[row + 1] * inner[column + 4]
            out[row + column] = entry + outer[row + 2] * inner[column + 8]
        out[row + 3] += outer[row + 3]


@helper
def keep_in_range(m: Doubles, count: int) -> None:
    """Rescale the first `count` numbers of `m` in place, before long words overflow or vanish.

    This is for a map that is a fraction, with the last four of those numbers in its divisor. Any
    multiple of them all is the same map.
    """
    size = abs(m[count - 4]) + abs(m[count - 3]) + abs(m[count - 2]) + abs(m[count - 1])
    if not 1e-10 < size < 1e10:
        for index in range(count):
            m[index] /= size


class Family:
    """A kind of map: the code that all such maps share, and what callers may assume of them.

    A `WrittenForm` pairs a family with a matrix in `Maps`, through which all other code reaches it.
    A subclass sets the attributes that differ from the defaults, and defines one routine:

    apply(m: Doubles, points: PointBatch) -> None
        Replace each of the points by its image under the map `m`.

    If 12 numbers are too few, make an instance for each map, and put its numbers in `constants`.
    `m` then points to those, and the matrix is unused. `Triaffine` is an example.
    """

    dimension = 2  # the count of coordinates that `apply` maps
    is_affine = False  # if so, the matrix is the linear part, with the offset as its last column
    is_multilinear = False  # affine in each coordinate alone, so a box's corners settle its image
    has_basin = False  # only some starts may lead to the set, and no orbit returns from infinity
    needs_restarts = False  # its maps need not contract: by default they are drawn as a flame
    gives_color = False  # `apply` sets the points' places on the palette
    can_narrow = False  # `apply` may be derived for points in float32: see `jit/narrowing.py`
    constants: tuple[float, ...] | None = None  # what `apply` gets in place of the matrix
    single_constants: tuple[float, ...] | None = None  # and what it then gets in float32

    apply: Routine

    def inverse(self, matrix: Floats) -> Floats:
        """The matrix (3, 4) of the inverse map. If there is none, `ValueError` says why."""
        raise ValueError("only affine, Möbius and projective maps can be inverted")


class ClosedFamily(Family):
    """A family whose maps compose into others of it, so that any piece is one matrix.

    The pieces sampler can draw such maps at any zoom. It needs three more routines:

    compose(outer: Doubles, inner: Doubles, out: Doubles) -> None
        Write the matrix of outer ∘ inner to `out`, which is neither of the others.

    bound(m: Doubles, box: Doubles, viewport: Doubles, out: Doubles) -> None
        Write a rectangle on the film that holds the image of a set's box under `m`.
        `box` is the centre (x, y, z), and then the three half-sides. `m` leads to offsets from
        the view's centre, which `raster_vector(viewport, x, y)` turns into cells. `viewport[2]`
        and `viewport[5]` are half the view's width and height in cells.
        `out` gets five numbers, in cells from the view's centre: the rectangle's centre (x, y),
        its two half-sides, and an estimate of the image's area. If the image is unbounded, make
        both half-sides infinite. The caller drops a rectangle that misses the view; a routine
        with a sharper test may make `out[2]` negative to say so.

    project(m: Doubles, batch: ProjectionBatch) -> None
        Take each point through `m` and then `batch.raster_from_view`, into `across` and `down`.
        Work out the image of the points' zero in float64 first, so that the float32 loop handles
        only small offsets. Otherwise a zoom loses its digits.

    A curved family, which is one of the plane that is not affine, also defines the methods below,
    but for `identities` and `cusps`. They run in NumPy. `Projective` is the shortest example.
    """

    is_round = False  # `bound` maps the disc of radius `box[3]` about the centre, not the box

    compose: Routine
    bound: Routine
    project: Routine

    def of_affine(self, maps: Floats) -> Floats | None:
        """Affine maps (count, 2, 3) as this family's matrices (count, 3, 4), or None if any is not.

        A curved family must take every translation and uniform scaling: views and charts use them.
        """
        return None

    def identities(self, count: int) -> Floats:
        """A curved family's identity matrix, `count` times over: shape (count, 3, 4)."""
        matrices = self.of_affine(np.tile(np.eye(2, 3), (count, 1, 1)))
        assert matrices is not None
        return matrices

    def composed(self, outer: Floats, inner: Floats) -> Floats:
        """The matrices of outer ∘ inner, for arrays (..., 3, 4) that broadcast together."""
        raise NotImplementedError

    def inverted(self, matrices: Floats) -> Floats:
        """The matrices of the inverses of maps (..., 3, 4), all of which have one."""
        raise NotImplementedError

    def attracting(self, matrix: Floats) -> Floats:
        """The fixed point (x, y) that one map's orbits lead to, or two NaNs if there is none."""
        raise NotImplementedError

    def away_from_infinity(self, points: Floats) -> Floats:
        """The matrix of a map that takes points (2, count) to a bounded region.

        Most of the points are within about 1 of the origin, but some may be very far out.
        """
        raise NotImplementedError

    def cusps(self, matrices: Floats) -> Floats:
        """The cusps (any count, 2) of those maps among `matrices` (count, 3, 4) that have one."""
        return np.zeros((0, 2))
