"""Eigensets of linear IFSs (Barnsley and Vince, "Developments in fractal geometry", section 5.2).

With the maps divided by their joint spectral radius, the fastest word keeps a segment through the
origin, or an ellipse. All the images of that make a star-shaped set Y with F(Y) = ρY.
"""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.scene.model import Color, Scene
from ifsrender.scene.systems.eigenset import Eigenset
from ifsrender.shapes import Layer
from ifsrender.subjects.shapes import Shapes
from ifsrender.subjects.subject import check_flat
from ifsrender.systems.colors import map_colors
from ifsrender.systems.spectral_radius import joint_spectral_radius
from ifsrender.systems.types import definition_of

_DIRECTIONS = 2**14  # in half a turn
_MAX_ROUNDS = 2000
_SHORTEST = 1e-3  # of the longest segment: shorter ones are dropped
_WIDTH = 0.75  # pixels


def _ray_tips(linear: Floats, fastest: Floats) -> Floats:
    """The tips (count, 2) of the set's longest segments, for maps of joint spectral radius 1.

    `linear` (maps, 2, 2) holds their matrices, and `fastest` is that of the word that grows most.
    """
    # Start from the segment or the ellipse that the fastest word keeps.
    values, vectors = np.linalg.eig(fastest)
    leading = vectors[:, np.abs(values).argmax()]
    turns = np.exp(1j * np.pi * np.arange(4 * _DIRECTIONS) / (4 * _DIRECTIONS))
    fresh = np.outer(turns, leading).real if np.iscomplexobj(values) else leading[None].real

    # Apply the maps to the newest tips, until no direction gains.
    tips = np.zeros((_DIRECTIONS, 2))
    lengths = np.zeros(_DIRECTIONS)
    for _ in range(_MAX_ROUNDS):
        reach = np.hypot(*fresh.T)
        half_turns = np.arctan2(fresh[:, 1], fresh[:, 0]) / np.pi % 1
        slots = (half_turns * _DIRECTIONS).astype(int) % _DIRECTIONS
        # Only the longest in each direction counts, and only if it is longer than any before.
        order = np.argsort(-reach, kind="stable")
        best = order[np.unique(slots[order], return_index=True)[1]]
        to_beat = np.maximum(lengths[slots[best]] * (1 + 1e-4), _SHORTEST * lengths.max())
        best = best[reach[best] > to_beat]
        if not len(best):
            break
        tips[slots[best]], lengths[slots[best]] = fresh[best], reach[best]
        fresh = (fresh[best] @ linear.mT).reshape(-1, 2)
    return tips[lengths > 0] / lengths.max()


def _layers_of(system: Eigenset, color: Color) -> list[Layer]:
    """Each map's image of the set, in its colour."""
    equations = definition_of(system).equations
    radius = joint_spectral_radius(equations)
    if radius.lower < 1e-12 * np.abs(equations.maps.affine).max() or not radius.lower:
        message = "have joint spectral radius 0, and so no eigenset; change a matrix"
        raise SceneError(Problem(("system", "maps"), message))
    linear = equations.maps.affine[..., :2] / radius.lower
    images = _ray_tips(linear, radius.fastest) @ linear.mT
    colors = map_colors(color, list(system.maps)).astype(np.float32)
    return [
        Layer("line", 0, np.stack([-tips, tips], axis=1), np.tile(rgb, (len(tips), 1)), _WIDTH)
        for tips, rgb in zip(images[::-1], colors[::-1], strict=True)
    ]


class EigensetRays(Shapes):
    """An eigenset, drawn as the segments through the origin that it is made of."""

    def __init__(self, scene: Scene) -> None:
        assert isinstance(scene.system, Eigenset)
        check_flat(scene.view)
        super().__init__(scene.view, _layers_of(scene.system, scene.color))
