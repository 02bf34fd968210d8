"""PNG at 8 and 16 bits, and animated at 8."""

import io
import struct
import zlib
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import png
from PIL import Image, PngImagePlugin

from ifsrender.arrays import Pixels
from ifsrender.output.atomic import writing
from ifsrender.output.format import Format, Movie, Name, Still
from ifsrender.output.pillow import durations, save, save_frames

_STILL_COMPRESSION, _COMPRESSION = 2, 3  # zlib's levels
_STRIP_BYTES = 2**20
_SRGB = b"sRGB", b"\0"  # the chunk that names the colour space


class Png(Format):
    def write_still(self, name: Name, still: Still) -> None:
        with writing(name) as file:
            _write(file, still)

    def write_movie(self, name: Name, movie: Movie) -> None:
        notes = PngImagePlugin.PngInfo()
        notes.add(*_SRGB)
        for key, value in movie.text.items():
            notes.add_text(key, value)
        options = {"format": "PNG", "pnginfo": notes, "compress_level": _COMPRESSION}
        save_frames(name, movie.frames, durations(movie), loop=int(not movie.loops), **options)

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo, format="PNG", compress_level=1)


PNG = Png()


def png_of(still: Still) -> bytes:
    """The content of the PNG file that would be written for a still."""
    file = io.BytesIO()
    _write(file, still)
    return file.getvalue()


def _write(file: BinaryIO, still: Still) -> None:
    """Write a PNG in sRGB, with a chunk for each of the still's texts, which are ASCII."""
    pixels = still.printed
    text = still.text
    height, width, channels = pixels.shape
    color_type = 6 if channels == 4 else 2
    header = struct.pack(">IIBBBBB", width, height, 8 * pixels.itemsize, color_type, 0, 0, 0)
    notes = [(b"tEXt", f"{key}\0{value}".encode("ascii")) for key, value in text.items()]
    if still.page.is_figure:
        per_metre = round(still.page.dpi / 0.0254)
        notes.append((b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)))
    data = ((b"IDAT", part) for part in _compressed(pixels) if part)
    png.write_chunks(file, chain([(b"IHDR", header), _SRGB], notes, data, [(b"IEND", b"")]))


def _compressed(pixels: Pixels) -> Iterator[bytes]:
    """The rows, with no filter: on fractals that is over twice as fast, and seldom larger."""
    compressor = zlib.compressobj(_STILL_COMPRESSION)
    step = 1 + _STRIP_BYTES // pixels[0].nbytes
    for top in range(0, len(pixels), step):
        strip = pixels[top : top + step].astype(pixels.dtype.newbyteorder(">"), order="C")
        rows = strip.view(np.uint8).reshape(len(strip), -1)
        yield compressor.compress(np.insert(rows, 0, 0, axis=1).data)
    yield compressor.flush()


def read_png_text(path: Path) -> dict[str, Any]:
    """The texts that a PNG carries, by key. Raises `ValueError` if it is damaged."""
    try:
        with PngImagePlugin.PngImageFile(path) as picture:  # reads no pixels, so any size will do
            return {str(key): value for key, value in picture.info.items()}
    except (SyntaxError, OSError):
        raise ValueError("it is damaged") from None
