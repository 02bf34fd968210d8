"""The mathematics of the variations that depend on more than the point, in plain NumPy.

Each takes complex points, and its parameters by name. One that takes `weight` gives its whole term,
and the others are still to be multiplied by it. `affine` is (a, b, c, d, e, f). `slip` is 0 or a
rounding error, for where one matters that no nudge to the other numbers would show.
"""

import numpy as np
from numpy import angle, cos, exp, floor, pi, sin, tan, where

TINY = 1e-10  # flam3 adds this to some divisors


def _point(x, y):
    """Unlike x + iy, this keeps the signs of zeros, and infinities."""
    return np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float).view(complex)[..., 0]


def _swapped(z):
    return _point(z.imag, z.real)


def _bearing(z):
    return angle(_swapped(z))


def _each_axis(function, z, *pairs):
    """Each pair has an argument for x, and one for y."""
    return _point(*map(function, (z.real, z.imag), *pairs))


def _each_by_the_other(shift, z, *pairs):
    return z + _each_axis(shift, _swapped(z), *pairs)


def _uniform(z, random):
    return random.random(z.shape)


# Of the affine map's numbers


def waves(z, affine):
    _, b, _, d, e, f = affine
    return waves2(z, b, d, 1 / (e * e + TINY), 1 / (f * f + TINY))


def popcorn(z, affine):
    return popcorn2(z, *affine[4:], 3)


def rings(z, affine):
    return _swapped(rings2(z, affine[4]))


def fan(z, affine):
    return _swapped(fan2(z, *affine[4:]))


# Smooth


def auger(z, sym, amount, freq, scale):
    def swung(own, other, share):
        return own + share * amount * (abs(own) + scale / 2) * sin(freq * other)

    return _each_axis(swung, z, (z.imag, z.real), (sym, 1))


def bipolar(z, shift, slip):
    """The bipolar coordinates about ±1. The angle is wrapped only if it is out of range."""
    half_turns = angle((z - 1) * (z.conj() + 1)) / pi - shift
    wrapped = where(abs(half_turns) > 1, (half_turns + 1) % 2 - 1, half_turns)
    left, right = (np.log(abs(z - focus) ** 2 + slip) for focus in (-1, 1))
    return _point((left - right) / (2 * pi), wrapped)


def blob(z, low, high, waves):
    return z * ((high + low) / 2 + (high - low) / 2 * sin(waves * _bearing(z)))


def curl(z, c1, c2):
    return z / np.polyval([c2, c1, 1], z)


def curve(z, xamp, yamp, xlength, ylength):
    def bump(t, height, length):
        return height * exp(-((t / max(abs(length), TINY)) ** 2))

    return _each_by_the_other(bump, z, (xamp, yamp), (xlength, ylength))


def disc2(z, rot, twist):
    excess = np.sign(twist) * max(abs(twist) - 2 * pi, 0)
    circle = 1j * exp(-1j * pi * rot * (z.real + z.imag))
    return _bearing(z) / pi * (circle + (1 + excess) * (exp(1j * twist) - 1))


def escher(z, beta):
    return z ** (cos(beta / 2) * exp(0.5j * beta))


def flux(z, weight, spread):
    return weight * (2 + spread) * (np.sqrt(z + weight) / np.sqrt(z - weight)).conj()


def mobius(z, re_a, im_a, re_b, im_b, re_c, im_c, re_d, im_d):
    a, b, c, d = re_a + 1j * im_a, re_b + 1j * im_b, re_c + 1j * im_c, re_d + 1j * im_d
    return (a * z + b) / (c * z + d)


def pdj(z, a, b, c, d):
    """Peter de Jong's map."""
    return _point(sin(a * z.imag), sin(c * z.real)) - _point(cos(b * z.real), cos(d * z.imag))


def perspective(z, angle, dist):
    """The plane is tilted about the x-axis, by so many right angles, and seen from `dist`."""
    tilted = z.imag * exp(0.5j * pi * angle)
    return _point(z.real, tilted.real) * dist / (dist - tilted.imag)


def popcorn2(z, x, y, c):
    return _each_by_the_other(lambda t, size: size * sin(tan(c * t)), z, (x, y))


def scry(z, weight):
    return z / abs(z) / (abs(z) ** 2 + 1 / weight)


