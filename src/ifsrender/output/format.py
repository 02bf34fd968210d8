"""What a format can be asked to write."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple, Protocol

import numpy as np

from ifsrender.arrays import Pixels
from ifsrender.errors import RenderError
from ifsrender.film.film import Film
from ifsrender.shapes import ColorScale, Page, Sheet

if TYPE_CHECKING:
    from PIL import Image

Name = str | Path  # the text - is stdout


class Still(Protocol):
    """A rendered scene, as formats see it. `Picture` implements it.

    All but the film is worked out only if a format asks for it.
    """

    film: Film

    @property
    def white(self) -> float:
        """The density that is shown at full brightness."""

    @property
    def pixels(self) -> Pixels:
        """The developed picture: (height, width, 3 or 4) of sRGB, in 8 or 16 bits."""

    @property
    def page(self) -> Page:
        """Where the picture lies on paper, with any axes and title."""

    @property
    def scale(self) -> ColorScale | None:
        """What the page's colour bar shows, if it has one."""

    @property
    def printed(self) -> Pixels:
        """The pixels, on the page if there is one."""

    @property
    def text(self) -> Mapping[str, str]:
        """The metadata to store in the file, among which is the scene."""

    def sheet(self) -> Sheet | None:
        """The picture as vector shapes, or None if it is not made of shapes."""


class Movie(NamedTuple):
    """An animation's frames, all of one size and in 8 bits, with the metadata to store."""

    frames: Sequence["Image.Image"]
    fps: float = 1.0
    loops: bool = False  # or else it plays once
    text: Mapping[str, str] = {}


class Format:
    """A kind of output file. Each has one instance, which `formats.py` finds by suffix.

    A subclass implements a `write_` method for each thing that its line there says it holds. A file
    is written whole or not at all. The `check_` methods are for before a render, and raise
    `RenderError`.
    """

    needs_shapes = False  # it cannot hold a picture that is only pixels
    holds_text = True  # a figure's axes and title
    holds_transparency = True
    longest_side = 2**31 - 1  # in pixels
    fastest = 1000 / 11  # frames a second: browsers slow a frame of 10 ms or less down to 100

    def check_tools(self, name: Name) -> None:
        """Refuse if a library that the format needs is not installed."""

    def check_size(self, name: Name, size: tuple[int, int]) -> None:
        if max(size) > self.longest_side:
            reason = f"its format holds at most {self.longest_side:,} pixels a side"
            raise RenderError(f"{name}: cannot be written ({reason}); lower the size, or use .png")

    def check_background(self, name: Name, is_opaque: bool) -> None:
        if not (is_opaque or self.holds_transparency):
            reason = "its format has no transparency"
            advice = "set image.background to a colour such as white, or use .png"
            raise RenderError(f"{name}: cannot be written ({reason}); {advice}")

    def write_still(self, name: Name, still: Still) -> None:
        """Write a rendered scene: by default, as a movie of one frame."""
        self.write_movie(name, Movie([as_frame(still.printed)], text=still.text))

    def write_movie(self, name: Name, movie: Movie) -> None:
        raise NotImplementedError

    def write_photo(self, name: Name, photo: "Image.Image") -> None:
        """Write a picture that has no scene, such as `warp` makes."""
        raise NotImplementedError


def as_frame(pixels: Pixels) -> "Image.Image":
    """The pixels as a Pillow image, rounded to 8 bits."""
    from PIL import Image  # slow to import, and a still PNG does without it

    is_deep = pixels.dtype == np.uint16
    return Image.fromarray(np.rint(pixels / 257).astype(np.uint8) if is_deep else pixels)
