"""The roots of all polynomials whose coefficients are 1 or −1."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.engine.splitter import PIECE, matrices
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import ColorRows, Splats, consecutive_runs, palette_rows
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import Doubles, fused, helper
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

_INNER_SIGNS = 12  # at most: the middle coefficients, which vary within a unit
_COLORED_SIGNS = 10  # the highest power whose sign has a part in the colour
_MAX_SWEEPS = 60  # of Aberth's method, for one polynomial
_LANES = 32  # polynomials that are solved side by side


class _RootSampler(Sampler):
    """Draws each root of each polynomial of one degree, exactly once.

    A polynomial is a number whose bit k is set if z^k has the coefficient −1. Only those that start
    with 1 + z are solved, since z → −z gives the others. A unit has all of those with the same
    outer signs. Reversing its coefficients gives another unit's, whose roots are the reciprocals,
    so only one of each such pair is solved.
    """

    is_exact = True

    def __init__(self, camera: Camera, degree: int, palette: Floats) -> None:
        self.camera = camera
        self.degree = degree
        self.palette = palette_rows(palette)
        self.outer = max(2, -(-(degree + 1 - _INNER_SIGNS) // 2))  # signs at each end
        self.inner = max(0, degree + 1 - 2 * self.outer)

    @staticmethod
    def count(degree: int) -> int:
        """How many roots are drawn."""
        return degree * 2**degree

    def units(self, pass_: Pass) -> Iterator[Unit]:
        powers = range(self.degree + 1)
        inner_bits = (2**self.inner - 1) << self.outer
        highs = range(0, 2 ** len(powers), 2 ** (self.outer + self.inner))
        for high, low in product(highs, range(0, 2**self.outer, 4)):
            ends = high | low
            partner = sum(_reversed_bit(ends, self.degree, k) << k for k in powers) & ~inner_bits
            if ends <= partner:
                copies = 1 if ends == partner else 2
                roots = 2 * copies * 2**self.inner * self.degree
                yield Unit(partial(self._splats, ends, copies), roots, 8 * roots, (low, high))

    def _splats(self, ends: int, copies: int) -> Deposit:
        """A unit's roots, and with 2 `copies` their reciprocals: as they are, and negated."""
        numbers = np.arange(2**self.inner)
        polynomials = ends | (numbers ^ (numbers >> 1)) << self.outer  # in Gray's order
        roots = np.empty((3, copies, len(polynomials), self.degree), np.float32)
        work, progress = np.zeros((4, self.degree + 1, _LANES)), np.zeros((2, _LANES), np.int64)
        _littlewood_roots(polynomials, work, progress, roots)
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


@helper
def _reversed_bit(polynomial: int, degree: int, power: int) -> int:
    """A bit of the polynomial that has these coefficients reversed, made to start with 1 + z."""
    first, second = polynomial >> degree, polynomial >> (degree - 1)
    return (polynomial >> (degree - power) ^ (second if power % 2 else first)) & 1


