"""A set in space is shown as a solid, from where its block's $camera looks."""

import math
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.documents.document import Document
from ifsrender.importers.aifs.evaluation import Scope
from ifsrender.importers.aifs.syntax import Fault
from ifsrender.importers.aifs.values import Value, array, number
from ifsrender.maps import affine
from ifsrender.scene.model import CONSTRUCTIONS
from ifsrender.scene.styles import MAX_PERSPECTIVE, Style

_FORM = "write it as [eye,target,up,angle], as in [[0,0,5],[0,0,0],[0,1,0],30]"
_DIGITS = 6  # of an angle in degrees, after the point
_TOLERANCE = 1e-9


class Viewpoint(NamedTuple):
    """A $camera as the scene's keys of these names, in degrees."""

    orbit: list[float]
    rotate: float
    perspective: float


def can_be_solid(sets: dict[str, list[dict[str, Any]]]) -> bool:
    """Whether the sets are in space, and no map that takes a set into itself expands."""
    for name, pieces in sets.items():
        if len(pieces[0]["affine"]) != 12:
            return False
        loops = [piece["affine"][:9] for piece in pieces if piece["of"] == name]
        eigenvalues = np.linalg.eigvals(np.reshape(loops, (-1, 3, 3)))
        if np.any(np.abs(eigenvalues) > 1 + _TOLERANCE):
            return False
    return True


def show_as_solid(document: Document, viewpoint: Viewpoint | None) -> None:
    """Give the document the solid style and this viewpoint, which overrides may displace."""
    solid: dict[str, Any] = {}
    document.data["style"] = {"solid": solid}
    if viewpoint:
        solid["perspective"] = viewpoint.perspective
        document.data["view"] = {"orbit": viewpoint.orbit, "rotate": viewpoint.rotate}
        document.gives_way["view.rotate"] = ["view.orbit"]  # it is upright from this eye only
        document.gives_way["style.solid.perspective"] = ["view.snap"]
    other_styles = [f"style.{name}" for name in Style.model_fields if name != "solid"]
    document.gives_way["style"] = [*other_styles, "tonemap", *CONSTRUCTIONS]


def viewpoint_of(scope: Scope) -> Viewpoint | None:
    """The block's $camera, if it is sound. A faulty one spoils no set, so it is only noted."""
    node = scope.definitions.get("$camera")
    if node is None:
        return None
    try:
        if node.kind == "definition":  # it could not be parsed
            raise ValueError(_FORM)
        return _viewpoint(scope.value(node))
    except (Fault, ValueError) as error:
        scope.notes[f"$camera is left out: {error}"] = node.position
        return None


def _viewpoint(camera: Value) -> Viewpoint:
    match camera:
        case [[_, _, _] as eye, [_, _, _] as target, [_, _, _] as up, float(angle)]:
            x, y, z = _direction(_vector(eye) - _vector(target), "its eye is at its target")
            upward = _direction(_vector(up), "its up vector is zero")
        case _:
            raise ValueError(_FORM)
    if not 0 < angle < 180:
        raise ValueError(f"its angle is {angle:g}; give one between 0 and 180 degrees")
    azimuth, elevation = _degrees(x, z), _degrees(y, math.hypot(x, z))
    up_x, up_y, _ = affine.orbit(azimuth, elevation) @ upward  # as the eye sees it
    if math.hypot(up_x, up_y) < 10**-_DIGITS:
        raise ValueError("its up vector is along the line of sight; turn it aside")
    return Viewpoint([azimuth, elevation], _degrees(up_x, up_y), min(angle, MAX_PERSPECTIVE))


def _vector(value: Value) -> Floats:
    return np.array([number(each) for each in array(value)])


def _direction(vector: Floats, fault: str) -> Floats:
    """The unit vector. `fault` is what to say if there is none."""
    length = math.hypot(*vector)
    if length == math.inf:
        raise ValueError("it overflows; use smaller numbers")
    if not length:
        raise ValueError(f"{fault}; change that")
    return vector / length


def _degrees(opposite: float, adjacent: float) -> float:
    return round(math.degrees(math.atan2(opposite, adjacent)), _DIGITS) + 0.0
