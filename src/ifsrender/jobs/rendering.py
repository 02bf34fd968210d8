"""One scene's frames to its files, and several scenes in turn. Importing this loads Numba."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from functools import partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, NoReturn

from ifsrender.arrays import Pixels
from ifsrender.errors import OUT_OF_MEMORY, Problem, RenderError, SceneError, bare
from ifsrender.jobs.crew import Crew
from ifsrender.jobs.frames import Frames
from ifsrender.jobs.movies import Movies
from ifsrender.jobs.outputs import Folders, Outcome, Saving, counter_advice
from ifsrender.jobs.stock import Packed
from ifsrender.jobs.targets import Files
from ifsrender.output.format import in_8_bits
from ifsrender.picture.checks import check_movie, check_output
from ifsrender.picture.picture import Picture
from ifsrender.runtime.renderer import Renderer
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import is_overridden, warn

if TYPE_CHECKING:  # it is slow to import, and most renders do without it
    from ifsrender.runtime.checkpoints.checkpoint import Checkpoint

Listener = Callable[[list[str], int | None], None]  # files written, of a frame or with None movies


class _Order(NamedTuple):
    """What is wanted of one frame."""

    number: int
    names: dict[str, str]  # of its files, by their templates
    is_in_movie: bool


@dataclass
class _Frame:
    """What came of an order."""

    samples: int
    saved: dict[str, Saving] = field(default_factory=dict)  # by template
    for_movie: Pixels | RenderError | None = None


class _Step(NamedTuple):
    """A frame that has been started. `result` waits for it, and is None in a job's last step."""

    job: "Job"
    number: int
    result: Callable[[], _Frame] | None
    checkpoint: "Checkpoint | None" = None


class Job:
    """Renders one scene's frames, and writes its files. A still has one frame.

    An animation's frames go to the `crew`, if there is one. `listener` hears of each when done.
    """

    def __init__(
        self,
        files: Files,
        scene: Scene,
        folders: Folders,
        crew: Crew | None = None,
        listener: Listener = lambda *_: None,
    ) -> None:
        self.files, self.scene, self.item = files, scene, files.item
        self._folders, self._crew, self._listener = folders, crew, listener
        # The outputs that are wanted, and have not failed.
        self._templates = files.templates
        self._movies = files.wanted_movies()

    def started(self, renderer: Renderer, is_one_of_many: bool) -> Iterator[_Step]:
        """A step for each frame that is wanted, until one fails; and always a last one."""
        try:
            numbers = [n for n in self.files.numbers if self._movies or self.files.wanted(n)]
            if numbers:
                self._check(numbers[0])
                frames = None
                if self.scene.animate:
                    frames = Frames(self.scene, renderer.threads, self._crew)
                if frames and self._crew:
                    yield from self._shared_steps(frames, numbers, self._crew)
                else:
                    is_one_of_many |= len(numbers) > 1
                    yield from self._own_steps(frames, numbers, renderer, is_one_of_many)
        except (SceneError, RenderError, MemoryError) as error:
            yield _Step(self, 0, partial(_fail, error))
        yield _Step(self, 0, None)

    def _own_steps(
        self, frames: Frames | None, numbers: list[int], renderer: Renderer, is_one_of_many: bool
    ) -> Iterator[_Step]:
        """Steps that the renderer samples, and this process writes."""
        for number in numbers:
            if self.item.error:
                return
            checkpoint = None
            if name := self.files.checkpoint(number):
                from ifsrender.runtime.checkpoints.checkpoint import Checkpoint

                written = frames.still(number) if frames else self.scene
                checkpoint = Checkpoint(Path(name), self.files.targets.interval, written)
            still, subject = frames[number] if frames else (self.scene, None)
            picture = renderer.start(still, subject, checkpoint, is_one_of_many)
            yield _Step(self, number, partial(self._written, picture, number), checkpoint)

    def _written(self, picture: Callable[[], Picture], number: int) -> _Frame:
        return _saved(picture(), self._order(number))

    def _shared_steps(self, frames: Frames, numbers: list[int], crew: Crew) -> Iterator[_Step]:
        """Steps that go whole to workers: if it can, each to the one that compiled its frame."""
        frames.settle(numbers[0])
        orders = map(self._order, numbers)
        results = crew.map(partial(_whole_frame, frames), orders, len(numbers), home=itemgetter(0))
        return (_Step(self, number, partial(next, results)) for number in numbers)

    def _order(self, number: int) -> _Order:
        wanted = self.files.wanted(number)
        names = {each: name for each, name in wanted.items() if each in self._templates}
        return _Order(number, names, bool(self._movies))

    def _check(self, first: int) -> None:
        """Before any work, refuse outputs that cannot be written. `first` is a frame's number."""
        for name in self.scene.animate.always_set if self.scene.animate else ():
            path = ("params", name)
            if is_overridden(self.scene, path) or is_overridden(self.scene, (*path, "value")):
                advice = "add --set animate=null for a still"
                message = f"is animated, so setting it does nothing; {advice}"
                warn(self.scene, Problem(path, message))
        self._check_counters()
        for movie in self._movies:
            check_movie(self.scene, movie)
        names = self.files.wanted(first).values()
        for name in names:
            check_output(self.scene, name)
        for name in filter(None, [*self._movies, *names, self.files.checkpoint(first)]):
            self._folders.check_writable(name)

    def _check_counters(self) -> None:
        """Refuse a name such as %04d.png for an animation. A still may mean it, so only warn."""
        for template in self.files.targets.outputs:
            if advice := counter_advice(template):
                if self.scene.animate:
                    raise SceneError(Problem((), advice, template))
                warn(self.scene, Problem((), advice, template))

    def finish(self, steps: Iterable[_Step], outcome: Outcome) -> None:
        """Wait for each step's files, and add its frame to the movies.

        An output that fails is given up, and the others go on. Their errors are raised at the end.
        """
        saving = Saving(outcome.written)
        with closing(Movies(self._movies, self.scene, len(self.files.numbers), saving)) as movies:
            self._take_frames(steps, movies, saving, outcome)
            self._listener(movies.finish(), None)
        saving.raise_errors()

    def _take_frames(
        self, steps: Iterable[_Step], movies: Movies, saving: Saving, outcome: Outcome
    ) -> None:
        for step in steps:
            if not (step.result and (self._templates or self._movies)):
                break
            frame = step.result()
            outcome.samples += frame.samples
            if step.checkpoint and step.checkpoint.failure:
                saving.errors.append(step.checkpoint.failure)
            self._take_files(frame, step.number, saving)
            if frame.for_movie is not None:
                movies.add(frame.for_movie)
                self._movies = movies.names

    def _take_files(self, frame: _Frame, number: int, saving: Saving) -> None:
        """Note a frame's files and errors, but not of outputs that an earlier frame gave up."""
        written = []
        for template, own in frame.saved.items():
            if template in self._templates:
                written += own.written
                saving.errors += own.errors
                if own.errors:
                    self._templates.remove(template)
        saving.written += written
        self._listener(written, number)