def waves2(z, scalex, scaley, freqx, freqy):
    return _each_by_the_other(lambda t, a, k: a * sin(k * t), z, (scalex, scaley), (freqx, freqy))


def whorl(z, weight, inside, outside):
    depth = weight - abs(z)
    return weight * z * exp(1j * where(depth > 0, inside, outside) / depth)


# Piecewise


def bent2(z, x, y):
    return _each_axis(lambda t, slope: np.maximum(t, 0) + slope * np.minimum(t, 0), z, (x, y))


def bwraps(z, cellsize, space, gain, inner_twist, outer_twist):
    """Apophysis's. In the disc of each cell, a bubble is scaled so that its widest is the rim."""
    if not cellsize:
        return z
    radius = cellsize / 2 / (1 + space**2)
    zoom = gain**2 / (radius + 1e-6) + 1e-6
    offset = _each_axis(lambda t: t % cellsize - cellsize / 2, z)

    def bubble(w):
        return w / (1 + abs(w / 2) ** 2)

    swollen = bubble(zoom * offset) / bubble(min(zoom * radius, 2))
    twist = inner_twist * (1 - abs(swollen) ** 2) + outer_twist * abs(swollen) ** 2
    return where(abs(offset) > abs(radius), z, z - offset + radius * swollen * exp(-1j * twist))


def cell(z, size):
    def moved(t):
        number, rest = np.divmod(t, size)
        return size * where(number < 0, -2 * number - 1, 2 * number) + rest

    return (_each_axis(moved, z) if size else z).conj()


def fan2(z, x, y):
    """The remainder has the sign of the angle, so all negative angles turn the same way."""
    period = pi * (x * x + TINY)
    is_second = np.fmod(_bearing(z) + y, period) > period / 2
    return z * exp(0.5j * period * where(is_second, 1, -1))


def lazysusan(z, weight, spin, space, twist, x, y):
    offset = z - (x - 1j * y)
    depth = weight - abs(offset)
    factor = where(depth > 0, exp(1j * (spin + twist * depth)), 1 + space / abs(offset))
    return weight * factor * offset + (x - 1j * y)


def loonie(z, weight):
    """Inside the circle, a point's new length is half of the chord that it halves."""
    return weight * where(abs(z) < abs(weight), z / abs(z) * np.sqrt(weight**2 - abs(z) ** 2), z)


def modulus(z, x, y):
    def wrapped(t, half):
        above, below = np.fmod(t + half, 2 * half) - half, np.fmod(t - half, 2 * half) + half
        return np.select([t > half, t < -half], [above, below], t)

    return _each_axis(wrapped, z, (x, y))


def ngon(z, sides, power, circle, corners, slip):
    """The angle is from the nearest side's middle, or the next nearest if `sides` is negative."""
    sector = 2 * pi / abs(sides)
    past = angle(z) % sector
    nearest, next_nearest = np.sort([past, sector - past], axis=0)
    secant = 1 / (cos(nearest if sides > 0 else next_nearest) + TINY + slip)
    return z * (circle + corners * (secant - 1)) / (abs(z) ** power + TINY)


def oscilloscope(z, separation, frequency, amplitude, damping):
    wave = amplitude * exp(-damping * abs(z.real)) * cos(2 * pi * frequency * z.real)
    return where(abs(z.imag) <= separation + wave, z.conj(), z)


def rectangles(z, x, y):
    return _each_axis(lambda t, side: t + side - 2 * (t % side) if side else t, z, (x, y))


def rings2(z, val):
    width = val**2 + TINY
    sawtooth = (abs(z) + width) % (2 * width) - width
    return z * (1 - width) + sawtooth * z / abs(z)


def secant2(z, weight):
    secant = 1 / cos(weight * abs(z))
    return weight * _point(z.real, np.sign(secant) * (abs(secant) - 1))


def separation(z, x, xinside, y, yinside):
    def parted(t, gap, inside):
        return where(t > 0, 1, -1) * np.hypot(t, gap) - inside * t

    return _each_axis(parted, z, (x, y), (xinside, yinside))


def split(z, xsize, ysize):
    def flipped(own, other, size):
        return where(abs((other * size) % 2 - 1) < 0.5, -own, own)

    return _each_axis(flipped, z, (z.imag, z.real), (ysize, xsize))


