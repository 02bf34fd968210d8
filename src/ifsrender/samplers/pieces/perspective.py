"""Pieces in perspective. A small one's map is as good as affine."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ifsrender.maps import affine
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.pieces import PIECE, matrices
from ifsrender.projections.camera import Camera
from ifsrender.projections.eye import Eye
from ifsrender.samplers.pieces.cut import Cut, rough_cut


def cut_in_perspective(
    packed: PackedGraph, camera: Camera, eye: Eye, cut: Callable[[Camera], Cut]
) -> Cut:
    """`cut` is along parallel rays, which here are made wide enough to hold the view's cone."""
    if not eye.nearness:
        return cut(camera)
    place, widening = eye.sheared(camera), 1 + eye.nearness * eye.radius
    cover = cut(
        replace(camera, turn=place[:, :3], center=-place[:2, 3], linear=camera.linear / widening)
    )
    maps, centers = matrices(cover.pieces, "place"), packed.tree.boxes[cover.pieces["vertex"], :3]
    middles = affine.apply(maps, centers)
    scale = 1 / (1 - eye.nearness * (middles[:, 2:] + place[2, 3]))
    seen = middles[:, :2] * scale
    linear = (maps[:, :2, :3] + eye.nearness * seen[..., None] * maps[:, 2:, :3]) * scale[..., None]
    maps[:, :2] = affine.from_parts(linear, seen - np.vecdot(linear, centers[:, None]))
    lens, room = affine.from_parts(camera.linear, camera.half), np.empty(len(maps) + 4, PIECE)
    pieces = packed.split(cover.pieces, lens, np.inf, np.inf, room)
    assert pieces is not None
    return cover._replace(pieces=pieces)


def rough_cut_from(eye: Eye, packed: PackedGraph, camera: Camera, panel: int | None = None) -> Cut:
    def cut(wide: Camera) -> Cut:
        return rough_cut(packed, wide, packed.shown_pieces(wide.center, wide.turn, panel))

    return cut_in_perspective(packed, camera, eye, cut)