def _fail(error: Exception) -> NoReturn:
    raise error


def _saved(picture: Picture, order: _Order) -> _Frame:
    """Write a frame's files, and keep its pixels if a movie needs them."""
    frame = _Frame(picture.samples)
    for template, name in order.names.items():
        frame.saved[template] = Saving([])
        frame.saved[template].attempt(name, picture.save)
    if order.is_in_movie:
        try:
            frame.for_movie = in_8_bits(picture.printed)
        except RenderError as error:
            frame.for_movie = bare(error)
    return frame


def in_turn(jobs: Iterable[Job], renderer: Renderer, is_one_of_many: bool) -> Iterator[Outcome]:
    """Each job's outcome, in order. A failure is recorded on its item."""
    steps = (step for job in jobs for step in job.started(renderer, is_one_of_many))
    started = time.perf_counter()
    for job, job_steps in groupby(_ahead(steps, renderer), key=lambda step: step.job):
        outcome = Outcome(job.item)
        try:
            job.finish(job_steps, outcome)
        except (SceneError, RenderError) as error:
            job.item.error = bare(error)
        except MemoryError:
            job.item.error = RenderError(f"{job.item.label}: {OUT_OF_MEMORY}")
        outcome.seconds = time.perf_counter() - started
        yield outcome
        started = time.perf_counter()


def _ahead(steps: Iterator[_Step], renderer: Renderer) -> Iterator[_Step]:
    """The same steps, started far enough ahead to keep a cluster's workers busy."""
    waiting: deque[_Step] = deque()
    for step in steps:
        waiting.append(step)
        while len(waiting) > 2 * renderer.lookahead():
            yield waiting.popleft()
    yield from waiting


# The tasks that a crew is given.


def whole_still(folders: Folders, task: tuple[Files, Packed], threads: int) -> Outcome:
    files, packed = task
    (outcome,) = in_turn([Job(files, packed.opened(), folders)], Renderer(threads), True)
    return outcome


def _whole_frame(frames: Frames, order: _Order, threads: int) -> _Frame:
    return _saved(Renderer(threads).render(*frames[order.number]), order)
