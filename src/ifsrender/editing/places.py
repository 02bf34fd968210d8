"""A scene's maps in the order of their numbers, each with where it is written."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from ifsrender.errors import KeyPath, dotted
from ifsrender.scene.maps import Tinted
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import is_frame, is_overridden

FINAL: KeyPath = ("system", "final")
BLENDED = "this frame's maps are blended; press Reset beside the animation to edit the written ones"
_NOT_GEOMETRY = ("weight", "color", "mix", "opacity", "name", "keep")


class MapList(NamedTuple):
    """The maps of an IFS, of a digraph's set or of a member; generators; or the final maps."""

    path: KeyPath
    label: str
    maps: Sequence[Tinted]
    why: str | None  # it cannot be edited

    @property
    def is_final(self) -> bool:
        return self.path == FINAL


class Place(NamedTuple):
    """One map of a scene."""

    number: int  # from 1, over the whole scene
    path: KeyPath  # in the scene, where `each` has been expanded
    written_path: KeyPath  # of its entry in the text
    list: int  # an index into `lists_of`
    map: Tinted
    is_of_many: bool  # its entry has `each`
    why: str | None  # it cannot be moved, whatever its family

    @property
    def is_final(self) -> bool:
        return self.path[:2] == FINAL


def lists_of(scene: Scene) -> list[MapList]:
    """The scene's lists of maps. A system that is not written as maps has none."""
    return [
        MapList(path, label, maps, _why_locked(scene, path))
        for path, label, maps in _lists(scene.system)
    ]


def places_of(scene: Scene) -> list[Place]:
    places: list[Place] = []
    for list_index, owner in enumerate(lists_of(scene)):
        is_bare = owner.is_final and not isinstance(getattr(scene.system, "final", None), list)
        for index, map_ in enumerate(owner.maps):
            path = owner.path if is_bare else (*owner.path, index)
            written_path, values = scene._document.origins.get(path, (path, ""))
            why = owner.why or _why_fixed(scene, written_path, values)
            number = len(places) + 1
            places.append(Place(number, path, written_path, list_index, map_, bool(values), why))
    return places


def written_at(data: Any, path: KeyPath) -> Any:
    """What a document's data has at a path, or None."""
    for key in path:
        if isinstance(data, list) and isinstance(key, int) and key < len(data):
            data = data[key]
        else:
            data = data.get(key) if isinstance(data, dict) else None
    return data


def hidden_by(override: KeyPath) -> str:
    return f"--set {dotted(override)} would hide the change; start again without that option"


def _lists(system: Any) -> Iterator[tuple[KeyPath, str, Sequence[Tinted]]]:
    if system.type == "ifs":
        yield ("system", "maps"), "Maps", system.maps
    elif system.type == "group":
        yield ("system", "generators"), "Generators", system.generators
    elif system.type == "digraph":
        for name, pieces in system.sets.items():
            yield ("system", "sets", name), f"Set {name}", pieces
    elif system.type == "superifs":
        for index, member in enumerate(system.members):
            label = member.name or f"Member {index + 1}"
            yield ("system", "members", index, "maps"), label, member.maps
    if final := getattr(system, "final", None):
        yield FINAL, "Final", final if isinstance(final, list) else [final]


def _why_locked(scene: Scene, path: KeyPath) -> str | None:
    """Why the list that is drawn may not be the one that the text has at this path."""
    if scene.animate and any("system" in (key.scene or ()) for key in scene.animate.keys):
        return "the key frames have maps of their own; change those in the file"
    if is_frame(scene) and not is_overridden(scene, ("animate",)):  # as in a frame of params alone
        return BLENDED
    for override in sorted(scene._document.overridden, key=str):
        *above, last = override
        may_shift = isinstance(last, int) and path[: len(above)] == tuple(above)  # by a removal
        if may_shift or path[: len(override)] == override:
            return hidden_by(override)
    return None


def _why_fixed(scene: Scene, written_path: KeyPath, values: str) -> str | None:
    if values:
        return f"it is one of the maps of an each ({values}); write them out to change one alone"
    depth = len(written_path)
    for override in sorted(scene._document.overridden, key=str):
        if override[:depth] == written_path and override[depth] not in _NOT_GEOMETRY:
            return hidden_by(override)
    return None
