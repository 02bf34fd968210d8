"""Running a plan on this machine's threads."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from ifsrender.picture.checks import check_memory
from ifsrender.picture.picture import Picture
from ifsrender.planning.blur import blurred
from ifsrender.planning.plan import Plan, plan
from ifsrender.runtime.diagnostics import check_coverage
from ifsrender.samplers.accumulator import Accumulator
from ifsrender.samplers.workers import Workers, local_workers
from ifsrender.scene.model import Scene
from ifsrender.subjects.subject import Subject

if TYPE_CHECKING:  # slow to import, and most renders have none
    from ifsrender.runtime.checkpoints.checkpoint import Checkpoint

Progress = Callable[[int, int], None]  # samples done, and in all

Watcher = Callable[[], AbstractContextManager[Progress | None]]


def run_plan(
    job: Plan, workers: Workers, progress: Progress | None, checkpoint: "Checkpoint | None" = None
) -> Picture:
    """Sample the film, from the checkpoint if there is one, and warn of what it may lack."""
    job = blurred(job)
    sampler = job.work.sampler()
    keeping = (
        checkpoint.keeping(job, sampler, workers)
        if checkpoint
        else nullcontext((Accumulator.blank(sampler, job.work.samples), lambda: None))
    )
    with keeping as (accumulator, after_unit):
        for _ in accumulator.run(sampler, workers):
            after_unit()
            if progress:
                progress(accumulator.place.samples, job.work.samples)
    film = accumulator.film(sampler, workers.threads)
    if job.work.graph:
        film = replace(film, mean_opacity=job.work.graph.mean_opacity)
    check_coverage(job, film, sampler)
    return Picture(job.scene, film, job.work.vectors, workers.threads)


class Renderer:
    """Renders stills on this machine's threads. `ClusterRenderer` does so on other machines.

    `watcher` opens the progress bar of one render.
    """

    is_local = True  # so small scenes may go whole to this machine's worker processes

    def __init__(self, threads: int | None, watcher: Watcher = nullcontext) -> None:
        self.threads, self.watcher = threads, watcher

    def lookahead(self) -> int:
        """How many scenes are worth starting before the first is asked for."""
        return 0

    def start(
        self,
        scene: Scene,
        subject: Subject | None,
        checkpoint: "Checkpoint | None",
        is_one_of_many: bool,
    ) -> Callable[[], Picture]:
        """Begin a render, if that can be done ahead. Returns what to call for the result."""
        return partial(self.render, scene, subject, checkpoint)

    def workers(self, job: Plan) -> AbstractContextManager[Workers]:
        return local_workers(self.threads)

    def close(self) -> None:
        """Let go of whatever does the work."""

    def render(
        self, scene: Scene, subject: Subject | None = None, checkpoint: "Checkpoint | None" = None
    ) -> Picture:
        check_memory(scene.image)
        if checkpoint:
            from ifsrender.runtime.checkpoints.resumption import OtherPicture, OtherUnits

            try:
                return self.run_plan(checkpoint.plan(scene, subject), checkpoint)
            except (OtherUnits, OtherPicture) as reason:
                checkpoint.give_up(reason)
        return self.run_plan(plan(scene, subject), checkpoint)

    def run_plan(self, job: Plan, checkpoint: "Checkpoint | None" = None) -> Picture:
        check_memory(job.scene.image)  # a figure or a style may have asked for more
        with self.workers(job) as workers, self.watcher() as progress:
            return run_plan(job, workers, progress, checkpoint)
