"""JWildfire's post symmetry, which draws several copies of each point, as final maps."""

from typing import Any, NamedTuple

import numpy as np

from ifsrender.importers.flame.elements import Element
from ifsrender.maps import affine

_MOST_TURNS = 64  # JWildfire's


class PostSymmetry(NamedTuple):
    """Final maps that choose one of a point's copies at random."""

    finals: list[dict[str, Any]]
    copies: int  # of each point, all of which JWildfire draws
    dimming: int  # by which it divides the picture's brightness

    def add_to(self, scene: dict[str, Any]) -> None:
        """Change a flame's scene. The copy that is chosen weighs as much as all of them."""
        system = scene["system"]
        before = system.get("final", [])
        system["final"] = [*(before if isinstance(before, list) else [before]), *self.finals]
        for each in system["maps"]:
            each["opacity"] = each.get("opacity", 1) * self.copies
        tones = next(stage["flame"] for stage in scene["tonemap"] if "flame" in stage)
        tones["brightness"] /= self.dimming


def post_symmetry_of(flame: Element) -> PostSymmetry | None:
    """The flame's post symmetry, if it has one."""
    kind = flame.attributes.get("post_symmetry_type")
    x, y = (flame.number(f"post_symmetry_centre_{axis}", 0) for axis in "xy")
    if kind in ("X_AXIS", "Y_AXIS"):
        return PostSymmetry(_mirrored(flame, np.array([x, y]), "XY".index(kind[0])), 2, 2)
    if kind != "POINT" or (order := round(flame.number("post_symmetry_order", 3))) < 2:
        return None
    # The point itself is drawn, and then again as the first of the turns.
    turns = min(order, _MOST_TURNS)
    variations = {"point_symmetry_wf": {"centre_x": x, "centre_y": y, "order": turns}}
    final = {"variations": variations, "direct_color": 0, "opacity": turns / (turns + 1)}
    return PostSymmetry([final], turns + 1, order)


def _mirrored(flame: Element, center: np.ndarray, axis: int) -> list[dict[str, Any]]:
    """Move points along the axis and turn them about the centre; then mirror half of them."""
    turn = -flame.number("post_symmetry_rotation", 6)
    shift = affine.rotation(turn)[:, axis] * flame.number("post_symmetry_distance", 1.25) / 2
    mirror = [1, -1] if axis else [-1, 1]
    return [
        {"rotate": turn, "center": center.tolist(), "translate": shift.tolist()},
        {"scale": mirror, "center": center.tolist(), "opacity": 0.5},
    ]
