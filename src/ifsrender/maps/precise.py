"""Affine maps with all their digits: arrays of mpmath's numbers, shaped as in affine.py."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ifsrender.arrays import Digits
from ifsrender.notation.digits import arithmetic, precise


def precise_array(values: ArrayLike) -> Digits:
    """The values as mpmath's numbers, each worked out again from its text if it remembers one."""
    return np.vectorize(precise, otypes=[object])(np.array(values, object))


def precise_rotation(degrees: Any) -> Digits:
    """`affine.rotation`, for an angle that is already one of mpmath's numbers."""
    cos, sin = arithmetic().cospi(degrees / 180), arithmetic().sinpi(degrees / 180)
    return np.array([[cos, -sin], [sin, cos]], object)


def precise_orbit(azimuth: float, elevation: float) -> Digits:
    """`affine.orbit`, with all digits."""
    spin, tilt = np.eye(3, dtype=object), np.eye(3, dtype=object)
    spin[::2, ::2] = precise_rotation(precise(azimuth))
    tilt[1:, 1:] = precise_rotation(precise(elevation))
    return tilt @ spin


def precise_inverse(matrix: Digits) -> Digits:
    """The inverse of a square matrix of mpmath's numbers."""
    return np.array(arithmetic().inverse(arithmetic().matrix(matrix.tolist())).tolist(), object)
