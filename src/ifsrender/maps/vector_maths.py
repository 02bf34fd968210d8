"""Elementary functions as polynomials, since a call to the C library's keeps a loop scalar.

Each brings its argument into a short range, and sums a series there. They are right to a few units
in the last place; sines of angles beyond 1e8, to the rounding of the angle itself.
"""

import math
from collections.abc import Callable
from math import factorial, inf, nan, pi

import numpy as np

from ifsrender.jit.declarations import fused

Pair = tuple[float, float]
_Series = tuple[Pair, ...]  # the coefficients in pairs, from the constant up

_CANCELLED_TERMS = 6


def economised(
    coefficient: Callable[[int], float], low: float, high: float, terms: int
) -> tuple[float, ...]:
    """A series of `terms` coefficients that is accurate from `low` to `high`.

    It is Taylor's series, less the range's Chebyshev polynomials that cancel its further terms.
    """
    series = np.array([coefficient(n) for n in range(terms + _CANCELLED_TERMS)])
    chebyshev = [np.ones(1), np.array([-low - high, 2]) / (high - low)]
    while len(chebyshev) < len(series):
        chebyshev.append(2 * np.convolve(chebyshev[-1], chebyshev[1]) - [*chebyshev[-2], 0, 0])
    for each in reversed(chebyshev[terms:]):
        series = (series - series[-1] / each[-1] * each)[:-1]
    return tuple(series.tolist())


def _in_pairs(coefficient: Callable[[int], float], low: float, high: float, terms: int) -> _Series:
    series = economised(coefficient, low, high, terms)
    return tuple(zip(series[::2], series[1::2], strict=True))


def _in_parts(value: float, remainder: float) -> tuple[float, float, float]:
    """The constant value + remainder as three floats, for `_less_multiple`.

    A whole number below 2^26 times either of the first two is exact.
    """
    first = math.floor(value * 2**26) / 2**26
    return first, value - first, remainder


# Each series lacks its function's first terms, which the caller adds.
_SIN = _in_pairs(lambda n: 1 / factorial(2 * n + 3), -((pi / 4) ** 2), 0, 6)
_COS = _in_pairs(lambda n: 1 / factorial(2 * n + 2), -((pi / 4) ** 2), 0, 6)
_WIDE_SIN = _in_pairs(lambda n: 1 / factorial(2 * n + 3), -((pi / 2) ** 2), 0.7**2, 8)
_EXP = _in_pairs(lambda n: 1 / factorial(n + 2), -math.log(2) / 2, math.log(2) / 2, 10)
_ATANH = _in_pairs(lambda n: 1 / (2 * n + 3), 0, (3 - math.sqrt(8)) ** 2, 6)
_ATAN = _in_pairs(lambda n: 1 / (2 * n + 3), -(math.tan(pi / 16) ** 2), 0, 8)
_WHOLE = 1.5 * 2**52  # a sum with this is rounded to a whole number, which its last bits then hold
_QUARTER_TURN = _in_parts(pi / 2, math.cos(pi / 2))
_LN_2 = _in_parts(math.log(2), 2.3190468138462996e-17)
_ROOT_HALF = int(np.float64(math.sqrt(0.5)).view(np.int64))
_TAN_1, _TAN_2, _TAN_3 = (math.tan(n * pi / 16) for n in (1, 2, 3))


@fused
def _summed(x: float, series: _Series) -> float:
    """The series' value at x. It is summed by pairs of terms, which do not wait for each other."""
    total = series[-1][0] + x * series[-1][1]
    for n in range(len(series) - 2, -1, -1):
        total = total * (x * x) + (series[n][0] + x * series[n][1])
    return total


@fused
def _bits(x: float) -> int:
    return int(np.float64(x).view(np.int64))


@fused
def _of_bits(bits: int) -> float:
    return np.int64(bits).view(np.float64)


@fused
def _negated(x: float, times: int) -> float:
    """x, negated if `times` is odd."""
    return _of_bits(_bits(x) ^ times << 63)


@fused
def _less_multiple(x: float, n: float, parts: tuple[float, float, float]) -> float:
    """x less n times a constant from `_in_parts`, without the rounding of that product."""
    return x - n * parts[0] - n * parts[1] - n * parts[2]


