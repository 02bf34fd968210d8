"""Lighting a solid from its depth alone.

A fractal has no normals. Each cell looks at its horizon in eight directions: the near one gives
the tilt of the surface, whatever pits it has, and the far one how much of the sky is hidden.
"""

import math

import numpy as np
from numpy import float32

from ifsrender.arrays import Floats, Ints, Plane
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.jit.pointers import at

_NEAR = np.array([2.0, 3.3, 5.0])  # the steps that give the tilt, in cells
_FAR_STEPS = 5  # further ones, which tell how much sky is hidden
_FARTHEST = 0.06  # the last of those, as a share of the picture's longer side
_LINES = 4  # through each cell, which looks both ways along them
_CREASE = 1.0  # slopes ahead and behind that differ by more are of two surfaces
_AMBIENT, _KEY = 0.3, 0.8  # the strengths of the light from all round, and of the direct one
_HOLLOW = 2.4  # how fast light falls as the sky is hidden


def brightness(height: Plane, light: Floats, occlusion: float) -> Plane:
    """How brightly each cell is lit, from its height towards the eye in cells (−inf if empty).

    `light` is a unit vector: to the right, up and towards the eye. `occlusion` scales how much
    hollows are darkened.
    """
    farthest = max(_FARTHEST * max(height.shape), 2 * _NEAR[-1])
    lengths = np.append(_NEAR, np.geomspace(_NEAR[-1], farthest, _FAR_STEPS + 1)[1:])
    # The four cells of a square look in different directions, and to different distances.
    phases = np.array([0, 2, 3, 1]) / 4
    angles = (np.arange(_LINES) + phases[:, None]) * np.pi / _LINES
    stagger = (lengths[-1] / lengths[-2]) ** (-phases[::-1, None] * (lengths > _NEAR[-1]))
    steps = np.rint(np.exp(1j * angles)[..., None] * (lengths * stagger)[:, None])
    border = math.ceil(farthest) + 1
    padded = np.pad(height, border, constant_values=-np.inf)
    offsets = (steps.imag * padded.shape[1] + steps.real).astype(np.int64)
    directions = np.stack([np.cos(angles), np.sin(angles)], axis=-1)
    inverses = (1 / np.abs(steps)).astype(np.float32)
    lit = np.zeros_like(height)
    _light(padded, (offsets, inverses, directions), light, occlusion, lit)
    return lit


@helper
def _horizon(
    heights: Plane, cell: int, offsets: Ints, inverses: Plane, span: tuple[int, int], way: int
) -> float:
    """The steepest slope from `cell` to those at a span of the offsets, in the flat `heights`.

    `inverses` are 1 over the offsets' lengths. `way` is 1 to look along them, and −1 to look back.
    """
    steepest = float32(-1e6)
    here = heights[cell]
    for step in range(span[0], span[1]):
        slope = (heights[cell + way * offsets[step]] - here) * inverses[step]
        steepest = slope if slope > steepest else steepest
    return float(steepest)


@helper
def _sine(slope: float) -> float:
    """The sine of the angle that has this slope."""
    return slope / math.sqrt(1 + slope * slope)


@kernel
def _light(
    padded: Plane, rays: tuple[Ints, Plane, Floats], light: Floats, occlusion: float, lit: Plane
) -> None:
    """Write the brightness of each cell that is not empty to `lit`.

    `padded` is the heights, with a border as wide as the longest step. `rays` has each step's
    offset in that array and 1 over its length, both (phases, lines, steps), and each line's unit
    vector (phases, lines, 2). A cell's phase is its place in a 2×2 square.
    """
    offsets, inverses, directions = rays
    heights = at(padded, 0)
    border = (len(padded) - len(lit)) // 2
    near = len(_NEAR)
    count = near + _FAR_STEPS
    for row in range(lit.shape[0]):
        for column in range(lit.shape[1]):
            cell = (row + border) * padded.shape[1] + column + border
            phase = row % 2 * 2 + column % 2
            if heights[cell] == -np.inf:
                continue
            across = down = hidden = 0.0
            for line in range(_LINES):
                first = (phase * _LINES + line) * count
                steps, scales = at(offsets, first), at(inverses, first)
                # The near horizons give the slope along this line. At an edge, take the gentler.
                ahead = _horizon(heights, cell, steps, scales, (0, near), 1)
                behind = _horizon(heights, cell, steps, scales, (0, near), -1)
                slope = (ahead - behind) / 2
                if ahead + behind < -_CREASE or max(ahead, behind) > 8:
                    slope = ahead if abs(ahead) < abs(behind) else -behind
                slope = 0.0 if abs(slope) > 1e5 else min(max(slope, -6.0), 6.0)
                across += slope * directions[phase, line, 0] * 2 / _LINES
                down += slope * directions[phase, line, 1] * 2 / _LINES
                # The sky is hidden as far as the whole horizon rises above that slope.
                ahead = max(ahead, _horizon(heights, cell, steps, scales, (near, count), 1))
                behind = max(behind, _horizon(heights, cell, steps, scales, (near, count), -1))
                hidden += max(_sine(ahead) - _sine(slope), 0) + max(_sine(behind) + _sine(slope), 0)
            # Light the tilted surface, and dim it by the sky that is hidden.
            facing = 1 / math.sqrt(1 + across * across + down * down)
            direct = max((light[2] - across * light[0] + down * light[1]) * facing, 0.0)
            sky = math.exp(-_HOLLOW * occlusion * hidden / (2 * _LINES))
            lit[row, column] = (_AMBIENT + _KEY * direct) * sky
