"""How narrow a view may be."""

import sys
from dataclasses import replace

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.maps.precise import precise_array, precise_orbit
from ifsrender.projections.camera import Camera, Frame
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.scene.model import Scene, View
from ifsrender.scene.provenance import warn

_EPSILON = sys.float_info.epsilon
_FEWEST_STEPS = 16  # of float64 across a view
_SAFE = 5e-13  # of the set's size: float64 is enough for a wider view, at up to some 1,000 pixels
_DEEPEST = 1e-120  # likewise, with all digits


def with_precision(scene: Scene, camera: Camera, subject: Subject) -> Camera:
    """With all its digits, if it needs them and the subject has them. Past that, it is refused."""
    view, sets = scene.view, subject.extent
    width, place = 2 * camera.half.max() / camera.magnification, float(np.abs(camera.center).max())
    size = max(place, sets.width, sets.height)
    pixel, step = camera.supersample / camera.magnification, _EPSILON / 2 * size
    if (width < _SAFE * size or pixel < 4 * step) and _has_digits(scene, subject):
        if width < _DEEPEST * size:
            message = f"is past the deepest zoom; make it at least {_DEEPEST * size:.1e} wide"
            raise SceneError(Problem(("view",), message))
        return camera_with_digits(camera, view)
    if width < (finest := max(_FEWEST_STEPS * _EPSILON * place, 1e-100)):
        advice = f"make it at least {finest:.1e} wide, as only attractors of affine maps go deeper"
        raise SceneError(
            Problem(("view",), f"is past the precision of 64-bit numbers here; {advice}")
        )
    if pixel < step:
        message = (
            f"precision runs out: a pixel is {pixel:.1e} wide, and 64-bit numbers place this set "
            f"to about {step:.1e}, so parts may be out of place; widen the view"
        )
        warn(scene, Problem(("view",), message))
    return camera


def _has_digits(scene: Scene, subject: Subject) -> bool:
    packed = subject.affine_sets() if scene.render.method == "auto" else None
    return bool(packed and packed.graph.equations.maps.precise is not None)


def camera_with_digits(camera: Camera, view: View) -> Camera:
    center = precise_array(view.bounds or 2 * (view.center or ())).reshape(2, 2).sum(axis=0) / 2
    return replace(camera, digits=Frame(center, precise_orbit(*view.orbit or (0.0, 0.0))))