def splits(z, x, y):
    return z + _each_axis(lambda t, gap: where(t < 0, -gap, gap), z, (x, y))


def stripes(z, space, warp):
    offset = (z.real + 0.5) % 1 - 0.5
    return z - space * offset + 1j * warp * offset**2


def _with_gaps(turn, gap, count):
    """Each of the `count` sectors of a turn shrinks by `gap`, about its middle."""
    from_middle = (count * turn / (2 * pi) + 0.5) % 1 - 0.5
    return exp(1j * (turn - gap * from_middle))


def wedge(z, angle, hole, count, swirl):
    return (abs(z) + hole) * _with_gaps(np.angle(z) + swirl * abs(z), angle, count)


def wedge_sph(z, angle, hole, count, swirl):
    return wedge(z / abs(z) / (abs(z) + TINY), angle, hole, count, swirl)


# Random


def _angle_on_a_sheet(z, random, power):
    """And which of the first |power| that is. A part of a sheet is taken so much less often."""
    sheet = floor(abs(power) * _uniform(z, random))
    return angle(z) + 2 * pi * sheet, sheet


def arch(z, random, weight):
    turn = pi * weight * _uniform(z, random)
    return weight * sin(turn) * _point(1, tan(turn))


def blade(z, random, weight):
    return weight * z.real * (1 + 1j) * exp(-1j * weight * abs(z) * _uniform(z, random))


def conic(z, random, eccentricity, holes):
    reach = eccentricity / (1 + eccentricity * cos(angle(z)))
    return (_uniform(z, random) - holes) * reach * z / abs(z)


def cpow(z, random, r, i, power):
    """A root of z^(r + i·i). A negative power counts its sheets from −1 down."""
    sheet = floor(power * _uniform(z, random))
    return z ** complex(r / power, i / power) * exp(2j * pi * sheet / power)


def flower(z, random, petals, holes):
    return (_uniform(z, random) - holes) * cos(petals * angle(z)) * z / abs(z)


def julian(z, random, power, dist):
    turn, _ = _angle_on_a_sheet(z, random, power)
    return abs(z) ** (dist / power) * exp(1j * turn / power)


def juliascope(z, random, power, dist):
    turn, sheet = _angle_on_a_sheet(z, random, power)
    return abs(z) ** (dist / power) * exp(1j * (turn - 2 * (sheet % 2) * angle(z)) / power)


def parabola(z, random, height, width):
    corner = height * sin(abs(z)) ** 2, width * cos(abs(z))
    return _point(*(side * _uniform(z, random) for side in corner))


def pie(z, random, slices, rotation, thickness):
    """The slice's number is cut towards 0."""
    place = (0.5 + slices * _uniform(z, random)).astype(int) + thickness * _uniform(z, random)
    return _uniform(z, random) * exp(1j * rotation) * exp(2j * pi * place / slices)


def radial_blur(z, random, weight, angle):
    """It gives the move alone, and is meant to be added to `linear`."""
    bell = weight * sum(_uniform(z, random) - 0.5 for _ in range(4))
    move = bell * exp(0.5j * pi * angle)
    return z * (np.expm1(1j * move.imag) + move.real)


def rays(z, random, weight):
    length = weight**2 * tan(pi * weight * _uniform(z, random)) / (abs(z) ** 2 + TINY)
    return length * _point(cos(z.real), sin(z.imag))


def super_shape(z, random, rnd, m, n1, n2, n3, holes):
    """Gielis's superformula, an eighth of a turn on."""
    turn = m * angle(z) / 4 + pi / 4
    outline = (abs(cos(turn)) ** n2 + abs(sin(turn)) ** n3) ** np.divide(-1, n1)
    return (rnd * _uniform(z, random) + (1 - rnd) * abs(z) - holes) * outline * z / abs(z)


def twintrian(z, random, weight):
    turn = weight * abs(z) * _uniform(z, random)
    height = 2 * np.log10(abs(sin(turn))) + cos(turn)
    return weight * z.real * ((1 + 1j) * height - 1j * pi * sin(turn))


def wedge_julia(z, random, angle, count, power, dist):
    turn, _ = _angle_on_a_sheet(z, random, power)
    return abs(z) ** (dist / power) * _with_gaps(turn / power, angle, count)
