"""A movie's file while its frames come in, one at a time."""

from contextlib import ExitStack, suppress

from ifsrender.arrays import Pixels
from ifsrender.errors import RenderError
from ifsrender.output.format import AddFrame, Movie, Name
from ifsrender.output.formats import format_of


class _Abandoned(Exception):
    """Tells a format that the rest of the frames will not come."""


class Reel:
    """Keeps a format's `recording` open between frames, so that several can go on side by side.

    The file appears at `finish`. An error in `add`, or `close` before that, leaves no trace of it.
    """

    def __init__(self, name: Name, movie: Movie) -> None:
        self._name, self._movie = name, movie
        self._recording = ExitStack()
        self._add: AddFrame | None = None

    def add(self, frame: Pixels) -> None:
        with self._recording as stack:  # an error ends the recording, which puts it into words
            if not self._add:
                format_ = format_of(self._name)
                format_.check_size(self._name, (frame.shape[1], frame.shape[0]))
                self._add = stack.enter_context(format_.recording(self._name, self._movie))
            self._add(frame)
            self._recording = stack.pop_all()

    def finish(self) -> None:
        self._recording.close()

    def close(self) -> None:
        with suppress(_Abandoned, RenderError), self._recording:
            raise _Abandoned
