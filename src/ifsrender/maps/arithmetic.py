"""Complex arithmetic without branches or exceptions, so that loops over it vectorise."""

import math

from ifsrender.jit.declarations import helper

_NUDGE = 1e-150  # moves only a divisor that is 0, so that a pole gives a very distant point
_LEAST_NORMAL = 1e-300


@helper
def over(top: complex, bottom: complex) -> complex:
    """The quotient top / bottom, which is finite even where `bottom` is 0."""
    real, imag = bottom.real + _NUDGE, bottom.imag
    scale = 1 / (real * real + imag * imag)
    return top * complex(real * scale, -imag * scale)


@helper
def real_over(top: float, bottom: float) -> float:
    """`over`, for real numbers."""
    return top / (bottom + _NUDGE)


@helper
def modulus(z: complex) -> float:
    return math.sqrt(z.real * z.real + z.imag * z.imag)


@helper
def flushed(z: complex) -> complex:
    """z with tiny parts as signed zeros. On subnormals, Numba's inverse sines and cosines raise."""
    real = z.real if not abs(z.real) < _LEAST_NORMAL else 0.0 * z.real
    imag = z.imag if not abs(z.imag) < _LEAST_NORMAL else 0.0 * z.imag
    return complex(real, imag)


@helper
def root(z: complex) -> complex:
    """The principal square root."""
    major = math.sqrt((modulus(z) + abs(z.real)) / 2)
    minor = real_over(abs(z.imag), 2 * major)
    real = major if z.real >= 0 else minor
    imag = minor if z.real >= 0 else major
    return complex(real, imag if z.imag >= 0 else -imag)
