"""What the page needs to list a scene's maps and to give them handles."""

import operator
from functools import reduce
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.editing.new_maps import affine_part
from ifsrender.editing.places import Place, lists_of, places_of, written_at
from ifsrender.maps import affine
from ifsrender.planning.plan import Plan
from ifsrender.preview.set_frames import UNIT_FRAME, SetFrame, frames_of, set_at
from ifsrender.scene.maps import Form
from ifsrender.scene.model import Scene, View
from ifsrender.srgb import linear_to_srgb
from ifsrender.subjects.subject import Subject
from ifsrender.subjects.view import pixel_camera
from ifsrender.systems.colors import map_colors

_MOST_HANDLED = 1000  # maps
_SAME = np.eye(2, 3)
_FINAL_COLOR = "#c8ccd8"
_CURVED_FORMS = {"mobius": "a Möbius map", "formula": "a formula", "projective": "projective"}


def to_panel(job: Plan) -> list[list[float]] | None:
    """The map from the scene's plane to widths of a panel from its middle, if that is affine."""
    view = job.scene.view
    if not _is_flat(view):
        return None
    camera = pixel_camera(view, job.scene.image, job.subject.panel_count)
    linear = camera.linear / (2 * camera.half[0])
    rows: list[list[float]] = affine.from_parts(linear, -linear @ camera.center).tolist()
    return rows


class MapNews:
    """Makes the news `maps`. The sets' last frames serve while a system diverges."""

    def __init__(self) -> None:
        self._subject: Subject | None = None  # the last that was measured
        self._frames: dict[str | None, SetFrame] = {}
        self._panels: dict[str | None, int] = {}  # of a digraph's sets
        self._shares: dict[object, float] = {}  # by the maps' paths
        self._last: tuple[tuple[object, ...], dict[str, Any]] | None = None  # with its sources

    def measure(self, subject: Subject) -> None:
        """Take the frames, the panels and the maps' shares from a system that converges."""
        if subject is self._subject or not subject.compiled:
            return
        self._subject, graph, earlier_paths = subject, subject.compiled.graph, set(self._shares)
        compiled = subject.compiled.as_written or subject.compiled
        definition, names = compiled.definition, compiled.definition.set_names
        self._panels = {names[each.vertex]: each.panel for each in definition.shown if names}
        shares = compiled.weighed.share[definition.own_edges].tolist()
        self._shares = {each.path: x for each, x in zip(definition.written, shares, strict=True)}
        # A map that is dragged past a scale of 1 scatters the set, and a new frame would be vast.
        is_scattered = graph.equations.maps.is_affine and not graph.boxes
        if not (is_scattered and self._frames and earlier_paths == set(self._shares)):
            self._frames = frames_of(subject)

    def of(self, scene: Scene) -> dict[str, Any]:
        """The news. A pan or a zoom leaves it as it is, and does not pay for it again."""
        parts = scene.system, scene.color, self._subject, _is_flat(scene.view)
        if not (self._last and all(map(operator.is_, parts, self._last[0]))):
            self._last = parts, self._made(scene)
        return self._last[1]

    def _made(self, scene: Scene) -> dict[str, Any]:
        places = places_of(scene)
        own = [each.map for each in places if not each.is_final]
        finals = [each.map for each in places if each.is_final]
        colors = _colors_of(scene, own) + [_FINAL_COLOR] * len(finals)
        why_none = _why_none(scene, [*own, *finals])
        items = []
        for place, color in zip(places, colors, strict=True):
            earlier = max(place.number - len(own) - 1, 0)  # final maps
            later = finals[earlier + 1 :] if place.is_final else finals
            why: str | None = f"only the first {_MOST_HANDLED:,} maps have them"
            if place.number <= _MOST_HANDLED:
                why = _why_not(place.map) or why_none or place.why
            shape = {"affine": None} if why else self._shape(place, finals[:earlier], later)
            items.append(self._entry(scene, place) | shape | {"color": color, "why": why})
        lists = [{"label": each.label, "why": each.why} for each in lists_of(scene)]
        return {"lists": lists, "items": items}

    def _entry(self, scene: Scene, place: Place) -> dict[str, Any]:
        """A map as the list shows it."""
        written = written_at(scene._document.data, place.path)
        written = written if isinstance(written, dict) else {}
        texts = {
            key: written.get(key, getattr(place.map, key, None)) for key in ("weight", "color")
        }
        texts = {key: "" if value is None else str(value) for key, value in texts.items()}
        share = self._shares.get(place.path)
        return {
            "number": place.number,
            "label": place.map.name or f"Map {place.number}",
            "list": place.list,
            "is_final": place.is_final,
            "is_of_many": place.is_of_many,
            "weight": texts["weight"],
            "shown_weight": "" if share is None else f"{share:.3g}",
            "color_text": texts["color"],
        }

    def _shape(self, place: Place, earlier: list[Any], later: list[Any]) -> dict[str, Any]:
        """A map as its handles show it, between these final maps.

        The page draws the frame's image under `affine` and then `through`. Where curved maps
        follow, it is drawn as it is before them. `home` is the frame of the set that it is in.
        """
        frames = {} if place.map.has_variations else self._frames
        source, target = getattr(place.map, "of", None), set_at(place.path)
        frame, home = (frames.get(x) or frames.get(None, UNIT_FRAME) for x in (source, target))
        own, through = affine_part(place.map), _composed(later)
        assert own is not None
        if post := getattr(place.map, "post", None):
            after = _SAME if place.map.has_variations else post.build(2).affine[0]
            through = through if _is_singular(after) else affine.compose(through, after)
        return {
            "affine": _as_written(own),
            "through": _as_written(through),
            "frame": affine.apply(_composed(earlier), frame.corners).tolist(),
            "home": home.corners.tolist(),
            "is_on_line": frame.is_of_line,
            "panel": self._panels.get(target, 0),
        }


