"""A page's axes and text, and the shapes or pixels on it, drawn by Matplotlib."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from ifsrender.arrays import Pixels
from ifsrender.errors import RenderWarning
from ifsrender.output.axes import check_matplotlib, in_units, limits_of
from ifsrender.projections.camera import Window
from ifsrender.shapes import Page
from ifsrender.srgb import contrasting

_RULE = 0.5  # points, of the axes
_TICK_ROOM = 4.0, 2.5  # along each axis, in multiples of the font's size


@contextmanager
def figure_of(page: Page) -> Iterator[Any]:
    """A Matplotlib figure with the page's axes and text, and no background.

    Draw it within the block, where the user's own Matplotlib settings play no part.
    """
    check_matplotlib("a figure")
    from matplotlib import style
    from matplotlib.figure import Figure

    ink = contrasting(page.background)
    settings = {
        "font.size": page.font_size,
        "text.parse_math": False,  # a scene's text stays text
        "pdf.fonttype": 42,  # journals refuse the default, Type 3
        "text.hinting": "no_hinting",  # so that text is as wide in a PNG as in a PDF
        "path.simplify": False,
        "axes.formatter.useoffset": False,
        "axes.formatter.limits": (-9, 9),
        "axes.labelpad": page.font_size / 4,
        **{
            f"{axis}tick.major.{key}": value
            for axis in "xy"
            for key, value in [
                ("width", _RULE),
                ("size", page.font_size / 3),
                ("pad", page.font_size / 4),
            ]
        },
        "axes.linewidth": _RULE,
        **dict.fromkeys(
            ["text.color", "axes.edgecolor", "axes.labelcolor", "xtick.color", "ytick.color"], ink
        ),
    }
    with style.context(["default", settings]), _told_as_ours():
        dpi = page.size[0] / page.inches
        figure = Figure((page.inches, page.size[1] / dpi), dpi, facecolor="none")
        for panel in page.panels if page.spans else ():
            _add_axes(figure, page, panel)
        if page.texts[0]:
            _add_title(figure, page)
        yield figure


def on_page(pixels: Pixels, page: Page) -> Pixels:
    """The picture with its margins, axes and text, pixel for pixel."""
    if not page.has_text:
        return pixels
    with figure_of(page) as figure:
        from matplotlib.backends.backend_agg import RendererAgg

        renderer = RendererAgg(*page.size, figure.dpi)
        figure.draw(renderer)
    marks = np.asarray(renderer.buffer_rgba())
    full = np.iinfo(pixels.dtype).max

    # Put the picture on blank paper.
    paper = np.empty((*marks.shape[:2], pixels.shape[2]), pixels.dtype)
    paper[:] = np.rint(np.array(page.background[: pixels.shape[2]]) * full)
    paper[page.picture.slices] = pixels

    # Lay the axes and text over it, in straight alpha.
    is_marked = marks[..., 3] > 0
    ink, ground = marks[is_marked] / 255, paper[is_marked] / full
    kept = (1 - ink[:, 3:]) * (ground[:, 3:] if pixels.shape[2] == 4 else 1)
    alpha = ink[:, 3:] + kept
    mixed = np.hstack([(ink[:, :3] * ink[:, 3:] + ground[:, :3] * kept) / alpha, alpha])
    paper[is_marked] = np.rint(mixed[:, : pixels.shape[2]] * full)
    return paper


def axes_over(figure: Any, page: Page, window: Window) -> Any:
    """Add transparent axes that cover `window`, which is in pixels of the picture."""
    left, top = page.picture.left + window.left, page.picture.top + window.top
    box = np.array([left, page.size[1] - top - window.height, window.width, window.height])
    return figure.add_axes(tuple(box / np.tile(page.size, 2)), facecolor="none")


def _add_axes(figure: Any, page: Page, panel: Window) -> None:
    """Frame a panel. Only those at the bottom and the left get ticks and labels."""
    from matplotlib.ticker import MaxNLocator

    assert page.spans
    axes = axes_over(figure, page, panel)
    is_outer = panel.top == page.panels[-1].top, panel.left == 0
    for number, (name, span) in enumerate(zip("xy", page.spans, strict=True)):
        given = page.texts[1 + number]
        axis = getattr(axes, f"{name}axis")
        ends, label = in_units(*limits_of(span, given or name))
        axes.set(**{f"{name}lim": ends})
        length = panel[2 + number] * 72 / figure.dpi / page.font_size
        count = min(max(round(length / _TICK_ROOM[number]), 3), 9)
        ticks = np.array(MaxNLocator(count, steps=[1, 2, 5, 10]).tick_values(*ends))
        # A label must not reach the next panel's first.
        has_next = panel.top > 0 if number else panel.left < max(each.left for each in page.panels)
        last = 1 - min(_TICK_ROOM[number] / 2 / length, 0.4) if has_next else 1
        parts = (ticks - ends[0]) / (ends[1] - ends[0])
        is_shown = is_outer[number] and (name == "x" or page.has_height)
        axis.set_ticks(ticks[(parts > -1e-9) & (parts < last + 1e-9) & is_shown])
        if is_shown and (given or label != name):
            axis.set_label_text(label)


def _add_title(figure: Any, page: Page) -> None:
    """Centre the title above the picture, in smaller type if it would not fit."""
    from matplotlib.backends.backend_agg import RendererAgg

    middle = page.picture.left + page.picture.width / 2
    size = 1.1 * page.font_size
    anchor = middle / page.size[0], 1 - 1.35 * page.font_size * figure.dpi / 72 / page.size[1]
    text = figure.text(*anchor, page.texts[0], ha="center", va="baseline", size=size)
    room = 1.94 * min(middle, page.size[0] - middle)
    renderer = RendererAgg(1, 1, figure.dpi)
    while size > 1 and text.get_window_extent(renderer).width > room:
        size *= 0.95
        text.set_size(size)


@contextmanager
def _told_as_ours() -> Iterator[None]:
    """Turn Matplotlib's warning for each letter that its font lacks into one of our own."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        yield
    if any("Glyph" in str(each.message) for each in caught):
        message = "the figure's font, DejaVu Sans, lacks some letters of its text; change the text"
        warnings.warn(message, RenderWarning, stacklevel=1)
