"""Rewriting a key's scene so that it can blend with keys of another kind, and shows the same set.

A map f of a set that is moved by a similarity T becomes T f T⁻¹.
"""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import RenderWarning
from ifsrender.maps.families.varied import in_space
from ifsrender.morphing.colors import Palettes
from ifsrender.morphing.flame_maps import listed
from ifsrender.morphing.flames import is_flame
from ifsrender.morphing.plain import PlainSystems, is_plain
from ifsrender.morphing.systems import Data, written
from ifsrender.morphing.values import Between, are_same
from ifsrender.morphing.views import Shot, as_bounds, extent_of
from ifsrender.notation.expressions import spell
from ifsrender.scene.loader import validated
from ifsrender.scene.model import Scene
from ifsrender.scene.morph import Morph

_MIRROR = np.diag([1.0, -1.0, 1.0])
_WARM_UP = 60  # a flame's usual steps leave a haze about a set whose maps contract slowly
_BESIDE_GEOMETRY = {"name", "weight", "color", "mix", "opacity", "direct_color", "reveals", "spin"}
# Variations that commute with the mirror, random ones in distribution, if their power is whole.
SYMMETRIC = {
    *("linear", "sinusoidal", "spherical", "horseshoe", "bubble", "eyefish", "hemisphere"),
    *("cylinder", "exponential", "curl", "julian", "juliascope", "blur", "gaussian_blur"),
}


def adapted(keys: Sequence[Scene], flame: Scene | None) -> list[Scene]:
    """The keys, made alike as far as can be. `flame` is the animation's first, if it has one."""
    if flame:
        keys = [_as_flame(each, flame) if _can_be_flame(each) else each for each in keys]
    if are_same([bool(each.view.flip) for each in keys]):
        return list(keys)

    # Mirror either the flipped keys or the others, whichever will blend better.
    sides = [[each for each in keys if bool(each.view.flip) == flip] for flip in (True, False)]
    movable = [side for side in sides if all(map(_can_move, side))]
    if not movable:
        return list(keys)
    flip = bool(min(movable, key=_asymmetric_count)[0].view.flip)
    return [_mirrored(each) if bool(each.view.flip) == flip else each for each in keys]


def _forms(scene: Scene) -> list[Any]:
    system: Any = scene.system
    return [*system.maps, *listed(system.final)]


def _can_move(scene: Scene) -> bool:
    """Whether it is a list of maps of the plane that is seen from straight above."""
    view = scene.view
    is_face_on = view.projection == "plane" and not (view.camera or any(view.orbit or ()))
    if not is_face_on or view.address or view.snap or not (is_flame(scene) or is_plain(scene)):
        return False
    return all(
        each.dimension != 3 and (each.has_variations or each.mobius or each.geometry().is_affine)
        for each in _forms(scene)
    )


def _can_be_flame(scene: Scene) -> bool:
    return not is_flame(scene) and _can_move(scene)


def _is_symmetric(form: Any) -> bool:
    for name, own in (form.variations or {}).items():
        power = own.get("power", 1) if isinstance(own, dict) else 1
        if name.removeprefix("pre_").removeprefix("post_") not in SYMMETRIC or power % 1:
            return False
    return True


def _asymmetric_count(scenes: list[Scene]) -> int:
    """Of the maps whose mirror images hold reflections, and so go flat on the way to others."""
    return sum(not _is_symmetric(each) for scene in scenes for each in _forms(scene))


def _mirrored(scene: Scene) -> Scene:
    """The same picture, with the other `view.flip`."""
    view = written(scene.view) | {"flip": not scene.view.flip}
    if scene.view.bounds:
        left, bottom, right, top = scene.view.bounds
        view["bounds"] = [left, -top, right, -bottom]
    if scene.view.center:
        view["center"] = [scene.view.center[0], -scene.view.center[1]]
    return _with(scene, system=_moved_system(scene, _MIRROR), view=view)


