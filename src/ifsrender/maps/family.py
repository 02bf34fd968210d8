"""What a family of maps can do. Each map is its family and a 3×4 matrix, whose use is the family's.

Loops see that matrix as 12 numbers, `m`.
"""

from typing import TYPE_CHECKING

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.jit.declarations import Routine

if TYPE_CHECKING:
    from ifsrender.maps.maps import Maps


class Family:
    """A subclass defines `apply(m, points)`, a routine that maps points in place."""

    dimension = 2
    is_affine = False
    is_multilinear = False  # affine in each coordinate alone, so a box's corners settle its image
    has_basin = False  # orbits may have to start anywhere, and none comes back from infinity
    needs_restarts = False  # its maps need not contract, as orbits are started again and again
    constants: tuple[float, ...] | None = None  # what `apply` gets in place of the matrix

    apply: Routine

    def inverse(self, matrix: Floats) -> "Maps":
        """Raises `ValueError` with the reason if there is none."""
        raise ValueError("only affine, Möbius and projective maps can be inverted")


class ClosedFamily(Family):
    """Its maps compose into others of it, so the pieces sampler can draw them. It adds routines:

    compose(outer, inner, out) writes outer ∘ inner to another array.
    bound(m, box, lens, out) bounds the image of a set's box, in cells from the view's middle. It
        writes the centre, the half-sides and the area. The half-sides are infinite if the image is,
        and negative if it is seen to miss the view. `lens` is 2×3, with half the view last.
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
