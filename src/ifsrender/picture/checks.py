"""Whether a picture fits in memory and in its file's format, which is known before sampling."""

import math
import os
import re
from contextlib import suppress
from pathlib import Path

from ifsrender.errors import Problem, RenderError
from ifsrender.output.axes import check_matplotlib
from ifsrender.output.format import Name
from ifsrender.output.formats import Holds, can_hold, check_format, format_of
from ifsrender.planning.page_layout import title_of
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Image, Scene
from ifsrender.scene.provenance import located, warn

_BYTES_A_CELL = 40  # the sums take 32, and tone mapping about as much
_OVERHEAD = 300 * 2**20  # bytes, whatever the picture
_NOT_WORTH_ASKING = 2**24  # bytes: asking takes longer than so small a film does to fill
# Where Linux tells of a limit on memory: a file, the number in it, and its unit in bytes.
_LIMITS = [
    ("/proc/meminfo", r"MemAvailable:\s*(\d+)", 1024),
    ("/proc/self/limits", r"Max address space\s*(\d+)", 1),
    ("/sys/fs/cgroup/memory.max", r"(\d+)", 1),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", r"(\d+)", 1),
]

# What would give a subject shapes. No other construction can go with `draw`.
_FOR_SHAPES = {
    "attractor": "add draw: {depth: 5}, or ",
    "chaos_game": "add chaos_game.points to draw dots, or ",
}


def check_memory(image: Image, bytes_a_pixel: int = 0) -> None:
    """Raise `RenderError` if the film, and what a movie's encoder takes, would not fit."""
    needed = _OVERHEAD + _BYTES_A_CELL * image.cell_count + bytes_a_pixel * math.prod(image.size)
    if needed > _OVERHEAD + _NOT_WORTH_ASKING and needed > (available := available_memory()):
        advice = ", or write numbered frames" if bytes_a_pixel else ""
        raise RenderError(
            f"this needs about {needed / 2**30:.1f} GiB of memory, and {available / 2**30:.1f} is "
            f"available; lower image.size or image.supersample{advice}"
        )


def available_memory() -> float:
    """The least of the system's limits on memory, in bytes; infinite if it tells of none."""
    limits = [float("inf")]
    with suppress(AttributeError, ValueError):  # not every system can tell
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name, pattern, unit in _LIMITS:
        with suppress(OSError):
            if found := re.search(pattern, Path(name).read_text()):
                limits.append(int(found[1]) * unit)
    return min(limit for limit in limits if limit > 0)


def check_output(scene: Scene, name: Name) -> None:
    """Raise an error unless the scene can be a still in the format that the name ends in."""
    if can_hold(name, Holds.MOVIE) and not can_hold(name, Holds.STILL):
        advice = "add an animate section, or write a .png"
        if scene.animate:
            advice = "give the command's -o a name without {frame}, or write a .png"
        message = f"{name} is a video, and this is one picture; {advice}"
        raise located(scene, Problem((), message))
    try:
        check_format(name, Holds.STILL)
    except ValueError as error:
        raise RenderError(f"{name}: {error}") from None
    format_of(name).check_size(name, scene.image.size)
    format_of(name).check_background(name, rgba(scene.image.background)[3] == 1)
    _check_figure(scene, name)
    if format_of(name).needs_shapes and not scene.may_have_shapes:
        remedy = _FOR_SHAPES.get(scene.subject, "")
        message = f"has no shapes to put in {name}; {remedy}write a PNG or a PDF"
        raise located(scene, Problem((), message))
    is_blurred = scene.animate.blur if scene.animate else scene.render.motion
    if format_of(name).needs_shapes and is_blurred:
        path = ("animate", "blur") if scene.animate else ("render", "motion")
        message = f"cannot go into {name}, as shapes are sharp; remove it, or write a PNG or a PDF"
        raise located(scene, Problem(path, message))


def check_movie(scene: Scene, name: Name) -> None:
    """Raise an error unless the whole animation can go into one file of this name."""
    assert scene.animate
    if not can_hold(name, Holds.MOVIE):
        message = f"cannot go into {name}; put {{frame:04d}} in that name, or use .webp or .mp4"
        raise located(scene, Problem(("animate",), message))
    format_of(name).check_size(name, scene.image.size)
    if not (format_of(name).holds_transparency or rgba(scene.image.background)[3] == 1):
        advice = "set image.background to a colour such as black, or use .webm"
        raise RenderError(f"{name}: cannot be written (its format has no transparency); {advice}")
    _check_figure(scene, name)
    check_memory(scene.image, format_of(name).bytes_a_pixel)
    if not scene.figure:  # whose page is laid out with the first frame
        warn_if_padded(scene, name, scene.image.size)
    if scene.animate.fps > (fastest := format_of(name).fastest):
        message = f"is too fast for {name}, which will play slowly; use at most {int(fastest)}"
        warn(scene, Problem(("animate", "fps"), message))


def warn_if_padded(scene: Scene, name: Name, size: tuple[int, int]) -> None:
    """Say so if frames of this size will be larger in the file."""
    width, height = format_of(name).stored_size(size)
    if (width, height) != size:
        message = (
            f"{name} needs even sides, so the edge of each {size[0]}x{size[1]} frame is repeated "
            f"to make it {width}x{height}"
        )
        warn(scene, Problem(("figure",) if scene.figure else ("image", "size"), message))


def _check_figure(scene: Scene, name: Name) -> None:
    """Check that what the format and the figure's text need is installed; warn if text is lost."""
    format_ = format_of(name)
    format_.check_tools(name)
    if not (figure := scene.figure):
        return
    has_frame = figure.axes or title_of(scene)
    if format_.holds_text and has_frame:
        check_matplotlib(f"{name}: a figure with axes or a title")
    elif format_.holds_text and (figure.colorbar or figure.panel_labels):
        check_matplotlib(f"{name}: a figure with a colour bar or labels")
    elif format_.needs_shapes:
        if figure.math and figure.panel_labels:
            check_matplotlib(f"{name}: mathematics")
        if has_frame:
            message = f"{name} gets no axes or title; write a PDF for those"
            warn(scene, Problem(("figure",), message))
