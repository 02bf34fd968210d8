"""Three ways to blend the linear parts of affine maps, and to spin them.

Each takes `matrices` (keys, maps, d, d), and `spins` (keys, maps), which says where they turn. It
gives a function from a moment to the matrices (maps, d, d).
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.morphing.values import Between, ends

LinearParts = Callable[[Between], Floats]
_Flags = NDArray[np.bool_]

_TIE = 1e-10  # radians: a half turn goes anticlockwise, however it was rounded
_SHORTEST_LOG = -10  # flam3 blends the lengths of shorter columns as they are
_FLAT = 1e-12  # a determinant that is taken for 0


def linear_parts(kind: str, matrices: Floats, spins: _Flags) -> LinearParts:
    """`kind` is a value of `morph.maps`."""
    return {"linear": _linear, "log": _by_columns, "polar": _polar}[kind](matrices, spins)


def spun(matrices: Floats, radians: Floats) -> Floats:
    """Each matrix, followed by its turn about z."""
    turned = matrices.copy()
    rows = (matrices[..., 0, :] + 1j * matrices[..., 1, :]) * np.exp(1j * radians)[..., None]
    turned[..., 0, :], turned[..., 1, :] = rows.real, rows.imag
    return turned


def _linear(matrices: Floats, spins: _Flags) -> LinearParts:
    return lambda at: at.mean(spun(matrices, spins * np.radians(at.turn)))


def _by_columns(matrices: Floats, spins: _Flags) -> LinearParts:
    """As flam3 does: each column in the plane by its angle and log length. The rest is linear."""
    columns = matrices[..., 0, :2] + 1j * matrices[..., 1, :2]
    lengths = np.abs(columns)
    angles = np.angle(np.where(lengths == 0, columns[..., ::-1], columns))
    steps = np.diff(angles, axis=0)
    steps -= 2 * np.pi * np.ceil((steps - np.pi - _TIE) / (2 * np.pi))
    angles[1:] = angles[0] + np.cumsum(steps, axis=0)
    logs = np.log(np.maximum(lengths, 1e-300))
    is_short = (logs < _SHORTEST_LOG).any(axis=0)

    # A column that spins in one key only takes the other's angle as one that it passes on its way.
    wound = angles
    if len(matrices) == 2:
        is_resting = (spins[::-1] & ~spins)[..., None]
        wound = np.where(is_resting, angles[::-1] + (angles - angles[::-1]) % (2 * np.pi), angles)

    def blend(at: Between) -> Floats:
        angle = at.mean(wound + spins[..., None] * np.radians(at.turn) if at.turn else angles)
        length = np.where(is_short, at.mean(lengths), np.exp(at.mean(logs)))
        result = at.mean(matrices)
        result[:, 0, :2], result[:, 1, :2] = length * np.cos(angle), length * np.sin(angle)
        return np.asarray(result)

    return blend


def _polar(matrices: Floats, spins: _Flags) -> LinearParts:
    """A matrix is a stretch and then a rotation: the one is blended linearly, the other by angle.

    So similarities stay similarities, and contractions stay contractions. Between a reflection and
    a map that is none, the matrix is blended linearly, and passes through a flat one.
    """
    size = matrices.shape[-1]
    determinants = np.array(ends(list(np.linalg.det(matrices))))
    reflects, keeps = (determinants < -_FLAT).any(axis=0), (determinants > _FLAT).any(axis=0)
    mirrors = np.ones((matrices.shape[1], 1, size))
    mirrors[reflects, :, 1] = -1
    left, _, right = np.linalg.svd(matrices * mirrors)
    left[..., -1] *= np.sign(np.linalg.det(left @ right))[..., None]
    rotations = np.tile(np.eye(3), (*matrices.shape[:2], 1, 1))
    rotations[..., :size, :size] = left @ right
    rotations[:, reflects & keeps] = np.eye(3)
    stretches = rotations[..., :size, :size].swapaxes(-1, -2) @ matrices
    start = ends(list(rotations))[0]
    turns = _axes_times_angles(rotations @ start.swapaxes(-1, -2))

    def blend(at: Between) -> Floats:
        rotation = (_rotations(at.mean(turns)) @ start)[:, :size, :size]
        return spun(rotation @ at.mean(stretches), at.mean(spins) * np.radians(at.turn))

    return blend


def _axes_times_angles(rotations: Floats) -> Floats:
    """Of rotations (..., 3, 3). The axis is an eigenvector, which a half turn has too."""
    transposed = rotations.swapaxes(-1, -2)
    axes = np.linalg.eigh(rotations + transposed)[1][..., -1]
    sines = (axes * (rotations - transposed)[..., [2, 0, 1], [1, 2, 0]]).sum(axis=-1)
    angles = np.arctan2(sines, np.trace(rotations, axis1=-2, axis2=-1) - 1)
    is_half_turn = np.abs(angles) > np.pi - _TIE
    angles = np.where(is_half_turn, np.copysign(np.pi, axes[..., 2]), angles)
    return np.asarray(axes * angles[..., None])


def _rotations(turns: Floats) -> Floats:
    """The inverse of `_axes_times_angles`, by Rodrigues's formula."""
    angles = np.linalg.norm(turns, axis=-1)[:, None, None]
    crossing = np.cross(np.eye(3), turns[:, None, :])
    once, twice = np.sinc(angles / np.pi), np.sinc(angles / (2 * np.pi)) ** 2 / 2
    return np.asarray(np.eye(3) + once * crossing + twice * crossing @ crossing)
