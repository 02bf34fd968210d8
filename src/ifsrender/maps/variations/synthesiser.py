"""`synth`, in which up to five waves make one signal, and a mode says what that moves."""

from math import pi, sqrt, tau

from numpy import floor

from ifsrender.jit.declarations import fused, subroutine
from ifsrender.maps.variations.variation import TINY
from ifsrender.maps.vector_maths import Pair, atan2, cos, from_polar, power, sin

# A wave's height, shape, skew, frequency and phase, and how it joins the waves before it.
_Wave = tuple[float, float, float, float, float, float]

_SINE, _COSINE, _SQUARE, _SAW, _TRIANGLE, _CONCAVE, _CONVEX, _POLYGON = range(8)
_ADD, _MULTIPLY, _MAXIMUM = range(3)
_SPHERICAL, _BUBBLE, _OLD_BLUR, _BLUR, _ZIGZAG, _CIRCLE = range(6)
_SCALE_X, _SCALE_Y, _SCALE_BOTH, _SHIFT_X, _SHIFT_Y, _SHIFT_BOTH = range(6, 12)
_RING, _EVEN_RING, _TURN_AND_STRETCH, _TANGENT, _TURN, _MIRROR_Y, _MIRROR_BOTH = range(12, 19)


@fused
def _shaped(shape: float, part: float, frequency: float) -> float:
    """A wave of this shape, at a part of its period. The last two follow a polygon's side."""
    if shape <= _COSINE:
        return sin(tau * part + shape * pi / 2)
    if shape == _SQUARE:
        return 1.0 if part > 0.5 else -1.0
    if shape == _SAW:
        return 1 - 2 * part
    if shape == _TRIANGLE:
        return 3 - 4 * part if part > 0.5 else 2 * part - 1
    if shape == _CONCAVE:
        return 8 * (part - 0.5) ** 2 - 1
    if shape == _CONVEX:
        return 2 * sqrt(part) - 1
    cosine = cos((part - 0.5) * tau / frequency)
    return 1 / (cosine + TINY) - 1 if shape == _POLYGON else cosine / (1 - cosine + TINY)


@subroutine
def _signal(place: float, level: float, mix: float, waves: tuple[_Wave, ...]) -> float:
    """The waves about a level, at one place. With a `mix` of 0 it is 1 everywhere."""
    total = level
    for height, shape, skew, frequency, phase, joint in waves:
        if height == 0:
            continue
        turns = (phase + place * frequency) / tau
        past_middle = turns - floor(turns) - (1 + skew) / 2
        part = 0.5 + past_middle / (TINY + (1 - skew if past_middle > 0 else 1 + skew))
        wave = height * _shaped(shape, max(part, 0.0), frequency)
        if joint == _ADD:
            total += wave
        elif joint == _MULTIPLY:
            total *= 1 + wave
        else:
            total = max(total, level + wave) if joint == _MAXIMUM else min(total, level + wave)
    return 1 + mix * (total - 1)


@subroutine
def _times(value: float, factor: float, smooth: float) -> float:
    """The product. If `smooth`, only ±1 gets all the factor: it fades along two Bézier arcs."""
    if smooth != 1:
        return value * factor
    size, gain = abs(value), abs(factor)
    if size <= 1:
        control = min(gain, 1 / gain)
        share = size / (control + sqrt(control**2 + (1 - 2 * control) * size) + TINY)
    elif gain < 1:
        share = 1 - sqrt((size - 1) / max(1 - gain, 2 * gain - 1))
    else:
        share = gain - sqrt((gain - 1) ** 2 + size - 1)
    bent = size + (gain - 1) * max(share, 0.0) ** 2
    return bent if (value < 0) == (factor < 0) else -bent


@fused
def _along_axis(value: float, signal: float, mode: float, smooth: float) -> float:
    """A coordinate, scaled, shifted or mirrored by the signal at the other one."""
    if mode <= _SCALE_BOTH:
        return _times(value, signal, smooth)
    return value + signal - 1 if mode <= _SHIFT_BOTH else 2 * (signal - 1) - value


