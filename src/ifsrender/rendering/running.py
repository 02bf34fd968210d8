"""Carrying a plan out."""

from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film
from ifsrender.rendering.accumulator import Exposure
from ifsrender.rendering.picture import Rendering
from ifsrender.rendering.plan import Plan
from ifsrender.rendering.view import describe_extent
from ifsrender.rendering.workers import Crew
from ifsrender.samplers.chaos.walker import Walker
from ifsrender.scene.provenance import has_section, locating, warn

Progress = Callable[[int, int], None]  # samples done, and in all
# Gives the exposure to go on with, and what to call after each unit.
Keeper = Callable[[Plan, Exposure], AbstractContextManager[tuple[Exposure, Callable[[], None]]]]
_SPARSE_VIEW = 0.01


def carry_out(
    job: Plan, crew: Crew, progress: Progress | None, keeper: Keeper | None = None
) -> Rendering:
    sampler = job.sampler()
    blank = Exposure.blank(sampler, job.samples)
    keeping = keeper(job, blank) if keeper else nullcontext((blank, lambda: None))
    with keeping as (exposure, after_unit), closing(exposure.run(sampler, crew)) as units:
        for _ in units:
            after_unit()
            if progress:
                progress(exposure.samples, job.samples)
    film = exposure.film(sampler)
    with locating(job.scene):
        _check_coverage(job, film, isinstance(sampler, Walker))
    return Rendering(job.scene, film, job.layers)


def _check_coverage(job: Plan, film: Film, is_walked: bool) -> None:
    if not film.mass_in_view:
        gap = np.abs(job.camera.center - job.sets.center) * 2 < (job.sets.width, job.sets.height)
        advice = "the view is in a gap of it, so " * bool(gap.all())
        advice += "move or widen the view" + ", or raise the samples" * is_walked
        message = f"shows nothing: {describe_extent(job.sets)}; {advice}"
        if job.scene.view.seen_through.has_far_side:
            message = (
                "shows nothing of the set on this side of the sphere; change orbit, or widen it"
            )
        elif job.layers and not has_section(job.scene, "view"):
            message = "shows nothing, as the pieces have no area or are too small; lower draw.depth"
        raise SceneError(Problem(("view",), message))
    if is_walked and film.mass_in_view < _SPARSE_VIEW:
        advice = (
            "use method: auto" if job.packed and job.packed.graph.boxes else "raise the samples"
        )
        hits = round(film.mass_in_view * film.samples)
        message = f"only {hits:,} of the chaos game's points fell in view; {advice} if it is noisy"
        warn(job.scene, Problem(("view",), message))
