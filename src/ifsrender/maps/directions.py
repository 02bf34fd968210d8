"""Directions in space, spread evenly."""

import numpy as np

from ifsrender.arrays import Floats

_HEIGHTS = (np.arange(256) + 0.5) / 128 - 1
_ANGLES = np.arange(256) * np.pi * (3 - np.sqrt(5))
_WIDTHS = np.sqrt(1 - _HEIGHTS**2)

DIRECTIONS = np.column_stack([_WIDTHS * np.cos(_ANGLES), _WIDTHS * np.sin(_ANGLES), _HEIGHTS])


def frame_about(direction: Floats) -> Floats:
    """A rotation whose last row is this unit vector."""
    across = np.cross(np.eye(3)[np.argmin(np.abs(direction))], direction)
    across /= np.linalg.norm(across)
    return np.array([across, np.cross(direction, across), direction])
