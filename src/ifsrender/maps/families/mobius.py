"""Möbius maps, of z or of its conjugate. A disc goes to a disc, unless it holds the pole."""

import math

from numpy import float32

from ifsrender.jit.declarations import Doubles, helper
from ifsrender.maps.arithmetic import modulus, over
from ifsrender.maps.loops import Batch, in_singles, keep_in_range, placed, turned


@helper
def _about_disc(m: Doubles, x: float, y: float, radius: float) -> tuple[complex, complex, complex]:
    """The map as middle + gain·u/(1 + bend·u) for u in the unit disc, conjugated if z is."""
    a, b = complex(m[0], m[1]), complex(m[2], m[3])
    c, d = complex(m[4], m[5]), complex(m[6], m[7])
    center = complex(x, m[8] * y)
    reciprocal = over(1 + 0j, c * center + d)
    middle = (a * center + b) * reciprocal
    return middle, (a - c * middle) * reciprocal * radius, c * reciprocal * radius


def apply(m: Doubles, xs: Doubles, ys: Doubles, zs: Doubles, count: int) -> None:
    a, b = complex(m[0], m[1]), complex(m[2], m[3])
    c, d, sign = complex(m[4], m[5]), complex(m[6], m[7]), m[8]
    for k in range(count):
        z = complex(xs[k], sign * ys[k])
        z = over(a * z + b, c * z + d)
        xs[k], ys[k] = z.real, z.imag


def compose(outer: Doubles, inner: Doubles, out: Doubles) -> None:
    for row in range(0, 8, 4):
        left, right = complex(outer[row], outer[row + 1]), complex(outer[row + 2], outer[row + 3])
        for column in range(0, 4, 2):
            entry = left * complex(inner[column], outer[8] * inner[column + 1])
            entry += right * complex(inner[column + 4], outer[8] * inner[column + 5])
            out[row + column], out[row + column + 1] = entry.real, entry.imag
    out[8] = outer[8] * inner[8]
    keep_in_range(out, 8)


def bound(m: Doubles, box: Doubles, lens: Doubles, out: Doubles) -> None:
    middle, gain, bend = _about_disc(m, box[0], box[1], box[3])
    room = 1 - bend.real * bend.real - bend.imag * bend.imag
    center = middle - gain * bend.conjugate() * (1 / room)
    radius = modulus(gain) / room if room > 0 else math.inf
    out[0], out[1] = turned(lens, center.real, center.imag)
    out[2] = radius * modulus(complex(lens[0], lens[1]))
    out[3] = radius * modulus(complex(lens[3], lens[4]))
    out[4] = 3 * out[2] * out[3]


def project(m: Doubles, batch: Batch) -> None:
    axes, lens, count, xs, ys, _, across, down = batch
    middle, gain, bend = _about_disc(m, axes[0], axes[1], axes[3])
    e, f = placed(lens, middle.real, middle.imag)
    a, c = in_singles(lens, gain.real, gain.imag)
    b, d = in_singles(lens, -gain.imag, gain.real)
    p, q, sign, one = float32(bend.real), float32(bend.imag), float32(m[8]), float32(1)
    for k in range(count):
        u, v = xs[k], sign * ys[k]
        real, imag = p * u - q * v + one, p * v + q * u
        scale = one / (real * real + imag * imag)
        u, v = (u * real + v * imag) * scale, (v * real - u * imag) * scale
        across[k], down[k] = a * u + b * v + e, c * u + d * v + f
