"""Affine maps as arrays of shape (..., n, n + 1). In the plane that is [[a, b, e], [c, d, f]]."""

import math
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifsrender.arrays import Floats
from ifsrender.maps.precise import precise_inverse

# The cosine and sine of 0°, 90°, 180° and 270°.
_QUARTER_TURNS = ((1.0, 0.0), (0.0, 1.0), (-1.0, 0.0), (0.0, -1.0))

# 256 unit vectors of space, spread evenly along a Fibonacci spiral.
_HEIGHTS = (np.arange(256) + 0.5) / 128 - 1
_ANGLES = np.arange(256) * np.pi * (3 - np.sqrt(5))
_WIDTHS = np.sqrt(1 - _HEIGHTS**2)
DIRECTIONS = np.column_stack([_WIDTHS * np.cos(_ANGLES), _WIDTHS * np.sin(_ANGLES), _HEIGHTS])


def from_parts(linear: ArrayLike, offset: ArrayLike = (0.0, 0.0)) -> Floats:
    """Maps from their linear parts and offsets. Arrays of mpmath's numbers keep their digits."""
    maps = np.concatenate([linear, np.asarray(offset)[..., None]], axis=-1)
    return maps if maps.dtype == object else maps.astype(float, copy=False)


def rotation(degrees: float) -> Floats:
    """The anticlockwise 2×2 rotation, exact at quarter turns so that tiles meet at any zoom."""
    turns, rest = divmod(degrees, 90)
    angle = math.radians(degrees % 360)
    cos, sin = (math.cos(angle), math.sin(angle)) if rest else _QUARTER_TURNS[int(turns) % 4]
    return np.array([[cos, -sin], [sin, cos]])


def orbit(azimuth: float, elevation: float) -> Floats:
    """The 3×3 rotation after which z points at an eye this many degrees right of z and above it."""
    spin, tilt = np.eye(3), np.eye(3)
    spin[::2, ::2] = rotation(azimuth)
    tilt[1:, 1:] = rotation(elevation)
    return tilt @ spin


def about(linear: Floats, center: ArrayLike, translate: ArrayLike) -> Floats:
    """Apply `linear` about `center`, then translate."""
    fixed = np.asarray(center)
    return from_parts(linear, fixed - linear @ fixed + np.asarray(translate))


def is_flat(triangle: ArrayLike) -> bool:
    """Whether three points lie on one line, to within rounding."""
    corners = np.asarray(triangle)
    (ux, uy), (vx, vy) = (corners[1:] - corners[0]).tolist()
    return abs(ux * vy - uy * vx) <= 1e-14 * (abs(ux * vy) + abs(uy * vx))


def between_triangles(source: ArrayLike, target: ArrayLike) -> Floats:
    """The map of the plane that takes three points (3, 2) to three others."""
    start, end = np.asarray(source), np.asarray(target)
    old_sides, new_sides = start[1:] - start[0], end[1:] - end[0]
    if start.dtype == object:
        linear = (precise_inverse(old_sides) @ new_sides).T
    else:
        linear = np.linalg.solve(old_sides, new_sides).T
    return from_parts(linear, end[0] - linear @ start[0])


def square(maps: Floats) -> Floats:
    """The matrices that act on homogeneous coordinates."""
    last = np.broadcast_to(np.eye(maps.shape[-1])[-1], (*maps.shape[:-2], 1, maps.shape[-1]))
    return np.concatenate([maps, last], axis=-2)


def apply(maps: Floats, points: Floats) -> Floats:
    """The images of points (..., n) under maps that broadcast with them."""
    return np.einsum("...ij,...j->...i", maps[..., :-1], points) + maps[..., -1]


def compose(outer: Floats, inner: Floats) -> Floats:
    """The maps outer ∘ inner, which apply `inner` first."""
    composed = outer[..., :-1] @ inner
    composed[..., -1] += outer[..., -1]
    return composed


def inverse(maps: Floats) -> Floats:
    return np.asarray(np.linalg.inv(square(maps))[..., :-1, :], float)


def fixed_points(maps: Floats) -> Floats:
    """Each map's. If it has many, the one nearest to the origin."""
    identity = np.eye(maps.shape[-2])
    return np.asarray(np.linalg.pinv(identity - maps[..., :-1]) @ maps[..., -1:])[..., 0]


def singular_values(maps: Floats) -> Floats:
    """How each map, or matrix, stretches lengths along its axes, most first."""
    if maps.shape[-2] != 2:
        linear = np.nan_to_num(maps[..., : maps.shape[-2]], nan=1e300, posinf=1e300, neginf=-1e300)
        return np.asarray(np.linalg.svd(linear, compute_uv=False), float)
    a, b, c, d = maps[..., 0, :1], maps[..., 0, 1:2], maps[..., 1, :1], maps[..., 1, 1:2]
    turning, mirroring = np.hypot(a + d, c - b) / 2, np.hypot(a - d, c + b) / 2
    return np.concatenate([turning + mirroring, np.abs(turning - mirroring)], axis=-1)


def norm(maps: Floats) -> Floats:
    """The most by which each map stretches any length."""
    return singular_values(maps)[..., 0]


def is_similarity(maps: Floats, tolerance: float = 1e-12) -> NDArray[np.bool_]:
    """Whether each map stretches all directions alike, to within a relative tolerance."""
    values = singular_values(maps)
    return values[..., -1] >= (1 - tolerance) * values[..., 0]


def is_singular(matrix: NDArray[np.float64 | np.complex128]) -> bool:
    """Whether the determinant is 0 to within rounding, whatever the scale of rows and columns."""
    for axis in (0, 1):
        matrix = matrix / np.maximum(np.abs(matrix).max(axis, keepdims=True), 1e-300)
    return bool(abs(np.linalg.det(matrix)) < 1e-14)


def triangular_basis(linear: Floats) -> Floats | None:
    """An orthonormal basis in which all the matrices are triangular, if one is easy to find."""
    dimension = linear.shape[1]
    bases = [np.eye(dimension)[:, list(order)] for order in permutations(range(dimension))]
    mixture = np.tensordot(np.random.default_rng(0).random(len(linear)), linear, 1)
    directions = np.linalg.eig(mixture).eigenvectors.real
    bases += [np.linalg.qr(directions @ order).Q for order in bases]
    for basis in bases:
        if np.abs(np.tril(basis.T @ linear @ basis, -1)).max() <= 1e-12 * np.abs(linear).max():
            return basis
    return None


def frame_about(direction: Floats) -> Floats:
    """A rotation whose last row is this unit vector."""
    across = np.cross(np.eye(3)[np.argmin(np.abs(direction))], direction)
    across /= np.linalg.norm(across)
    return np.array([across, np.cross(direction, across), direction])
