"""PNG at 8 and 16 bits, and animated at 8. Only photos need Pillow, which is slow to import."""

import io
import itertools
import struct
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
import png

from ifsrender.arrays import Pixels
from ifsrender.output.atomic import writing, writing_slowly
from ifsrender.output.format import AddFrame, Format, Movie, Name, Still
from ifsrender.output.patches import Patches

if TYPE_CHECKING:
    from PIL import Image

_Chunk = tuple[bytes, bytes]  # its kind, and its content

_COMPRESSION = 2  # zlib's level
_SRGB = b"sRGB", b"\0"  # the chunk that names the colour space
_COLOR_TYPES = {3: 2, 4: 6}  # the header's codes for RGB and RGBA, by their channels
_STRIP_BYTES = 2**20


class Png(Format):
    def write_still(self, name: Name, still: Still) -> None:
        with writing(name) as file:
            _write(file, still)

    @contextmanager
    def recording(self, name: Name, movie: Movie) -> Iterator[AddFrame]:
        patches = Patches(movie.fps)
        serials = (struct.pack(">I", each) for each in itertools.count())  # of the frames' chunks

        def chunks_of(frame: Pixels) -> Iterator[_Chunk]:
            patch = patches.next(frame)
            if patch.number == 0:
                yield from _heading(frame, movie.text)
            if patch.number == 0 and movie.frame_count > 1:
                yield b"acTL", struct.pack(">II", movie.frame_count, not movie.loops)
            if movie.frame_count > 1:
                height, width = patch.pixels.shape[:2]
                place = struct.pack(">4I", width, height, patch.left, patch.top)
                timing = struct.pack(">HH2x", patch.milliseconds, 1000)
                yield b"fcTL", next(serials) + place + timing
            for part in filter(None, _compressed(patch.pixels)):
                yield (b"fdAT", next(serials) + part) if patch.number else (b"IDAT", part)

        def add(frame: Pixels) -> None:
            for chunk in chunks_of(frame):
                png.write_chunk(file, *chunk)

        with writing_slowly(name) as file:
            file.write(png.signature)
            yield add
            png.write_chunk(file, b"IEND")

    def write_photo(self, name: Name, photo: "Image.Image") -> None:
        from ifsrender.output.pillow import save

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
    heading = _heading(pixels, still.text)
    if still.page.is_figure:
        per_metre = round(still.page.dpi / 0.0254)
        heading.append((b"pHYs", struct.pack(">IIB", per_metre, per_metre, 1)))
    data = [(b"IDAT", part) for part in _compressed(pixels) if part]
    png.write_chunks(file, [*heading, *data, (b"IEND", b"")])


def _heading(pixels: Pixels, text: Mapping[str, str]) -> list[_Chunk]:
    height, width, channels = pixels.shape
    header = struct.pack(">IIBB3x", width, height, 8 * pixels.itemsize, _COLOR_TYPES[channels])
    notes = [(b"tEXt", f"{key}\0{value}".encode("ascii")) for key, value in text.items()]
    return [(b"IHDR", header), _SRGB, *notes]


def _compressed(pixels: Pixels) -> Iterator[bytes]:
    """A PNG's data, in parts.

    Rows are left unfiltered. On fractals that is over twice as fast, and seldom larger.
    """
    compressor = zlib.compressobj(_COMPRESSION, memLevel=9)
    count = max(1, _STRIP_BYTES // pixels[0].nbytes)
    for top in range(0, len(pixels), count):
        strip = np.ascontiguousarray(pixels[top : top + count], pixels.dtype.newbyteorder(">"))
        rows = strip.reshape(len(strip), -1).view(np.uint8)
        no_filter = np.zeros((len(rows), 1), np.uint8)
        yield compressor.compress(np.hstack([no_filter, rows]).data)
    yield compressor.flush()


def read_png_text(path: Path) -> dict[str, Any]:
    """The texts that a PNG carries, by key. Raises `ValueError` if it is damaged."""
    from PIL import PngImagePlugin

    try:
        with PngImagePlugin.PngImageFile(path) as picture:  # reads no pixels, so any size will do
            return {str(key): value for key, value in picture.info.items()}
    except (SyntaxError, OSError):
        raise ValueError("it is damaged") from None
