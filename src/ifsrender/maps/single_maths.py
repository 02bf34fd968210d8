"""The functions of `vector_maths.py` in float32, where their series are half as long.

They are right to a few units in the last place; sines, to a few roundings of the angle. Past 1e6,
where one rounding is several degrees, a sine is only some number from −1 to 1.
They are narrowed as other helpers are, so their constants are written as plain floats.
"""

import math
from math import factorial, inf, nan, pi

from numpy import float32, int32

from ifsrender.jit.declarations import fused
from ifsrender.maps import vector_maths
from ifsrender.maps.vector_maths import Pair, economised


def _in_parts(value: float) -> Pair:
    """A constant as the sum of two float32s. A whole number below 2^12 times the first is exact."""
    first = math.floor(value * 2**11) / 2**11
    return first, value - first


# Each series lacks its function's first terms, which the caller adds.
_SIN = economised(lambda n: 1 / factorial(2 * n + 3), -((pi / 4) ** 2), 0, 3)
_COS = economised(lambda n: 1 / factorial(2 * n + 2), -((pi / 4) ** 2), 0, 4)
_WIDE_SIN = economised(lambda n: 1 / factorial(2 * n + 3), -((pi / 2) ** 2), 0, 4)
_SINH = economised(lambda n: 1 / factorial(2 * n + 3), 0, 0.7**2, 3)
_EXP = economised(lambda n: 1 / factorial(n + 2), -math.log(2) / 2, math.log(2) / 2, 5)
_ATANH = economised(lambda n: 1 / (2 * n + 3), 0, (3 - math.sqrt(8)) ** 2, 3)
_ATAN = economised(lambda n: 1 / (2 * n + 3), -(math.tan(pi / 8) ** 2), 0, 4)
_WHOLE = 1.5 * 2**23  # a sum with this is rounded to a whole number, which its last bits then hold
_QUARTER_TURN, _LN_2 = _in_parts(pi / 2), _in_parts(math.log(2))
_ROOT_HALF = int(float32(math.sqrt(0.5)).view(int32))
_TAN_EIGHTH = math.tan(pi / 8)


@fused
def _summed(x: float, series: tuple[float, ...]) -> float:
    total = series[-1]
    for n in range(len(series) - 2, -1, -1):
        total = total * x + series[n]
    return total


@fused
def _bits(x: float) -> int:
    return float32(x).view(int32)  # type: ignore[return-value]


@fused
def _of_bits(bits: int) -> float:
    return int32(bits).view(float32)  # type: ignore[return-value]


@fused
def _negated(x: float, times: int) -> float:
    """x, negated if `times` is odd."""
    return _of_bits(_bits(x) ^ times << 31)


@fused
def sincos(x: float) -> Pair:
    rounded = x * (2 / pi) + _WHOLE
    turns, quarters = rounded - _WHOLE, _bits(rounded)
    rest = x - turns * _QUARTER_TURN[0] - turns * _QUARTER_TURN[1]
    rest = 0.0 if abs(rest) > 1 else rest  # the angle was too large to tell
    square = -rest * rest
    sine = rest + rest * square * _summed(square, _SIN)
    cosine = 1 + square * _summed(square, _COS)
    first = cosine if quarters & 1 else sine
    second = sine if quarters & 1 else cosine
    return _negated(first, quarters >> 1), _negated(second, quarters + 1 >> 1)


@fused
def _sine_ahead(x: float, quarters: int) -> float:
    """sin(x + quarters·π/2)."""
    rounded = (x * (1 / pi) + 0.5 if quarters else x * (1 / pi)) + _WHOLE
    turns = 2 * (rounded - _WHOLE) - quarters
    rest = x - turns * _QUARTER_TURN[0] - turns * _QUARTER_TURN[1]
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
def exp(x: float) -> float:
    """Results below 1e-38 are 0, and those above 2e38 are infinite."""
    x = -88.0 if x < -88 else x
    x = 89.0 if x > 89 else x
    rounded = x * (1 / math.log(2)) + _WHOLE
    doublings = rounded - _WHOLE
    rest = x - doublings * _LN_2[0] - doublings * _LN_2[1]
    near_one = 1 + rest + rest * rest * _summed(rest, _EXP)
    return near_one * _of_bits(_bits(rounded) + 127 << 23)


@fused
def sinhcosh(x: float) -> Pair:
    grown = exp(abs(x)) / 2
    shrunk = 0.25 / grown
    near_zero = x + x * x * x * _summed(x * x, _SINH)
    return near_zero if abs(x) < 0.7 else math.copysign(grown - shrunk, x), grown + shrunk


@fused
def log(x: float) -> float:
    """Numbers below 1e-38 count as about that, unless they are 0."""
    exponent = int32(int32(_bits(x) - _ROOT_HALF) >> 23)
    near_one = _of_bits(_bits(x) - (exponent << 23))  # type: ignore[arg-type]
    s = (near_one - 1) / (near_one + 1)
    value = exponent * math.log(2) + 2 * (s + s * s * s * _summed(s * s, _ATANH))
    special = -inf if x == 0 else x if x > 0 else nan
    return value if (x > 0) & (x < inf) else special


@fused
def atan2(y: float, x: float) -> float:
    is_steep = abs(y) > abs(x)
    rise = abs(x) if is_steep else abs(y)
    run = abs(y) if is_steep else abs(x)
    # Turn back by an eighth of a turn, or not at all.
    is_far = rise > _TAN_EIGHTH * run
    t = (rise - run if is_far else rise) / (run + rise if is_far else run if run else 1.0)
    angle = (pi / 4 if is_far else 0.0) + (t - t * t * t * _summed(-t * t, _ATAN))
    angle = pi / 2 - angle if is_steep else angle
    return math.copysign(pi - angle if _bits(x) < 0 else angle, y)


SUBSTITUTES = {
    vector_maths.sincos: sincos,
    vector_maths.sin: sin,
    vector_maths.cos: cos,
    vector_maths.exp: exp,
    vector_maths.sinhcosh: sinhcosh,
    vector_maths.log: log,
    vector_maths.atan2: atan2,
}