def _is_flat(view: View) -> bool:
    return view.seen_through.is_affine and not any(view.orbit or ())


def _why_none(scene: Scene, maps: list[Any]) -> str | None:
    """Why no map of this scene has handles."""
    is_flame = any(each.has_variations for each in maps)
    if not is_flame and any(each.dimension == 3 for each in maps):
        return "the system is in 3-D, and handles are for the plane"
    if not _is_flat(scene.view):
        return "the view is curved or tilted, and handles are for a flat one"
    if getattr(scene.system, "inverse", False) is True:
        return "the set is drawn by the maps' inverses"
    return None


def _why_not(form: Form) -> str | None:
    """Why a map has no affine part in the plane."""
    if (matrix := affine_part(form)) is not None:
        return None if len(matrix) == 2 else "it is in 3-D, and handles are for the plane"
    kind = next((text for key, text in _CURVED_FORMS.items() if getattr(form, key, None)), "curved")
    return f"it is {kind}, and only affine maps have handles"


def _composed(finals: list[Any]) -> Floats:
    """The final maps as one, if they are affine, take all the mass and can be undone."""
    if any(each.has_variations or each.opacity not in (None, 1) for each in finals):
        return _SAME
    maps = [each.geometry() for each in finals]
    if not all(each.is_affine and each.dimension == 2 for each in maps):
        return _SAME
    whole = reduce(affine.compose, (each.affine[0] for each in reversed(maps)), _SAME)
    return _SAME if _is_singular(whole) else whole


def _is_singular(map_: Floats) -> bool:
    return map_ is not _SAME and affine.is_singular(map_[:, :2])


def _as_written(map_: Floats) -> list[float]:
    """In the order of the key `affine`."""
    (a, b, e), (c, d, f) = map_.tolist()
    return [a, b, c, d, e, f]


def _colors_of(scene: Scene, maps: list[Any]) -> list[str]:
    """Each map's own colour, for CSS."""
    if not maps:
        return []
    srgb = linear_to_srgb(map_colors(scene.color.model_copy(update={"by": "map"}), maps))
    return ["#" + bytes(each).hex() for each in np.rint(255 * srgb.clip(0, 1)).astype(np.uint8)]
