"""Planning a render so that a checkpoint fits it, though an earlier release planned otherwise."""

import numpy as np

from ifsrender.errors import Problem
from ifsrender.rendering.checkpoint import Checkpoint
from ifsrender.rendering.plan import Plan, plan
from ifsrender.rendering.subjects import subject_of
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import warn

_SAME_FRAMING = 0.1  # of the view's size


def plan_to_resume(scene: Scene, subject: Subject | None, checkpoint: Checkpoint) -> Plan:
    stored = checkpoint.stored_scene()
    if stored and _is_mirrored_import(stored, scene):
        message = f"{checkpoint.path} is from 0.1.0, and goes on with the scene that it holds"
        warn(scene, Problem((), f"{message}; remove it to start again in flam3's look"))
        return plan(
            with_keys(stored, "render", samples=scene.render.samples or stored.render.samples)
        )
    subject = subject or subject_of(scene)
    job = plan(scene, subject)
    # A view that is framed by a sample of a chaotic map depends on the last bit of every sine.
    is_sampled = job.work.graph and not job.work.graph.boxes and not scene.view.is_complete
    if is_sampled and stored and (old := stored.view.bounds) and (new := job.scene.view.bounds):
        size = max(new[2] - new[0], new[3] - new[1])
        if 0 < np.abs(np.subtract(old, new)).max() < _SAME_FRAMING * size:
            return plan(with_keys(job.scene, "view", bounds=old), subject)
    return job


def _is_mirrored_import(stored: Scene, scene: Scene) -> bool:
    """0.1.0 mirrored a flame's maps, where today's import flips the view and restarts orbits."""
    was, now = (
        (each.view.flip, getattr(each.system, "restarts", None)) for each in (stored, scene)
    )
    marks = [(each.title, each.image.size, each.render.seed) for each in (stored, scene)]
    return (was, now) == ((None, None), (True, True)) and marks[0] == marks[1]
