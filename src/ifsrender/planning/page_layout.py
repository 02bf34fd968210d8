"""Laying a figure out. The margins are known before sampling, so no pixel is ever resampled."""

import re
from collections.abc import Sequence
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from ifsrender.documents.limits import MAX_SIDE
from ifsrender.errors import Problem, SceneError
from ifsrender.notation.values import sides_of
from ifsrender.output.lettering import has_math
from ifsrender.projections.camera import Window
from ifsrender.scene.colors import rgba
from ifsrender.scene.figure import Figure
from ifsrender.scene.model import Image, Scene, View, usual_supersample, with_keys
from ifsrender.shapes import Lettering, Page, Span
from ifsrender.styles import style_of
from ifsrender.subjects.view import pixel_camera

_FLATTEST, _TALLEST = 1 / 4, 4 / 3  # of a picture's default height, to its width
_PLAIN_TICKS = 0.1, 5e3  # a view's widths between which the axes need no label
_FINE = 1024  # pixels across a picture of which only the shape counts
_FEWEST_PIXELS = 8

# Lengths in multiples of the font's size.
_BAR_GAP, _BAR_WIDTH, _BAR_TEXT = 0.9, 0.9, 5.3  # from left to right
_SHORTEST_BAR = 10.0
_STACKED = re.compile(r"\\(d?frac|genfrac|binom|sum|prod|o?i+nt|lim|big|substack|(over|under)set)")


