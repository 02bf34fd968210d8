"""All that is settled before sampling: what is drawn, by which sampler, and from where."""

from dataclasses import dataclass

from ifsrender.errors import Problem
from ifsrender.planning.aim import aimed, with_precision
from ifsrender.planning.page_layout import with_figure_size
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.scene.model import Scene, with_fine_edges, with_keys
from ifsrender.scene.provenance import locating, warn
from ifsrender.styles import style_of
from ifsrender.subjects.subject import Subject, Work
from ifsrender.subjects.view import camera_for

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


def subject_of(scene: Scene) -> Subject:
    """Compile the scene, which finds the faults that validation cannot."""
    with locating(scene):
        return style_of(scene).subject()


def plan(scene: Scene, subject: Subject | None = None) -> Plan:
    """Whoever has the scene's `subject` already saves compiling it again."""
    subject = subject or subject_of(scene)
    with locating(scene):
        scene = subject.with_defaults(scene)
        view = style_of(scene).completed(aimed(scene, subject), subject.extent)
        scene = with_figure_size(scene.model_copy(update={"view": view}), subject.panel_count)
        scene = style_of(scene).with_defaults(subject)
        _check_tone_map(scene)
        if subject.has_edges or style_of(scene).has_edges:
            scene = with_fine_edges(scene)
        camera = camera_for(scene.view, scene.image, subject.panel_count)
        camera = style_of(scene).aimed(with_precision(scene, camera, subject), subject.extent)
        work = subject.work(scene, camera)
    return Plan(with_keys(scene, "render", samples=work.samples), camera, work, subject)


def _check_tone_map(scene: Scene) -> None:
    stages = " ".join(name for name, _ in scene.tonemap)
    if not style_of(scene).is_toned and stages not in _USUAL_STAGES:
        warn(scene, Problem(("tonemap",), f"has no effect on {scene.style_name}; remove it"))
