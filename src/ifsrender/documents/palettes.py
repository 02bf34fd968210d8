"""Other programs' palette files. Each reader gives hex colours, or raises `ValueError`."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from ifsrender.documents.document import printable
from ifsrender.errors import suggest
from ifsrender.srgb import hex_color

_RING_SIZE = 400  # the indices of an Ultra Fractal gradient, which wrap round
_MOST_LISTED = 20  # names, in a message
_TEXT = re.compile(r'"[^"]*+"|;[^\n]*+')  # quoted, or a comment
_SECTION = re.compile(r"\b(\w{1,20}+):")
_POINT = re.compile(r"\b(index|color)=(\S*+)")

# The lines of .map and .gpl files.
_COMPONENT = r"[-+]?\d{1,9}+(?:\.\d*+)?"
_COLOR = re.compile(
    rf"\s*+({_COMPONENT})[\s,]++({_COMPONENT})[\s,]++({_COMPONENT})(?!\d)", re.ASCII
)
_STARTS_AS_COLOR = re.compile(rf"\s*+{_COMPONENT}[\s,]++{_COMPONENT}[\s,]*+(?:;|$)", re.ASCII)
MAX_PALETTE_BYTES = 2**23
_FRACTINT_COLORS = 256


# Ultra Fractal's .ugr and .gradient files: named gradients, each round a ring of 400 places.


def read_gradient(text: str, wanted: str | None) -> list[str]:
    """The hex colours of the one called `wanted`, or of the only one. Raises `ValueError`."""
    gradients: dict[str, str] = {}
    for part in _TEXT.sub("", text).split("}"):
        heading, brace, body = part.partition("{")
        name = printable(heading.strip().rpartition("\n")[2].strip())
        if brace and name.lower() != "comment":
            gradients.setdefault(name, body)
    if not gradients:
        raise ValueError("has no gradient; write one as name { gradient: index=0 color=255 … }")
    if wanted is None and len(gradients) > 1:
        names = ", ".join(list(gradients)[:_MOST_LISTED])
        if len(gradients) > _MOST_LISTED:
            names += ", …"
        raise ValueError(f"has {len(gradients):,} gradients; add #NAME to choose from {names}")
    for name, body in gradients.items():
        if wanted is None or name.casefold() == wanted.casefold():
            return _colors(body)
    raise ValueError(f"has no such gradient; {suggest(wanted or '', gradients)}")


def _colors(body: str) -> list[str]:
    """A hex colour for each index of the ring, from what stands between a gradient's braces."""
    _, *sections = _SECTION.split(body)
    gradient = dict(zip(sections[::2], sections[1::2], strict=True)).get("gradient", "")
    words = _POINT.findall(gradient)
    if not words:
        advice = "save it without compression" if "::" in body else "give it index=… color=…"
        raise ValueError(f"has a gradient with no colours; {advice}")
    is_paired = [key for key, _ in words] == ["index", "color"] * (len(words) // 2)
    if not (is_paired and all(re.fullmatch(r"-?\d{1,10}", each, re.ASCII) for _, each in words)):
        raise ValueError("has a broken point; write each as index=N color=N, in whole numbers")

    # A colour's code has red in its lowest byte.
    numbers = [int(each) for _, each in words]
    points = {
        index % _RING_SIZE: code for index, code in zip(numbers[::2], numbers[1::2], strict=True)
    }
    places = np.array(sorted(points))
    rgb = np.array([[points[place] >> shift & 255 for shift in (0, 8, 16)] for place in places])

    # Interpolate over three turns of the ring, so that the ends join.
    ring = np.concatenate([places + turn * _RING_SIZE for turn in (-1, 0, 1)])
    rgb = np.tile(rgb, (3, 1))
    if "smooth=yes" in gradient:
        from scipy.interpolate import PchipInterpolator  # slow to import

        table = PchipInterpolator(ring, rgb)(np.arange(_RING_SIZE))
    else:
        table = np.column_stack([np.interp(np.arange(_RING_SIZE), ring, each) for each in rgb.T])
    return [hex_color(row, full=255) for row in table.tolist()]


# Fractint's .map and GIMP's .gpl files: a colour on each line.


class Colors(NamedTuple):
    """A palette file's colours, and what to warn of, if anything."""

    hexes: list[str]
    caution: str | None = None


def read_map(text: str) -> Colors:
    """The first 256 colours of a Fractint .map file."""
    colors = list(islice(_rows(text), _FRACTINT_COLORS))
    is_longer = sum(bool(_COLOR.match(line)) for line in text.split("\n")) > _FRACTINT_COLORS
    caution = f"has over {_FRACTINT_COLORS} colours; the rest are left out, as in Fractint"
    return Colors(colors, caution if is_longer else None)


def read_gpl(text: str) -> Colors:
    """The colours of a GIMP .gpl file."""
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
