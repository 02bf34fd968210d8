"""Keeping what counts or names a scene's maps true, when one is added or deleted."""

from collections.abc import Iterator, Sequence
from typing import Any

from ifsrender.documents.revisions import Assign, Insert, Remove, Revision
from ifsrender.editing.edits import Refused
from ifsrender.editing.places import Place, written_at
from ifsrender.errors import KeyPath, dotted
from ifsrender.scene.addresses import letters_in
from ifsrender.scene.forbid import maps_named
from ifsrender.scene.model import Scene
from ifsrender.scene.sequences import NAMED_SEQUENCES

_TRANSITIONS: KeyPath = ("system", "transitions")
_FORBID: KeyPath = ("system", "forbid")
_COLOR_MAPS: KeyPath = ("color", "maps")
_ADDRESS: KeyPath = ("view", "address")


def after_adding(scene: Scene, data: Any, number: int, like: int | None) -> Iterator[Revision]:
    """The revisions for a new map of this number, at the end of its list.

    If it is a copy, `like` is the index of its original in the list. `data` is the scene's text.
    """
    _check_can_be_counted(scene)
    if rows := written_at(data, _TRANSITIONS):
        column = [1 if like is None else row[like] for row in rows]
        for index, entry in enumerate(column):
            yield Insert((*_TRANSITIONS, index, len(rows)), entry)
        last = [1] * (len(rows) + 1) if like is None else [*rows[like], column[like]]
        yield Insert((*_TRANSITIONS, len(rows)), last)
    if seconds := written_at(data, _COLOR_MAPS):
        yield Insert((*_COLOR_MAPS, len(seconds)), seconds[-1 if like is None else like])
    for path, word in _words(scene):
        yield from _shifted(path, word, number, 1)


def after_deleting(scene: Scene, data: Any, place: Place) -> Iterator[Revision]:
    """The revisions for the loss of a map. Raises `Refused` if a word cannot do without it."""
    _check_can_be_counted(scene)
    index = int(place.path[-1])
    if rows := written_at(data, _TRANSITIONS):
        yield Remove((*_TRANSITIONS, index))
        yield from (Remove((*_TRANSITIONS, row, index)) for row in range(len(rows) - 1))
    if written_at(data, _COLOR_MAPS):
        yield Remove((*_COLOR_MAPS, index))
    if words := written_at(data, _FORBID):
        yield from _forbidden_without(scene, words, place)
    for path, word in _words(scene):
        if place.number in word or place.map.name in word:
            raise _in_use(path)
        yield from _shifted(path, word, place.number, -1)
    sequence = scene.chaos_game.sequence if scene.chaos_game else []
    if not isinstance(sequence, list) and sequence not in NAMED_SEQUENCES:
        raise _in_use(("chaos_game", "sequence"))
    if scene.view.address:
        yield from _address_without(scene, scene.view.address, place)


def _check_can_be_counted(scene: Scene) -> None:
    if scene.transformation:
        raise Refused("a transformation is of just two maps; remove it from the file first")
    is_expanded = any(path[:2] == _COLOR_MAPS for path in scene._document.origins)
    if scene.color.maps and (is_expanded or scene.system.type != "ifs"):
        raise Refused("color.maps has a map for each of these; change both lists in the file")


def _in_use(path: KeyPath) -> Refused:
    return Refused(f"{dotted(path)} depends on this map; change that in the file first")


def _words(scene: Scene) -> Iterator[tuple[KeyPath, Sequence[int | str]]]:
    """The words whose letters are maps' names, or their numbers over the whole scene."""
    for section, key in ("tiling", "word"), ("continuation", "word"), ("chaos_game", "sequence"):
        if isinstance(word := getattr(getattr(scene, section), key, None), list):
            yield (section, key), word


def _shifted(path: KeyPath, word: Sequence[int | str], first: int, by: int) -> Iterator[Revision]:
    shifted = [each + by if isinstance(each, int) and each >= first else each for each in word]
    if shifted != word:
        yield Assign(path, shifted)


def _forbidden_without(scene: Scene, words: list[Any], place: Place) -> Iterator[Revision]:
    """A word that needs the map goes with it. A letter with k is a rule, and stays as it is."""
    names = [each.name for each in getattr(scene.system, "maps", ())]
    meant = [[maps_named(letter, names, scene.params) for letter in word] for word in words]
    if all([place.number] in word for word in meant):
        yield Remove(_FORBID)
        return
    for index, word in reversed(list(enumerate(words))):
        if [place.number] in meant[index]:
            yield Remove((*_FORBID, index))
            continue
        for position, (letter, numbers) in enumerate(zip(word, meant[index], strict=True)):
            is_number = letter not in names or str(letter).isdecimal()
            if is_number and len(numbers) == 1 and numbers[0] > place.number:
                yield Assign((*_FORBID, index, position), numbers[0] - 1)


def _address_without(scene: Scene, address: str, place: Place) -> Iterator[Revision]:
    """A letter counts in the list of the set that it is in, which only a plain IFS makes plain."""
    number = int(place.path[-1]) + 1
    once, repeated = letters_in(address)
    later = {each for each in once + repeated if each.isdecimal() and int(each) > number}
    is_used = not {str(number), place.map.name}.isdisjoint(once + repeated)
    if is_used or (later and scene.system.type != "ifs"):
        raise _in_use(_ADDRESS)
    if later:
        start, cycle = (
            " ".join(str(int(each) - 1) if each in later else each for each in part)
            for part in (once, repeated)
        )
        yield Assign(_ADDRESS, f"{start} ({cycle})".strip())
