"""Möbius maps, of z or of its conjugate, and the reflections in circles and lines among them.

A disc goes to a disc, unless it holds the pole.
"""

import math
from collections.abc import Iterator
from typing import Annotated, Any, Self

import numpy as np
from numpy import float32
from numpy.typing import ArrayLike, NDArray
from pydantic import AfterValidator, BeforeValidator, model_validator

from ifsrender.arrays import Floats
from ifsrender.errors import Problem
from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps import affine
from ifsrender.maps.affine import DIRECTIONS
from ifsrender.maps.arithmetic import modulus, over
from ifsrender.maps.families.affine import of_affine
from ifsrender.maps.family import (
    ClosedFamily,
    PointBatch,
    ProjectionBatch,
    keep_in_range,
    raster_point32,
    raster_vector,
    raster_vector32,
)
from ifsrender.maps.maps import Maps
from ifsrender.maps.written import WrittenForm
from ifsrender.notation.deferred import Deferred
from ifsrender.notation.validation import Model, fail
from ifsrender.notation.values import Complex, ListOf, Point, Positive, of_length


@helper
def _about_disc(m: Doubles, x: float, y: float, radius: float) -> tuple[complex, complex, complex]:
    """The (middle, gain, bend) that write the map as middle + gain·u/(1 + bend·u).

    Here u = (z − (x + iy))/radius is in the unit disc, and is conjugated if z is.
    """
    a, b = complex(m[0], m[1]), complex(m[2], m[3])
    c, d = complex(m[4], m[5]), complex(m[6], m[7])
    center = complex(x, m[8] * y)
    reciprocal = over(1 + 0j, c * center + d)
    middle = (a * center + b) * reciprocal
    return middle, (a - c * middle) * reciprocal * radius, c * reciprocal * radius


