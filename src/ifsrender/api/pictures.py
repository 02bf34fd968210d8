"""`render`, and what it returns."""

import os
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from ifsrender.arrays import Pixels, Plane
from ifsrender.output.axes import check_matplotlib, is_narrow, limits_of
from ifsrender.output.format import as_frame
from ifsrender.output.png import png_of
from ifsrender.picture.picture import Picture
from ifsrender.runtime.renderer import Progress, Renderer
from ifsrender.scene.model import Scene


class Rendering:
    """A sampled scene, ready to be saved or measured."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture

    def __repr__(self) -> str:
        width, height = self._picture.scene.image.size
        return f"<Rendering: {width}x{height} pixels, {self.samples:,} samples>"

    def _repr_png_(self) -> bytes:
        """The PNG that `save` writes, which a notebook shows."""
        return png_of(self._picture)

    @property
    def samples(self) -> int:
        """The points that were drawn."""
        return self._picture.samples

    @property
    def mass_in_view(self) -> float:
        """The part of the shown sets' mass that lies in the picture."""
        return self._picture.mass_in_view

    @property
    def density(self) -> Plane:
        """Each pixel's share of the mass in view, shape (height, width), top row first."""
        return self._picture.density

    @property
    def pixels(self) -> Pixels:
        """The picture's pixels, shape (height, width, 3), or 4 unless the background is opaque."""
        return self._picture.pixels

    @property
    def extent(self) -> tuple[float, float, float, float]:
        """(xmin, xmax, ymin, ymax) of `pixels`, as `imshow` wants it: left, right, bottom and top.

        In a graph or a distribution, y is the value. With several panels, it is that of each.
        """
        (left, right), (bottom, top) = (span.ends for span in self._picture.spans)
        return float(left), float(right), float(bottom), float(top)

    def plot(self, ax: Any = None) -> Any:
        """Show the picture on these Matplotlib axes, or on new ones, and return them."""
        check_matplotlib("plot")
        if ax is None:
            from matplotlib import pyplot

            _, ax = pyplot.subplots()
        pixels = np.asarray(as_frame(self.pixels))
        if self._picture.film.panel_count > 1:  # no one pair of coordinates fits them all
            ax.imshow(pixels)
            ax.set_axis_off()
            return ax

        # A very narrow view's axes get limits and a label of their own.
        limits: list[float] = []
        for span, name in zip(self._picture.spans, "xy", strict=True):
            ends, label = limits_of(span, name) if is_narrow(span, 1e-12) else (span.ends, None)
            limits += ends
            if label:
                ax.set(**{f"{name}label": label})
        across, up = self._picture.spans
        aspect = abs(across.half / up.half) * pixels.shape[0] / pixels.shape[1]
        ax.imshow(pixels, extent=limits, origin="upper", aspect=aspect)
        return ax

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the name ends in, atomically, creating its folder.

        Raises `RenderError`.
        """
        self._picture.save(Path(path))


def render(
    scene: Scene, *, threads: int | None = None, progress: Progress | None = None
) -> Rendering:
    """Sample a loaded scene as a still, on `threads` threads (default: every core).

    `progress` is called with the samples done and the samples in all. Raises `SceneError` if the
    system diverges or the view misses it, and `RenderError` if the picture does not fit in memory.
    """
    if not isinstance(scene, Scene):
        raise TypeError("render takes a scene; get one from ifsrender.load")
    if threads is not None and threads < 1:
        raise ValueError("threads must be at least 1")
    return Rendering(Renderer(threads, lambda: nullcontext(progress)).render(scene))
