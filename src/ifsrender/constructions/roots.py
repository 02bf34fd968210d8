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
_MAX_SWEEPS = 60
_LANES = 32


class RootSampler(Sampler):
    """Half of the polynomials that start with 1 are solved; z → −z gives the other half."""

    is_exact = True

    def __init__(self, camera: Camera, degree: int, palette: Floats) -> None:
        self.camera, self.degree = camera, degree
        self.palette = palette_rows(palette)

    @staticmethod
    def count(degree: int) -> int:
        return degree * 2**degree

    def units(self, pass_: Pass) -> Iterator[Unit]:
        polynomials = 2 ** (self.degree - 1)
        size = min(polynomials, _POLYNOMIALS_A_UNIT)
        for first in range(0, polynomials, size):
            roots = 2 * size * self.degree
            yield Unit(partial(self._splats, first, size), roots, 8 * roots, (first,))

    def _splats(self, first: int, size: int) -> Deposit:
        roots = np.empty((3, size, self.degree), np.float32)
        littlewood_roots(first, np.zeros((3, self.degree + 1, _LANES)), roots)
        halves, runs = np.zeros(2, PIECE), consecutive_runs(np.full(2, roots[0].size), 1.0)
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
def littlewood_roots(first: int, work: Floats, out: NDArray[np.float32]) -> None:
    """The roots of the polynomials 1 + z ± z² ± … that follow `first` in Gray's order.

    `out` (3, polynomials, degree) gets x, y and a number from 0 to 1 made of the signs. Neighbours
    differ in one sign, so Aberth's method starts from the roots before. Stretches of that order
    run side by side, so that the loops vectorise. `work` is (3, degree + 1, _LANES).
    """
    (count, degree), (xs, ys, signs) = out.shape[1:], (work[0], work[1], work[2])
    each = -(-count // _LANES)
    for k in range(degree):
        for lane in range(_LANES):
            angle = 0.4 + 2 * math.pi * k / degree
            xs[k, lane], ys[k, lane] = math.cos(angle), math.sin(angle)
    for step in range(each):
        for power in range(degree + 1):
            for lane in range(_LANES):
                number = first + lane * each + step
                signs[power, lane] = 1 - 2 * ((number ^ number >> 1) << 2 >> power & 1)
                x, y = xs[power, lane], ys[power, lane]  # a real guess could never leave the line
                xs[power, lane], ys[power, lane] = x - 0.01 * y, y + 0.01 * x + 1e-4 * power
        for _ in range(_MAX_SWEEPS):
            if _sweep(degree, at(xs, 0), at(ys, 0), at(signs, 0)):
                break
        for index in range(step, count, each):
            lane, color_transform = index // each, 0.0
            for power in range(min(degree, 10), 1, -1):
                color_transform = (color_transform + (signs[power, lane] < 0)) / 2
            for k in range(degree):
                out[0, index, k], out[1, index, k], out[2, index, k] = (
                    xs[k, lane],
                    ys[k, lane],
                    color_transform,
                )


@fused
def _sweep(degree: int, xs: Doubles, ys: Doubles, signs: Doubles) -> bool:
    """Move every root once, and tell whether all have settled."""
    value_x, value_y, slope_x = on_stack(_LANES), on_stack(_LANES), on_stack(_LANES)
    slope_y, pull_x, pull_y = on_stack(_LANES), on_stack(_LANES), on_stack(_LANES)
    restless = 0
    for own in range(0, degree * _LANES, _LANES):
        for k in range(_LANES):
            value_x[k] = value_y[k] = slope_x[k] = slope_y[k] = pull_x[k] = pull_y[k] = 0.0
        for power in range(degree * _LANES, -1, -_LANES):
            for k in range(_LANES):
                x, y = xs[own + k], ys[own + k]
                a, b, c, d = value_x[k], value_y[k], slope_x[k], slope_y[k]
                slope_x[k], slope_y[k] = c * x - d * y + a, c * y + d * x + b
                value_x[k], value_y[k] = a * x - b * y + signs[power + k], a * y + b * x
        for other in range(0, degree * _LANES, _LANES):
            for k in range(_LANES):
                dx, dy = xs[own + k] - xs[other + k], ys[own + k] - ys[other + k]
                scale = 1 / (dx * dx + dy * dy + 1e-300)
                pull_x[k], pull_y[k] = pull_x[k] + dx * scale, pull_y[k] - dy * scale
        for k in range(_LANES):
            newton = over(complex(value_x[k], value_y[k]), complex(slope_x[k], slope_y[k]))
            move = over(newton, 1 - newton * complex(pull_x[k], pull_y[k]))
            xs[own + k], ys[own + k] = xs[own + k] - move.real, ys[own + k] - move.imag
            restless += abs(move.real) + abs(move.imag) >= 1e-5  # the error is about its cube
    return not restless


# The roots of Littlewood's polynomials.


class PolynomialRoots(Subject):
    def __init__(self, scene: Scene) -> None:
        check_flat(scene.view)
        self.extent = Rectangle((0.0, 0.0), 4.0, 3.0, scene.view.plane_rotation)

    def work(self, scene: Scene, camera: Camera) -> Work:
        assert isinstance(scene.system, Roots)
        sampler = partial(RootSampler, camera, scene.system.degree, palette_of(scene.color))
        return Work(sampler, RootSampler.count(scene.system.degree))
