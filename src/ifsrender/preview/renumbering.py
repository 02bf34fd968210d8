"""Noticing when an index that the page has seen may have come to mean another map."""

from typing import Any

from ifsrender.editing.places import places_of, written_at
from ifsrender.errors import KeyPath
from ifsrender.scene.model import Scene

_Listing = list[tuple[KeyPath, Any]]  # each map's path, and its keys as they are written


class Renumberings:
    """Counts those times. An edit tells the `count` that its page knew, and must not be behind.

    Another tab, a save or an undo can each renumber the maps while an edit is on its way.
    """

    def __init__(self) -> None:
        self.count = 0
        self._entry: str | None = None
        self._scene: Scene | None = None
        self._maps: _Listing = []

    def notice(self, entry: str, scene: Scene) -> None:
        """Compare this scene, of the entry that has this name, with the last."""
        if scene is self._scene:
            return
        data = scene._document.data
        maps = [(each.path, written_at(data, each.path)) for each in places_of(scene)]
        if entry != self._entry or not _keeps_numbers(self._maps, maps):
            self.count += 1
        self._entry, self._scene, self._maps = entry, scene, maps


def _keeps_numbers(old: _Listing, new: _Listing) -> bool:
    """Whether maps have only been added at the very end, or changed where they are."""
    if [path for path, _ in old] != [path for path, _ in new]:
        return new[: len(old)] == old
    changed = [(a, b) for (_, a), (_, b) in zip(old, new, strict=True) if a != b]
    gone, come = ({repr(pair[side]) for pair in changed} for side in (0, 1))
    return gone.isdisjoint(come)  # or else a map has moved to another's place
