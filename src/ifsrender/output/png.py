"""PNG at 8 and 16 bits, and animated at 8."""

import io
import struct
from pathlib import Path
from typing import Any, BinaryIO

import png
from PIL import Image, PngImagePlugin

from ifsrender.output.atomic import writing
from ifsrender.output.format import Format, Movie, Name, Still
from ifsrender.output.pillow import durations, save, save_frames

_STILL_COMPRESSION, _COMPRESSION = 2, 3  # zlib's levels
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

    # pypng leaves rows unfiltered. On fractals that is over twice as fast, and seldom larger.
    writer = png.Writer(
        width,
        height,
        greyscale=False,
        alpha=channels == 4,
        bitdepth=8 * pixels.itemsize,
        compression=_STILL_COMPRESSION,
    )
    encoded = io.BytesIO()
    big_endian = pixels.dtype.newbyteorder(">")
    writer.write_packed(encoded, (row.astype(big_endian).tobytes() for row in pixels))

    # Put our own chunks after the header.
    header, *rest = png.Reader(bytes=encoded.getvalue()).chunks()
    notes = [(b"tEXt", f"{key}\0{value}".encode("ascii")) for key, value in text.items()]
    if still.page.is_figure:
        per_metre = round(still.page.dpi / 0.0254)
        notes.append((b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)))
    png.write_chunks(file, [header, _SRGB, *notes, *rest])


def read_png_text(path: Path) -> dict[str, Any]:
    """The texts that a PNG carries, by key. Raises `ValueError` if it is damaged."""
    try:
        with PngImagePlugin.PngImageFile(path) as picture:  # reads no pixels, so any size will do
            return {str(key): value for key, value in picture.info.items()}
    except (SyntaxError, OSError):
        raise ValueError("it is damaged") from None
