"""Fractint's .map files: a colour a line, as red, green and blue from 0 to 255."""

import re

from ifsrender.srgb import hex_color

_COMPONENT = r"[-+]?\d{1,9}+(?:\.\d*+)?"
_COLOR = re.compile(
    rf"\s*+({_COMPONENT})[\s,]++({_COMPONENT})[\s,]++({_COMPONENT})(?!\d)", re.ASCII
)
_STARTS_AS_COLOR = re.compile(rf"\s*+{_COMPONENT}[\s,]++{_COMPONENT}[\s,]*+(?:;|$)", re.ASCII)

MAX_PALETTE_BYTES = 2**20


def read_map(text: str) -> list[str]:
    """Hex colours. Other lines, and what follows a colour, are comments. Raises `ValueError`."""
    colors = []
    for number, line in enumerate(text.split("\n"), 1):
        if found := _COLOR.match(line):
            colors.append(hex_color([float(each) for each in found.groups()], full=255))
        elif _STARTS_AS_COLOR.match(line):
            raise ValueError(f"has too few numbers on line {number}; give red, green and blue")
    if not colors:
        raise ValueError("has no colours; give red, green and blue on each line, from 0 to 255")
    return colors
