"""Other programs' palette files. Each reader gives hex colours, or raises `ValueError`."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from ifsrender.srgb import hex_color

_COMPONENT = r"[-+]?\d{1,9}+(?:\.\d*+)?"
_COLOR = re.compile(
    rf"\s*+({_COMPONENT})[\s,]++({_COMPONENT})[\s,]++({_COMPONENT})(?!\d)", re.ASCII
)
_STARTS_AS_COLOR = re.compile(rf"\s*+{_COMPONENT}[\s,]++{_COMPONENT}[\s,]*+(?:;|$)", re.ASCII)
MAX_PALETTE_BYTES = 2**23
_FRACTINT_COLORS = 256


class Colors(NamedTuple):
    hexes: list[str]
    caution: str | None = None


def read_map(text: str) -> Colors:
    """Fractint's .map."""
    colors = list(islice(_rows(text), _FRACTINT_COLORS))
    is_longer = sum(bool(_COLOR.match(line)) for line in text.split("\n")) > _FRACTINT_COLORS
    caution = f"has over {_FRACTINT_COLORS} colours; the rest are left out, as in Fractint"
    return Colors(colors, caution if is_longer else None)


def read_gpl(text: str) -> Colors:
    """GIMP's .gpl."""
    if not text.lstrip().startswith("GIMP Palette"):
        raise ValueError("is not a GIMP palette; its first line must be GIMP Palette")
    return Colors(list(_rows(text)))


def _rows(text: str) -> Iterator[str]:
    """A colour a line, from 0 to 255. Other lines, and what follows a colour, are comments."""
    is_empty = True
    for number, line in enumerate(text.split("\n"), 1):
        if found := _COLOR.match(line):
            is_empty = False
            yield hex_color([float(each) for each in found.groups()], full=255)
        elif _STARTS_AS_COLOR.match(line):
            raise ValueError(f"has too few numbers on line {number}; give red, green and blue")
    if is_empty:
        raise ValueError("has no colours; give red, green and blue on each line, from 0 to 255")
