"""All that serves only checkpoints of versions 1 (ifsrender 0.1.0) and 2 (0.2.0).

They hold one layer of sums, which may stop within a pass, and no fingerprint. The numbers here are
those releases', and do not follow today's.
"""

import math
from collections.abc import Callable
from itertools import islice
from typing import Any

from ifsrender.errors import Problem
from ifsrender.limit_sets.completion import GroupSampler
from ifsrender.picture.stored_film import differences, film_settings
from ifsrender.planning.plan import plan, subject_of
from ifsrender.samplers.accumulator import Place
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.sampler import Pass, Sampler
from ifsrender.scene.model import Scene, View, with_keys
from ifsrender.scene.provenance import source_text, warn
from ifsrender.subjects.attractor import Attractor
from ifsrender.subjects.subject import Subject

VERSIONS = (1, 2)

_WALKED_PASS, _WALKED_CHUNKS = 2**30, (2**20, 512 * 10_000)
_MOST_RECOUNTED = 8  # passes
_SHIFTED_VIEW = 0.03  # of its diagonal: the programs place a view a pixel or so apart
_READ_BY_BOTH = ("view.", "image.size", "render.seed")


def as_version_3(header: dict[str, Any]) -> dict[str, Any]:
    place = {key: header[key] for key in ("passes_done", "units_done", "samples")}
    return {
        "build": None,
        "scene": header["scene"],
        "written": None,
        "requests": header["legs"],
        "layers": {"": place | {"ends_pass": header["samples"] >= sum(header["legs"])}},
    }


def has_same_count(place: Place, today: Place, sampler: Sampler, passes: list[Pass]) -> bool:
    """In place of a fingerprint: whether today's units have the same samples up to there."""
    before = passes[: place.passes_done]
    if today.samples == place.samples or len(before) > _MOST_RECOUNTED:
        return today.samples == place.samples
    # A pass's units may lose a few of its samples to rounding.
    lost = sum(each.samples - sum(unit.samples for unit in sampler.units(each)) for each in before)
    return today.samples - lost == place.samples


def was_walked(place: Place, requests: list[int]) -> bool:
    """Whether the units have the sizes of the chaos game's, each of which covers the whole film."""
    passes = (min(_WALKED_PASS, n - done) for n in requests for done in range(0, n, _WALKED_PASS))
    in_hand = place.samples - sum(islice(passes, place.passes_done))
    return in_hand > 0 and any(in_hand % (place.units_done * each) == 0 for each in _WALKED_CHUNKS)


def may_have_given(view: View, moved: Callable[[], float]) -> bool:
    """Whether the stored frame may have come of this view. The file does not say.

    `moved` is how far that frame is from today's, as a part of its size.
    """
    if view.address or view.snap:
        return not view.is_deep and moved() < 1e-3
    return not view.is_complete and (not (view.center or view.width) or moved() < 0.1)


def as_begun(
    scene: Scene, subject: Subject | None, stored: Scene, name: str
) -> tuple[Scene, Subject | None]:
    """A flame that an earlier release read by other rules goes on as that release read it."""
    was, now = (getattr(each.system, "restarts", None) for each in (stored, scene))
    if not now or source_text(scene):
        return scene, subject
    if was and _was_read_as_flam3s(scene, stored):
        release, look = "an earlier release", "its own program's"
    elif not (was or differences(_read_by_both(stored), _read_by_both(scene))):
        release, look = "0.1.0", "flam3's"
    else:
        return scene, subject
    message = f"{name} is from {release}, and goes on with the scene that it holds"
    warn(scene, Problem((), f"{message}; remove it to start again in {look} look"))
    return with_keys(stored, "render", samples=scene.render.samples or stored.render.samples), None


def in_first_method(
    scene: Scene, subject: Subject, stored: Scene, version: int
) -> tuple[Scene, Subject, Scene]:
    """What 0.1.0 began goes on by `method: auto-0.1`, if today's would draw it in another look."""
    is_released = version == 1 or stored.render.draws_as_0_1
    if is_released and scene.render.method == "auto" and _has_changed(scene, subject):
        scene = with_keys(scene, "render", method="auto-0.1")
        subject = subject_of(scene)
    if version == 1 and scene.render.draws_as_0_1 and stored.render.method == "auto":
        stored = with_keys(stored, "render", method="auto-0.1")
    return scene, subject, stored


def _has_changed(scene: Scene, subject: Subject) -> bool:
    """Whether today's sampler for this scene draws it in another look than 0.1.0 did."""
    if isinstance(subject, Attractor) and subject.graphs.limit_set:
        return True
    sampler = plan(scene, subject).work.sampler()
    if type(sampler) is PieceSampler:
        has_faded_colors = bool(sampler.options.fade.strength)
        return has_faded_colors or bool(sampler.camera.digits) or sampler.needs_thinning()
    return isinstance(sampler, PieceSampler | GroupSampler)


def _was_read_as_flam3s(scene: Scene, stored: Scene) -> bool:
    """Whether `stored` is this flame of another program, with flam3's rules for colours."""
    flam3s = ("step", "linear")
    then, now = stored.view.bounds, scene.view.bounds
    if scene.color.palette_mode in flam3s or stored.color.palette_mode not in flam3s:
        return False
    if not (then and now) or math.dist(then, now) > _SHIFTED_VIEW * math.dist(now[:2], now[2:]):
        return False
    return not differences(
        _read_by_both(stored), _read_by_both(with_keys(scene, "view", bounds=then))
    )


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
