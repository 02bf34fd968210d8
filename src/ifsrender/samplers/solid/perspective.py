"""Where a solid is seen from, and its pieces in that perspective.

Perspective is a fixed map of space, which comes before the view. So a zoom only magnifies, and the
eye never moves into the body.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Digits, Floats
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import PIECE, matrices
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.cut import Cut, rough_cut


class Eye(NamedTuple):
    """How far from a solid the eye is. The camera's rotation gives its direction."""

    center: Floats  # of a ball that holds the body
    radius: float
    nearness: float = 0.0  # 1 over the eye's distance from that centre; 0 without perspective

    @classmethod
    def on(cls, low: Floats, high: Floats, angle: float) -> "Eye":
        """The eye from which the ball about this box fills `angle` degrees."""
        radius = float(np.linalg.norm(high - low)) / 2 or 1.0
        return cls((low + high) / 2, radius, math.sin(math.radians(angle / 2)) / radius)

    @property
    def distance(self) -> float:
        """From the centre to the plane that depths are measured from."""
        return 1 / self.nearness if self.nearness else self.radius

    def sheared(self, camera: Camera) -> Floats:
        """The 3×4 map that takes a point to (x, y, z), with z towards the eye.

        The point is seen at (x, y)/(1 − nearness · z) from the view's centre.
        """
        center = camera.rotation @ self.center
        transform = affine.from_parts(camera.rotation, [*-camera.center, -center[2]])
        transform[:2] += np.outer((camera.center - center[:2]) * self.nearness, transform[2])
        return transform

    def seen(self, point: Digits, rotation: Digits) -> Digits:
        """Where a point of space falls in the view plane, with all its digits."""
        center, offset = rotation @ self.center, rotation @ (point - self.center)
        return center[:2] + offset[:2] / (1 - self.nearness * offset[2])


def cut_in_perspective(
    packed: PackedGraph, camera: Camera, eye: Eye, cut: Callable[[Camera], Cut]
) -> Cut:
    """A cut whose pieces' transforms include the perspective, which on a small one is about affine.

    `cut` makes one along parallel rays, for a view that is wide enough to hold this view's cone.
    """
    if not eye.nearness:
        return cut(camera)

    # Cut along the sheared rays.
    transform = eye.sheared(camera)
    widening = 1 + eye.nearness * eye.radius
    cover = cut(
        replace(
            camera,
            rotation=transform[:, :3],
            center=-transform[:2, 3],
            linear=camera.linear / widening,
        )
    )

    # Follow each piece's transform by the perspective's tangent map at the piece's middle.
    maps = matrices(cover.pieces, "transform")
    centers = packed.tree.boxes[cover.pieces["vertex"], :3]
    middles = affine.apply(maps, centers)
    scale = 1 / (1 - eye.nearness * (middles[:, 2:] + transform[2, 3]))
    seen = middles[:, :2] * scale
    linear = (maps[:, :2, :3] + eye.nearness * seen[..., None] * maps[:, 2:, :3]) * scale[..., None]
    maps[:, :2] = affine.from_parts(linear, seen - np.vecdot(linear, centers[:, None]))

    # Bound them afresh, and drop those that miss the true view.
    viewport = affine.from_parts(camera.linear, camera.half)
    room = np.empty(len(maps) + 4, PIECE)
    pieces = packed.split(cover.pieces, viewport, np.inf, np.inf, room)
    assert pieces is not None
    return cover._replace(pieces=pieces)


def rough_cut_from(eye: Eye, packed: PackedGraph, camera: Camera, panel: int | None = None) -> Cut:
    """The `rough_cut` of one panel's sets or of all, as the eye sees them."""

    def cut(wide: Camera) -> Cut:
        return rough_cut(packed, wide, packed.shown_pieces(wide.center, wide.rotation, panel))

    return cut_in_perspective(packed, camera, eye, cut)
