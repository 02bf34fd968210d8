"""A flame's colours: written out, or by their number in flam3's collection."""

import colorsys
import os
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.rules import PaletteRule, Program

_PREFIXES = ("/usr", "/usr/local", "/opt/homebrew", sys.prefix)  # where flam3 may be installed
_NUMBER = r"\d{1,9}+(?:\.\d{1,30}+)?+"
_COLOR_LINES = re.compile(
    rf'(?:<color index="\d{{1,9}}+" rgb="{_NUMBER} {_NUMBER} {_NUMBER}"/>\r?\n[ \t]*+)+'
)

Colors = dict[float, list[float]]  # by index: red, green and blue, up to 255


def with_joined_colors(text: str) -> str:
    """A flame's XML, in which flam3's lines of <color> are one <color-run>. Nothing else moves.

    They are most of a flame's elements, and a sequence has thousands of flames.
    """

    def joined(run: re.Match[str]) -> str:
        numbers = " ".join(run[0].split('"')[1::2])
        *lines, indent = run[0].split("\n")
        return f'<color-run numbers="{numbers}"/>' + "\n" * len(lines) + indent

    return _COLOR_LINES.sub(joined, text)


def color_of(flame: Element, children: list[Element], program: Program) -> dict[str, Any]:
    """The scene's `color`: the palette, and how the program looks a colour up in it."""
    rule = program.palette
    palette = _palette(flame, children, rule)
    if not palette:
        return {"blend": "srgb"}
    written = flame.attributes.get(rule.switch, rule.default).lower()
    mode = rule.smooth if written in ("linear", "1") else rule.stepped
    used = {"palette": palette[: len(palette) - rule.unused], "blend": "srgb"}
    return used | ({"palette_mode": mode} if mode else {})


def _palette(flame: Element, children: list[Element], rule: PaletteRule) -> list[str]:
    """A flame's hex colours, or [] if it has none.

    As in flam3, gaps are filled from the colours on either side.
    """
    colors = _written(children)
    if (rule.prefers_number or not colors) and (number := round(flame.number("palette", -1))) >= 0:
        if numbered := _numbered(number):
            if colors:
                flame.warn(f"its colours are left out for palette {number}, as flam3 does")
            colors = {
                index: _turned(each, flame.number("hue", 0)) for index, each in numbered.items()
            }
        else:
            instead = "its own colours are" if colors else "the default one is"
            advice = "install flam3, or name that file in the variable flam3_palettes"
            flame.warn(f"palette {number} is in no flam3-palettes.xml, so {instead} used; {advice}")
    if not colors:
        return []
    size = max(rule.least_size, len(colors))
    channels = np.transpose(list(colors.values()))
    table = [np.interp(np.arange(size), list(colors), each, period=size) for each in channels]
    rows = np.rint(np.clip(np.transpose(table), 0, 255)).astype(np.uint8)
    return ["#" + digits for digits in rows.tobytes().hex(" ", 3).split()]


def _written(children: list[Element]) -> Colors:
    """The colours that a flame writes out: as hex text, or with an element for each."""
    colors: Colors = {}
    for child in children:
        if child.tag == "color":
            key, count = ("rgb", 3) if "rgb" in child.attributes else ("rgba", 4)
            colors[child.number("index", len(colors))] = child.numbers(key, [0, 0, 0, 255], count)
        elif child.tag == "color-run":
            numbers = child.numbers("numbers", [])  # for each, its index, red, green and blue
            colors |= {numbers[n]: numbers[n + 1 : n + 4] for n in range(0, len(numbers) - 3, 4)}
        elif child.tag in ("palette", "colors"):
            is_padded = "data" in child.attributes or child.tag == "colors"
            size = 8 if is_padded or child.attributes.get("format") == "RGBA" else 6
            digits = "".join(child.attributes.get("data", "".join(child.text)).split())
            if len(digits) % size or not re.fullmatch(r"[0-9a-fA-F]*", digits):
                raise SceneError(
                    child.problem(f"is not whole colours; give {size} hex digits each")
                )
            colors |= _of_hex(digits, size, is_padded)
    if any(color[3:] not in ([], [255]) for color in colors.values()):
        children[-1].warn("the palette's alpha is left out: every colour is drawn opaque")
    return {index: color[:3] for index, color in colors.items()}


def _of_hex(digits: str, size: int, is_padded: bool) -> Colors:
    """Colours of `size` hex digits each. A padded one starts with a byte that is skipped."""
    rows = np.frombuffer(bytes.fromhex(digits), np.uint8).reshape(-1, size // 2)
    return dict(enumerate(rows[:, int(is_padded) :].tolist()))


def _numbered(number: int) -> Colors:
    """A palette from flam3's own file, or {} if none is found. flam3 reads the same variable."""
    named = os.environ.get("flam3_palettes")  # noqa: SIM112
    usual = [Path(prefix, "share/flam3/flam3-palettes.xml") for prefix in _PREFIXES]
    entry = re.compile(rf'<palette number="{number}"[^>]*?data="([0-9a-fA-F\s]*)"')
    for path in [Path(named)] if named else usual:
        with suppress(OSError, ValueError):
            if found := entry.search(path.read_text("latin-1")):
                return _of_hex("".join(found[1].split()), 8, is_padded=True)
    return {}


def _turned(color: list[float], turn: float) -> list[float]:
    hue, saturation, value = colorsys.rgb_to_hsv(*color)
    return list(colorsys.hsv_to_rgb((hue + turn) % 1, saturation, value))
