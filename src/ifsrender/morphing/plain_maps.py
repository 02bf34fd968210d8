"""The maps of plain IFSs, compared and blended as they act on sets of one place and size."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.maps import affine
from ifsrender.maps.families.mobius import MOBIUS, to_2x2
from ifsrender.maps.maps import Maps
from ifsrender.morphing.linear_parts import linear_parts
from ifsrender.morphing.matching import distances
from ifsrender.morphing.systems import Data, as_affine
from ifsrender.morphing.values import Between, UnlikeError
from ifsrender.morphing.views import extent_of
from ifsrender.notation.expressions import spell
from ifsrender.scene.model import Scene

_Complexes = NDArray[np.complex128]

_FOR_MIRRORING = 100.0  # the cost of matching a Möbius map with a reflection, which cannot blend


class _Placed:
    """Maps whose sets lie about `centers`, and have these `sizes`."""

    centers: Floats
    sizes: Floats

    def place(self, at: Between) -> tuple[Floats, float]:
        return at.mean(self.centers), float(np.exp(at.mean(np.log(self.sizes))))


class AffineMaps(_Placed):
    """A map is its linear part, and the *spot* where it puts the set's centre."""

    def __init__(self, keys: list[Maps], shares: list[Floats]) -> None:
        dimension = max(maps.dimension for maps in keys)
        self._own = [_lifted(maps.affine, dimension) for maps in keys]
        places = [_moments(*each) for each in zip(self._own, shares, strict=True)]
        self.centers, self.sizes = (np.array(each) for each in zip(*places, strict=True))
        self._spots = [
            (own[..., :-1] @ center + own[..., -1] - center) / size
            for own, (center, size) in zip(self._own, places, strict=True)
        ]

    def costs(self, one: int, other: int) -> Floats | None:
        """The mean square of how far a round set's points are apart, after the two maps."""

        def features(key: int) -> Floats:
            linear = self._own[key][..., :-1]
            is_mirror = np.linalg.det(linear) < 0
            flat = linear.reshape(len(linear), -1) / np.sqrt(linear.shape[1])
            return np.column_stack([flat, self._spots[key], is_mirror / 2])

        return distances(features(one), features(other))

    def prepare(self, chosen: Ints, spins: NDArray[np.bool_], kind: str) -> None:
        """Line up the maps that `PlainSystems` has chosen. `kind` is a value of `morph.maps`."""
        self._maps = np.array([own[row] for own, row in zip(self._own, chosen, strict=True)])
        self._chosen_spots = [own[row] for own, row in zip(self._spots, chosen, strict=True)]
        self._linear, self._kind = linear_parts(kind, self._maps[..., :-1], spins), kind

    def at(self, at: Between) -> list[Data]:
        """A piece spins about its own centre."""
        center, size = self.place(at)
        if self._kind == "linear":
            spots = at.mean(self._maps) @ np.append(center, 1)
        else:
            spots = center + size * at.mean(self._chosen_spots)
        linear = self._linear(at)
        return as_affine(linear, spots - linear @ center)


def _lifted(maps: Floats, dimension: int) -> Floats:
    """Maps of the plane as maps of space, with the same set in z = 0."""
    if maps.shape[1] == dimension:
        return maps
    lifted = np.zeros((len(maps), 3, 4))
    lifted[:, :2, [0, 1, 3]] = maps
    lifted[:, 2, 2] = np.minimum(np.sqrt(np.abs(np.linalg.det(maps[..., :2]))), 0.9)
    return lifted


def _moments(maps: Floats, shares: Floats) -> tuple[Floats, float]:
    """The mean of the invariant measure, and its root mean square distance from that."""
    linear, offsets = maps[..., :-1], maps[..., -1]
    size = linear.shape[1]
    center = np.linalg.lstsq(np.eye(size) - np.tensordot(shares, linear, 1), shares @ offsets)[0]
    spots = linear @ center + offsets - center
    of_spots = np.einsum("n,ni,nj->ij", shares, spots, spots)
    carried = np.einsum("n,nik,njl->ijkl", shares, linear, linear).reshape(size**2, size**2)
    covariance = np.linalg.lstsq(np.eye(size**2) - carried, of_spots.ravel())[0]
    variance = max(covariance.reshape(size, size).trace(), of_spots.trace())  # if it has none
    is_point = variance <= 1e-24 * (center @ center)
    return np.asarray(center, float), 1.0 if is_point else float(np.sqrt(variance))


