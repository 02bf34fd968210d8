"""Kin of `waves2`, which shift each coordinate by a wave in the other."""

from math import copysign, pi, sqrt, tau

from numpy import floor

from ifsrender.jit.declarations import fused, subroutine
from ifsrender.maps.variations.variation import TINY
from ifsrender.maps.vector_maths import Pair, exp, fmod, power, sin, sincos

_NO_POWER = 1e-4  # a power of `waves2b` that is nearer to 0 asks for a special function


@subroutine
def _jacobi_sn(x: float, m: float) -> float:
    """Jacobi's sn(x | m), for m ≥ 0: Landen's steps take the modulus k to 0, where it is a sine."""
    stretch = sqrt(max(m, 1.0))
    k, steps = sqrt(m) / stretch**2, 0
    while k > 1e-8 and steps < 40:
        k = (k / (1 + sqrt(abs(1 - k * k)))) ** 2
        x, steps = x / (1 + k), steps + 1
    value = sin(x * stretch)
    for _ in range(steps):
        value, k = (1 + k) * value / (1 + k * value**2), 2 * sqrt(k) / (1 + k)
    return value / stretch


@subroutine
def _bessel_j1(x: float) -> float:
    """Bessel's J₁, to seven places: by his integral near 0, and by Hankel's series further out."""
    if abs(x) < 25:
        total = 0.0
        for n in range(12):
            height = sin((n + 0.5) * pi / 24)
            total += height * sin(x * height)
        return total / 12
    step = 1 / (8 * abs(x))
    sine, cosine = sincos(abs(x) - 0.75 * pi)
    wave = (1 + 7.5 * step**2) * cosine - (3 * step - 52.5 * step**3) * sine
    return wave * copysign(sqrt(16 / pi * step), x)


@fused
def _shaped_wave(x: float, frequency: float, exponent: float, jacok: float) -> float:
    if abs(exponent) >= _NO_POWER:
        return sin((-frequency if x < 0 else frequency) * power(abs(x) + TINY, exponent))
    return _bessel_j1(frequency * x) if exponent < 0 else _jacobi_sn(frequency * x, 1 - jacok)


@fused
def _faded(x: float, near: float, far: float, unity: float) -> float:
    spread = unity + x * x
    return far + (near - far) * (unity if spread >= TINY else 1.0) / spread


def waves2b(
    x: float,
    y: float,
    freqx: float = 1.5,
    freqy: float = 2.5,
    pwx: float = 1,
    pwy: float = 1.5,
    scalex: float = 2,
    scaleinfx: float = 1,
    scaley: float = 0.75,
    scaleinfy: float = 1.5,
    unity: float = 1,
    jacok: float = 0.25,
) -> Pair:
    """Sines of powers, of one height near the axis and another far off.

    A power of 0 gives Jacobi's sn, and one just below 0 gives Bessel's J₁.
    """
    jacok = min(jacok, 1.0)
    return (
        x + _faded(x, scalex, scaleinfx, unity) * _shaped_wave(y, freqx, pwx, jacok),
        y + _faded(y, scaley, scaleinfy, unity) * _shaped_wave(x, freqy, pwy, jacok),
    )


def waves3(
    x: float,
    y: float,
    scalex: float = 0.05,
    scaley: float = 0.05,
    freqx: float = 7,
    freqy: float = 13,
    sx_freq: float = 0,
    sy_freq: float = 2,
) -> Pair:
    """The waves' heights are waves too."""
    return (
        x + scalex * (1 + sin(y * sx_freq)) / 2 * sin(y * freqx),
        y + scaley * (1 + sin(x * sy_freq)) / 2 * sin(x * freqy),
    )


@fused
def _sawtooth(phase: float) -> float:
    """It rises from 0 to ½, and then falls from 0 to −½."""
    turn = phase / tau - floor(phase / tau)
    return 0.5 - turn if turn > 0.5 else turn


def waves23(
    x: float,
    y: float,
    scalex: float = 0.05,
    scaley: float = 0.05,
    freqx: float = 7,
    freqy: float = 13,
) -> Pair:
    return x + scalex * _sawtooth(y * freqx), y + scaley * _sawtooth(x * freqy)


