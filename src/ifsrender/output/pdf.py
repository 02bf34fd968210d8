"""PDF, by Matplotlib. Shapes and text stay vectors."""

from typing import Any

import numpy as np

from ifsrender.arrays import Floats, Pixels
from ifsrender.maps import affine
from ifsrender.output.atomic import writing
from ifsrender.output.axes import check_matplotlib
from ifsrender.output.figure import axes_over, figure_of, pixels_on
from ifsrender.output.format import Format, Name, Still, as_frame
from ifsrender.output.metadata import own_version
from ifsrender.projections.camera import Window
from ifsrender.shapes import Layer, Page, Sheet
from ifsrender.srgb import linear_to_srgb


class Pdf(Format):
    def check_tools(self, name: Name) -> None:
        check_matplotlib(f"{name}: a PDF")

    def write_still(self, name: Name, still: Still) -> None:
        page = still.page
        sheet = still.sheet()
        with figure_of(page, still.scale) as figure:
            if sheet and not any(layer.kind == "picture" for layer in sheet.layers):
                _add_shapes(figure, page, sheet)
            else:
                for window, pixels in pixels_on(page, still.pixels, still.scale):
                    _add_pixels(figure, page, window, pixels)
            facts = {
                "Title": page.name,
                "Creator": f"ifsrender {own_version()}",
                "CreationDate": None,
            }
            with writing(name) as file:
                figure.savefig(file, format="pdf", facecolor=tuple(page.background), metadata=facts)


PDF = Pdf()


def _canvas(figure: Any, page: Page, window: Window) -> Any:
    """Bare axes to draw on, behind the figure's own, in pixels from the window's corner."""
    axes = axes_over(figure, page, window)
    axes.set(xlim=(0, window.width), ylim=(window.height, 0), zorder=-1)
    axes.set_axis_off()
    return axes


def _add_pixels(figure: Any, page: Page, window: Window, pixels: Pixels) -> None:
    axes = _canvas(figure, page, window)
    axes.set(xlim=(0, 1), ylim=(0, 1))
    axes.imshow(
        np.asarray(as_frame(pixels)), extent=(0, 1, 0, 1), aspect="auto", interpolation="none"
    )


def _add_shapes(figure: Any, page: Page, sheet: Sheet) -> None:
    from matplotlib.collections import PathCollection
    from matplotlib.patches import Circle
    from matplotlib.transforms import Affine2D

    for number, panel in enumerate(sheet.panels):
        axes = _canvas(figure, page, page.placed(panel))
        if sheet.globe:
            from_disc = Affine2D(affine.square(sheet.globe[1])) + axes.transData
            axes.add_patch(
                Circle((0, 0), 1, transform=from_disc, facecolor=sheet.globe[0], zorder=0)
            )
        for layer in (each for each in sheet.layers if each.panel == number):
            colors = linear_to_srgb(np.clip(layer.colors, 0, 1)).clip(0, 1)
            paint: dict[str, Any] = {"facecolors": colors, "edgecolors": "none"}
            if layer.kind != "polygon":
                cap = "projecting" if layer.cap == "square" else layer.cap
                paint = {
                    "facecolors": "none",
                    "edgecolors": colors,
                    "capstyle": cap,
                    "joinstyle": layer.join,
                }
                paint["linewidths"] = layer.width * 72 * page.inches / page.size[0]
            shapes = PathCollection(
                [_path(layer, each) for each in layer.points], snap=False, **paint
            )
            axes.add_collection(shapes, autolim=False)


def _path(layer: Layer, points: Floats) -> Any:
    """One copy of a layer's shape as a path. A hidden point breaks a line, and hides a polygon."""
    from matplotlib.path import Path

    points = np.where(np.abs(points).max(axis=1, keepdims=True) < 1e9, points, np.nan)
    if layer.kind == "points":  # strokes too short to see, with round caps
        strokes = (points[:, None] + [[0, 0], [1e-3, 0]]).reshape(-1, 2)
        return Path(strokes, np.tile([Path.MOVETO, Path.LINETO], len(points)))
    if layer.kind == "line":
        return Path(points[np.append(True, np.diff(points, axis=0).any(axis=1))])
    if np.isnan(points).any():
        return Path(np.empty((0, 2)))
    return Path(np.vstack([points, points[0]]), closed=True)
