"""Blurs of place and colour that begin at some distance from a centre, and grow from there."""

import math
from math import e, pi, tau

from ifsrender.jit.declarations import fused
from ifsrender.maps.variations.variation import Colored, Triple
from ifsrender.maps.vector_maths import atan2, fmod, from_polar, log

_GROWTH = 0.04  # of the blur with distance, at a strength of 1


def falloff2(
    x: float,
    y: float,
    depth: float,
    color: float,
    u: float,
    v: float,
    t: float,
    s: float,
    scatter: float = 1,
    mindist: float = 0.5,
    mul_x: float = 1,
    mul_y: float = 1,
    mul_z: float = 0,
    mul_c: float = 0,
    x0: float = 0,
    y0: float = 0,
    z0: float = 0,
    invert: float = 0,
    type_: float = 0,
    centered: float = 0,
) -> Colored:
    """Type 0 blurs in a box, 1 in polar coordinates, and 2 along a curling ray.

    Unless `centered`, as in Fractorium, the blur is to one side, and type 1 gives as its depth the
    sine of the latitude.
    """
    distance = math.sqrt((x - x0) ** 2 + (y - y0) ** 2 + (depth - z0) ** 2)
    size = _size(distance, invert, mindist, scatter)
    middle = 0.5 if centered else 0.0
    steps = size * (u - middle), size * (v - middle), size * (t - middle)
    if type_ == 1:
        radius, (x, y, depth) = _polar_step((x, y, depth), _times(steps, (mul_x, mul_y, mul_z)))
        x, y, depth = radius * x, radius * y, radius * depth if centered else depth
    else:
        across, up, away = _times(_curling(steps) if type_ == 2 else steps, (mul_x, mul_y, mul_z))
        x, y, depth = x + across, y + up, depth + away
    return x, y, depth, abs(fmod(color + mul_c * size * (s - middle), 1.0))


def falloff3(
    x: float,
    y: float,
    depth: float,
    color: float,
    u: float,
    v: float,
    t: float,
    s: float,
    blur_type: float = 0,
    blur_shape: float = 0,
    blur_strength: float = 1,
    min_distance: float = 0.5,
    invert_distance: float = 0,
    mul_x: float = 1,
    mul_y: float = 1,
    mul_z: float = 0,
    mul_c: float = 0,
    center_x: float = 0,
    center_y: float = 0,
    center_z: float = 0,
    alpha: float = 0,
) -> Colored:
    """Type 0 blurs along a curling ray, 1 in polar coordinates, and 2 to the corners of a box.

    What stays sharp is a ball, or with `blur_shape` a cube.
    """
    wide, high, deep = abs(x - center_x), abs(y - center_y), abs(depth - center_z)
    distance = max(wide, high, deep) if blur_shape else math.sqrt(wide**2 + high**2 + deep**2)
    size = _size(distance, invert_distance, min_distance, blur_strength)
    steps, shift = (size * (u - 0.5), size * (v - 0.5), size * (t - 0.5)), mul_c * size * (s - 0.5)
    if blur_type == 1:
        spin = mul_y + (alpha / math.sqrt(_GROWTH * blur_strength) if blur_strength > 0 else 0.0)
        radius, (x, y, depth) = _polar_step((x, y, depth), _times(steps, (mul_x, spin, mul_z)))
        return radius * x, radius * y, radius * depth, abs(fmod(color + shift, 1.0))
    if blur_type == 0:
        across, up, away = _times(_curling(steps), (mul_x, mul_y, mul_z))
    else:
        size += alpha * (_compressed(size) - size)
        across, up = _leap(u, mul_x, size), _leap(v, mul_y, size)
        away, shift = _leap(t, mul_z, size), _leap(s, mul_c, size)
    return x + across, y + up, depth + away, abs(fmod(color + shift, 1.0))


@fused
def _size(distance: float, is_inverted: float, sharp: float, strength: float) -> float:
    """The blur's size at a distance from the centre. It is 0 as far as `sharp`."""
    reach = max(1 - distance, 0.0) if is_inverted else distance
    return max((reach - sharp) * _GROWTH * strength, 0.0)


@fused
def _times(first: Triple, second: Triple) -> Triple:
    return first[0] * second[0], first[1] * second[1], first[2] * second[2]


@fused
def _of_polar(radius: float, longitude: float, latitude: float) -> Triple:
    level, depth = from_polar(radius, latitude)
    x, y = from_polar(level, longitude)
    return x, y, depth


@fused
def _curling(steps: Triple) -> Triple:
    """A step that keeps near the x-axis while the random `steps` are small."""
    return _of_polar(steps[0], pi * steps[2], tau * steps[1])


@fused
def _polar_step(point: Triple, steps: Triple) -> tuple[float, Triple]:
    """A point's radius and direction, after steps in radius, longitude and latitude."""
    x, y, depth = point
    level = math.sqrt(x * x + y * y)
    direction = _of_polar(1.0, atan2(y, x) + steps[1], atan2(depth, level) + steps[2])
    return math.sqrt(level * level + depth * depth) + steps[0], direction


@fused
def _compressed(size: float) -> float:
    return (e + 1 + log(size)) / 4 if size > 0 else 0.0


@fused
def _leap(u: float, share: float, size: float) -> float:
    """A step to either side that is never short."""
    return math.copysign(1 + log(1 + abs(u - 0.5)), u - 0.5) * _compressed(share) * size / e
