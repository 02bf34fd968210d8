"""Carrying a plan out."""

from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace

from ifsrender.rendering.accumulator import Accumulator
from ifsrender.rendering.checkpoints.keeping import Checkpoint
from ifsrender.rendering.coverage import check_coverage
from ifsrender.rendering.picture import Picture
from ifsrender.rendering.plan import Plan
from ifsrender.rendering.workers import Workers

Progress = Callable[[int, int], None]  # samples done, and in all


def carry_out(
    job: Plan, workers: Workers, progress: Progress | None, checkpoint: Checkpoint | None = None
) -> Picture:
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