def waves4(
    x: float,
    y: float,
    scalex: float = 0.05,
    scaley: float = 0.05,
    freqx: float = 7,
    freqy: float = 13,
    cont: float = 0,
    yfact: float = 0.1,
) -> Pair:
    """Each wave in x has a height of its own, from a hash; with `cont`, all or nothing."""
    number = floor(y * freqx / tau)
    hashed = fmod(43758.5453 * sin(91.2228 * number + 1 + y * yfact / 1000), 1.0)
    height = 1.0 * (hashed > 0.5) if cont == 1 else hashed**2
    return x + scalex * height * sin(y * freqx), y + scaley * sin(x * freqy)


@fused
def _damped(x: float, phase: float, scale: float, use_cos: float, damp: float, kind: int) -> float:
    """x, shifted by a wave (kind 2), its square (3), or that times the wave a quarter on (4)."""
    sine, cosine = sincos(phase)
    wave, other = (cosine, sine) if use_cos == 1 else (sine, cosine)
    shift = wave if kind == 2 else wave**2 if kind == 3 else wave**2 * other
    return exp(damp) * (x + exp(damp) * scale * shift)


def waves2_wf(
    x: float,
    y: float,
    scalex: float = 0.25,
    scaley: float = 0.5,
    freqx: float = pi / 2,
    freqy: float = pi / 4,
    use_cos_x: float = 1,
    use_cos_y: float = 0,
    dampx: float = 0,
    dampy: float = 0,
) -> Pair:
    return (
        _damped(x, y * freqx, scalex, use_cos_x, dampx, 2),
        _damped(y, x * freqy, scaley, use_cos_y, dampy, 2),
    )


def waves3_wf(
    x: float,
    y: float,
    scalex: float = 0.25,
    scaley: float = 0.5,
    freqx: float = pi / 2,
    freqy: float = pi / 4,
    use_cos_x: float = 1,
    use_cos_y: float = 0,
    dampx: float = 0,
    dampy: float = 0,
) -> Pair:
    return (
        _damped(x, y * freqx, scalex, use_cos_x, dampx, 3),
        _damped(y, x * freqy, scaley, use_cos_y, dampy, 3),
    )


def waves4_wf(
    x: float,
    y: float,
    scalex: float = 0.25,
    scaley: float = 0.5,
    freqx: float = pi / 2,
    freqy: float = pi / 4,
    use_cos_x: float = 1,
    use_cos_y: float = 0,
    dampx: float = 0,
    dampy: float = 0,
) -> Pair:
    return (
        _damped(x, y * freqx, scalex, use_cos_x, dampx, 4),
        _damped(y, x * freqy, scaley, use_cos_y, dampy, 4),
    )


@fused
def _raised_wave(phase: float, is_lifted: float, exponent: float) -> float:
    """A whole power of a sine, which may first be lifted to between 0 and 1."""
    wave = (1 + sin(phase)) / 2 if is_lifted >= 1 else sin(phase)
    whole = copysign(floor(abs(exponent)), exponent)
    size = power(abs(wave), whole)
    return -size if wave < 0 and fmod(abs(whole), 2.0) == 1 else size


def waves22(
    x: float,
    y: float,
    scalex: float = 0.05,
    scaley: float = 0.05,
    freqx: float = 7,
    freqy: float = 13,
    modex: float = 0,
    modey: float = 0,
    powerx: float = 2,
    powery: float = 2,
) -> Pair:
    return (
        x + scalex * _raised_wave(y * freqx, modex, powerx),
        y + scaley * _raised_wave(x * freqy, modey, powery),
    )


def waves2_radial(
    x: float,
    y: float,
    r: float,
    scalex: float = 0.1,
    scaley: float = 0.1,
    freqx: float = 7,
    freqy: float = 13,
    null: float = 2,
    distance: float = 10,
) -> Pair:
    """The waves grow from nothing at the radius `null`, to their full height at `distance`."""
    share = 0.0 if r < null else (r - null) / (distance - null) if r < distance else 1.0
    return x + share * scalex * sin(y * freqx), y + share * scaley * sin(x * freqy)


def stwin(
    x: float,
    y: float,
    weight: float,
    distort: float = 1,
    offset_xy: float = 0,
    offset_x2: float = 0,
    offset_y2: float = 0,
) -> Pair:
    """One wave along the diagonal, which is highest on the axes."""
    across, up = weight * x / 20, weight * y / 20
    first, second = across**2 + offset_x2 / 1e4, up**2 + offset_y2 / 1e4
    wave = (first - second) * sin(tau * distort * (across + up + offset_xy / 10))
    shift = wave / (weight * (first + second if first + second else 1.0))
    return x + shift, y + shift
