"""An animation's movies, which take each frame as soon as it is rendered."""

from collections.abc import Callable
from contextlib import ExitStack

from ifsrender.arrays import Pixels
from ifsrender.documents.limits import has_too_many_keys
from ifsrender.errors import Problem, RenderError
from ifsrender.jobs.outputs import Saving
from ifsrender.output.format import Movie
from ifsrender.output.metadata import metadata
from ifsrender.output.reel import Reel
from ifsrender.picture.checks import warn_if_padded
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.scene.writer import as_yaml, moving_data


class Movies:
    """The movies of one scene. One that fails is given up, and the others go on.

    `saving` gets their errors, and the names of those that are written. `close` clears away any
    that are not finished.
    """

    def __init__(self, names: list[str], scene: Scene, frame_count: int, saving: Saving) -> None:
        self._scene, self._saving = scene, saving
        self._frame_count, self._added = frame_count, 0
        self._reels: dict[str, Reel] = {}
        if names and scene.animate:
            if has_too_many_keys(data := moving_data(scene)):
                message = "are too many to read back from a movie; keep the files that it is from"
                warn(scene, Problem(("animate", "keys"), message))
            text = metadata(as_yaml(data))
            movie = Movie(frame_count, scene.animate.fps, scene.animate.loop, text)
            self._reels = {name: Reel(name, movie) for name in names}

    @property
    def names(self) -> list[str]:
        """Of those that have not failed."""
        return list(self._reels)

    def add(self, frame: Pixels | RenderError) -> None:
        """Take the next frame. The error of one that could not be developed ends them all."""
        if isinstance(frame, RenderError):
            self._saving.errors += [frame] if self._reels else []
            self.close()
            return
        if self._scene.figure and not self._added:
            for name in self._reels:
                warn_if_padded(self._scene, name, (frame.shape[1], frame.shape[0]))
        self._added += 1
        self._with_each(lambda name: self._reels[name].add(frame))

    def finish(self) -> list[str]:
        """Put the files in place, if they have every frame. Returns the names of those written."""
        if self._added < self._frame_count:
            return []
        self._with_each(lambda name: self._reels[name].finish())
        self._saving.written += self.names
        return self.names

    def close(self) -> None:
        with ExitStack() as stack:
            for name in self.names:
                stack.callback(self._reels.pop(name).close)

    def _with_each(self, step: Callable[[str], None]) -> None:
        trial = Saving([])
        for name in self.names:
            if not trial.attempt(name, step):
                del self._reels[name]
        self._saving.errors += trial.errors
