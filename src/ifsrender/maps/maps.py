"""`Maps`, the list of maps that all code outside this package works with."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Digits, Floats, Ints
from ifsrender.maps.family import ClosedFamily, Family
from ifsrender.maps.precise import precise_array, precise_inverse
from ifsrender.notation.digits import is_known

if TYPE_CHECKING:
    from ifsrender.maps.application import PackedMaps


@dataclass(frozen=True, eq=False)
class Maps:
    """An immutable list of maps, which may be of different families, as three parallel arrays.

    Written forms build lists of one, `joined` puts them together, and a graph has one map for each
    edge. Index it as an array, with a slice, a mask or a list of numbers, to get another `Maps`.
    """

    family: NDArray[np.object_]  # (count,): each map's `Family`
    matrix: Floats  # (count, 3, 4), laid out as each map's family chooses
    origin: NDArray[np.object_]  # (count,): None, or a function that gives the map's full digits

    @classmethod
    def of(cls, family: Family, matrices: Floats) -> "Maps":
        """Maps of one family, from matrices (count, up to 3, up to 4), padded with zeros."""
        padded = np.zeros((len(matrices), 3, 4))
        padded[:, : matrices.shape[1], : matrices.shape[2]] = matrices
        return cls(np.full(len(matrices), family, object), padded, np.full(len(matrices), None))

    def __len__(self) -> int:
        return len(self.family)

    def __getitem__(self, index: Any) -> "Maps":
        return Maps(self.family[index], self.matrix[index], self.origin[index])

    @cached_property
    def families(self) -> set[Family]:
        return set(self.family.tolist())

    @property
    def closed_family(self) -> ClosedFamily:
        """The family of maps that the caller knows to share one closed family."""
        (family,) = self.families
        assert isinstance(family, ClosedFamily)
        return family

    @property
    def dimension(self) -> int:
        return max((family.dimension for family in self.families), default=2)

    @property
    def is_affine(self) -> bool:
        return all(family.is_affine for family in self.families)

    @property
    def has_basin(self) -> bool:
        return any(family.has_basin for family in self.families)

    @property
    def needs_restarts(self) -> bool:
        return any(family.needs_restarts for family in self.families)

    @cached_property
    def affine(self) -> Floats:
        """The maps, which must be affine, as an array (count, dimension, dimension + 1)."""
        return np.ascontiguousarray(self.matrix[:, : self.dimension, [*range(self.dimension), 3]])

    @cached_property
    def packed(self) -> "PackedMaps":
        """The maps as kernels take them. This compiles each family's `apply`."""
        from ifsrender.maps.application import packed  # Numba is slow to import

        return packed(self.family.tolist(), self.matrix)

    @property
    def can_narrow(self) -> bool:
        return all(family.can_narrow for family in self.families)

    @cached_property
    def packed_single(self) -> "PackedMaps":
        """The same for points in float32, if they `can_narrow`."""
        from ifsrender.maps.application import packed

        return packed(self.family.tolist(), self.matrix, is_single=True)

    def apply(self, chosen: Ints, points: Floats, key: int = 0) -> Floats:
        """The image of each of `points` (count, dimension) under its chosen map.

        A random map takes the same numbers whenever the `key` is the same.
        """
        from ifsrender.maps.application import transform_each

        state = np.array(points.T, float, order="C")
        assert len(state) >= self.dimension  # or the loop would write beyond it
        transform_each(self.packed, np.array(chosen, np.int64), state, np.uint64(key))
        return state.T

    def orbit(self, chosen: Ints, start: Floats) -> Floats:
        """The start, and where the chosen maps take it in turn: shape (steps + 1, dimension)."""
        from ifsrender.maps.application import transform_in_turn

        state = np.empty((len(start), len(chosen) + 1))
        state[:, 0] = start
        transform_in_turn(self.packed, np.array(chosen, np.int64), state, np.uint64(0))
        return state.T

    def in_one_family(self) -> "Maps | None":
        """The same maps as members of one closed family, or None if they cannot all be.

        At least one must be curved. The affine ones are converted to its family.
        """
        family, *others = (each for each in self.families if not each.is_affine)
        if others or not isinstance(family, ClosedFamily):
            return None
        is_affine = self.family != family
        if (converted := family.of_affine(self[is_affine].affine)) is None:
            return None
        matrices = self.matrix.copy()
        matrices[is_affine] = converted
        return Maps.of(family, matrices)

    def inverse(self) -> "Maps":
        """The inverse of a single map. Raises `ValueError` with the reason if it has none."""
        (family,) = self.family
        (matrix,) = self.matrix
        return Maps.of(family, family.inverse(matrix)[None]).made_by(self._precise_inverse)

    def made_by(self, origin: Callable[[], Digits | None]) -> "Maps":
        """A copy whose maps get all their digits from `origin`, if `precise` is ever asked for."""
        return replace(self, origin=np.full(len(self), origin))

    @cached_property
    def precise(self) -> Digits | None:
        """`affine` in mpmath's numbers, or None if a map is curved or its digits are not known."""
        if not self.is_affine:
            return None
        made = {origin: origin() for origin in set(self.origin.tolist()) - {None}}
        maps = [made.get(origin) for origin in self.origin]
        for number, floats in enumerate(self.affine):
            if maps[number] is None:
                if not all(map(is_known, floats.ravel().tolist())):
                    return None
                maps[number] = precise_array(floats)
        return np.array(maps, object)

    def _precise_inverse(self) -> Digits | None:
        if self.precise is None:
            return None
        return precise_inverse(np.vstack([self.precise[0], np.eye(self.dimension + 1)[-1]]))[:-1]


def joined(parts: Sequence[Maps]) -> Maps:
    """One list of all the parts' maps, in order."""
    return Maps(
        np.concatenate([part.family for part in parts]),
        np.concatenate([part.matrix for part in parts]),
        np.concatenate([part.origin for part in parts]),
    )
