"""Laying a figure out. The margins are known before sampling, so no pixel is ever resampled."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ifsrender.documents.limits import MAX_SIDE
from ifsrender.errors import Problem, SceneError
from ifsrender.notation.values import sides_of
from ifsrender.projections.camera import Window
from ifsrender.scene.colors import rgba
from ifsrender.scene.figure import Figure
from ifsrender.scene.model import Image, Scene, View, usual_supersample, with_keys
from ifsrender.shapes import Page, Span
from ifsrender.styles import style_of
from ifsrender.subjects.view import pixel_camera

_FLATTEST, _TALLEST = 1 / 4, 4 / 3  # of a picture's default height, to its width
_PLAIN_TICKS = 0.1, 5e3  # a view's widths between which the axes need no label
_FINE = 1024  # pixels across a picture of which only the shape counts
_FEWEST_PIXELS = 8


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
    size = left + width + right, top + height + bottom
    return Page(
        name=scene.title or "",
        is_figure=bool(scene.figure),
        size=size,
        inches=figure.inches or size[0] / figure.dpi,
        dpi=figure.dpi,
        picture=Window(left, top, width, height),
        panels=pixel_camera(scene.view, scene.image, panel_count).panels,
        spans=spans if figure.axes else None,
        has_height=not _is_strip(scene),
        texts=(title_of(scene), figure.xlabel or "", figure.ylabel or ""),
        font_size=figure.font_size,
        background=rgba(scene.image.background),
    )


def title_of(scene: Scene) -> str:
    """The one that is drawn."""
    figure = scene.figure or Figure()
    usual = scene.title if figure.axes else None
    return " ".join((usual or "" if figure.title is None else figure.title).split())


def with_steady_page(still: Scene, frames: Sequence[Scene]) -> Scene:
    """Frames must be of one size: they take the first's shape, and all have labels if any must."""
    assert still.figure
    if still.figure.axes and any(_has_odd_ticks(each.view) for each in frames):
        labels = {"xlabel": still.figure.xlabel or "x", "ylabel": still.figure.ylabel or "y"}
        still = with_keys(still, "figure", **labels)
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
    if title_of(scene):
        lines[1] += 1.3 if figure.axes else 2.1
    return Margins(*np.rint(lines * figure.font_size * figure.dpi / 72).astype(int).tolist())


def _is_strip(scene: Scene) -> bool:
    """Whether it is a bar that lies level."""
    across, up = sides_of(scene.view.bounds) if scene.view.bounds else (1, 0)
    return scene.style_name == "bar" and up < _FLATTEST * across


def _has_odd_ticks(view: View) -> bool:
    """Whether the axes may need a label that tells their zero or their unit."""
    width = max(sides_of(view.bounds)) if view.bounds else view.width or 1.0
    place = max(map(abs, view.bounds or view.center or (0,)))
    return not _PLAIN_TICKS[0] * max(place, 1) < width or width + place > _PLAIN_TICKS[1]
