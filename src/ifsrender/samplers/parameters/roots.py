"""The roots of all polynomials whose coefficients are 1 or −1."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import ColorRows, Splats, consecutive_runs, palette_rows
from ifsrender.jit.compiler import kernel
from ifsrender.maps import affine
from ifsrender.maps.arithmetic import over
from ifsrender.maps.families.affine import OfPlane
from ifsrender.orbits.pieces import PIECE, matrices
from ifsrender.projections.camera import Camera
from ifsrender.samplers.sampler import Pass, Sampler, Unit

_POLYNOMIALS_A_UNIT = 2**12
_MAX_SWEEPS = 60


class RootSampler(Sampler):
    """Half of the polynomials that start with 1 are solved; z → −z gives the other half."""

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
            yield Unit(
                partial(self._splats, first, size), 2 * size * self.degree, 16 * size * self.degree
            )

    def _splats(self, first: int, size: int) -> Deposit:
        roots = np.empty((3, size, self.degree), np.float32)
        littlewood_roots(first, np.empty((4, self.degree)), roots)
        halves, runs = np.zeros(2, PIECE), consecutive_runs(np.full(2, roots[0].size), 1.0)
        for half, sign in zip(matrices(halves, "place"), (1, -1), strict=True):
            half[:2, [0, 1, 3]] = affine.from_parts(sign * np.eye(2), -self.camera.center)
        halves["shade"][:, 0], runs["start"] = 1, 0
        splats = Splats(
            points=roots.reshape(3, -1),
            colors=ColorRows(2, self.palette),
            pieces=halves,
            runs=runs,
            axes=np.array([[0.0, 0, 0, 1]]),
            lens=affine.from_parts(self.camera.linear, self.camera.half),
            window=self.camera.panels[0],
        )
        return self.channels.scattered(Unbinned(OfPlane.project, [splats]), self.camera.shape[1])


@kernel
def littlewood_roots(first: int, work: Floats, out: NDArray[np.float32]) -> None:
    """The roots of the polynomials 1 + z ± z² ± … that follow `first` in Gray's order.

    `out` (3, polynomials, degree) gets x, y and a number from 0 to 1 made of the signs. Neighbours
    differ in one sign, so Aberth's method starts from the roots before. `work` is (4, degree).
    """
    degree = out.shape[2]
    xs, ys, values_x, values_y = work[0], work[1], work[2], work[3]
    for k in range(degree):
        xs[k], ys[k] = (
            math.cos(0.4 + 2 * math.pi * k / degree),
            math.sin(0.4 + 2 * math.pi * k / degree),
        )
    for index in range(out.shape[1]):
        signs = (first + index) ^ ((first + index) >> 1)
        for k in range(degree):  # a real guess could never leave the real line
            xs[k], ys[k] = xs[k] - 0.01 * ys[k], ys[k] + 0.01 * xs[k] + 1e-4 * k
        for _ in range(_MAX_SWEEPS):
            largest = 0.0
            for k in range(degree):
                z, value, slope = complex(xs[k], ys[k]), 0j, 0j
                for power in range(degree, -1, -1):
                    slope = slope * z + value
                    value = value * z + (1 - 2 * (signs << 2 >> power & 1))
                newton = over(value, slope)
                values_x[k], values_y[k] = newton.real, newton.imag
            for k in range(degree):
                pull_x = pull_y = 0.0
                for other in range(degree):
                    dx, dy = xs[k] - xs[other], ys[k] - ys[other]
                    scale = 1 / (dx * dx + dy * dy + 1e-300)
                    pull_x, pull_y = pull_x + dx * scale, pull_y - dy * scale
                newton = complex(values_x[k], values_y[k])
                move = over(newton, 1 - newton * complex(pull_x, pull_y))
                xs[k], ys[k] = xs[k] - move.real, ys[k] - move.imag
                largest = max(largest, abs(move.real) + abs(move.imag))
            if largest < 1e-5:  # the error is then about its cube
                break
        shade = 0.0
        for power in range(min(degree, 10), 1, -1):
            shade = (shade + (signs << 2 >> power & 1)) / 2
        for k in range(degree):
            out[0, index, k], out[1, index, k], out[2, index, k] = xs[k], ys[k], shade
