"""What a format can be asked to write."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

import numpy as np
from PIL import Image

from ifsrender.arrays import Pixels
from ifsrender.errors import RenderError
from ifsrender.film.film import Film
from ifsrender.shapes import Page, Sheet

Name = str | Path  # the text - is stdout


class Still(Protocol):
    """A rendered scene. Each of these is worked out only if a format asks for it."""

    film: Film

    @property
    def white(self) -> float: ...
    @property
    def pixels(self) -> Pixels: ...
    @property
    def page(self) -> Page: ...

    @property
    def printed(self) -> Pixels:
        """The pixels, on the page if there is one."""

    @property
    def text(self) -> Mapping[str, str]: ...
    def sheet(self) -> Sheet | None:
        """None unless it is made of shapes."""


class Movie(NamedTuple):
    frames: Sequence[Image.Image]
    fps: float = 1.0
    loops: bool = False  # or else it plays once
    text: Mapping[str, str] = {}


class Format:
    """It writes, whole or not at all, what its line in `formats.py` says that it holds."""

    needs_shapes = False
    holds_text = True  # a figure's axes and title
    longest_side = 2**31 - 1  # in pixels
    fastest = 1000 / 11  # frames a second: browsers slow a frame of 10 ms or less down to 100

    def check_tools(self, name: Name) -> None:
        """Whether what it needs is installed."""

    def check_size(self, name: Name, size: tuple[int, int]) -> None:
        if max(size) > self.longest_side:
            reason = f"its format holds at most {self.longest_side:,} pixels a side"
            raise RenderError(f"{name}: cannot be written ({reason}); lower the size, or use .png")

    def write_still(self, name: Name, still: Still) -> None:
        self.write_movie(name, Movie([as_frame(still.printed)], text=still.text))

    def write_movie(self, name: Name, movie: Movie) -> None:
        raise NotImplementedError

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        raise NotImplementedError


def as_frame(pixels: Pixels) -> Image.Image:
    is_deep = pixels.dtype == np.uint16
    return Image.fromarray(np.rint(pixels / 257).astype(np.uint8) if is_deep else pixels)
