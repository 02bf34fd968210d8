"""Noticing a view that shows little or nothing."""

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film
from ifsrender.rendering.plan import Plan
from ifsrender.rendering.view import describe_extent
from ifsrender.scene.provenance import has_section, warn

_SPARSE_VIEW = 0.01


def check_coverage(job: Plan, film: Film, wastes_points: bool) -> None:
    if not film.mass_in_view:
        gap = np.abs(job.camera.center - job.extent.center) * 2 < (
            job.extent.width,
            job.extent.height,
        )
        advice = "the view is in a gap of it, so " * bool(gap.all())
        advice += "move or widen the view" + ", or raise the samples" * wastes_points
        message = f"shows nothing: {describe_extent(job.extent)}; {advice}"
        if job.scene.view.seen_through.has_far_side:
            message = (
                "shows nothing of the set on this side of the sphere; change orbit, or widen it"
            )
        elif job.work.layers and not has_section(job.scene, "view"):
            message = "shows nothing, as the pieces have no area or are too small; lower draw.depth"
        raise SceneError(Problem(("view",), message))
    if wastes_points and film.mass_in_view < _SPARSE_VIEW:
        advice = (
            "use method: auto" if job.work.graph and job.work.graph.boxes else "raise the samples"
        )
        hits = round(film.mass_in_view * film.samples)
        message = f"only {hits:,} of the chaos game's points fell in view; {advice} if it is noisy"
        warn(job.scene, Problem(("view",), message))