@fused
def _power_of_two(n: int) -> float:
    return _of_bits(n + 1023 << 52)


@fused
def sincos(x: float) -> Pair:
    rounded = x * (2 / pi) + _WHOLE
    rest = _less_multiple(x, rounded - _WHOLE, _QUARTER_TURN)
    quarters = _bits(rounded)
    rest = 0.0 if abs(rest) > 1 else rest  # the angle was too large to tell
    square = -rest * rest
    sine = rest + rest * square * _summed(square, _SIN)
    cosine = 1 + square * _summed(square, _COS)
    first = cosine if quarters & 1 else sine
    second = sine if quarters & 1 else cosine
    return _negated(first, quarters >> 1), _negated(second, quarters + 1 >> 1)


@fused
def _sine_ahead(x: float, quarters: int) -> float:
    """sin(x + quarters·π/2). One series for half a turn is shorter than two for a quarter."""
    rounded = x * (1 / pi) + quarters / 2 + _WHOLE
    rest = _less_multiple(x, 2 * (rounded - _WHOLE) - quarters, _QUARTER_TURN)
    rest = 0.0 if abs(rest) > 2 else rest
    square = -rest * rest
    return _negated(rest + rest * square * _summed(square, _WIDE_SIN), _bits(rounded))


@fused
def sin(x: float) -> float:
    return _sine_ahead(x, 0)


@fused
def cos(x: float) -> float:
    return _sine_ahead(x, 1)


@fused
def tan(x: float) -> float:
    sine, cosine = sincos(x)
    return sine / cosine


@fused
def exp(x: float) -> float:
    x = -746.0 if x < -746 else x
    x = 710.0 if x > 710 else x
    rounded = x * (1 / math.log(2)) + _WHOLE
    rest = _less_multiple(x, rounded - _WHOLE, _LN_2)
    doublings = _bits(rounded) - _bits(_WHOLE)
    near_one = 1 + rest + rest * rest * _summed(rest, _EXP)
    return near_one * _power_of_two(doublings >> 1) * _power_of_two(doublings + 1 >> 1)


@fused
def sinhcosh(x: float) -> Pair:
    grown = exp(abs(x)) / 2
    shrunk = 0.25 / grown
    near_zero = x + x * x * x * _summed(x * x, _WIDE_SIN)
    return near_zero if abs(x) < 0.7 else math.copysign(grown - shrunk, x), grown + shrunk


@fused
def log(x: float) -> float:
    is_tiny = x < 1e-300
    bits = _bits(x * 2.0**100 if is_tiny else x)
    exponent = (bits - _ROOT_HALF) >> 52
    near_one = _of_bits(bits - (exponent << 52))
    s = (near_one - 1) / (near_one + 1)
    doublings = np.int32(exponent) - (100.0 if is_tiny else 0.0)
    value = doublings * math.log(2) + 2 * (s + s * s * s * _summed(s * s, _ATANH))
    special = -inf if x == 0 else inf if x == inf else nan
    return value if (x > 0) & (x < inf) else special


@fused
def power(base: float, exponent: float) -> float:
    """base^exponent, for a base that is not negative."""
    value = exp(exponent * log(base))
    return value if exponent else 1.0


@fused
def atan2(y: float, x: float) -> float:
    is_steep = abs(y) > abs(x)
    rise = abs(x) if is_steep else abs(y)
    run = abs(y) if is_steep else abs(x)
    # Turn back by 0, 1 or 2 sixteenths of a turn.
    is_second, is_first = rise > _TAN_3 * run, rise > _TAN_1 * run
    slope = 1.0 if is_second else _TAN_2 if is_first else 0.0
    angle = pi / 4 if is_second else pi / 8 if is_first else 0.0
    t = (rise - slope * run) / (run + slope * rise if run else 1.0)
    angle += t - t * t * t * _summed(-t * t, _ATAN)
    angle = pi / 2 - angle if is_steep else angle
    return math.copysign(pi - angle if math.copysign(1.0, x) < 0 else angle, y)


@fused
def fmod(x: float, modulus: float) -> float:
    """The remainder of x / modulus, with the sign of x."""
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
