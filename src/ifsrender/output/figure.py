"""A page's axes and text, and the shapes or pixels on it, drawn by Matplotlib."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from ifsrender.arrays import Pixels
from ifsrender.output.axes import check_matplotlib, in_units, limits_of
from ifsrender.output.lettering import has_math, typesetting, with_scripts
from ifsrender.projections.camera import Window
from ifsrender.shapes import ColorScale, Page
from ifsrender.srgb import contrasting

_RULE = 0.5  # points, of the axes
_TICK_ROOM = 4.0, 2.5  # along each axis, in multiples of the font's size


@contextmanager
def figure_of(page: Page, scale: ColorScale | None) -> Iterator[Any]:
    """A Matplotlib figure with the page's axes and text, and no background or pixels.

    Draw it within the block, where the user's own Matplotlib settings play no part.
    """
    check_matplotlib("a figure")
    from matplotlib.figure import Figure

    ink = contrasting(page.background)
    settings = {
        "font.size": page.font_size,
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
    with typesetting(page.lettering, settings):
        dpi = page.size[0] / page.inches
        figure = Figure((page.inches, page.size[1] / dpi), dpi, facecolor="none")
        for panel in page.panels if page.spans else ():
            _add_axes(figure, page, panel)
        if page.texts[0]:
            _add_title(figure, page)
        if page.labels:
            _add_labels(figure, page)
        if scale:
            _add_colorbar(figure, page, scale)
        yield figure


def on_page(pixels: Pixels, page: Page, scale: ColorScale | None) -> Pixels:
    """The picture with its margins, axes and text, pixel for pixel."""
    if not page.has_text:
        return pixels
    with figure_of(page, scale) as figure:
        from matplotlib.backends.backend_agg import RendererAgg

        renderer = RendererAgg(*page.size, figure.dpi)
        figure.draw(renderer)
    marks = np.asarray(renderer.buffer_rgba())
    full = np.iinfo(pixels.dtype).max

    # Put the picture on blank paper.
    paper = np.empty((*marks.shape[:2], pixels.shape[2]), pixels.dtype)
    paper[:] = np.rint(np.array(page.background[: pixels.shape[2]]) * full)
    for window, part in pixels_on(page, pixels, scale):
        paper[window.slices] = part

    # Lay the axes and text over it, in straight alpha.
    is_marked = marks[..., 3] > 0
    ink, ground = marks[is_marked] / 255, paper[is_marked] / full
    kept = (1 - ink[:, 3:]) * (ground[:, 3:] if pixels.shape[2] == 4 else 1)
    alpha = ink[:, 3:] + kept
    mixed = np.hstack([(ink[:, :3] * ink[:, 3:] + ground[:, :3] * kept) / alpha, alpha])
    paper[is_marked] = np.rint(mixed[:, : pixels.shape[2]] * full)
    return paper


def pixels_on(
    page: Page, pixels: Pixels, scale: ColorScale | None
) -> Iterator[tuple[Window, Pixels]]:
    """The bands of the picture and the colour bar, each with its place on the page."""
    for band in page.bands:
        yield page.placed(band), pixels[band.slices]
    if scale and page.colorbar:
        yield page.colorbar, np.repeat(scale.colors, page.colorbar.width, axis=1)


def axes_over(figure: Any, page: Page, window: Window) -> Any:
    """Add transparent axes that cover `window`, which is in pixels of the page."""
    left, top, width, height = window
    box = np.array([left, page.size[1] - top - height, width, height])
    return figure.add_axes(tuple(box / np.tile(page.size, 2)), facecolor="none")


def _add_axes(figure: Any, page: Page, panel: Window) -> None:
    """Frame a panel. Only those at the bottom and the left get ticks and labels."""
    from matplotlib.ticker import MaxNLocator

    assert page.spans
    axes = axes_over(figure, page, page.placed(panel))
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
            is_alone = all(each[number] == panel[number] for each in page.panels)
            _fit_label(page, axis, np.inf if is_alone else 0.97 * panel[2 + number])


def _add_title(figure: Any, page: Page) -> None:
    """Centre the title above the picture, in smaller type if it would not fit."""
    middle = page.picture.left + page.picture.width / 2
    is_math = has_math(page.texts[0], page.lettering)
    down, upright = (page.title_room / 2, "center") if is_math else (1.35 * page.em, "baseline")
    anchor = middle / page.size[0], 1 - down / page.size[1]
    text = figure.text(*anchor, page.texts[0], ha="center", va=upright, size=1.1 * page.font_size)
    room = 1.94 * min(middle, page.size[0] - middle)
    _shrink(text, lambda box: box.width <= room and box.height <= 0.9 * page.title_room)


def _add_labels(figure: Any, page: Page) -> None:
    """Put each panel's label above its left corner, all in one size that fits."""
    texts = []
    for panel, label in zip(page.panels, page.labels, strict=True):
        x, y = label_place(page, page.placed(panel))
        texts.append(figure.text(x / page.size[0], 1 - y / page.size[1], label, va="baseline"))
    room = page.panels[0].width - 0.6 * page.em
    rise = label_place(page, Window(0, page.label_room, 0, 0))[1]

    def fits(text: Any, box: Any) -> bool:
        baseline = text.get_position()[1] * page.size[1]
        is_low = box.y1 - baseline <= rise and baseline - box.y0 <= page.label_room - rise
        return bool(box.width <= room and is_low)

    for text in texts:
        _shrink(text, partial(fits, text))
    least = min(text.get_size() for text in texts)
    for text in texts:
        text.set_size(least)


