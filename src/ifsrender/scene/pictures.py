"""Pictures that a scene refers to. They are read on loading, and then travel inside the scene."""

import base64
import binascii
import io
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, BinaryIO

import numpy as np
from numpy.typing import NDArray
from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from ifsrender.notation.validation import context_of, describe

if TYPE_CHECKING:
    from PIL import Image

MAX_PIXELS = 2**27

_FORMATS = ["PNG", "JPEG", "WEBP", "GIF", "BMP", "TIFF"]  # none of these starts another program
_KEPT_SIDE = 2048  # pixels: a larger picture is scaled down to this
_LOSSLESS_PIXELS = 2**20  # a picture with more is kept as lossy WebP


def read_picture(source: Path | BinaryIO, longest_side: int | None = None) -> "Image.Image":
    """An upright RGBA picture. Raises `ValueError`, saying what to do."""
    from PIL import Image, ImageOps  # slow to import

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(source, formats=_FORMATS) as file:
            if file.width * file.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(file)
            if picture.mode.startswith("I"):  # Pillow would clip 16-bit grey, not scale it
                picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
            picture = picture.convert("RGBA")
    except Image.DecompressionBombError:
        raise ValueError(f"has over {MAX_PIXELS:,} pixels; scale it down") from None
    except (OSError, ValueError, SyntaxError, EOFError) as error:
        reason = getattr(error, "strerror", None) or "not a picture, or a damaged one"
        raise ValueError(f"cannot be read ({reason}); give a PNG, JPEG or WebP file") from None
    if longest_side:
        picture.thumbnail((longest_side, longest_side))
    return picture


@dataclass(frozen=True)
class Embedded:
    """A picture as a data URL."""

    url: str

    def pixels(self) -> NDArray[np.uint8]:
        """sRGB with straight alpha, shape (height, width, 4), top row first."""
        try:
            content = base64.b64decode(self.url.partition(",")[2])
        except binascii.Error:
            content = b""
        return np.asarray(read_picture(io.BytesIO(content), _KEPT_SIDE))


def _to_picture(raw: Any, info: ValidationInfo) -> Embedded:
    if not isinstance(raw, str):
        raise ValueError(f"is {describe(raw)}; give the path of a picture")
    if raw.startswith("data:"):
        Embedded(raw).pixels()
        return Embedded(raw)
    try:
        picture = read_picture(context_of(info).file(raw), _KEPT_SIDE)
    except ValueError as error:
        raise ValueError(f"{describe(raw)} {error}") from None
    # Only the pixels are kept: a photograph's time and place must not get into the output.
    picture.info.clear()
    encoded = io.BytesIO()
    kind = "png" if picture.width * picture.height <= _LOSSLESS_PIXELS else "webp"
    picture.save(encoded, kind, quality=92, method=0)
    return Embedded(f"data:image/{kind};base64,{base64.b64encode(encoded.getvalue()).decode()}")


PictureFile = Annotated[
    Embedded,
    PlainValidator(_to_picture, json_schema_input_type=str),
    PlainSerializer(lambda picture: picture.url),
]
