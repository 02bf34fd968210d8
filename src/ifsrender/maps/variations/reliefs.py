"""Variations that raise a flat flame into a relief: each adds a depth, and nothing else."""

import math
from math import pi

from ifsrender.maps.vector_maths import atan2, cos, sin


def inflateZ_1(y: float, angle: float) -> float:
    return sin(angle) - 2 * y


def inflateZ_2(x: float, y: float) -> float:
    return 1 / 4 - (x + y) * (2 / 3)


def inflateZ_3(x: float, y: float, angle: float) -> float:
    return (pi - angle) * cos(3 * angle + y - x) / 5


def inflateZ_4(angle: float, u: float) -> float:
    """Two helicoids, which wind opposite ways."""
    return (pi / 2 - angle) * (0.25 if u < 0.5 else -0.25)


def inflateZ_5(angle: float) -> float:
    return sin(angle) / 2


def inflateZ_6(x: float, y: float, angle: float) -> float:
    cosine = angle * sin(angle) * sin(y - x) / 2
    return 1.5 - atan2(math.sqrt(1 - cosine * cosine), cosine)
