"""The output formats, by suffix. A format's module is imported when it is first used."""

from enum import Flag, auto
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from ifsrender.table import Table

if TYPE_CHECKING:
    from ifsrender.output.format import Format

STANDARD_STREAM = "-"


class Holds(Flag):
    """What a format can be asked to write."""

    STILL = auto()  # a rendered scene
    MOVIE = auto()
    PHOTO = auto()  # what `warp` makes


# By suffix: the `Format`, as module:name, and what it holds.
_LISTED = {
    ".png": ("png:PNG", Holds.STILL | Holds.MOVIE | Holds.PHOTO),
    ".exr": ("exr:EXR", Holds.STILL),
    ".svg": ("svg:SVG", Holds.STILL),
    ".pdf": ("pdf:PDF", Holds.STILL),
    ".jpg": ("jpeg:JPEG", Holds.STILL | Holds.PHOTO),
    ".jpeg": ("jpeg:JPEG", Holds.STILL | Holds.PHOTO),
    ".webp": ("pillow:WEBP", Holds.STILL | Holds.MOVIE | Holds.PHOTO),
    ".gif": ("gif:GIF", Holds.STILL | Holds.MOVIE),
    ".apng": ("png:PNG", Holds.STILL | Holds.MOVIE),
    ".mp4": ("video:MP4", Holds.MOVIE),
    ".webm": ("video:WEBM", Holds.MOVIE),
}
_FORMATS: "Table[Format]" = Table(
    "ifsrender.output", {suffix: home for suffix, (home, _) in _LISTED.items()}
)


def listing(content: Holds) -> str:
    """The suffixes of the formats that hold any of this, as in `.a, .b or .c`."""
    *others, last = (suffix for suffix, (_, holds) in _LISTED.items() if content & holds)
    return f"{', '.join(others)} or {last}"


def can_hold(name: str | Path, content: Holds) -> bool:
    suffix = _suffix(name)
    return suffix in _LISTED and bool(content & _LISTED[suffix][1])


def check_format(name: str | Path, content: Holds) -> None:
    """Raise `ValueError` unless the name's suffix is of a format that holds `content`."""
    if not can_hold(name, content):
        raise ValueError(f"has no known format; end it in {listing(content)}")


def format_of(name: str | Path) -> "Format":
    return _FORMATS[_suffix(name)]


@lru_cache(maxsize=16)  # the checks and the writing of one file ask many times
def _suffix(name: str | Path) -> str:
    return ".png" if name == STANDARD_STREAM else Path(name).suffix.lower()