class Mobius(ClosedFamily):
    """Maps (az + b)/(cz + d).

    The matrix's first two rows are [a, b] and [c, d], as real and imaginary parts. The third begins
    with a sign: −1 if z is conjugated first, or else 1.
    """

    is_round = True

    @staticmethod
    def apply(m: Doubles, points: PointBatch) -> None:
        xs, ys, _, count = points[:4]
        a, b = complex(m[0], m[1]), complex(m[2], m[3])
        c, d = complex(m[4], m[5]), complex(m[6], m[7])
        sign = m[8]
        for k in range(count):
            z = complex(xs[k], sign * ys[k])
            z = over(a * z + b, c * z + d)
            xs[k], ys[k] = z.real, z.imag

    @staticmethod
    def compose(outer: Doubles, inner: Doubles, out: Doubles) -> None:
        for row in range(0, 8, 4):
            left = complex(outer[row], outer[row + 1])
            right = complex(outer[row + 2], outer[row + 3])
            for column in range(0, 4, 2):
                entry = left * complex(inner[column], outer[8] * inner[column + 1])
                entry += right * complex(inner[column + 4], outer[8] * inner[column + 5])
                out[row + column], out[row + column + 1] = entry.real, entry.imag
        out[8] = outer[8] * inner[8]
        keep_in_range(out, 8)

    @staticmethod
    def bound(m: Doubles, box: Doubles, viewport: Doubles, out: Doubles) -> None:
        middle, gain, bend = _about_disc(m, box[0], box[1], box[3])
        room = 1 - bend.real * bend.real - bend.imag * bend.imag
        center = middle - gain * bend.conjugate() * (1 / room)
        radius = modulus(gain) / room if room > 0 else math.inf
        out[0], out[1] = raster_vector(viewport, center.real, center.imag)
        out[2] = radius * modulus(complex(viewport[0], viewport[1]))
        out[3] = radius * modulus(complex(viewport[3], viewport[4]))
        out[4] = 3 * out[2] * out[3]

    @staticmethod
    def project(m: Doubles, batch: ProjectionBatch) -> None:
        axes, raster_from_view, count, xs, ys, _, across, down = batch
        middle, gain, bend = _about_disc(m, axes[0], axes[1], axes[3])
        e, f = raster_point32(raster_from_view, middle.real, middle.imag)
        a, c = raster_vector32(raster_from_view, gain.real, gain.imag)
        b, d = raster_vector32(raster_from_view, -gain.imag, gain.real)
        p, q = float32(bend.real), float32(bend.imag)
        sign = float32(m[8])
        one = float32(1)
        for k in range(count):
            u, v = xs[k], sign * ys[k]
            real, imag = p * u - q * v + one, p * v + q * u
            scale = one / (real * real + imag * imag)
            u, v = (u * real + v * imag) * scale, (v * real - u * imag) * scale
            across[k], down[k] = a * u + b * v + e, c * u + d * v + f

    def inverse(self, matrix: Floats) -> Floats:
        return self.inverted(matrix)

    def of_affine(self, maps: Floats) -> Floats | None:
        if not affine.is_similarity(maps).all():
            return None
        (a, _, e), (c, _, f) = maps.transpose(1, 2, 0)
        matrices = np.zeros((len(maps), 3, 4))
        matrices[:, 0] = np.column_stack([a, c, e, f])
        matrices[:, 1, 2] = 1
        matrices[:, 2, 0] = np.where(np.linalg.det(maps[..., :2]) < 0, -1.0, 1.0)
        return matrices

    def composed(self, outer: Floats, inner: Floats) -> Floats:
        sign = outer[..., 2, 0]
        second = np.where(sign[..., None, None] < 0, to_2x2(inner).conj(), to_2x2(inner))
        return from_2x2(to_2x2(outer) @ second, sign * inner[..., 2, 0])

    def inverted(self, matrices: Floats) -> Floats:
        sign = matrices[..., 2, 0]
        undone = to_2x2(matrices)[..., ::-1, ::-1].mT * [[1, -1], [-1, 1]]  # [[d, -b], [-c, a]]
        return from_2x2(np.where(sign[..., None, None] < 0, undone.conj(), undone), sign)

    def attracting(self, matrix: Floats) -> Floats:
        # A map of the conjugate has the same limit as its square, which is a map of z.
        square = to_2x2(self.composed(matrix, matrix) if matrix[2, 0] < 0 else matrix)
        (a, b), (c, d) = square
        root = np.sqrt((a - d) ** 2 + 4 * b * c)
        # At a cusp the root would turn rounding into an error of 1e-8.
        is_cusp = abs(root) ** 2 < 1e-9 * abs(np.linalg.det(square))
        lean = ((a + d) * root.conjugate()).real / (abs(a + d) * abs(root) + 1e-300)
        is_identity = np.abs(square - a * np.eye(2)).max() < 1e-9 * abs(a)
        attracts = is_cusp or abs(lean) > 1e-9  # or else it only turns about its fixed points
        if is_identity or not attracts:
            return np.full(2, np.nan)
        # Choose the attracting root, and the formula for it in which less cancels.
        root *= 0 if is_cusp else np.sign(lean)
        is_steep = abs(a - d + root) >= abs(d - a + root)
        point = over(a - d + root, 2 * c) if is_steep else over(2 * b, d - a + root)
        return np.array([point.real, point.imag])

    def away_from_infinity(self, points: Floats) -> Floats:
        # Turn the sphere so that the direction farthest from any point goes to infinity.
        x, y = points
        square = np.sum(points**2, axis=0)
        on_sphere = np.array([2 * x, 2 * y, 1 - square]) / (1 + square)
        return rotation_to_zero(-DIRECTIONS[np.argmin((DIRECTIONS @ on_sphere).max(axis=1))])

    def cusps(self, matrices: Floats) -> Floats:
        """The finite fixed points of those maps that are parabolic, and do not conjugate."""
        a, b, c, d = _coefficients(matrices[matrices[:, 2, 0] > 0]).T
        is_cusp = (np.abs((a - d) ** 2 + 4 * b * c) < 1e-10 * np.abs(a * d - b * c)) & (c != 0)
        fixed = (a - d)[is_cusp] / (2 * c[is_cusp])
        return np.column_stack([fixed.real, fixed.imag])


MOBIUS = Mobius()


def _coefficients(matrices: Floats) -> NDArray[np.complex128]:
    """Each map's complex [a, b, c, d]."""
    return np.ascontiguousarray(matrices[..., :2, :]).view(complex).reshape(*matrices.shape[:-2], 4)


def to_2x2(matrices: Floats) -> NDArray[np.complex128]:
    """Each map's complex [[a, b], [c, d]], from the family's matrices (..., 3, 4)."""
    return _coefficients(matrices).reshape(*matrices.shape[:-2], 2, 2)


