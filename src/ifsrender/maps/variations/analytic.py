"""Functions of a complex variable.

The trigonometric ones take `scale` times the point. With `mirror`, their images are mirrored.
"""

import math

from ifsrender.jit.declarations import fused
from ifsrender.maps.arithmetic import over
from ifsrender.maps.variations.variation import Extra, scaled
from ifsrender.maps.vector_maths import (
    Pair,
    complex_cos,
    complex_exp,
    complex_log,
    complex_sin,
    log,
)


@fused
def _parts(z: complex) -> Pair:
    return z.real, z.imag


@fused
def _mirrored(z: complex, mirror: float) -> Pair:
    return z.real, -z.imag if mirror else z.imag


@fused
def _times(z: complex, scale: float) -> complex:
    return complex(z.real * scale, z.imag * scale)


@fused
def _sinh(z: complex) -> complex:
    return -1j * complex_sin(1j * z)


@fused
def _cosh(z: complex) -> complex:
    return complex_cos(1j * z)


def exp_(z: complex) -> Pair:
    return _parts(complex_exp(z))


def log_(z: complex, base: Extra = math.e) -> Pair:
    """The base is that of the length's logarithm. The angle stays in radians."""
    image = complex_log(z)
    return image.real * (1 / log(base)), image.imag


def sin_(z: complex, scale: Extra = 1) -> Pair:
    return _parts(complex_sin(_times(z, scale)))


def cos_(z: complex, scale: Extra = 1) -> Pair:
    return _parts(complex_cos(_times(z, scale)))


def tan_(z: complex, scale: Extra = 1) -> Pair:
    return _parts(over(complex_sin(_times(z, scale)), complex_cos(_times(z, scale))))


def sec(z: complex, scale: Extra = 1) -> Pair:
    return _parts(over(1 + 0j, complex_cos(_times(z, scale))))


def csc(z: complex, scale: Extra = 1, mirror: Extra = 0) -> Pair:
    return _mirrored(over(1 + 0j, complex_sin(_times(z, scale))), mirror)


def cot(z: complex, scale: Extra = 1, mirror: Extra = 0) -> Pair:
    return _mirrored(over(complex_cos(_times(z, scale)), complex_sin(_times(z, scale))), mirror)


def sinh(z: complex, scale: Extra = 1) -> Pair:
    return _parts(_sinh(_times(z, scale)))


def cosh(z: complex, scale: Extra = 1) -> Pair:
    return _parts(_cosh(_times(z, scale)))


def tanh(z: complex, scale: Extra = 1) -> Pair:
    return _parts(over(_sinh(_times(z, scale)), _cosh(_times(z, scale))))


def sech(z: complex, scale: Extra = 1, mirror: Extra = 0) -> Pair:
    return _mirrored(over(1 + 0j, _cosh(_times(z, scale))), mirror)


def csch(z: complex, scale: Extra = 1, mirror: Extra = 0) -> Pair:
    return _mirrored(over(1 + 0j, _sinh(_times(z, scale))), mirror)


def coth(z: complex, scale: Extra = 1) -> Pair:
    """Mirrored, as flam3 has it."""
    return _parts(over(_cosh(_times(z, scale)), _sinh(_times(z, scale))).conjugate())


def curl(z: complex, c1: float = 1, c2: float = 0) -> Pair:
    return _parts(over(z, 1 + z * (c1 + c2 * z)))


def escher(z: complex, beta: float = 0, swap: Extra = 0) -> Pair:
    """With `swap`, x and y change places first."""
    point = complex(z.imag, z.real) if swap else z
    return _parts(complex_exp(complex_log(point) * (1 + complex_exp(1j * beta)) * 0.5))


def mobius(
    z: complex,
    re_a: float = 0,
    im_a: float = 0,
    re_b: float = 0,
    im_b: float = 0,
    re_c: float = 0,
    im_c: float = 0,
    re_d: float = 0,
    im_d: float = 0,
) -> Pair:
    top = complex(re_a, im_a) * z + complex(re_b, im_b)
    bottom = complex(re_c, im_c) * z + complex(re_d, im_d)
    # Not by `over`, to which 0/0 is 0: that is what the defaults give, and it has no value.
    return scaled(top * bottom.conjugate(), 1 / (bottom.real**2 + bottom.imag**2))
