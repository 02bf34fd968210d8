"""The texts that a picture or a video carries. Telling such a file imports nothing heavy."""

import re
from functools import cache
from io import BufferedReader

METADATA_VERSION = 1
PNG_SIGNATURE = b"\x89PNG"
JPEG_SIGNATURE = b"\xff\xd8\xff"
EXR_SIGNATURE = b"\x76\x2f\x31\x01"
VIDEO_START = rb"\x00.{3}ftyp(isom|mp4|qt)|\x1a\x45\xdf\xa3"  # a pattern for MP4 and WebM


def metadata(scene_text: str) -> dict[str, str]:
    """The texts to store in a picture, so that it can stand for its scene."""
    return {
        "ifsrender:format": str(METADATA_VERSION),
        "ifsrender:version": own_version(),
        "ifsrender:scene": scene_text,
    }


@cache
def own_version() -> str:
    from importlib.metadata import distribution  # slow to import

    # Its own `version` would import a parser of email, and run it over the whole README.
    installed = distribution("ifsrender")
    found = re.search(r"^Version: (\S+)", installed.read_text("METADATA") or "", re.MULTILINE)
    return found[1] if found else installed.version


def is_picture(file: BufferedReader) -> bool:
    """Whether the file starts as a PNG, a JPEG or an EXR does. Nothing is consumed."""
    return file.peek(4).startswith((PNG_SIGNATURE, JPEG_SIGNATURE, EXR_SIGNATURE))


def is_video(file: BufferedReader) -> bool:
    """Whether the file starts as an MP4 or a WebM does. Nothing is consumed."""
    return bool(re.match(VIDEO_START, file.peek(12), re.DOTALL))
