"""Whether a scene fits a file's format, which is known before any sampling."""

from ifsrender.errors import Problem, RenderError
from ifsrender.output.axes import check_matplotlib
from ifsrender.output.format import Name
from ifsrender.output.formats import Holds, can_hold, check_format, format_of
from ifsrender.rendering.layout import title_of
from ifsrender.rendering.memory import check_memory
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import located, warn


def check_output(scene: Scene, name: Name) -> None:
    """Whether the scene can be written in the format that the name ends in."""
    try:
        check_format(name, Holds.STILL)
    except ValueError as error:
        raise RenderError(f"{name}: {error}") from None
    format_of(name).check_size(name, scene.image.size)
    _check_figure(scene, name)
    if format_of(name).needs_shapes and not scene.may_have_shapes:
        message = f"has no shapes to put in {name}; add draw: {{depth: 5}}, or write a PNG or a PDF"
        raise located(scene, Problem((), message))


def check_movie(scene: Scene, name: Name) -> None:
    assert scene.animate
    if not can_hold(name, Holds.MOVIE):
        message = f"cannot go into {name}; put {{frame:04d}} in that name, or use .webp"
        raise located(scene, Problem(("animate",), message))
    format_of(name).check_size(name, scene.image.size)
    _check_figure(scene, name)
    check_memory(scene.image, frames_held=scene.animate.frame_count)
    if scene.animate.fps > (fastest := format_of(name).fastest):
        message = f"is too fast for {name}, which will play slowly; use at most {int(fastest)}"
        warn(scene, Problem(("animate", "fps"), message))


def _check_figure(scene: Scene, name: Name) -> None:
    format_ = format_of(name)
    format_.check_tools(name)
    if not (scene.figure and (scene.figure.axes or title_of(scene))):
        return
    if format_.holds_text:
        check_matplotlib(f"{name}: a figure with axes or a title")
    elif format_.needs_shapes:
        warn(scene, Problem(("figure",), f"{name} gets no axes or title; write a PDF for those"))
