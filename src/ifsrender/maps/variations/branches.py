"""Roots and inverse functions, of whose many values most take one at random."""

from math import pi, tau

from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.arithmetic import over, root
from ifsrender.maps.variations.variation import NonZero, any_whole, scaled
from ifsrender.maps.vector_maths import (
    Pair,
    atan2,
    complex_cos,
    complex_exp,
    complex_log,
    fmod,
    from_polar,
    log,
    power,
    sincos,
    sinhcosh,
)


def julian2(
    x: float,
    y: float,
    u: float,
    power_: NonZero = 2,
    dist: float = 1,
    a: float = 1,
    b: float = 0,
    c: float = 0,
    d: float = 1,
    e: float = 0,
    f: float = 0,
) -> Pair:
    """`julian`, after an affine map of its own."""
    x, y = a * x + b * y + e, c * x + d * y + f
    angle = atan2(y, x) + tau * floor(abs(power_) * u)
    return from_polar(power(x * x + y * y, dist / power_ / 2), angle * (1 / power_))


def juliaq(r2: float, angle: float, u: float, power_: NonZero = 3, divisor: float = 2) -> Pair:
    """Any root of z^divisor."""
    turn = (angle * divisor + tau * any_whole(u)) * (1 / power_)
    return from_polar(power(r2, divisor / power_ / 2), turn)


def juliac(
    r2: float, angle: float, u: float, re: NonZero = 2, im: float = 0.5, dist: float = 1
) -> Pair:
    """z to the complex power 1/re + i·im/100."""
    logarithm = complex(dist * log(r2) / 2, angle + tau * fmod(floor(u * 2.0**31), re))
    return scaled(complex_exp(logarithm * complex(1 / re, im / 100)), 1.0)


def pow_block(
    r2: float,
    angle: float,
    u: float,
    numerator: float = 3,
    denominator: NonZero = 2,
    root_: float = 1,
    correctn: NonZero = 1,
    correctd: float = 1,
) -> Pair:
    """A rational power. The radius's is also divided by correctn / correctd."""
    exponent = numerator / denominator
    turn = (angle + root_ * tau * floor(denominator * u)) * exponent
    return from_polar(power(r2, exponent * correctd / correctn / 2), turn)


def sphericalN(
    r2: float, angle: float, u: float, power_: float = 3, dist: float = 1, swap: float = 0
) -> Pair:
    """`spherical`, in `power` copies round the origin. `swap` exchanges x and y."""
    turn = angle + tau * floor(power_ * u) / (floor(power_) if floor(power_) else 1.0)
    return from_polar(power(r2, -dist / 2), pi / 2 - turn if swap else turn)


def glynnia(z: complex, r: float, u: float) -> Pair:
    """The square root's conjugate, or its inverse in the unit circle; mirrored from inside that."""
    half = root(z)
    image = half.conjugate() if u < 0.5 else half * (1 / r)
    return image.real if r >= 1 else -image.real, image.imag


@fused
def _acosh(z: complex) -> complex:
    return complex_log(z + root(z + 1) * root(z - 1))


def eJulia(z: complex, r2: float, u: float, power_: NonZero = 2) -> Pair:
    """`julian` in elliptic coordinates, so an inverse of Chebyshev's polynomial."""
    elliptic = _acosh(z if power_ > 0 else z * (1 / r2)) + complex(0, tau * floor(power_ * u))
    return scaled(complex_cos(elliptic * complex(0, 1 / power_)), 1.0)


def eScale(z: complex, scale: NonZero = 1, angle_: float = 0) -> Pair:
    """A scaling in elliptic coordinates, which opens a gap at `angle`."""
    elliptic = _acosh(z)
    around = fmod(scale * (elliptic.imag + pi + angle_), tau * scale) - angle_ - scale * pi
    return scaled(complex_cos(complex(around, -scale * elliptic.real)), 1.0)


def bTransform(
    z: complex, u: float, rotate: float = 0, power_: NonZero = 1, move: float = 0, split: float = 0
) -> Pair:
    """`julian` in bipolar coordinates, which are then shifted."""
    bipolar = complex_log(over(z + 1, 1 - z))
    odd, even = sinhcosh(bipolar.real / power_ + move + (split if z.real >= 0 else -split))
    sine, cosine = sincos((pi - bipolar.imag + rotate + tau * floor(power_ * u)) / power_)
    return scaled(complex(odd, sine), 1 / (even - cosine))


def acosh(z: complex, u: float) -> Pair:
    return scaled(_acosh(z), 2 / pi if u < 0.5 else -2 / pi)


def acosech(z: complex, u: float) -> Pair:
    """Despite its name, `acosh` of 1/z, with x and y exchanged."""
    y, x = scaled(_acosh(over(1 + 0j, z)), 2 / pi if u < 0.5 else -2 / pi)
    return x, y


def acoth(z: complex) -> Pair:
    """With x and y exchanged."""
    y, x = scaled(complex_log(over(z + 1, z - 1)), 1 / pi)
    return x, y