class MobiusMaps(_Placed):
    """A map is its matrix of determinant 1, in coordinates in which the set is about 2 wide."""

    def __init__(self, keys: list[Maps], scenes: Sequence[Scene]) -> None:
        extents = [extent_of(each) for each in scenes]
        self.centers = np.array([each.center for each in extents])
        self.sizes = np.array([max(each.width, each.height) / 2 or 1.0 for each in extents])
        self._own, self._mirrors = [], []
        for maps, center, size in zip(keys, self.centers, self.sizes, strict=True):
            matrices, mirrors = _as_mobius(maps)
            frame = np.array([[size, complex(*center)], [0, 1]])
            own = np.linalg.inv(frame) @ matrices @ _taken_in(frame, mirrors)
            self._own.append(own / np.sqrt(np.linalg.det(own))[:, None, None])
            self._mirrors.append(mirrors)

    def costs(self, one: int, other: int) -> Floats | None:
        some, others = (self._own[key].reshape(-1, 4).view(float) for key in (one, other))
        direct, negated = distances(some, others), distances(some, -others)
        if direct is None or negated is None:
            return None
        mirroring = self._mirrors[one][:, None] != self._mirrors[other]
        nearer = np.minimum(direct, negated)
        return np.asarray(nearer + _FOR_MIRRORING * (1 + nearer.max()) * mirroring)

    def prepare(self, chosen: Ints, spins: NDArray[np.bool_], _: str) -> None:
        mirrors = np.array([own[row] for own, row in zip(self._mirrors, chosen, strict=True)])
        if (mirrors != mirrors[0]).any():
            raise UnlikeError("a Möbius map cannot become a reflection; give both the same kinds")
        matrices = np.array([own[row] for own, row in zip(self._own, chosen, strict=True)])
        for key in range(1, len(matrices)):  # a matrix and its negative are one map
            agreement = (matrices[key] * matrices[key - 1].conj()).real.sum(axis=(1, 2))
            matrices[key, agreement < 0] *= -1
        self._matrices, self._is_mirror, self._spins = matrices, mirrors[0], spins

    def at(self, at: Between) -> list[Data]:
        center, size = self.place(at)
        frame = np.array([[size, complex(*center)], [0, 1]])
        own = at.mean(self._matrices)
        own[:, :, 0] *= np.exp(1j * np.radians(at.turn) * at.mean(self._spins))[:, None]
        matrices = frame @ own @ _taken_in(np.linalg.inv(frame), self._is_mirror)
        return [
            {"mobius": [spell(each) for each in numbers], "conjugate": is_mirror}
            for numbers, is_mirror in zip(
                matrices.reshape(-1, 4).tolist(), self._is_mirror.tolist(), strict=True
            )
        ]


def _taken_in(frame: _Complexes, mirrors: NDArray[np.bool_]) -> _Complexes:
    """The matrix that stands for `frame` to the right of each map's."""
    return np.where(mirrors[:, None, None], frame.conj(), frame)


def _as_mobius(maps: Maps) -> tuple[_Complexes, NDArray[np.bool_]]:
    """Each map's matrix, and whether it conjugates z first."""
    matrices, mirrors = to_2x2(maps.matrix).copy(), maps.matrix[:, 2, 0] < 0
    for number in np.flatnonzero(maps.family != MOBIUS):
        own = maps[[number]].affine
        if own.shape[1] == 3 or not (affine.is_similarity(own, 1e-9)[0] and own[0, :, :2].any()):
            raise UnlikeError(
                "of affine maps, only the plane's similarities blend with Möbius maps"
            )
        (a, b, e), (c, d, f) = own[0]
        matrices[number] = np.array([[complex(a, c), complex(e, f)], [0, 1]])
        mirrors[number] = a * d < b * c
    return matrices, mirrors
