"""Elementary functions as polynomials, since a call to the C library's keeps a loop scalar.

Each brings its argument into a short range, and sums Taylor's series there. They are right to a few
units in the last place; sines of angles beyond 1e8, to the rounding of the angle itself.
"""

import math
from collections.abc import Iterable
from math import factorial, inf, nan, pi

import numpy as np

from ifsrender.jit.declarations import fused

Pair = tuple[float, float]
_Cubic = tuple[float, ...]


def _cubics(coefficients: Iterable[float]) -> tuple[_Cubic, ...]:
    return tuple(zip(*[iter(coefficients)] * 4, strict=True))


def _in_parts(value: float, remainder: float) -> tuple[float, float, float]:
    """So that a whole number below 2^26 times either of the first two is exact."""
    first = math.floor(value * 2**26) / 2**26
    return first, value - first, remainder


_SINH = _cubics(1 / factorial(2 * n + 3) for n in range(8))
_COSH = _cubics(1 / factorial(2 * n + 2) for n in range(8))
_EXP = _cubics(1 / factorial(n + 1) for n in range(12))
_ATANH = _cubics(1 / (2 * n + 3) for n in range(12))
_QUARTER_TURN = _in_parts(pi / 2, math.cos(pi / 2))
_LN_2 = _in_parts(math.log(2), 2.3190468138462996e-17)
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_TAN_1, _TAN_2, _TAN_3 = (math.tan(n * pi / 16) for n in (1, 2, 3))


@fused
def _cubic(x: float, c: _Cubic) -> float:
    return c[0] + x * (c[1] + x * (c[2] + x * c[3]))


@fused
def _eight_terms(x: float, c: tuple[_Cubic, ...]) -> float:
    return _cubic(x, c[0]) + (x * x) * (x * x) * _cubic(x, c[1])


@fused
def _twelve_terms(x: float, c: tuple[_Cubic, ...]) -> float:
    fourth = (x * x) * (x * x)
    return _cubic(x, c[0]) + fourth * (_cubic(x, c[1]) + fourth * _cubic(x, c[2]))


@fused
def _less_multiple(x: float, n: float, parts: tuple[float, float, float]) -> float:
    return x - n * parts[0] - n * parts[1] - n * parts[2]


@fused
def _power_of_two(n: float) -> float:
    bits = np.float64(n + (2.0**52 + 1023)).view(np.int64)
    return np.int64(bits << 52).view(np.float64)


@fused
def sincos(x: float) -> Pair:
    turns = np.rint(x * (2 / pi))
    rest = _less_multiple(x, turns, _QUARTER_TURN)
    rest = 0.0 if abs(rest) > 1 else rest  # the angle was too large to tell
    square = -rest * rest
    sine = rest + rest * square * _eight_terms(square, _SINH)
    cosine = 1 + square * _eight_terms(square, _COSH)
    quarter = turns - 4 * np.floor(turns / 4)
    is_odd = abs(quarter - 2) == 1
    first, second = cosine if is_odd else sine, sine if is_odd else cosine
    return -first if quarter > 1 else first, -second if abs(quarter - 1.5) < 1 else second


@fused
def sin(x: float) -> float:
    return sincos(x)[0]


@fused
def cos(x: float) -> float:
    return sincos(x)[1]


@fused
def tan(x: float) -> float:
    sine, cosine = sincos(x)
    return sine / cosine


@fused
def exp(x: float) -> float:
    x = -746.0 if x < -746 else x
    x = 710.0 if x > 710 else x
    doublings = np.rint(x * (1 / math.log(2)))
    rest, half = _less_multiple(x, doublings, _LN_2), np.floor(doublings / 2)
    near_one = 1 + rest * _twelve_terms(rest, _EXP)
    return near_one * _power_of_two(half) * _power_of_two(doublings - half)


@fused
def sinhcosh(x: float) -> Pair:
    grown = exp(abs(x)) / 2
    shrunk = 0.25 / grown
    near_zero = x + x * x * x * _eight_terms(x * x, _SINH)
    return near_zero if abs(x) < 0.7 else math.copysign(grown - shrunk, x), grown + shrunk


@fused
def log(x: float) -> float:
    is_tiny = x < 1e-300
    bits = np.float64(x * 2.0**100 if is_tiny else x).view(np.int64)
    exponent = (bits - _ROOT_HALF) >> 52
    near_one = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (near_one - 1) / (near_one + 1)
    doublings = np.int32(exponent) - (100.0 if is_tiny else 0.0)
    value = doublings * math.log(2) + 2 * (s + s * s * s * _twelve_terms(s * s, _ATANH))
    special = -inf if x == 0 else inf if x == inf else nan
    return value if (x > 0) & (x < inf) else special


@fused
def power(base: float, exponent: float) -> float:
    """Of a base that is not negative."""
    value = exp(exponent * log(base))
    return value if exponent else 1.0


@fused
def atan2(y: float, x: float) -> float:
    is_steep = abs(y) > abs(x)
    rise, run = abs(x) if is_steep else abs(y), abs(y) if is_steep else abs(x)
    # Turn back by 0, 1 or 2 sixteenths of a turn.
    is_second, is_first = rise > _TAN_3 * run, rise > _TAN_1 * run
    slope = 1.0 if is_second else _TAN_2 if is_first else 0.0
    angle = pi / 4 if is_second else pi / 8 if is_first else 0.0
    t = (rise - slope * run) / (run + slope * rise if run else 1.0)
    angle += t - t * t * t * _twelve_terms(-t * t, _ATANH)
    angle = pi / 2 - angle if is_steep else angle
    return math.copysign(pi - angle if math.copysign(1.0, x) < 0 else angle, y)


@fused
def fmod(x: float, modulus: float) -> float:
    """With the sign of x."""
    return x - modulus * np.trunc(x / modulus)


@fused
def from_polar(radius: float, angle: float) -> Pair:
    sine, cosine = sincos(angle)
    return radius * cosine, radius * sine


@fused
def complex_exp(z: complex) -> complex:
    real, imag = from_polar(exp(z.real), z.imag)
    return complex(real, imag)


@fused
def complex_log(z: complex) -> complex:
    return complex(log(z.real * z.real + z.imag * z.imag) / 2, atan2(z.imag, z.real))


@fused
def complex_sin(z: complex) -> complex:
    (sine, cosine), (odd, even) = sincos(z.real), sinhcosh(z.imag)
    return complex(sine * even, cosine * odd)


@fused
def complex_cos(z: complex) -> complex:
    (sine, cosine), (odd, even) = sincos(z.real), sinhcosh(z.imag)
    return complex(cosine * even, -sine * odd)
