"""Scenes to their output files. One that fails is reported, and the rest go on."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import groupby
from pathlib import Path
from typing import NamedTuple, NoReturn

from PIL import Image

from ifsrender.errors import OUT_OF_MEMORY, Problem, RenderError, SceneError
from ifsrender.jobs.frames import Frames
from ifsrender.jobs.inputs import Item
from ifsrender.jobs.outputs import (
    Claim,
    Saving,
    check_claims,
    counter_advice,
    filled,
    has_frame,
    is_written,
)
from ifsrender.output.atomic import check_writable
from ifsrender.output.format import Movie, as_frame
from ifsrender.output.formats import STANDARD_STREAM, format_of
from ifsrender.output.metadata import metadata
from ifsrender.picture.checks import check_movie, check_output
from ifsrender.picture.picture import Picture
from ifsrender.runtime.checkpoints.checkpoint import Checkpoint
from ifsrender.runtime.renderer import Renderer
from ifsrender.scene.provenance import is_overridden, warn
from ifsrender.scene.writer import as_yaml, moving_data


class Targets(NamedTuple):
    """Where results go. The names may have {name} and {frame} in them."""

    outputs: Sequence[str]
    skips_existing: bool = False
    checkpoint: str | None = None
    interval: float = 60.0  # seconds between saves of the checkpoint


@dataclass
class Outcome:
    """What came of one item: the files that were written, and the work that they took."""

    item: Item
    written: list[str] = field(default_factory=list)
    samples: int = 0
    seconds: float = 0.0

    @property
    def status(self) -> str:
        return "failed" if self.item.error else "rendered" if self.written else "skipped"


class _Job:
    """One scene's frames, and the files that each is wanted for. A still has one frame."""

    def __init__(self, item: Item, targets: Targets) -> None:
        self.item = item
        self.targets = targets
        self.animate = item.scene and item.scene.animate
        self.numbers = range(self.animate.frame_count if self.animate else 1)
        # An output is either a template with a file for each frame, or one movie of them all.
        self.of_frames = [each for each in targets.outputs if has_frame(each) or not self.animate]
        self.movies = [self._filled(each) for each in targets.outputs if each not in self.of_frames]

    def _filled(self, template: str, number: int = 0) -> str:
        return filled(template, self.item.name, self.item.source, number)

    def claims(self) -> Iterator[Claim]:
        """Every file that this job could write, checkpoints included."""
        yield from (Claim(movie, self.item.label) for movie in self.movies)
        for number in self.numbers:
            owner = f"{self.item.label} (frame {number})" if self.animate else self.item.label
            yield from (Claim(self._filled(each, number), owner) for each in self.of_frames)
            if checkpoint := self._checkpoint(number):
                advice = "give the checkpoint a name of its own, with {name} and {frame} in it"
                yield Claim(checkpoint, f"the checkpoint of {owner}", advice)

    def files_of(self, number: int) -> list[str]:
        """The files that are to be written for a frame."""
        return self._wanted(self._filled(each, number) for each in self.of_frames)

    @cached_property
    def wanted_movies(self) -> list[str]:
        return self._wanted(self.movies)

    def _wanted(self, names: Iterable[str]) -> list[str]:
        skips = self.targets.skips_existing
        return [each for each in names if not (skips and is_written(each))]

    def started(self, renderer: Renderer, is_one_of_many: bool) -> Iterator["_Step"]:
        """A step for each frame that is wanted, until one fails; and always a last one."""
        scene = self.item.scene
        try:
            numbers = [each for each in self.numbers if self.wanted_movies or self.files_of(each)]
            if scene and numbers:
                self._check(numbers[0])
                frames = Frames(scene, renderer.threads) if self.animate else None
                for number in numbers:
                    if self.item.error:
                        break
                    checkpoint = None
                    has_many = len(numbers) > 1
                    if name := self._checkpoint(number):
                        written = frames.still(number) if frames else scene
                        checkpoint = Checkpoint(Path(name), self.targets.interval, written)
                    still, subject = frames[number] if frames else (scene, None)
                    result = renderer.start(still, subject, checkpoint, is_one_of_many or has_many)
                    yield _Step(self, number, result, checkpoint)
        except (SceneError, RenderError) as error:
            yield _Step(self, 0, partial(_fail, error))
        yield _Step(self, 0, None)

    def _checkpoint(self, number: int) -> str | None:
        name = self.targets.checkpoint
        return str(Path(self._filled(name, number))) if name else None

    def _check(self, first: int) -> None:
        """Before any work, refuse outputs that cannot be written. `first` is a frame's number."""
        assert self.item.scene
        if self.animate and is_overridden(self.item.scene, ("params", self.animate.param)):
            message = "is animated, so setting it does nothing; add --set animate=null for a still"
            warn(self.item.scene, Problem(("params", self.animate.param), message))
        self._check_counters()
        for movie in self.wanted_movies:
            check_movie(self.item.scene, movie)
        for name in self.files_of(first):
            check_output(self.item.scene, name)
        checkpoint = self._checkpoint(first)
        names = [*self.wanted_movies, *self.files_of(first)]
        if checkpoint:
            names.append(checkpoint)
        for name in names:
            if name != STANDARD_STREAM:
                check_writable(Path(name))

    def _check_counters(self) -> None:
        """Refuse a name such as %04d.png for an animation. A still may mean it, so only warn."""
        assert self.item.scene
        for template in self.targets.outputs:
            if advice := counter_advice(template):
                if self.animate:
                    raise SceneError(Problem((), advice, template))
                warn(self.item.scene, Problem((), advice, template))

    def finish(self, steps: Iterable["_Step"], outcome: Outcome) -> None:
        """Wait for each step's picture and write its files, and then write the movies.

        An output that fails is given up, and the others go on. Their errors are raised at the end.
        """
        saving = Saving(outcome.written)
        pictures: list[Image.Image] = []
        templates = list(self.of_frames)
        movies = self.wanted_movies
        for step in steps:
            if not (step.result and (templates or movies)):
                break
            result = step.result()
            outcome.samples += result.samples
            if step.checkpoint and step.checkpoint.failure:
                saving.errors.append(step.checkpoint.failure)
            for template in list(templates):
                for name in self._wanted([self._filled(template, step.number)]):
                    if not saving.attempt(name, result.save):
                        templates.remove(template)
            try:
                if movies:
                    pictures.append(as_frame(result.printed))
            except RenderError as error:
                saving.errors.append(error)
                movies = []
            del result  # or two films would be held at once
        for movie in movies if pictures else []:
            saving.attempt(movie, partial(self._write_movie, pictures))
        saving.raise_errors()

    def _write_movie(self, pictures: list[Image.Image], name: str) -> None:
        assert self.animate and self.item.scene
        text = metadata(as_yaml(moving_data(self.item.scene)))
        format_of(name).write_movie(
            name, Movie(pictures, self.animate.fps, self.animate.loop, text)
        )


