"""What a format can be asked to write."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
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
AddFrame = Callable[[Pixels], None]  # takes a movie's next frame: all are of one shape, in 8 bits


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
    """What is known of an animation before its frames come, with the metadata to store."""

    frame_count: int
    fps: float = 1.0
    loops: bool = False  # or else it plays once
    text: Mapping[str, str] = {}


class Format:
    """A kind of output file. Each has one instance, which `formats.py` finds by suffix.

    A subclass implements `write_still`, `recording` or `write_photo` for each thing that its line
    there says it holds. A file is written whole or not at all. The `check_` methods are for before
    a render, and raise `RenderError`.
    """

    needs_shapes = False  # it cannot hold a picture that is only pixels
    holds_text = True  # a figure's axes and title
    holds_transparency = True
    longest_side = 2**31 - 1  # in pixels
    fastest = 1000 / 11  # frames a second: browsers slow a frame of 10 ms or less down to 100
    bytes_a_pixel = 32  # of memory while a movie is recorded, however long it is

    def stored_size(self, size: tuple[int, int]) -> tuple[int, int]:
        """The size that a picture has in the file, where it may be padded."""
        return size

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
        frame = in_8_bits(still.printed)
        with self.recording(name, Movie(1, text=still.text)) as add:
            add(frame)

    def recording(self, name: Name, movie: Movie) -> AbstractContextManager[AddFrame]:
        """Takes each frame in turn, and keeps few in memory. The file appears as the block ends."""
        raise NotImplementedError

    def write_photo(self, name: Name, photo: "Image.Image") -> None:
        """Write a picture that has no scene, such as `warp` makes."""
        raise NotImplementedError


def as_frame(pixels: Pixels) -> "Image.Image":
    """The pixels as a Pillow image, rounded to 8 bits."""
    from PIL import Image  # slow to import, and a still PNG does without it

    return Image.fromarray(in_8_bits(pixels))


def in_8_bits(pixels: Pixels) -> Pixels:
    return np.rint(pixels / 257).astype(np.uint8) if pixels.dtype == np.uint16 else pixels
