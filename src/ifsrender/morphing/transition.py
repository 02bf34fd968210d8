"""The way from one key frame's scene to the next, prepared once for all its moments."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from ifsrender.documents.document import stem_of
from ifsrender.errors import Problem, RenderWarning, SceneError
from ifsrender.morphing.adapting import adapted
from ifsrender.morphing.colors import Palettes
from ifsrender.morphing.flames import Flames, is_flame
from ifsrender.morphing.plain import PlainSystems, is_plain
from ifsrender.morphing.sections import Sections
from ifsrender.morphing.systems import AlikeSystems, SystemBlend
from ifsrender.morphing.values import Between, UnlikeError, are_same, ends
from ifsrender.morphing.views import FollowingViews, Place, Views, extent_of
from ifsrender.projections.camera import Rectangle
from ifsrender.scene.easing import eased, smooth
from ifsrender.scene.loader import key_scene, validated
from ifsrender.scene.model import Scene
from ifsrender.scene.morph import Morph
from ifsrender.scene.provenance import located

_SURVEYED = 12  # moments at which the set is measured for its view, and as many more for a turn
_MOST_SURVEYED = 60


class Transition:
    """From key `number` of a scene's animation to the next. Faults name both keys.

    `flame` is the animation's first key that is a flame, in whose manner its plain keys are drawn.
    """

    def __init__(self, scene: Scene, number: int, flame: Scene | None) -> None:
        assert scene.animate
        self._scene, self._animate, self._number = scene, scene.animate, number
        keys = scene.animate.keys
        self._arrival = keys[number + 1]

        # How to blend: the key's own settings, over the animation's.
        own = (each for each in (scene.animate.morph, self._arrival.morph) if each)
        self._morph = Morph().model_copy(
            update={name: getattr(each, name) for each in own for name in each.model_fields_set}
        )

        # The run of keys that take part, and their scenes at their own params.
        self._run = [number, number + 1]
        if self._morph.path == "spline":
            last = len(keys) - 1
            before, after = (last - 1, 1) if scene.animate.loop else (0, last)
            self._run = [number - 1 if number else before, *self._run]
            self._run.append(number + 2 if number + 1 < last else after)
        self._courses = {
            name: scene.animate.course(name, scene.own_values) for name in scene.animate.moving
        }
        self._flame = flame
        as_written = [
            key_scene(scene, key, {name: values[key] for name, values in self._courses.items()})
            for key in self._run
        ]
        self._keys = adapted(as_written, flame)
        self._is_moving = any(
            not are_same([values[key] for key in self._run]) for values in self._courses.values()
        )

        # Prepare each part's blend. Maps keep the partners that they get here while params move.
        self._chosen = None
        with self._naming_keys():
            self._system = self._system_of(self._keys)
            self._sections = Sections(self._keys)
            self._chosen = getattr(self._system, "chosen", None)
            self._views = self._views_of_keys()
            if isinstance(self._views, FollowingViews):
                self._views.make_room(list(self._surveyed()))

    def still(self, elapsed: float, entry: str) -> Scene:
        """The scene when this share of the time has passed. Messages call it `entry`."""
        with self._naming_keys():
            return self._still(elapsed, entry, is_framed=True)

    def check(self) -> None:
        """Try the middle, for what differs in a way that only blending shows."""
        with self._naming_keys():
            at = self._between(0.5)
            self._sections.at(at, {}, self._system.at(at)[1])

    def _still(self, elapsed: float, entry: str, is_framed: bool) -> Scene:
        at = self._between(elapsed)
        keys, system, sections = self._prepared_at(elapsed)
        document = ends(keys)[elapsed == 1]._document
        data = dict(document.data)
        if elapsed not in (0, 1):
            data["system"], color = system.at(at)
            data |= sections.at(at, data, color)
            if "title" in self._scene._document.data:
                data["title"] = self._scene._document.data["title"]
            document = replace(document, positions=self._position, overridden=set())
        if views := self._views:
            data["view"] = views.at(at, system.place(at)) if is_framed else views.angles(at)
            if elapsed in (0, 1) and not ends(keys)[elapsed == 1].view.orbit:
                data["view"].pop("orbit", None)  # its default is that, and a flat set takes none
        document = replace(document, data=data, entry=entry, problems=[], warnings=[], hints=[])
        return validated(document, {}, {})

    def _prepared_at(self, elapsed: float) -> tuple[list[Scene], SystemBlend, Sections]:
        """While params move, the keys' scenes are worked out anew for each moment."""
        if not self._is_moving or elapsed in (0, 1):
            return self._keys, self._system, self._sections
        keys = [key_scene(self._scene, key, self._params(elapsed)) for key in self._run]
        keys = adapted(keys, self._flame)
        return keys, self._system_of(keys), Sections(keys)

    def _between(self, elapsed: float) -> Between:
        share = smooth(elapsed) if self._arrival.ease == "smooth" else elapsed
        return Between.of(share, len(self._run), 360 * self._arrival.spin * elapsed)

    def _params(self, elapsed: float) -> Mapping[str, Any]:
        earlier, ease = self._number, self._arrival.ease
        return {
            name: eased(values[earlier], values[earlier + 1], elapsed, ease)
            for name, values in self._courses.items()
        }

    def _system_of(self, keys: Sequence[Scene]) -> SystemBlend:
        flames = [is_flame(each) for each in keys]
        if any(flames) and not all(flames):
            raise UnlikeError(
                "only one is a flame; the other must then be a list of 2-D affine or Möbius maps"
            )
        if not are_same([each.system.type for each in keys]):
            types = " and ".join(dict.fromkeys(each.system.type for each in keys))
            raise UnlikeError(f"their systems are of the types {types}; use one type")
        if not are_same([each.color.by for each in keys]):
            raise UnlikeError("they differ in color.by; give both the same")
        kind = self._morph.palette or ("hsv_circular" if all(flames) else "hue")
        palettes = Palettes([each.color for each in keys], kind, self._morph.rgb_share)
        if all(flames):
            return Flames(keys, self._morph, palettes)
        if all(map(is_plain, keys)):
            with warnings.catch_warnings(action="ignore", category=RenderWarning):
                return PlainSystems(keys, self._morph, palettes, self._chosen)
        return AlikeSystems(keys, palettes)

    def _views_of_keys(self) -> Views | None:
        """None where the keys' own view serves: it is fixed, or is of one scene that only spins."""
        views = [each.view for each in self._keys]
        is_one_scene = all(key.scene is None for key in self._animate.keys[1:])
        is_fixed = views[0].is_complete or views[0].seen_through.domain
        if is_one_scene or (
            is_fixed and are_same(views) and are_same(list(map(_is_3d, self._keys)))
        ):
            return None
        if isinstance(self._system, Flames):
            keys = [self._animate.keys[key] for key in self._run]
            return Views(self._keys, [key.morph.zoom if key.morph else 0.0 for key in keys])
        return FollowingViews(self._keys, self._system.place)

    def _surveyed(self) -> Iterator[tuple[Between, Place, Rectangle]]:
        """The set's place and extent at some moments between the keys."""
        count = min(_SURVEYED * (1 + abs(self._arrival.spin)), _MOST_SURVEYED)
        for elapsed in np.linspace(0.08, 0.92, count).tolist():
            at = self._between(elapsed)
            with suppress(SceneError):  # a frame that diverges will say so, with its number
                extent = extent_of(self._still(elapsed, "", is_framed=False))
                yield at, self._prepared_at(elapsed)[1].place(at), extent

    @cached_property
    def _position(self) -> dict[Any, Any]:
        """All of a blend's faults are told at the key that it leads to."""
        found = self._scene._document.positions.get(("animate", "keys", self._number + 1))
        return {(): found or (1, 1)}

    @contextmanager
    def _naming_keys(self) -> Iterator[None]:
        try:
            yield
        except UnlikeError as error:
            path = ("animate", "keys", self._number + 1)
            if self._arrival.scene is None and self._arrival.spin:  # one scene, which cannot spin
                raise located(self._scene, Problem((*path, "spin"), str(error))) from None
            names = " and ".join(map(_name, ends(self._run), ends(self._keys)))
            beside = ", with the keys beside them," if len(self._run) > 2 else ""
            message = f"{names}{beside} cannot be blended: {error}"
            raise located(self._scene, Problem(path, message)) from None


def _name(number: int, scene: Scene) -> str:
    title = scene.title or scene._document.entry or (stem_of(scene._document.name) * (not number))
    return f"keys[{number}]" + (f" ({title[:60]!r})" if title else "")


def _is_3d(scene: Scene) -> bool:
    return any(each.dimension == 3 for each in getattr(scene.system, "maps", ()))