class _Step(NamedTuple):
    """A frame that has been started. `result` waits for it, and is None in a job's last step."""

    job: _Job
    number: int
    result: Callable[[], Picture] | None
    checkpoint: Checkpoint | None = None


def _fail(error: Exception) -> NoReturn:
    raise error


def check_targets(items: Sequence[Item], targets: Targets) -> None:
    """Refuse outputs that collide, or that are inputs."""
    claims = (claim for item in items for claim in _Job(item, targets).claims())
    check_claims(claims, (each for item in items for each in item.inputs))


def run(items: Sequence[Item], targets: Targets, renderer: Renderer) -> Iterator[Outcome]:
    """Each item's outcome, in order. A failure is recorded on its item."""
    jobs = (_Job(item, targets) for item in items)
    steps = (step for job in jobs for step in job.started(renderer, len(items) > 1))
    started = time.perf_counter()
    for job, job_steps in groupby(_ahead(steps, renderer), key=lambda step: step.job):
        outcome = Outcome(job.item)
        try:
            job.finish(job_steps, outcome)
        except (SceneError, RenderError) as error:
            job.item.error = error
        except MemoryError:
            job.item.error = RenderError(f"{job.item.label}: {OUT_OF_MEMORY}")
        outcome.seconds = time.perf_counter() - started
        started = time.perf_counter()
        yield outcome


def _ahead(steps: Iterator[_Step], renderer: Renderer) -> Iterator[_Step]:
    """The same steps, started far enough ahead to keep a cluster's workers busy."""
    waiting: deque[_Step] = deque()
    for step in steps:
        waiting.append(step)
        while len(waiting) > 2 * renderer.lookahead():
            yield waiting.popleft()
    yield from waiting