class Margins(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int


def with_figure_size(scene: Scene, panel_count: int) -> Scene:
    """With the pixels that the figure's width leaves for the picture. The view is completed."""
    figure, view = scene.figure, scene.view
    if (
        figure
        and figure.axes
        and view.rotate % 360
        and not (scene.style and scene.style.has_shapes)
    ):
        message = "would not be the scene's x and y in a rotated view; remove axes, or view.rotate"
        raise SceneError(Problem(("figure", "axes"), message))
    if not (figure and figure.inches):
        return scene
    margins, shape = _margins(scene), _shape_of(scene, panel_count)
    width = round(figure.inches * figure.dpi) - margins.left - margins.right
    if width < _FEWEST_PIXELS:
        message = "leaves no room for the picture; raise it, or lower font_size"
        raise SceneError(Problem(("figure", "width"), message))
    size = width, max(1, round(width * shape))
    if max(size) > MAX_SIDE:
        message = f"makes a side of {max(size):,} pixels; lower width or dpi"
        raise SceneError(Problem(("figure",), message))
    given = scene.image.model_fields_set
    usual = {} if "supersample" in given else {"supersample": usual_supersample(size)}
    image = Image.model_construct(given | {"size"}, **dict(scene.image) | {"size": size} | usual)
    return scene.model_copy(update={"image": image})


def page_of(scene: Scene, spans: tuple[Span, Span] | None, panel_count: int) -> Page:
    """`spans` are needed only for a figure."""
    figure, (width, height) = scene.figure or Figure(), scene.image.size
    left, top, right, bottom = _margins(scene)
    panels = pixel_camera(scene.view, scene.image, panel_count).panels
    em = figure.font_size * figure.dpi / 72
    label_room = round(_label_lines(figure) * em)
    between = label_room * (panels[-1].top // panels[0].height)
    tall, colorbar = height + between, None
    if figure.colorbar:  # its pointed end, as high as it is wide, is within its height
        tall, side = max(tall, round(_SHORTEST_BAR * em)), max(1, round(_BAR_WIDTH * em))
        colorbar = Window(left + width + round(_BAR_GAP * em), top + side, side, tall - side)
    size = left + width + right, top + tall + bottom
    return Page(
        name=scene.title or "",
        is_figure=bool(scene.figure),
        size=size,
        inches=figure.inches or size[0] / figure.dpi,
        dpi=figure.dpi,
        picture=Window(left, top + tall - between - height, width, height),
        panels=panels,
        spans=spans if figure.axes else None,
        has_height=not _is_strip(scene),
        texts=(title_of(scene), figure.xlabel or "", figure.ylabel or ""),
        font_size=figure.font_size,
        background=rgba(scene.image.background),
        lettering=lettering_of(figure),
        title_room=top - label_room,
        labels=_labels(figure, panel_count),
        label_room=label_room,
        colorbar=colorbar,
    )


def lettering_of(figure: Figure) -> Lettering:
    return Lettering(figure.font or "sans-serif", bool(figure.math))


def written_title(scene: Scene) -> str:
    """The one that is drawn, as the scene has it."""
    figure = scene.figure or Figure()
    usual = scene.title if figure.axes else None
    return usual or "" if figure.title is None else figure.title


def title_of(scene: Scene) -> str:
    return on_one_line(written_title(scene))


def on_one_line(text: str) -> str:
    """As a title and a panel's label are drawn."""
    return " ".join(text.split())


def with_steady_page(still: Scene, frames: Sequence[Scene]) -> Scene:
    """Frames must be of one size: they take the first's shape, and all have labels if any must."""
    assert still.figure
    if still.figure.axes and any(_has_odd_ticks(each.view) for each in frames):
        labels = {"xlabel": still.figure.xlabel or "x", "ylabel": still.figure.ylabel or "y"}
        still = with_keys(still, "figure", **labels)
    # Frames share a white point in multiples of their means, which only `flame` does not go by.
    if still.figure and still.figure.colorbar and "flame" not in dict(still.tonemap):
        still = with_keys(still, "figure", colorbar="relative")
    if still.figure and still.figure.width:
        still = with_keys(still, "image", size=(_FINE, round(_FINE * _shape_of(frames[0], 1))))
    return still


def _shape_of(scene: Scene, panel_count: int) -> float:
    """The picture's height over its width."""
    shape = scene.image.size[1] / scene.image.size[0]
    if "size" in scene.image.model_fields_set or panel_count > 1:
        return shape
    return min(max(style_of(scene).usual_shape() or shape, _FLATTEST), _TALLEST)


def _margins(scene: Scene) -> Margins:
    figure, lines = scene.figure or Figure(), np.zeros(4)  # in multiples of the font's size
    if figure.axes:
        is_odd, is_plot = _has_odd_ticks(scene.view), bool(scene.style and scene.style.has_shapes)
        left = 1.8 if _is_strip(scene) else 4.2 + 1.4 * bool(figure.ylabel or is_odd or is_plot)
        lines += [left, 0.8, 1.8, 2.0 + 1.4 * bool(figure.xlabel or is_odd)]
        lines += [_math_lines(figure, figure.ylabel), 0, 0, _math_lines(figure, figure.xlabel)]
    if title := title_of(scene):
        lines[1] += (1.3 if figure.axes else 2.1) + _math_lines(figure, title)
    if figure.colorbar:
        lines[2] = _BAR_GAP + _BAR_WIDTH + _BAR_TEXT
        lines = np.maximum(lines, [0, 0.3, 0, 0.8])
    if figure.panel_labels and figure.axes and not title:
        lines[1] = 0  # the labels' own strip has room for the highest tick
    lines[1] += _label_lines(figure)
    return Margins(*np.rint(lines * figure.font_size * figure.dpi / 72).astype(int).tolist())


def _math_lines(figure: Figure, text: str | None) -> float:
    """The further height that a text gets for its mathematics.

    It is judged from the source, so that the picture's size does not depend on Matplotlib.
    """
    if not (text and has_math(text, lettering_of(figure))):
        return 0.0
    return 1.6 if _STACKED.search(text) else 0.4


def _label_lines(figure: Figure) -> float:
    """The height of the strip above each row of panels."""
    if not figure.panel_labels:
        return 0.0
    written = figure.panel_labels if isinstance(figure.panel_labels, list) else [""]
    return 1.8 + max(_math_lines(figure, label) for label in written)


def _labels(figure: Figure, panel_count: int) -> list[str]:
    if isinstance(figure.panel_labels, list):
        return list(map(on_one_line, figure.panel_labels))
    return [f"({_letters(number)})" for number in range(panel_count) if figure.panel_labels]


def _letters(number: int) -> str:
    """a to z from 0, and then aa, ab and so on."""
    before, last = divmod(number, len(ascii_lowercase))
    return (_letters(before - 1) if before else "") + ascii_lowercase[last]


def _is_strip(scene: Scene) -> bool:
    """Whether it is a bar that lies level."""
    across, up = sides_of(scene.view.bounds) if scene.view.bounds else (1, 0)
    return scene.style_name == "bar" and up < _FLATTEST * across


def _has_odd_ticks(view: View) -> bool:
    """Whether the axes may need a label that tells their zero or their unit."""
    width = max(sides_of(view.bounds)) if view.bounds else view.width or 1.0
    place = max(map(abs, view.bounds or view.center or (0,)))
    return not _PLAIN_TICKS[0] * max(place, 1) < width or width + place > _PLAIN_TICKS[1]
