"""All that is settled before sampling: what is drawn, by which sampler, and from where."""

from dataclasses import dataclass

from ifsrender.errors import Problem
from ifsrender.planning.aim import aimed, with_precision
from ifsrender.planning.figure_checks import check_figure, check_steady_colorbar
from ifsrender.planning.page_layout import with_figure_size
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.scene.model import Scene, View, with_fine_edges, with_keys
from ifsrender.scene.provenance import locating, warn
from ifsrender.scene.shutter import shutter_of
from ifsrender.styles import style_of
from ifsrender.subjects.subject import Subject, Work
from ifsrender.subjects.view import camera_for

_USUAL_STAGES = {"", "log gamma", "flat", "flame"}


@dataclass(frozen=True)
class Plan:
    """One view of a subject, ready to be sampled. `runtime/renderer.py` runs it."""

    scene: Scene  # with every automatic value written out, so it renders the same anywhere
    camera: Camera
    work: Work
    subject: Subject
    may_be_blank: bool = False  # a view that shows nothing is then no fault

    @property
    def extent(self) -> Rectangle:
        return self.subject.extent


def subject_of(scene: Scene) -> Subject:
    """Compile the scene, which finds the faults that validation cannot."""
    with locating(scene):
        return style_of(scene).subject()


def plan(scene: Scene, subject: Subject | None = None) -> Plan:
    """Settle what the scene leaves open. Giving its `subject` saves compiling that again."""
    if scene.render.motion and not shutter_of(scene):
        message = (
            "was a frame with motion blur, but holds only its middle moment, which is drawn sharp; "
            "for the blur, render the animation with --frames"
        )
        warn(scene, Problem((), message))
        scene = with_keys(scene, "render", motion=None)
    subject = subject or subject_of(scene)
    with locating(scene):
        styled = subject.with_defaults(scene)
        check_figure(styled, subject.panel_count)
        if scene.animate:
            check_steady_colorbar(scene)
        framed = styled.model_copy(update={"view": _whole_view(styled, subject)})
        sized = _with_image_size(framed, subject)
        _check_tone_map(sized)
        camera = _camera(sized, subject)
        work = subject.work(sized, camera)
    return Plan(with_keys(sized, "render", samples=work.samples), camera, work, subject)


def _whole_view(scene: Scene, subject: Subject) -> View:
    """The view with its centre found and its rectangle written out."""
    return style_of(scene).completed(aimed(scene, subject), subject.extent)


def _with_image_size(scene: Scene, subject: Subject) -> Scene:
    """With the pixels that a figure or the style asks for, and the cells that sharp edges need."""
    on_page = with_figure_size(scene, subject.panel_count)
    style = style_of(on_page)
    shaped = style.with_defaults(subject)
    return with_fine_edges(shaped) if subject.has_edges or style.has_edges else shaped


def _camera(scene: Scene, subject: Subject) -> Camera:
    """The camera that samples the film, with all the digits that a deep zoom needs."""
    plain = camera_for(scene.view, scene.image, subject.panel_count)
    precise = with_precision(scene, plain, subject)
    return style_of(scene).aimed(precise, subject.extent)


def _check_tone_map(scene: Scene) -> None:
    stages = " ".join(name for name, _ in scene.tonemap)
    if not style_of(scene).is_toned and stages not in _USUAL_STAGES:
        warn(scene, Problem(("tonemap",), f"has no effect on {scene.style_name}; remove it"))
