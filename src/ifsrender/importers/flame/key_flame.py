"""A flame as a key frame: its scene in the form that blends as flam3's does, and how it moves."""

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from typing import Any

from ifsrender.documents.document import Document
from ifsrender.errors import SceneError
from ifsrender.importers.flame.depth import Depths
from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.motion import motions_of, pose
from ifsrender.importers.flame.programs.authorship import program_of
from ifsrender.importers.flame.scene import elements_of, freeze_all, own_depths, scene_data
from ifsrender.importers.flame.variations import idle_parameters

# What each of flam3's words becomes. The first is its default.
_PATHS = {"linear": "straight", "smooth": "spline"}
_TYPES = {
    "log": {"maps": "log"},
    "linear": {"maps": "linear"},
    "old": {"maps": "linear", "pad": "identity"},
    "older": {"maps": "linear", "pad": "identity"},
}
_PALETTES = {each: each for each in ("hsv_circular", "hsv", "rgb", "sweep")}
_SHUTTERS = {each: each for each in ("box", "gaussian", "exp")}
_MOST_SUB_FRAMES = 100_000
# Fractorium's settings for a sequence, each with the value at which it is flam3's.
_OF_SEQUENCES = {"stagger": 0, "linear_blend": 0, "rotations": 1, "rotations_per_blend": 1} | {
    "rotate_xforms_cw": 0,
    "blend_rotate_xforms_cw": 0,
}


class KeyFlame:
    """One <flame>. `blank` is a document without data: it has the place, and gets warnings."""

    def __init__(self, text: str, blank: Document) -> None:
        self._blank = blank
        self.flame, *self._children = elements_of(text, blank)
        self._warn_of_own_movement()
        freeze_all(self.flame, self._children)
        self._warn_of_idle_parameters()
        self.depths = own_depths(self.flame, self._children)

    @property
    def time(self) -> float:
        return self.flame.number("time", 0)

    @property
    def has_motion(self) -> bool:
        return any(map(motions_of, self._children))

    @property
    def path(self) -> str:
        """Of the stretch that leaves it."""
        return str(self._chosen("interpolation", _PATHS))

    @property
    def blending(self) -> dict[str, Any]:
        """The other keys of `morph`, for the stretch that leaves it."""
        is_older = "interpolation_space" in self.flame.attributes
        keys = dict(
            self._chosen("interpolation_space" if is_older else "interpolation_type", _TYPES)
        )
        keys["palette"] = self._chosen("palette_interpolation", _PALETTES)
        share = min(max(self.flame.number("hsv_rgb_palette_blend", 0), 0), 1)
        return keys | ({"rgb_share": share} if share and keys["palette"] == "hsv_circular" else {})

    @property
    def shutter(self) -> dict[str, Any]:
        """The keys of `animate` for its motion blur."""
        count = round(self.flame.number("temporal_samples", 1000))
        width = abs(self.flame.number("temporal_filter_width", 1))
        if count <= 1 or not width:
            return {}
        keys: dict[str, Any] = {"blur": width, "sub_frames": min(count, _MOST_SUB_FRAMES)}
        keys["shutter"] = self._chosen("temporal_filter_type", _SHUTTERS)
        power = self.flame.number("temporal_filter_exp", 0)
        return keys | ({"shutter_power": power} if keys["shutter"] == "exp" else {})

    def document(self, depths: Depths, phase: float = 0) -> Document:
        """Its scene, at this share of its loop. `depths` are of all the keys that it goes with."""
        children = self._children
        if phase:
            children = [replace(each, attributes=dict(each.attributes)) for each in children]
            xforms = [each for each in children if each.tag.endswith("xform")]
            pose(xforms, phase, program_of(self.flame))
        data = scene_data(self.flame, children, depths, is_key=True)
        data["image"].setdefault("background", "#000000")  # or it would be the first key's
        document = copy(self._blank)
        document.data = {"title": document.entry, **data}
        return document

    def _chosen(self, key: str, meanings: Mapping[str, Any]) -> Any:
        default = next(iter(meanings))
        word = self.flame.attributes.get(key, default)
        if word.lower() not in meanings:
            self.flame.warn(f"{key} is {word[:60]!r}, which is not known; {default} is used")
        return meanings.get(word.lower(), meanings[default])

    def _warn_of_idle_parameters(self) -> None:
        """The old kinds of interpolation start from them. The others take the next flame's."""
        if self.blending.get("pad") == "identity":
            for xform in (each for each in self._children if each.tag.endswith("xform")):
                for key in idle_parameters(xform, program_of(self.flame))[:1]:
                    xform.warn(f"{key[:60]} has no weight here, so it blends from its default")

    def _warn_of_own_movement(self) -> None:
        """Of the ways in which later programs move a flame."""
        elements = [self.flame, *self._children]
        names = [key for key, idle in _OF_SEQUENCES.items() if _differs(self.flame, key, idle)]
        names += ["animate_origin" for each in elements if _differs(each, "animate_origin", 0)]
        names += ["<flame_motion>" for each in elements if each.tag == "flame_motion"]
        written = (pair for each in elements for pair in each.attributes.items())
        if any(key.endswith("_enabled") and value == "true" for key, value in written):
            names.append("the course of its motion curves")
        if names:
            self.flame.warn(f"{', '.join(dict.fromkeys(names))} left out, so it may move otherwise")


def _differs(element: Element, key: str, idle: float) -> bool:
    try:
        return element.number(key, idle) != idle
    except SceneError:  # a switch may be a word
        return (element.attributes[key].lower() == "true") != bool(idle)