@fused
def _blur_radius(
    mode: float, signal: float, peaked: float, exponent: float, smooth: float
) -> float:
    """`peaked` is random: the mean of two numbers between 0 and 1."""
    if mode == _OLD_BLUR:
        return peaked * _times(power(peaked, exponent), signal, smooth)
    radius = power(peaked, -exponent) if mode == _BLUR else 1 + (peaked - 0.5) * exponent / 5
    return _times(radius, signal, smooth)


# fmt: off
def synth(
    x: float, y: float, r: float, bearing: float, u: float, v: float, t: float,
    a: float = 1, mode: float = 3, power_: float = -2, mix: float = 1, smooth: float = 0,
    b: float = 0, b_type: float = 0, b_skew: float = 0,
    b_frq: float = 1, b_phs: float = 0, b_layer: float = 0,
    c: float = 0, c_type: float = 0, c_skew: float = 0,
    c_frq: float = 1, c_phs: float = 0, c_layer: float = 0,
    d: float = 0, d_type: float = 0, d_skew: float = 0,
    d_frq: float = 1, d_phs: float = 0, d_layer: float = 0,
    e: float = 0, e_type: float = 0, e_skew: float = 0,
    e_frq: float = 1, e_phs: float = 0, e_layer: float = 0,
    f: float = 0, f_type: float = 0, f_skew: float = 0,
    f_frq: float = 1, f_phs: float = 0, f_layer: float = 0,
) -> Pair:
# fmt: on
    """The signal has the level `a`, and the waves `b` to `f`."""
    waves = (
        (b, b_type, b_skew, b_frq, b_phs, b_layer),
        (c, c_type, c_skew, c_frq, c_phs, c_layer),
        (d, d_type, d_skew, d_frq, d_phs, d_layer),
        (e, e_type, e_skew, e_frq, e_phs, e_layer),
        (f, f_type, f_skew, f_frq, f_phs, f_layer),
    )

    # Each coordinate moves by the signal at the other.
    if _SCALE_X <= mode <= _SHIFT_BOTH or _MIRROR_Y <= mode <= _MIRROR_BOTH:
        across, up = x, y
        if mode not in (_SCALE_Y, _SHIFT_Y, _MIRROR_Y):
            across = _along_axis(x, _signal(y, a, mix, waves), mode, smooth)
        if mode not in (_SCALE_X, _SHIFT_X):
            up = _along_axis(y, _signal(x, a, mix, waves), mode, smooth)
        return across, up

    # The point turns by the signal at a power of its radius.
    if _TURN_AND_STRETCH <= mode <= _TURN:
        raised = power(r + TINY, power_)
        shift = _signal(raised, a, mix, waves) - 1
        if mode == _TANGENT:
            return x + shift * y / r, y - shift * x / r
        return from_polar(r if mode == _TURN else raised, pi / 2 - bearing - shift)

    # A blur takes the signal's outline.
    if mode == _ZIGZAG:
        place = 2 * atan2(u - 0.5, sqrt(u * (1 - u)))
        signal = _signal(place, a, mix, waves)
        return place / pi, _blur_radius(mode, signal, (v + t) / 2, power_, smooth) - 1
    if mode in (_OLD_BLUR, _BLUR, _RING, _EVEN_RING):
        place = tau * u - pi
        signal = _signal(place, a, mix, waves)
        if mode == _EVEN_RING:
            return from_polar(signal + power(v, power_) / 10, pi / 2 - place)
        return from_polar(_blur_radius(mode, signal, (v + t) / 2, power_, smooth), pi / 2 - place)

    # The radius is scaled by the signal at the point's bearing.
    radius = r / (1 + r * r / 4) if mode == _BUBBLE else r
    radius = power(r + TINY, power_ + 1) if mode == _SPHERICAL else radius
    radius = _times(radius, _signal(bearing, a, mix, waves), smooth)
    return from_polar(radius if mode <= _CIRCLE else radius**power_, pi / 2 - bearing)
