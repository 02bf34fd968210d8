"""Functions of a complex variable."""

from ifsrender.jit.declarations import fused
from ifsrender.maps.arithmetic import over
from ifsrender.maps.variations.variation import scaled
from ifsrender.maps.vector_maths import Pair, complex_cos, complex_exp, complex_log, complex_sin


@fused
def _parts(z: complex) -> Pair:
    return z.real, z.imag


@fused
def _sinh(z: complex) -> complex:
    return -1j * complex_sin(1j * z)


@fused
def _cosh(z: complex) -> complex:
    return complex_cos(1j * z)


def exp_(z: complex) -> Pair:
    return _parts(complex_exp(z))


def log_(z: complex) -> Pair:
    return _parts(complex_log(z))


def sin_(z: complex) -> Pair:
    return _parts(complex_sin(z))


def cos_(z: complex) -> Pair:
    return _parts(complex_cos(z))


def tan_(z: complex) -> Pair:
    return _parts(over(complex_sin(z), complex_cos(z)))


def sec(z: complex) -> Pair:
    return _parts(over(1 + 0j, complex_cos(z)))


def csc(z: complex) -> Pair:
    return _parts(over(1 + 0j, complex_sin(z)))


def cot(z: complex) -> Pair:
    return _parts(over(complex_cos(z), complex_sin(z)))


def sinh(z: complex) -> Pair:
    return _parts(_sinh(z))


def cosh(z: complex) -> Pair:
    return _parts(_cosh(z))


def tanh(z: complex) -> Pair:
    return _parts(over(_sinh(z), _cosh(z)))


def sech(z: complex) -> Pair:
    return _parts(over(1 + 0j, _cosh(z)))


def csch(z: complex) -> Pair:
    return _parts(over(1 + 0j, _sinh(z)))


def coth(z: complex) -> Pair:
    """Mirrored, as flam3 has it."""
    return _parts(over(_cosh(z), _sinh(z)).conjugate())


def curl(z: complex, c1: float = 1, c2: float = 0) -> Pair:
    return _parts(over(z, 1 + z * (c1 + c2 * z)))


def escher(z: complex, beta: float = 0) -> Pair:
    return _parts(complex_exp(complex_log(z) * (1 + complex_exp(1j * beta)) * 0.5))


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
