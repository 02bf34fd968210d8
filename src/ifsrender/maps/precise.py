"""Affine maps with all their digits: arrays of mpmath's numbers, shaped as in affine.py."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ifsrender.arrays import Digits
from ifsrender.notation.digits import arithmetic, precise


def precise_array(values: ArrayLike) -> Digits:
    return np.vectorize(precise, otypes=[object])(np.array(values, object))


def precise_rotation(degrees: Any) -> Digits:
    cos, sin = arithmetic().cospi(degrees / 180), arithmetic().sinpi(degrees / 180)
    return np.array([[cos, -sin], [sin, cos]], object)


def precise_orbit(azimuth: float, elevation: float) -> Digits:
    spin, tilt = np.eye(3, dtype=object), np.eye(3, dtype=object)
    spin[::2, ::2], tilt[1:, 1:] = (
        precise_rotation(precise(each)) for each in (azimuth, elevation)
    )
    return tilt @ spin


def precise_inverse(matrix: Digits) -> Digits:
    return np.array(arithmetic().inverse(arithmetic().matrix(matrix.tolist())).tolist(), object)