@kernel
def _littlewood_roots(
    polynomials: Ints, work: Floats, progress: Ints, out: NDArray[np.float32]
) -> None:
    """The roots of polynomials of which each differs from the one before in one sign.

    So Aberth's method starts from the roots before. Parts of the list run side by side, so that
    the loops vectorise, and each lane goes on as soon as its roots settle. `out` is as in
    `_write_roots`. `work` is (4, degree + 1, _LANES), and `progress` (2, _LANES).
    """
    count, degree = out.shape[2:]
    xs, ys, signs, moves = work[0], work[1], work[2], work[3]
    places, sweeps = progress[0], progress[1]  # each lane's polynomial, and its sweeps so far
    per_lane = -(-count // _LANES)

    # The first guesses are spread around the unit circle.
    for lane in range(_LANES):
        places[lane] = lane * per_lane
        for k in range(degree):
            angle = 0.4 + 2 * math.pi * k / degree
            xs[k, lane], ys[k, lane] = math.cos(angle), math.sin(angle)
        _start(polynomials[min(places[lane], count - 1)], work, lane)

    unsolved = count
    while unsolved:
        _sweep(degree, at(xs, 0), at(ys, 0), at(signs, 0), at(moves, 0))
        for lane in range(_LANES):
            sweeps[lane] += 1
            end = min((lane + 1) * per_lane, count)
            has_settled = moves[0, lane] < 1e-5  # the error is about its cube
            if places[lane] < end and (has_settled or sweeps[lane] == _MAX_SWEEPS):
                _write_roots(polynomials[places[lane]], work, lane, out, places[lane])
                unsolved -= 1
                places[lane] += 1
                sweeps[lane] = 0
                if places[lane] < end:
                    _start(polynomials[places[lane]], work, lane)


@helper
def _start(polynomial: int, work: Floats, lane: int) -> None:
    """Give a lane its signs, and nudge its guesses: a real guess could never leave the line."""
    for power in range(work.shape[1]):
        x, y = work[0, power, lane], work[1, power, lane]
        work[0, power, lane], work[1, power, lane] = x - 0.01 * y, y + 0.01 * x + 1e-4 * power
        work[2, power, lane] = 1 - 2 * ((polynomial >> power) & 1)


@helper
def _write_roots(
    polynomial: int, work: Floats, lane: int, out: NDArray[np.float32], place: int
) -> None:
    """Write a lane's roots into `out` (3, copies, polynomials, degree), as x, y and colour.

    A second copy gets the roots of the reversed polynomial. The colour is a binary fraction of the
    signs of the low powers.
    """
    degree = out.shape[3]
    color = reversed_color = 0.0
    for power in range(min(degree, _COLORED_SIGNS), 1, -1):
        color = (color + ((polynomial >> power) & 1)) / 2
        reversed_color = (reversed_color + _reversed_bit(polynomial, degree, power)) / 2
    turn = 1.0 - 2 * ((polynomial >> degree ^ polynomial >> (degree - 1)) & 1)  # to start 1 + z
    for k in range(degree):
        x, y = work[0, k, lane], work[1, k, lane]
        out[0, 0, place, k], out[1, 0, place, k], out[2, 0, place, k] = x, y, color
        if out.shape[1] == 2:
            scale = turn / (x * x + y * y)
            out[0, 1, place, k], out[1, 1, place, k] = x * scale, -y * scale
            out[2, 1, place, k] = reversed_color


@fused
def _sweep(degree: int, xs: Doubles, ys: Doubles, signs: Doubles, moves: Doubles) -> None:
    """Move every root by one step of Aberth's method. `moves` gets each lane's longest move.

    `xs` and `ys` hold the roots, and `signs` the coefficients, in rows of `_LANES`.
    """
    value_x, value_y, slope_x = on_stack(_LANES), on_stack(_LANES), on_stack(_LANES)
    slope_y, pull_x, pull_y = on_stack(_LANES), on_stack(_LANES), on_stack(_LANES)
    longest = on_stack(_LANES)
    for k in range(_LANES):
        longest[k] = 0.0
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
            length = abs(move.real) + abs(move.imag)
            longest[k] = length if length > longest[k] else longest[k]
    for k in range(_LANES):
        moves[k] = longest[k]


class PolynomialRoots(Subject):
    """The roots of all Littlewood's polynomials of one degree, as a measure in the plane."""

    def __init__(self, scene: Scene) -> None:
        check_flat(scene.view)
        self.extent = Rectangle((0.0, 0.0), 4.0, 3.0, scene.view.plane_rotation)

    def work(self, scene: Scene, camera: Camera) -> Work:
        assert isinstance(scene.system, Roots)
        sampler = partial(_RootSampler, camera, scene.system.degree, palette_of(scene.color))
        return Work(sampler, _RootSampler.count(scene.system.degree))
