"""The roots of all polynomials whose coefficients are 1 or −1."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.engine.splitter import PIECE, matrices
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import ColorRows, Splats, consecutive_runs, palette_rows
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import Doubles, fused
from ifsrender.jit.pointers import at, on_stack
from ifsrender.maps import affine
from ifsrender.maps.arithmetic import over
from ifsrender.maps.families.affine import OfPlane
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.parameter_sets import Roots
from ifsrender.subjects.subject import Subject, Work, check_flat
from ifsrender.systems.colors import palette_of

_POLYNOMIALS_A_UNIT = 2**12
_MAX_SWEEPS = 60  # of Aberth's method, for one polynomial
_LANES = 32  # polynomials that are solved side by side


class _RootSampler(Sampler):
    """Draws each root of each polynomial of one degree, exactly once.

    Half of the polynomials that start with 1 are solved; z → −z gives the other half.
    """

    is_exact = True

    def __init__(self, camera: Camera, degree: int, palette: Floats) -> None:
        self.camera = camera
        self.degree = degree
        self.palette = palette_rows(palette)

    @staticmethod
    def count(degree: int) -> int:
        """How many roots are drawn."""
        return degree * 2**degree

    def units(self, pass_: Pass) -> Iterator[Unit]:
        polynomials = 2 ** (self.degree - 1)
        size = min(polynomials, _POLYNOMIALS_A_UNIT)
        for first in range(0, polynomials, size):
            roots = 2 * size * self.degree
            yield Unit(partial(self._splats, first, size), roots, 8 * roots, (first,))

    def _splats(self, first: int, size: int) -> Deposit:
        """The roots of `size` polynomials from number `first` on, as they are and negated."""
        roots = np.empty((3, size, self.degree), np.float32)
        _littlewood_roots(first, np.zeros((3, self.degree + 1, _LANES)), roots)
        halves = np.zeros(2, PIECE)
        runs = consecutive_runs(np.full(2, roots[0].size), 1.0)
        for half, sign in zip(matrices(halves, "transform"), (1, -1), strict=True):
            half[:2, [0, 1, 3]] = affine.from_parts(sign * np.eye(2), -self.camera.center)
        halves["color_transform"][:, 0], runs["start"] = 1, 0
        splats = Splats(
            points=roots.reshape(3, -1),
            colors=ColorRows(2, self.palette),
            pieces=halves,
            runs=runs,
            axes=np.array([[0.0, 0, 0, 1]]),
            raster_from_view=affine.from_parts(self.camera.linear, self.camera.half),
            window=self.camera.panels[0],
        )
        return self.channels.scattered(Unbinned(OfPlane.project, [splats]), self.camera.shape[1])


@kernel
def _littlewood_roots(first: int, work: Floats, out: NDArray[np.float32]) -> None:
    """The roots of the polynomials 1 + z ± z² ± … that follow `first` in Gray's order.

    `out` (3, polynomials, degree) gets x, y and a number from 0 to 1 made of the signs. Neighbours
    differ in one sign, so Aberth's method starts from the roots before. Parts of that order
    run side by side, so that the loops vectorise. `work` is (3, degree + 1, _LANES).
    """
    count, degree = out.shape[1:]
    xs, ys, signs = work[0], work[1], work[2]
    per_lane = -(-count // _LANES)

    # The first guesses are spread around the unit circle.
    for k in range(degree):
        for lane in range(_LANES):
            angle = 0.4 + 2 * math.pi * k / degree
            xs[k, lane], ys[k, lane] = math.cos(angle), math.sin(angle)

    for step in range(per_lane):
        # Give per_lane lane its next polynomial, and nudge its guesses.
        for power in range(degree + 1):
            for lane in range(_LANES):
                number = first + lane * per_lane + step
                gray = number ^ (number >> 1)
                signs[power, lane] = 1 - 2 * (((gray << 2) >> power) & 1)
                x, y = xs[power, lane], ys[power, lane]  # a real guess could never leave the line
                xs[power, lane], ys[power, lane] = x - 0.01 * y, y + 0.01 * x + 1e-4 * power

        # Solve.
        for _ in range(_MAX_SWEEPS):
            if _sweep(degree, at(xs, 0), at(ys, 0), at(signs, 0)):
                break

        # Write the roots, with the signs of the low powers as a binary fraction for colour.
        for index in range(step, count, per_lane):
            lane = index // per_lane
            color = 0.0
            for power in range(min(degree, 10), 1, -1):
                color = (color + (signs[power, lane] < 0)) / 2
            for k in range(degree):
                out[0, index, k] = xs[k, lane]
                out[1, index, k] = ys[k, lane]
                out[2, index, k] = color


@fused
def _sweep(degree: int, xs: Doubles, ys: Doubles, signs: Doubles) -> bool:
    """Move every root by one step of Aberth's method, and tell whether all have settled.

    `xs` and `ys` hold the roots, and `signs` the coefficients, in rows of `_LANES`.
    """
    value_x, value_y, slope_x = on_stack(_LANES), on_stack(_LANES), on_stack(_LANES)
    slope_y, pull_x, pull_y = on_stack(_LANES), on_stack(_LANES), on_stack(_LANES)
    restless = 0
    for root in range(0, degree * _LANES, _LANES):
        for k in range(_LANES):
            value_x[k] = value_y[k] = slope_x[k] = slope_y[k] = pull_x[k] = pull_y[k] = 0.0

        # The polynomial and its derivative at this root, by Horner's rule.
        for power in range(degree * _LANES, -1, -_LANES):
            for k in range(_LANES):
                x, y = xs[root + k], ys[root + k]
                a, b, c, d = value_x[k], value_y[k], slope_x[k], slope_y[k]
                slope_x[k], slope_y[k] = c * x - d * y + a, c * y + d * x + b
                value_x[k], value_y[k] = a * x - b * y + signs[power + k], a * y + b * x

        # The sum of 1/(z − w) over the other roots w.
        for other in range(0, degree * _LANES, _LANES):
            for k in range(_LANES):
                dx, dy = xs[root + k] - xs[other + k], ys[root + k] - ys[other + k]
                scale = 1 / (dx * dx + dy * dy + 1e-300)
                pull_x[k], pull_y[k] = pull_x[k] + dx * scale, pull_y[k] - dy * scale

        # Newton's step, corrected by that sum.
        for k in range(_LANES):
            newton = over(complex(value_x[k], value_y[k]), complex(slope_x[k], slope_y[k]))
            move = over(newton, 1 - newton * complex(pull_x[k], pull_y[k]))
            xs[root + k], ys[root + k] = xs[root + k] - move.real, ys[root + k] - move.imag
            restless += abs(move.real) + abs(move.imag) >= 1e-5  # the error is about its cube
    return not restless


class PolynomialRoots(Subject):
    """The roots of all Littlewood's polynomials of one degree, as a measure in the plane."""

    def __init__(self, scene: Scene) -> None:
        check_flat(scene.view)
        self.extent = Rectangle((0.0, 0.0), 4.0, 3.0, scene.view.plane_rotation)

    def work(self, scene: Scene, camera: Camera) -> Work:
        assert isinstance(scene.system, Roots)
        sampler = partial(_RootSampler, camera, scene.system.degree, palette_of(scene.color))
        return Work(sampler, _RootSampler.count(scene.system.degree))