def from_2x2(numbers: ArrayLike, sign: ArrayLike = 1.0) -> Floats:
    """The family's matrices, from each map's [[a, b], [c, d]]. A `sign` of −1 conjugates z."""
    numbers = np.array(numbers, complex, order="C")
    numbers /= np.abs(numbers[..., 1:, :]).max(axis=-1, keepdims=True)
    matrices = np.zeros((*numbers.shape[:-2], 3, 4))
    matrices[..., :2, :] = numbers.view(float)
    matrices[..., 2, 0] = sign
    return matrices


def rotation_to_zero(direction: Floats) -> Floats:
    """A rotation of the Riemann sphere that takes this point of it to 0, which is at z = 1."""
    x, y, z = direction
    top, bottom = (complex(x, y), 1 + z) if z > 0 else (1 - z, complex(x, -y))
    return from_2x2([[bottom, -top], [np.conj(top), np.conj(bottom)]])


def mobius(coefficients: ArrayLike, conjugate: bool) -> Maps:
    """The one map with coefficients [a, b, c, d]. Where c is 0, it is of the affine family."""
    numbers = np.array(coefficients, complex)
    sign = -1.0 if conjugate else 1.0
    if not numbers[2]:
        gain, shift = numbers[:2] / numbers[3]
        rows = [
            [gain.real, -sign * gain.imag, shift.real],
            [gain.imag, sign * gain.real, shift.imag],
        ]
        return of_affine(np.array([rows]))
    return Maps.of(MOBIUS, from_2x2(numbers.reshape(1, 2, 2), sign))


def _flattened(raw: Any) -> Any:
    match raw:
        case [[a, b], [c, d]]:
            return a, b, c, d
    return of_length(raw, (4,), "[a, b, c, d] or [[a, b], [c, d]]")


def _not_constant(coefficients: tuple[complex, ...]) -> tuple[complex, ...]:
    if affine.is_singular(np.reshape(coefficients, (2, 2))):
        raise ValueError("has ad − bc = 0, so it is no Möbius map; change a coefficient")
    return coefficients


_Four = tuple[Complex, Complex, Complex, Complex]
_Row = tuple[Complex, Complex]
Coefficients = Annotated[
    tuple[Complex, ...],
    BeforeValidator(_flattened, json_schema_input_type=_Four | tuple[_Row, _Row]),
    AfterValidator(_not_constant),
]


class MobiusForm(WrittenForm):
    key_sets = (("mobius", "conjugate"),)

    mobius: Deferred[Coefficients] | None = None
    """[a, b, c, d] or [[a, b], [c, d]], for (az + b)/(cz + d)."""
    conjugate: bool | None = None
    """Apply `mobius` to the conjugate of z."""

    @staticmethod
    def lacking(given: list[str]) -> str | None:
        return None if "mobius" in given else "has only conjugate; give mobius too"

    def build(self, dimension: int) -> Maps:
        assert self.mobius
        return mobius(self.mobius, bool(self.conjugate))


# Reflections in a circle or a line, which are Möbius maps of the conjugate of z.


class Mirror(Model):
    """A circle, or a line."""

    center: Point | None = None
    """The circle's centre. Default: the origin."""
    radius: Positive | None = None
    """The circle's radius."""
    line: Annotated[tuple[Point, Point], ListOf((2,), "two points: [[0, 0], [1, 0]]")] | None = None
    """Two points of the line."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if "line" in data and data.keys() & {"center", "radius"}:
            yield Problem((), "is given in two ways; keep either line, or center and radius")
        elif not data.keys() & {"line", "radius"}:
            yield Problem((), "is no mirror yet; give center and radius, or line")

    @model_validator(mode="after")
    def _has_a_direction(self) -> Self:
        if self.line and self.line[0] == self.line[1]:
            fail([Problem(("line",), "has one point twice; move one of them")])
        return self


class InversionForm(WrittenForm):
    key_sets = (("inversion",),)

    inversion: Deferred[Mirror] | None = None
    """Reflection in a circle, {center, radius}, or in a line, {line: [p, q]}."""

    def build(self, dimension: int) -> Maps:
        assert self.inversion
        if line := self.inversion.line:
            start, end = (complex(*each) for each in line)
            rotation = (end - start) / (end - start).conjugate()
            return mobius([rotation, start - rotation * start.conjugate(), 0, 1], conjugate=True)
        center = complex(*self.inversion.center) if self.inversion.center else 0j
        radius = self.inversion.radius or 0.0
        return mobius([center, radius**2 - abs(center) ** 2, 1, -center.conjugate()], True)
