"""Planning a render so that a checkpoint fits it.

What a scene leaves open depends on the release, and on every sine's last bit. So it is taken from
the checkpoint, and only what the scene says has to agree.
"""

from functools import partial
from typing import Any

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.rendering.checkpoints import released
from ifsrender.rendering.checkpoints.archive import Stored
from ifsrender.rendering.plan import Plan, plan
from ifsrender.rendering.redeveloping import differences, film_settings
from ifsrender.rendering.subjects import subject_of
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.rendering.view import camera_for
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.styles import Style
from ifsrender.scene.writing import data_of

_FRAME = ("bounds", "center", "width", "address", "snap", "orbit")
_NOTICEABLE = 0.02  # of the view's size


def written_keys(scene: Scene) -> dict[str, Any]:
    """What the scene says of the keys that planning may fill in."""
    view, is_given = data_of(scene)["view"], "supersample" in scene.image.model_fields_set
    return {
        "view": {key: view[key] for key in _FRAME if key in view},
        "supersample": scene.image.supersample if is_given else None,
    }


def plan_to_resume(
    scene: Scene, subject: Subject | None, stored: Stored, written: Scene
) -> tuple[Plan, list[Problem]]:
    """The plan, and what to warn of if the work is kept.

    `written` is `scene` before an animation gave it the framing of all its frames.
    """
    old, name = stored.scene, str(stored.path)
    scene, subject = released.as_begun(scene, subject, old, name)
    if not scene.style and old.look == "density":
        scene = scene.model_copy(update={"style": Style.named("density")})
    subject = subject or subject_of(scene)
    scene, subject, old = released.in_first_method(scene, subject, old, stored.version)

    job = usual = plan(scene, subject)
    if taken := _taken(usual, stored, written):
        for section, keys in taken.items():
            scene = with_keys(scene, section, **keys)
        is_turned = "view" in taken and old.view.orbit != usual.scene.view.orbit
        job = plan(scene, None if is_turned else subject)
    _check(job, old, stored)
    message = "goes on in the view that it holds; remove it to start again in the scene's own"
    return job, [Problem((), message, name)] * (_moved(usual, old) > _NOTICEABLE)


def _taken(usual: Plan, stored: Stored, written: Scene) -> dict[str, dict[str, Any]]:
    """By section, the automatic keys that the checkpoint has otherwise."""
    old, now, keys = stored.scene, usual.scene, written_keys(written)
    taken: dict[str, dict[str, Any]] = {}
    if stored.written:
        is_same_view = stored.written["view"] == keys["view"]
    else:
        is_same_view = released.may_have_given(written.view, partial(_moved, usual, old))
    if is_same_view and written_keys(old)["view"] != written_keys(now)["view"]:
        taken["view"] = {key: getattr(old.view, key) for key in _FRAME}
        taken["view"]["orbit"] = written.view.orbit or old.view.orbit
    is_open = not (keys["supersample"] or (stored.written and stored.written["supersample"]))
    if is_open and old.image.supersample != now.image.supersample:
        taken["image"] = {"supersample": old.image.supersample}
    is_open = not (written.render.samples or written.render.quality)
    if is_open and usual.work.samples < sum(stored.requests):
        taken["render"] = {"samples": sum(stored.requests)}
    return taken


def _moved(usual: Plan, old: Scene) -> float:
    """How far the stored frame's corners are from this plan's, as a part of its size."""
    now, was = (
        camera_for(each.view, usual.scene.image, usual.subject.panel_count)
        for each in (usual.scene, old)
    )
    corners = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) * was.half
    seen = (was.center - now.center + corners @ np.linalg.inv(was.linear).T) @ now.linear.T
    return (
        float(max(np.abs((seen - corners) / now.half).max(), np.abs(was.turn - now.turn).max())) / 2
    )


def _check(job: Plan, old: Scene, stored: Stored) -> None:
    changed = differences(film_settings(old), film_settings(job.scene))
    if changed := [key for key in changed if key not in ("render.samples", "render.quality")]:
        fault, advice = f"was made with a different {', '.join(changed)}", "change it back"
    elif job.work.samples < (samples := sum(stored.requests)):
        fault, advice = f"is a render of {samples:,} samples", "ask for at least as many"
    else:
        return
    message = f"{fault}; {advice}, or remove the checkpoint to start again"
    raise SceneError(Problem((), message, str(stored.path)))
