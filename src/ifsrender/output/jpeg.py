"""JPEG, with a picture's texts in segments of our own."""

import io
import json
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO

from PIL import Image

from ifsrender.output.atomic import writing
from ifsrender.output.format import Format, Name, Still, as_frame
from ifsrender.output.pillow import save

_QUALITY = 95
_FULL_CHROMA = 0  # in Pillow's terms. Halving it would smear coloured hairlines
_FIRST_SEGMENT = 2  # its offset in the file
_START_OF_SCAN = b"\xff\xda"
# The texts are JSON, compressed by zlib, and split among APP9 segments that start with our name.
_OUR_MARKER, _OUR_NAME = b"\xff\xe9", b"ifsrender\0"
_SEGMENT_BYTES = 65_000
_MOST_TEXT_BYTES = 2**28


class Jpeg(Format):
    holds_transparency = False
    longest_side = 65_500

    def write_still(self, name: Name, still: Still) -> None:
        picture = as_frame(still.printed)
        self.check_background(name, is_opaque=picture.mode == "RGB")
        self.check_size(name, picture.size)
        options: dict[str, Any] = {"dpi": (still.page.dpi,) * 2} if still.page.is_figure else {}
        encoded = io.BytesIO()
        picture.save(encoded, "JPEG", quality=_QUALITY, subsampling=_FULL_CHROMA, **options)
        content = encoded.getvalue()
        # JFIF's own segment has to stay the first.
        end = _FIRST_SEGMENT + 2 + int.from_bytes(content[_FIRST_SEGMENT + 2 : _FIRST_SEGMENT + 4])
        with writing(name) as file:
            file.write(b"".join([content[:end], *_segments_of(still.text), content[end:]]))

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo.convert("RGB"), format="JPEG", quality=_QUALITY)


JPEG = Jpeg()


def _segments_of(text: Mapping[str, str]) -> Iterator[bytes]:
    packed = zlib.compress(json.dumps(dict(text)).encode())
    for start in range(0, len(packed), _SEGMENT_BYTES):
        content = _OUR_NAME + packed[start : start + _SEGMENT_BYTES]
        yield _OUR_MARKER + (2 + len(content)).to_bytes(2) + content


def read_jpeg_text(path: Path) -> dict[str, Any]:
    """The texts that we stored in a JPEG, by key. Raises `ValueError` if they are damaged."""
    with path.open("rb") as file:
        packed = b"".join(_our_segments(file))
    if not packed:
        return {}
    unpacker = zlib.decompressobj()
    try:
        texts = json.loads(unpacker.decompress(packed, _MOST_TEXT_BYTES))
    except (zlib.error, ValueError, RecursionError):
        texts = None
    if not (unpacker.eof and isinstance(texts, dict)):
        raise ValueError("it is damaged")
    return texts


def _our_segments(file: BinaryIO) -> Iterator[bytes]:
    """The content of each segment of ours. Pillow would refuse to open a very large picture."""
    file.seek(_FIRST_SEGMENT)
    while (marker := file.read(2)).startswith(b"\xff") and marker != _START_OF_SCAN:
        content = file.read(max(int.from_bytes(file.read(2)) - 2, 0))
        if marker == _OUR_MARKER and content.startswith(_OUR_NAME):
            yield content.removeprefix(_OUR_NAME)
