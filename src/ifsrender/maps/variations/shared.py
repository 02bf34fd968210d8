"""What several variations do."""

from math import pi, tau

from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import TINY
from ifsrender.maps.vector_maths import Pair, fmod, sincos


@fused
def scaled(z: complex, factor: float) -> Pair:
    return z.real * factor, z.imag * factor


@fused
def turned_by(z: complex, angle: float) -> complex:
    sine, cosine = sincos(angle)
    return z * complex(cosine, sine)


@fused
def fanned(angle: float, size: float, phase: float) -> float:
    """Neighbouring blades change places."""
    blade = pi / 2 * (size**2 + TINY)
    return angle - blade if fmod(angle + phase, 2 * blade) > blade else angle + blade


@fused
def wedged(angle: float, gap: float, count: float) -> float:
    """Squeezed, to open `count` gaps of this angle in a turn."""
    return angle * (1 - gap * count / tau) + gap * floor(count * angle / tau + 0.5)