def _as_flame(scene: Scene, flame: Scene) -> Scene:
    """A plain IFS in the flame's view and tones. It moves, as brightness goes by the units."""
    # Write out its weights and colours, for which a flame has other defaults.
    with warnings.catch_warnings(action="ignore", category=RenderWarning):
        palettes = Palettes([scene.color] * 2, "rgb", 0.0)
        itself = PlainSystems([scene] * 2, Morph(match="order"), palettes, None)
    system, color = itself.at(Between.of(0.0, 2))
    color |= {"by": scene.color.by, "blend": flame.color.blend}
    scene = _with(scene, system=system, color=_given(color))

    # Fit its view into the flame's.
    own, other = (
        Shot.of(each, None if each.view.is_complete else extent_of(each)) for each in (scene, flame)
    )
    scale = float((other.sides / own.sides).min())
    is_alike = bool(scene.view.flip) == bool(flame.view.flip)
    move = np.diag([scale, scale if is_alike else -scale, 1.0])
    move[:2, 2] = other.center - move[:2, :2] @ own.center
    view = {"rotate": scene.view.rotate, "flip": bool(flame.view.flip)}
    image = scene._document.data.get("image", {})
    return _with(
        scene,
        system=_moved_system(scene, move) | {"restarts": True, "warm_up": _WARM_UP},
        view=view | as_bounds(other.center, other.sides),
        image=_given(image | {"filter": written(flame.image).get("filter")}),
        tonemap=flame.model_dump(mode="json", include={"tonemap"})["tonemap"],
    )


def _given(data: Data) -> Data:
    return {key: value for key, value in data.items() if value is not None}


def _with(scene: Scene, **sections: Any) -> Scene:
    data = scene._document.data | sections
    return validated(replace(scene._document, data=data, problems=[], warnings=[]), {}, {})


def _moved_system(scene: Scene, move: Floats) -> Data:
    """The section `system` for the set's image under `move`, a scaling of x and y and a shift."""
    system = written(scene.system)
    forms = [_moved(each, move) for each in _forms(scene)]
    count = len(system["maps"])
    system["maps"], finals = forms[:count], forms[count:]
    return system | ({"final": finals if len(finals) > 1 else finals[0]} if finals else {})


def _moved(form: Any, move: Floats) -> Data:
    own = written(form)
    kept = {key: value for key, value in own.items() if key in _BESIDE_GEOMETRY}
    back, is_mirrored = np.linalg.inv(move), move[1, 1] < 0
    if form.mobius:
        frame = np.array([[move[0, 0], complex(*move[:2, 2])], [0, 1]])
        matrix = np.array(form.mobius, complex).reshape(2, 2)
        matrix = matrix.conj() if is_mirrored else matrix
        matrix = frame @ matrix @ np.linalg.inv(frame.conj() if form.conjugate else frame)
        numbers = [spell(each) for each in matrix.ravel().tolist()]
        return kept | {"mobius": numbers, "conjugate": bool(form.conjugate)}
    if not form.has_variations:
        return kept | _as_keys(move @ np.vstack([form.geometry().affine[0], [0, 0, 1]]) @ back)
    before, after = _in_plane(form), _in_plane(form.post) if form.post else np.eye(3)
    inner = _MIRROR if is_mirrored and _is_symmetric(form) else np.eye(3)
    kept |= {"variations": own.get("variations"), "post": _as_keys(move @ after @ inner)}
    return _given(kept) | _as_keys(inner @ before @ back)


def _in_plane(form: Any) -> Floats:
    """The form's affine part, as a matrix (3, 3) that acts on (x, y, 1)."""
    return np.vstack([in_space(form)[:2, [0, 1, 3]], [0, 0, 1]])


def _as_keys(matrix: Floats) -> Data:
    return {"affine": [*matrix[:2, :2].ravel().tolist(), *matrix[:2, 2].tolist()]}
