"""Planning a render so that a checkpoint fits it, though an earlier release planned otherwise."""

from typing import Any

import numpy as np

from ifsrender.errors import Problem
from ifsrender.notation.values import sides_of
from ifsrender.rendering.checkpoint import Checkpoint
from ifsrender.rendering.plan import Plan, plan
from ifsrender.rendering.redeveloping import differences, film_settings
from ifsrender.rendering.subjects import subject_of
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import source_text, warn
from ifsrender.scene.styles import Style

_READ_BY_BOTH = ("view.", "image.size", "render.seed")
_SAME_FRAMING = 0.1  # of the view's size


def plan_to_resume(scene: Scene, subject: Subject | None, checkpoint: Checkpoint) -> Plan:
    version, stored = checkpoint.stored() or (None, None)
    if not stored:
        return plan(scene, subject)
    if _is_released_import(stored, scene):
        message = f"{checkpoint.path} is from 0.1.0, and goes on with the scene that it holds"
        warn(scene, Problem((), f"{message}; remove it to start again in flam3's look"))
        samples = scene.render.samples or stored.render.samples
        scene, subject = with_keys(stored, "render", samples=samples), None
    if not scene.style and stored.look == "density":  # 0.1.0 drew a set on a line so too
        scene = scene.model_copy(update={"style": Style.named("density")})
    subject = subject or subject_of(scene)
    is_released = version == 1 or stored.render.is_as_released
    if is_released and scene.render.method == "auto" and _has_changed(scene, subject):
        scene = with_keys(scene, "render", method="auto-0.1")
        subject = subject_of(scene)
    return _in_stored_view(scene, subject, stored)


def _has_changed(scene: Scene, subject: Subject) -> bool:
    """Whether 0.1.0 cut this scene's work otherwise."""
    work = plan(scene, subject).work
    return bool(work.graph and work.graph.traced) or not work.sampler().is_as_released


def _in_stored_view(scene: Scene, subject: Subject, stored: Scene) -> Plan:
    """A view that is framed by a sample depends on the sampling, and on every sine's last bit."""
    job = plan(scene, subject)
    is_sampled = job.work.graph and not job.work.graph.boxes and not scene.view.is_complete
    if is_sampled and (old := stored.view.bounds) and (new := job.scene.view.bounds):
        size, moved = max(sides_of(new)), np.abs(np.subtract(old, new)).max()
        if 0 < moved < _SAME_FRAMING * size:
            return plan(with_keys(job.scene, "view", bounds=old), subject)
    return job


def _is_released_import(stored: Scene, scene: Scene) -> bool:
    """Whether `scene` is a flame, and `stored` what 0.1.0 made of the same one."""
    was, now = (getattr(each.system, "restarts", None) for each in (stored, scene))
    if was or not now or source_text(scene):
        return False
    return not differences(_read_by_both(stored), _read_by_both(scene))


def _read_by_both(scene: Scene) -> dict[str, Any]:
    settings = film_settings(scene)
    system = settings["system"]
    maps = [
        {key: each.get(key) for key in ("weight", "color")}
        | (
            {}
            if each.keys() & {"formula", "variations"}
            else {key: each.get(key) for key in ("affine", "mobius")}
        )
        for each in system.get("maps", [])
    ]
    kept = {key: value for key, value in settings.items() if key.startswith(_READ_BY_BOTH)}
    return kept | {
        "maps": maps,
        "transitions": system.get("transitions"),
        "final": "final" in system,
    }
