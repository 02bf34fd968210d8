"""Sets of parameters λ: where a power series, or a polynomial, with small coefficients is 0."""

import math

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.maps.arithmetic import modulus, over

_MAX_TRIES = 20_000
_MAX_DIGITS = 200
_MAX_SWEEPS = 60


@helper
def _tries_to_find_zero(factor: complex, digits: int, path: Floats) -> int:
    """Search for a series 1 + Σ γ·λ^n = 0 with each γ −1, 0 or 1. Returns the steps taken, or 0.

    The sum so far, divided by λ^n, must stay within what the rest could cancel (Bandt's test).
    `path` (digits + 1, 3) holds that value at each level, and how many digits were tried there.
    """
    size, step = modulus(factor), over(1 + 0j, factor)
    if not 0.5 <= size < 1:
        return 0
    limit, level = (size / (1 - size)) ** 2, 0
    path[0, 0], path[0, 1], path[0, 2] = 1.0, 0.0, 0.0
    for tries in range(1, _MAX_TRIES):
        while path[level, 2] == 3:
            if not level:
                return 0
            level -= 1
        value = complex(path[level, 0], path[level, 1]) * step
        # The digit that brings the value nearest to 0 comes first.
        towards, turn = -1.0 if value.real > 0 else 1.0, path[level, 2]
        is_near = abs(value.real) < 0.5
        value += -towards if turn == 2 else towards if (turn == 1) == is_near else 0.0
        path[level, 2] += 1
        if value.real * value.real + value.imag * value.imag > limit:
            path[level, 2] = 3
        elif level + 1 == digits:
            return tries
        else:
            level += 1
            path[level, 0], path[level, 1], path[level, 2] = value.real, value.imag, 0.0
    return _MAX_TRIES


@kernel
def search_connected(
    to_plane: Floats, digits: int, detail: float, path: Floats, out: Floats
) -> None:
    """For each cell of `out`, the steps of the search for each digit; 0 where it fails.

    `to_plane` (2, 3) takes cells to λ. With `digits` 0, the search goes on until λ^n is `detail`.
    """
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            x = to_plane[0, 0] * column + to_plane[0, 1] * row + to_plane[0, 2]
            y = to_plane[1, 0] * column + to_plane[1, 1] * row + to_plane[1, 2]
            needed = math.log(detail) / math.log(min(max(math.hypot(x, y), 0.5), 0.8))
            depth = digits if digits else int(min(max(needed, 4.0), _MAX_DIGITS))
            out[row, column] = _tries_to_find_zero(complex(x, y), depth, path) / depth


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
