"""What `render` returns."""

import os
from functools import cached_property
from pathlib import Path

import numpy as np

from ifsrender.arrays import Pixels, Plane
from ifsrender.drawing import Layer
from ifsrender.errors import Problem, RenderError
from ifsrender.film.film import Film, pixel_sums
from ifsrender.output.animation import as_frame, write_animation
from ifsrender.output.atomic import replacing, writing
from ifsrender.output.exr import write_exr
from ifsrender.output.formats import format_of
from ifsrender.output.png import write_png
from ifsrender.rendering.globe import globe_shade
from ifsrender.scene.colors import palette_table, rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.scene.sources import METADATA_VERSION
from ifsrender.scene.writing import dump
from ifsrender.tonemap.develop import develop


def metadata(scene_text: str) -> dict[str, str]:
    return {"ifsrender:format": str(METADATA_VERSION), "ifsrender:scene": scene_text}


class Rendering:
    """A sampled scene, ready to be saved or measured."""

    def __init__(self, scene: Scene, film: Film, layers: list[Layer] | None = None) -> None:
        self._layers = layers
        self._scene = scene
        self._film = film

    @property
    def samples(self) -> int:
        """The points that were drawn."""
        return self._film.samples

    @property
    def mass_in_view(self) -> float:
        """The part of the shown sets' mass that lies in the picture."""
        return min(self._film.mass_in_view, 1.0)

    @cached_property
    def density(self) -> Plane:
        """Each pixel's share of the mass in view, shape (height, width), top row first."""
        return pixel_sums(self._film.density, self._film.supersample)

    @cached_property
    def pixels(self) -> Pixels:
        """The PNG's pixels, shape (height, width, 3), or 4 unless the background is opaque."""
        image, color = self._scene.image, self._scene.color
        palette = palette_table(color.palette) if color.by == "density" else None
        background = rgba(image.background)
        view, globe = self._scene.view, None
        if view.globe:
            globe = rgba(view.globe), globe_shade(view, image, self._film.panel_count)
        pixels = develop(
            self._film,
            self._white,
            self._scene.tonemap,
            background=background,
            depth=image.depth,
            level_palette=palette,
            globe=globe,
        )
        self._warn_if_blank(pixels, background)
        return pixels

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the name ends in, atomically, creating its folder.

        Raises `RenderError`.
        """
        self._save(Path(path))

    def _save(self, name: str | Path) -> None:
        """The text - is stdout."""
        try:
            suffix = format_of(name)
        except ValueError as error:
            raise RenderError(f"{name}: {error}") from None
        facts = {
            "ifsrender:samples": str(self.samples),
            "ifsrender:mass_in_view": repr(self.mass_in_view),
        }
        text = metadata(dump(self._scene)) | facts
        if suffix == ".exr":
            with replacing(Path(name)) as draft:
                write_exr(draft, self._film, self._white, text)
            return
        if suffix == ".svg":
            from ifsrender.rendering.vectors import save_svg

            save_svg(name, self._scene, self._layers, self._film.panel_count)
            return
        with writing(name) as file:
            if suffix in (".png", ".apng"):
                write_png(file, self.pixels, text)
            else:
                write_animation(file, suffix, [as_frame(self.pixels)], 1, False, text)

    def _thumbnail(self, side: int) -> "Rendering":
        """Developed small, since shrinking the finished picture would fade its hairlines."""
        size = self._scene.image.size
        factor = min(max(1, round(max(size) / side)), min(size))
        image = self._scene.image.model_copy(
            update={"size": tuple(each // factor for each in size)}
        )
        return Rendering(
            self._scene.model_copy(update={"image": image}), self._film.coarsened(factor)
        )

    @cached_property
    def _white(self) -> float:
        return self._film.white_density(self._scene.image.white)

    def _warn_if_blank(self, pixels: Pixels, background: tuple[float, ...]) -> None:
        ground = np.rint(np.array(background) * np.iinfo(pixels.dtype).max)[: pixels.shape[2]]
        telling = slice(3, None) if background[3] == 0 else slice(None)
        if all((row[:, telling] == ground[telling]).all() for row in pixels):
            message = "the picture is all background; check the colours and the tone map"
            warn(self._scene, Problem((), message))
