"""What `render` returns."""

import os
from pathlib import Path

from ifsrender.arrays import Pixels, Plane
from ifsrender.output.png import png_of
from ifsrender.rendering.picture import Picture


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
        """The PNG's pixels, shape (height, width, 3), or 4 unless the background is opaque."""
        return self._picture.pixels

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the format that the name ends in, atomically, creating its folder.

        Raises `RenderError`.
        """
        self._picture.save(Path(path))
