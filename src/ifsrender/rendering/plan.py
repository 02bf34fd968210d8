"""All that is settled before sampling: what is drawn, by which sampler, and from where."""

from dataclasses import dataclass

from ifsrender.errors import Problem
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.rendering.aiming import aimed
from ifsrender.rendering.layout import with_figure_size
from ifsrender.rendering.precision import with_precision
from ifsrender.rendering.styles import look_of
from ifsrender.rendering.subjects import subject_of
from ifsrender.rendering.subjects.subject import Subject, Work
from ifsrender.rendering.view import camera_for
from ifsrender.scene.model import Scene, with_fine_edges, with_keys
from ifsrender.scene.provenance import locating, warn

_USUAL_STAGES = {"", "log gamma", "flat", "flame"}


@dataclass(frozen=True)
class Plan:
    scene: Scene  # with its view and samples written out
    camera: Camera
    work: Work
    subject: Subject

    @property
    def extent(self) -> Rectangle:
        return self.subject.extent


def plan(scene: Scene, subject: Subject | None = None) -> Plan:
    """Whoever has the scene's `subject` already saves compiling it again."""
    subject = subject or subject_of(scene)
    with locating(scene):
        scene = subject.with_defaults(scene)
        view = look_of(scene).completed(aimed(scene, subject), subject.extent)
        scene = with_figure_size(scene.model_copy(update={"view": view}), subject.panel_count)
        scene = look_of(scene).with_defaults(subject)
        _check_tone_map(scene)
        if subject.has_edges or look_of(scene).has_edges:
            scene = with_fine_edges(scene)
        camera = camera_for(scene.view, scene.image, subject.panel_count)
        camera = look_of(scene).aimed(with_precision(scene, camera, subject), subject.extent)
        work = subject.work(scene, camera)
    return Plan(with_keys(scene, "render", samples=work.samples), camera, work, subject)


def _check_tone_map(scene: Scene) -> None:
    stages = " ".join(name for name, _ in scene.tonemap)
    if not look_of(scene).is_toned and stages not in _USUAL_STAGES:
        warn(scene, Problem(("tonemap",), f"has no effect on {scene.look}; remove it"))