def label_place(page: Page, panel: Window) -> tuple[float, float]:
    """Where the baseline of the label of a panel starts, given where that panel lies."""
    return panel.left + 0.2 * page.em, panel.top - 0.3 * page.label_room


def _add_colorbar(figure: Any, page: Page, scale: ColorScale) -> None:
    """Its frame, ticks and unit, and a point that stands for all greater densities."""
    from matplotlib.patches import Polygon

    assert page.colorbar
    axes = axes_over(figure, page, page.colorbar)
    axes.set(xticks=[], xlim=(0, 1), ylim=(0, 1))
    axes.yaxis.tick_right()
    places, texts = zip(*scale.ticks, strict=True)
    axes.set_yticks(places, [with_scripts(each, page.lettering) for each in texts], parse_math=True)
    axes.yaxis.set_label_position("right")
    axes.set_ylabel(scale.label, labelpad=page.font_size / 2)
    _fit_label(page, axes.yaxis, np.inf)

    corners = [(0, 1), (0.5, 1 + page.colorbar.width / page.colorbar.height), (1, 1)]
    last = scale.colors[0, 0] / np.iinfo(scale.colors.dtype).max
    paint: dict[str, Any] = {"facecolor": tuple(last), "edgecolor": contrasting(page.background)}
    axes.add_patch(Polygon(corners, linewidth=_RULE, joinstyle="round", clip_on=False, **paint))


def _fit_label(page: Page, axis: Any, room: float) -> None:
    """Keep an axis's label on the page, and within `room` pixels along the axis."""
    written = axis.label.get_text()
    if (matched := with_scripts(written, page.lettering)) != written:
        axis.label.set(text=matched, parse_math=True)
    axis.get_tightbbox(_ruler(axis.figure))  # which puts the label beside the ticks

    def fits(box: Any) -> bool:
        length = box.width if axis.axis_name == "x" else box.height
        return bool(length <= room and (box.min > -1).all() and (box.max - 1 < page.size).all())

    _shrink(axis.label, fits)


def _shrink(text: Any, fits: Callable[[Any], bool]) -> None:
    """Set the text in smaller type until its box, in pixels, fits."""
    ruler = _ruler(text.figure)
    while text.get_size() > 1 and not fits(text.get_window_extent(ruler)):
        text.set_size(0.95 * text.get_size())


def _ruler(figure: Any) -> Any:
    """A renderer that serves only to measure text."""
    from matplotlib.backends.backend_agg import RendererAgg

    return RendererAgg(1, 1, figure.dpi)
