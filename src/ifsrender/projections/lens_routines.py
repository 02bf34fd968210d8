"""The `project` routines of a `Lens`.

Its numbers follow the six of `raster_from_view`: the map into its frame (3×4), and then those that
are named below. `view_camera.py` says what they mean.
"""

import math

import numpy as np
from numpy import float32, uint64

from ifsrender.jit.declarations import Doubles, fused, helper
from ifsrender.jit.pointers import beyond
from ifsrender.maps.family import ProjectionBatch, raster_point32
from ifsrender.maps.vector_maths import power, sincos
from ifsrender.randomness import hashed

_FRAME = 6
_DISTANCE = 18  # at depth 0; the perspective; the least that is seen
_FOCUS = 21  # its x, y and z
_FALL_OFF = 24  # whether the focus is a point; `in_focus`; `blur_power`
_BLUR = 27  # the radius at a unit from the focus; `blur_near`; `blur_rim`
_ELLIPSE = 30  # the blur's factor is the first, plus the others times x² and y²

_EASED = 1 / 2.25  # the outer part of `in_focus`, over which the blur comes in


def project_sharp(m: Doubles, batch: ProjectionBatch) -> None:
    """Each point falls where it is seen."""
    _, table, count, xs, ys, zs, across, down = batch
    for k in range(count):
        x, y, z = _in_frame(beyond(table, _FRAME), xs[k], ys[k], zs[k])
        across[k], down[k] = _on_film(m, table, x, y, z)


def project_blurred(m: Doubles, batch: ProjectionBatch) -> None:
    """Each point falls at random in a disc, which widens away from the focus."""
    _, table, count, xs, ys, zs, across, down = batch
    rim = table[_BLUR + 2]
    # A batch has no key, so its random numbers are named by its own points.
    key = uint64(0)
    for k in range(count):
        key += uint64(float32(xs[k]).view(np.uint32)) * uint64(2 * k + 1)
    for k in range(count):
        x, y, z = _in_frame(beyond(table, _FRAME), xs[k], ys[k], zs[k])
        bits = hashed(key, k)
        sine, cosine = sincos(np.int32(bits) * (math.pi * 2.0**-31))
        reach = (np.int32(bits >> uint64(32)) + (2.0**31 + 0.5)) * 2.0**-32
        radius = min(reach / (1 - rim), 1.0) * _blur_radius(table, x, y, z)
        across[k], down[k] = _on_film(m, table, x + radius * cosine, y + radius * sine, z)


@fused
def _in_frame(m: Doubles, x: float, y: float, z: float) -> tuple[float, float, float]:
    return (
        m[0] * x + m[1] * y + m[2] * z + m[3],
        m[4] * x + m[5] * y + m[6] * z + m[7],
        m[8] * x + m[9] * y + m[10] * z + m[11],
    )


@helper
def _on_film(m: Doubles, table: Doubles, x: float, y: float, z: float) -> tuple[float32, float32]:
    """The cell of a point of the frame; NaN if it is behind an eye that clips."""
    distance = table[_DISTANCE] - table[_DISTANCE + 1] * z
    scale = 1 / distance if distance > table[_DISTANCE + 2] else math.nan
    return raster_point32(table, x * scale + m[3], y * scale + m[7])


@fused
def _blur_radius(table: Doubles, x: float, y: float, z: float) -> float:
    """The radius of the disc over which a point of the frame is spread."""
    is_spot, in_focus, exponent = table[_FALL_OFF], table[_FALL_OFF + 1], table[_FALL_OFF + 2]
    dx, dy, dz = x - table[_FOCUS], y - table[_FOCUS + 1], z - table[_FOCUS + 2]
    away = power(is_spot * (dx * dx + dy * dy) + dz * dz + 1e-300, exponent / 2)
    step = min(max(1 + (away - in_focus) / (_EASED * in_focus + 1e-300), 0.0), 1.0)
    eased = step * step * step * (10 + step * (6 * step - 15))
    factor = table[_ELLIPSE] + table[_ELLIPSE + 1] * x * x + table[_ELLIPSE + 2] * y * y
    near = table[_BLUR + 1]
    return table[_BLUR] * away * eased * factor * (near if dz > 0 else 1.0)
