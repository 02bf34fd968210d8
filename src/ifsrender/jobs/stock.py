"""All of a command's scenes: each loaded once, before any renders, and put away until its turn."""

import math
import pickle
import tempfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, suppress
from functools import partial
from typing import IO, TYPE_CHECKING, NamedTuple

from ifsrender.errors import RenderError
from ifsrender.jobs.crew import Crew
from ifsrender.jobs.inputs import Item, Selection, Unloaded, is_left_out, loaded, unloaded_of

if TYPE_CHECKING:
    from ifsrender.scene.model import Scene

_HELD_BYTES = 2**21  # of packed scenes; the rest go to a temporary file
# The most that a small render has. A scene that leaves its size and samples alone is small.
_SMALL_CELLS = 2**22
_SMALL_SAMPLES = 2**28
_BYTES_A_CELL = 100  # while it is developed, and with room for a style that takes finer cells


class Packed(NamedTuple):
    """A scene in a form that is small, and quick to send to a worker and to open."""

    content: "bytes | Scene"  # as it is, if a plug-in's stage cannot be pickled

    @classmethod
    def of(cls, scene: "Scene") -> "Packed":
        try:
            return cls(zlib.compress(pickle.dumps(scene, pickle.HIGHEST_PROTOCOL), 1))
        except Exception:  # a plug-in's own class may raise anything
            return cls(scene)

    def opened(self) -> "Scene":
        content = self.content
        return pickle.loads(zlib.decompress(content)) if isinstance(content, bytes) else content


class Outline(NamedTuple):
    """What is known of a scene while it is put away."""

    frames: range  # their numbers; empty for a still
    cells: float  # of its film; infinite if only planning can tell
    samples: float  # at least
    key: str  # that tells whether it has changed, if that was asked for

    def is_small(self, crew: Crew) -> bool:
        """Whether it is better to render several side by side, than each on all the threads."""
        is_quick = self.cells <= _SMALL_CELLS and self.samples <= _SMALL_SAMPLES
        return is_quick and crew.has_room_for(int(_BYTES_A_CELL * self.cells))


class Stocked(NamedTuple):
    """An item without its scene. If that loaded, this has its outline, and where it is kept."""

    item: Item
    outline: Outline | None = None
    place: Packed | range | None = None  # the scene itself, or its bytes in the stock's file


class Stock:
    """The items that a selection takes from some files, in order.

    Memory holds a few hundred bytes for each. `key_of` gives the outlines their keys, and
    `advance` is called after each item is loaded.
    """

    def __init__(
        self,
        sources: Sequence[str],
        selection: Selection,
        threads: int | None,
        key_of: "Callable[[Scene], str] | None" = None,
        advance: Callable[[], object] = bool,
    ) -> None:
        self._all: list[Stocked] = []
        self._held = 0
        self._file: IO[bytes] | None = None
        work = partial(_stocked, selection._replace(sweeps={}), key_of)
        tasks = unloaded_of(sources, selection)
        with closing(Crew(threads)) as crew:
            for each in crew.map(work, tasks, len(sources) * selection.items_an_entry, lost=_lost):
                if not is_left_out(each.item, selection):
                    self._all.append(self._put_away(each))
                advance()

    def __iter__(self) -> Iterator[Stocked]:
        return iter(self._all)

    @property
    def items(self) -> list[Item]:
        return [each.item for each in self._all]

    def packed(self, stocked: Stocked) -> Packed:
        """The scene of an item that has an outline."""
        place = stocked.place
        if isinstance(place, Packed):
            return place
        assert place and self._file
        self._file.seek(place.start)
        return Packed(self._file.read(len(place)))

    def close(self) -> None:
        if self._file:
            self._file.close()

    def _put_away(self, stocked: Stocked) -> Stocked:
        """Move the scene to the file, if enough are in memory and there is room on the disk."""
        if not (isinstance(stocked.place, Packed) and isinstance(stocked.place.content, bytes)):
            return stocked
        content = stocked.place.content
        self._held += len(content)
        if self._held > _HELD_BYTES:
            with suppress(OSError):
                # The system removes it, however this process ends.
                self._file = self._file or tempfile.TemporaryFile(buffering=0)  # noqa: SIM115
                start = self._file.seek(0, 2)
                if self._file.write(content) == len(content):
                    return stocked._replace(place=range(start, start + len(content)))
        return stocked


def _stocked(
    selection: Selection, key_of: "Callable[[Scene], str] | None", task: Unloaded, _: int
) -> Stocked:
    item = loaded(task, selection)
    scene, item.scene = item.scene, None
    if not scene:
        return Stocked(item)
    outline = Outline(
        frames=scene.animate.numbers if scene.animate else range(0),
        cells=math.inf if scene.figure and scene.figure.width else scene.image.cell_count,
        samples=scene.render.samples or (scene.render.quality or 0) * math.prod(scene.image.size),
        key=key_of(scene) if key_of else "",
    )
    return Stocked(item, outline, Packed.of(scene))


def _lost(task: Unloaded, error: RenderError) -> Stocked:
    task.item.error = error
    return Stocked(task.item)
