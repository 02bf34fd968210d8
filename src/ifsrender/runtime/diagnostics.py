"""Noticing a view that shows little or nothing, and a picture that lacks parts."""

import math
from decimal import Decimal

import numpy as np

from ifsrender.errors import Problem
from ifsrender.film.film import Film
from ifsrender.maps import affine
from ifsrender.notation.digits import arithmetic
from ifsrender.planning.aim import middle_of_view, nearest_point
from ifsrender.planning.plan import Plan
from ifsrender.samplers.sampler import Sampler
from ifsrender.scene.provenance import has_section, is_frame, located, warn
from ifsrender.subjects.view import describe_extent

_SPARSE_VIEW = 0.01


def check_reach(job: Plan) -> None:
    """Refuse a view that misses the set, or warn of it, as far as is known without sampling."""
    if job.work.misses_view():
        raise located(job.scene, _nothing_shown(job, could_be_sparse=False))
    if _is_moving_flame(job):
        return
    rotation = affine.rotation(job.extent.rotate)
    apart = np.abs(rotation @ (job.camera.center - job.extent.center))
    view = np.abs(rotation @ np.linalg.inv(job.camera.linear)) @ job.camera.half
    if np.any(apart > view + 0.51 * np.array([job.extent.width, job.extent.height])):
        message = f"seems to miss the set: {describe_extent(job.extent)}; move or widen the view"
        warn(job.scene, Problem(("view",), message))


def check_coverage(job: Plan, film: Film, sampler: Sampler) -> None:
    """Refuse a blank still, and warn of a film that is blank, sparse or lacks parts."""
    wastes_points = sampler.wastes_points
    if not film.mass_in_view and job.may_be_blank:
        return
    if not film.mass_in_view and is_frame(job.scene):  # which must not cost the other frames
        lost = "flame" if _is_moving_flame(job) else "set"
        message = f"shows nothing of the {lost}, so the frame is blank"
        warn(job.scene, Problem(("view",), message))
        return
    if not film.mass_in_view:
        raise located(job.scene, _nothing_shown(job, wastes_points))
    if wastes_points and film.mass_in_view < _SPARSE_VIEW:
        graph = job.work.graph
        advice = "use method: auto" if graph and graph.boxes else "raise the samples"
        hits = round(film.mass_in_view * film.samples)
        message = f"only {hits:,} of the chaos game's points fell in view; {advice} if it is noisy"
        warn(job.scene, Problem(("view",), message))
    elif sampler.may_lack_parts:
        message = f"{sampler.why_lacking}, so the picture may lack parts of the set"
        warn(job.scene, Problem(("system",), message))
    elif job.work.check and (problem := job.work.check(film)):
        warn(job.scene, problem)


def _is_moving_flame(job: Plan) -> bool:
    """It may leave its view for a while."""
    return is_frame(job.scene) and getattr(job.scene.system, "restarts", False)


def _nothing_shown(job: Plan, could_be_sparse: bool) -> Problem:
    if job.scene.draw and not has_section(job.scene, "view"):
        message = "shows nothing, as the pieces have no area or are too small; lower draw.depth"
        return Problem(("view",), message)
    is_within = np.abs(job.camera.center - job.extent.center) * 2 < (
        job.extent.width,
        job.extent.height,
    )
    is_gap = is_within.all() and job.work.misses_view()
    advice = "move or widen the view"
    if is_gap:
        advice = f"the view is in a gap of it, so {advice}"
    elif could_be_sparse:
        advice += ", or raise the samples"
    message = f"shows nothing: {describe_extent(job.extent)}; {advice}"
    message = job.scene.view.seen_through.hidden_set or message
    return Problem(("view",), message + _nearest(job))


def _nearest(job: Plan) -> str:
    """A sentence that gives the set's nearest point, with enough digits to aim the view at it."""
    width = 2 * job.camera.half.max() / job.camera.magnification
    within = min(width, max(job.extent.width, job.extent.height) or width) / 1000
    point = nearest_point(
        job.scene, job.subject, middle_of_view(job.scene.view) or job.extent.center, within
    )
    if point is None:
        return ""
    places = -math.floor(math.log10(within)) - 1
    x, y = (
        f"{Decimal(f'{int(arithmetic().nint(each * 10**places))}e{-places}'):f}" for each in point
    )
    x, y = (each.rstrip("0").rstrip(".") if "." in each else each for each in (x, y))
    return f". The nearest point of the set is [{x}, {y}], where view.snap: true goes"
