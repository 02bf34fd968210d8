"""WebP, whose pictures Pillow encodes, and the saving that PNG and JPEG share with it."""

import errno
import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, BinaryIO

from PIL import Image

from ifsrender.arrays import Pixels
from ifsrender.errors import RenderError
from ifsrender.output.atomic import writing
from ifsrender.output.format import AddFrame, Format, Movie, Name, Still, as_frame
from ifsrender.output.patches import Patches

_LOSSLESS = {"format": "WEBP", "lossless": True, "quality": 25, "method": 1}
_RIFF_BYTES = 12  # before the first chunk: RIFF, the length of the rest, and WEBP
_LONGEST_FILE = 2**32 - 2
_ANIMATED, _HAS_ALPHA = 0x02, 0x10  # the file's flags
_REPLACES = b"\x02"  # a frame's flag: it is not blended with the one before


def save(name: Name, picture: Image.Image, **options: Any) -> None:
    """Save with Pillow's `options`, whole or not at all."""
    with writing(name) as file:
        _encode(name, picture, file, **options)


def _encode(name: Name, picture: Image.Image, file: BinaryIO, **options: Any) -> None:
    try:
        picture.save(file, **options)
    except (ValueError, RuntimeError) as error:  # how its encoders refuse
        raise RenderError(f"{name}: cannot be encoded ({error}); use another format") from error


class Webp(Format):
    """WebP: lossless for what is rendered, and lossy for photographs."""

    longest_side = 16_383

    @contextmanager
    def recording(self, name: Name, movie: Movie) -> Iterator[AddFrame]:
        """Pillow would hold a whole animation, so it encodes only stills, which are joined here."""
        patches = Patches(movie.fps)

        def add(frame: Pixels) -> None:
            patch, still = patches.next(frame), io.BytesIO()
            _encode(name, Image.fromarray(patch.pixels), still, **_LOSSLESS)
            if movie.frame_count == 1:
                file.write(still.getvalue())
                return
            if patch.number == 0:
                file.write(_heading(frame, movie))
            height, width = patch.pixels.shape[:2]
            place = _fields(patch.left // 2, patch.top // 2, width - 1, height - 1)
            timing = _fields(patch.milliseconds) + _REPLACES
            file.write(_chunk(b"ANMF", place + timing + still.getvalue()[_RIFF_BYTES:]))
            if file.tell() > _LONGEST_FILE:
                raise OSError(errno.EFBIG, "a WebP holds at most 4 GiB")

        with writing(name) as file:
            yield add
            length = file.tell()
            file.seek(4)
            file.write(struct.pack("<I", length - 8))

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo, format="WEBP", quality=95)

    def write_thumbnail(self, name: Name, still: Still) -> None:
        picture = as_frame(still.pixels)
        picture.thumbnail((self.longest_side, self.longest_side))  # a thin strip stays long
        save(name, picture, **_LOSSLESS)


WEBP = Webp()


def _heading(frame: Pixels, movie: Movie) -> bytes:
    """All that comes before an animation's frames. The file's length is left to be filled in."""
    height, width, channels = frame.shape
    flags = struct.pack("<I", _ANIMATED | _HAS_ALPHA * (channels == 4))
    canvas = _chunk(b"VP8X", flags + _fields(width - 1, height - 1))
    return b"RIFF\0\0\0\0WEBP" + canvas + _chunk(b"ANIM", struct.pack("<4xH", not movie.loops))


def _chunk(kind: bytes, content: bytes) -> bytes:
    return kind + struct.pack("<I", len(content)) + content + b"\0" * (len(content) % 2)


def _fields(*numbers: int) -> bytes:
    return b"".join(number.to_bytes(3, "little") for number in numbers)
