"""An edit of a scene's maps, as revisions of its text."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from statistics import fmean
from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.documents.revisions import Assign, Insert, Remove, Revision
from ifsrender.editing import edits
from ifsrender.editing.edits import Refused
from ifsrender.editing.new_maps import (
    affine_part,
    image_of,
    moved_aside,
    new_map,
    short,
    usual_keys,
)
from ifsrender.editing.numbering import after_adding, after_deleting
from ifsrender.editing.places import (
    FINAL,
    MapList,
    Place,
    hidden_by,
    lists_of,
    places_of,
    written_at,
)
from ifsrender.editing.typed import as_written
from ifsrender.errors import KeyPath, SceneError
from ifsrender.notation.expressions import NAME, Value
from ifsrender.scene.each import expand
from ifsrender.scene.map_forms import revisions_for_affine
from ifsrender.scene.maps import keys_of_expression
from ifsrender.scene.model import Scene
from ifsrender.systems.shares import weigh
from ifsrender.systems.types import definition_of

_UNIT_SQUARE = np.array([[0, 0], [1, 0], [1, 1], [0, 1]], float)
_GONE = "that map is no longer there; choose it again"

Frames = Sequence[Any]  # for each map, the four corners of the set that it copies, or None


class MapEditor:
    """Turns edits into revisions. `data` is what the text says, and `scene` is what is drawn.

    The two differ by `each`, by overrides and by the page's params. An edit that would change
    another line than is meant, or that would not show, raises `Refused`.
    """

    def __init__(self, scene: Scene, data: Any, frames: Frames) -> None:
        self.scene = scene
        self.data = data
        self.lists = lists_of(scene)
        self.places = places_of(scene)
        self.frames = frames if len(frames) == len(self.places) else [None] * len(self.places)

    def revisions(self, edit: edits.MapEdit) -> list[Revision]:
        if isinstance(edit, edits.AddMap):
            return list(self._add(edit.list))
        if edit.map >= len(self.places):
            raise Refused(_GONE)
        place = self.places[edit.map]
        self._open_list(place.list)
        if place.is_of_many and not isinstance(edit, edits.CopyMap | edits.WriteOut):
            raise Refused(place.why)
        match edit:
            case edits.PlaceMap():
                return list(self._place(place, edit))
            case edits.CopyMap():
                return list(self._copy(place))
            case edits.DeleteMap():
                return list(self._delete(place))
            case edits.WriteOut():
                return list(self._write_out(place))
            case edits.SetKey(key="weight"):
                return list(self._weigh(place, edit.text.strip()))
        return list(self._set(place.written_path, edit.key, as_written(edit.text)))

    def _place(self, place: Place, edit: edits.PlaceMap) -> Iterator[Revision]:
        matrix = affine_part(place.map)
        if place.why or matrix is None or len(matrix) != 2:
            raise Refused(place.why or "only an affine map of the plane can be moved")
        written, frame = written_at(self.data, place.written_path), self._frame(place)
        own = revisions_for_affine(written, self.scene.params, edit.affine, edit.tolerance, frame)
        return (each.under(place.written_path) for each in own)

    # Adding and deleting.

    def _add(self, index: int) -> Iterator[Revision]:
        owner = self._open_list(index)
        if owner.is_final:
            return self._append(index, {"scale": 1}, None)
        own = [each for each in self.places if each.list == index]
        taken = [image_of(each.map, self._frame(each)) for each in own]
        images = [each for each in taken if each is not None]

        # A digraph's new piece copies its own set, if the frame of that is known.
        of_itself = [each for each in self.places if _source_of(each) == owner.path[-1]]
        model = next(iter(of_itself if owner.maps and of_itself else own or self.places), None)
        source = _UNIT_SQUARE if model is None else self._frame(model)
        target = source
        keys = {}
        if self.scene.system.type == "digraph":
            keys["of"] = _source_of(model) if model else owner.path[-1]
            if keys["of"] != owner.path[-1] and images:
                corners = np.vstack(images)
                target = corners.min(axis=0) + _UNIT_SQUARE * np.ptp(corners, axis=0)

        dimension = max([2, *(each.map.dimension or 2 for each in self.places)])
        keys |= new_map(source, target, images, dimension)
        keys |= usual_keys([each.map for each in self._weighed_with(index)])
        return self._append(index, keys, None)

    def _copy(self, place: Place) -> Iterator[Revision]:
        if place.why and not place.is_of_many:
            raise Refused(place.why)
        written = moved_aside(self.scene, place, self._alone(place), self._frame(place))
        if name := place.map.name:
            names = {each.map.name for each in self.places}
            stem = re.sub(r" \d+$", "", name)
            free = (f"{stem} {count}" for count in range(2, len(names) + 3))
            written = written | {"name": next(each for each in free if each not in names)}
        return self._append(place.list, written, None if place.is_final else int(place.path[-1]))

    def _append(self, index: int, written: Any, like: int | None) -> Iterator[Revision]:
        """A map at the end of a list. `like` is the index there of the one that it copies."""
        owner = self.lists[index]
        entries = written_at(self.data, owner.path) or []
        if isinstance(entries, dict):  # a single final map
            yield Assign(FINAL, [entries, written])
        else:
            yield Insert((*owner.path, len(entries)), written)
        if not owner.is_final:
            number = sum(each.list <= index for each in self.places) + 1
            yield from after_adding(self.scene, self.data, number, like)

    def _delete(self, place: Place) -> Iterator[Revision]:
        owner = self.lists[place.list]
        if owner.is_final and len(owner.maps) == 1:
            yield Remove(FINAL)
            return
        if not owner.is_final and sum(not each.is_final for each in self.places) == 1:
            raise Refused("a system needs a map; add another before you delete this one")
        self._check_nothing_shifts(place)
        yield Remove(place.written_path)
        if not owner.is_final:
            yield from after_deleting(self.scene, self.data, place)

    def _write_out(self, place: Place) -> Iterator[Revision]:
        if not place.is_of_many:
            return
        self._check_nothing_shifts(place)
        *above, index = place.written_path
        many = [each for each in self.places if each.written_path == place.written_path]
        expanded, _ = expand(self.data, self.scene.params)
        for count, each in enumerate(many, 1):
            yield Insert((*above, int(index) + count), self._filled(expanded, each))
        yield Remove(place.written_path)

    def _check_nothing_shifts(self, place: Place) -> None:
        """Refuse to take an entry out from before one that an override finds by its index."""
        *above, index = place.written_path
        for override in self.scene._document.overridden:
            is_in_list = list(override[: len(above)]) == above
            if is_in_list and int(override[len(above)]) >= int(index):
                raise Refused(hidden_by(override))

    # Weights and colours.

    def _weigh(self, place: Place, text: str) -> Iterator[Revision]:
        """A list has all its weights or none, so the others get those that they had unwritten."""
        if place.is_final:
            raise Refused("a final map has no weight")
        others: dict[KeyPath, list[Place]] = {}
        for each in self._weighed_with(place.list):
            if each.written_path != place.written_path:
                others.setdefault(each.written_path, []).append(each)
        yield from self._set(place.written_path, "weight", as_written(text))
        if not text:
            yield from (Remove((*path, "weight")) for path in others)
        elif getattr(place.map, "weight", None) is None:
            shares = _shares(self.scene)
            for path, many in others.items():
                weight = fmean(shares.get(each.path, 1.0) for each in many)
                yield from self._set(path, "weight", short(weight, 3))

    def _weighed_with(self, index: int) -> list[Place]:
        """The maps that must all have a weight, if one in this list has."""
        is_walk = getattr(self.scene.system, "probabilities", None) == "walk"
        if is_walk and self.scene.system.type == "digraph":
            return self.places
        return [each for each in self.places if each.list == index]

    def _set(self, path: KeyPath, key: str, value: Any) -> Iterator[Revision]:
        if value == "":
            yield Remove((*path, key))
        elif isinstance(written := written_at(self.data, path), str):  # a bare expression
            yield Assign(path, keys_of_expression(written, self.scene.params) | {key: value})
        else:
            yield Assign((*path, key), value)

    # Finding things.

    def _open_list(self, index: int) -> MapList:
        if index >= len(self.lists):
            raise Refused("the scene has no such list of maps")
        if why := self.lists[index].why:
            raise Refused(why)
        return self.lists[index]

    def _frame(self, place: Place) -> Floats:
        corners = self.frames[place.number - 1]
        return _UNIT_SQUARE if corners is None else np.array(corners, float)

    def _alone(self, place: Place) -> Any:
        """The map as it would be written by itself."""
        if place.is_of_many:
            return self._filled(expand(self.data, self.scene.params)[0], place)
        return written_at(self.data, place.written_path)

    def _filled(self, expanded: Any, place: Place) -> Any:
        """One of the maps of an `each`, with its values in place of their names."""
        form = written_at(expanded, place.path)
        values = {name: form.params[name] for name in form.params.keys() - self.scene.params}
        return {
            key: own if key in ("name", "of") else _with_values(own, values)
            for key, own in form.items()
        }


def _source_of(place: Place) -> Any:
    return getattr(place.map, "of", None)


def _with_values(written: Any, values: Mapping[str, Value]) -> Any:
    if isinstance(written, dict):
        return {key: _with_values(own, values) for key, own in written.items()}
    if isinstance(written, list):
        return [_with_values(own, values) for own in written]
    if not isinstance(written, str) or written.startswith("#"):
        return written

    def spelled(found: re.Match[str]) -> str:
        if (value := values.get(found[0])) is None:
            return found[0]
        text = str(short(value.real, 17))
        if value.imag:
            text += f"{value.imag:+}i"
        return text if text.replace(".", "").isdecimal() or found[0] == written else f"({text})"

    return as_written(NAME.sub(spelled, written))


def _shares(scene: Scene) -> dict[KeyPath, float]:
    """The weight that each map has without one being written, where that is not 1."""
    rule = getattr(scene.system, "probabilities", "auto")
    if rule != "walk":
        with suppress(SceneError):
            definition = definition_of(scene.system)
            weighed = weigh(definition, rule, scene.view.seen_through)
            shares = weighed.share[definition.own_edges].tolist()
            pairs = zip(definition.written, shares, strict=True)
            return {each.path: share for each, share in reversed(list(pairs))}
    return {}
