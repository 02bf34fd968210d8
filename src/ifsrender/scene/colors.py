"""Colours and palettes by name. Components are sRGB, from 0 to 1."""

import logging
import re
import warnings
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, PlainValidator, ValidationInfo

from ifsrender.arrays import Floats
from ifsrender.documents.palettes import MAX_PALETTE_BYTES, read_gpl, read_gradient, read_map
from ifsrender.documents.text import decode, read_at_most
from ifsrender.errors import Problem, suggest
from ifsrender.notation.validation import NO_VALUE, Context, context_of, describe, fail
from ifsrender.notation.values import to_real
from ifsrender.srgb import hex_color

# Divisible into up to ten equal steps, so that evenly spaced colours come out exactly.
_PALETTE_SIZE = 2520 + 1

_FILE = re.compile(r"(.*\.(map|gpl|ugr|gradient))(?:#(.*))?", re.IGNORECASE | re.DOTALL)
_HEX = re.compile(r"#([0-9a-fA-F]{6})")
_LIST_READERS = {"map": read_map, "gpl": read_gpl}
_CATALOG = "cmap:"  # before a name that is a colour's too, such as pink

# Neither end of these is near black or white, so each shows on either background.
OWN_PALETTES = {
    "aurora": ["#12c9bd", "#2f8bff", "#9a5cff", "#ff4592", "#ff7f35", "#ffb81f"],
    "ember": ["#b5179e", "#f72558", "#ff7b1c", "#ffd23f"],
    "lagoon": ["#5a4fff", "#1e96ff", "#12d6d6", "#8cf29b"],
    "meadow": ["#e3ee4f", "#7ddc3c", "#22b85a", "#0f9f8f"],
}


@lru_cache(maxsize=1024)  # every moment of an animation reads its palette again
def rgba(text: str) -> tuple[float, float, float, float]:
    """A CSS colour's red, green, blue and alpha. Raises `ValueError`, saying what to write."""
    if text.strip().lower() == "transparent":
        return 0.0, 0.0, 0.0, 0.0
    try:
        red, green, blue, alpha = (*_components(text.strip()), 255)[:4]
    except ValueError:
        advice = suggest(text, _css_names(), 'give a CSS name, or hex such as "#ff8800"')
        raise ValueError(f"{describe(text)} is not a colour; {advice}") from None
    if max(red, green, blue, alpha) > 255:
        raise ValueError(f"{describe(text)} is out of range; components end at 255")
    return red / 255, green / 255, blue / 255, alpha / 255


def _components(text: str) -> Sequence[int]:
    """From 0 to 255. Pillow is slow to import, so the spellings of our defaults do without it."""
    if found := _HEX.fullmatch("#000000" if text == "black" else text):
        return bytes.fromhex(found[1])
    from PIL import ImageColor

    return ImageColor.getrgb(text)


def _css_names() -> Collection[str]:
    from PIL import ImageColor

    return ImageColor.colormap


def palette_table(palette: str | list[str], mode: str | None = None) -> Floats:
    """The palette at even steps from 0 to 1, shape (steps, 3). `mode` is a `palette_mode`."""
    stops = _stops(palette)
    if mode == "nearest":
        return stops
    if mode:  # as in flam3, each stop starts an equal part of the palette
        parts = len(stops) - (mode == "floor")  # there the last stop has only the very end
        per_stop = max(1, _PALETTE_SIZE // len(stops))
        places = np.arange(len(stops), dtype=float)
        steps = np.arange(per_stop * parts + 1) / per_stop
        if mode != "linear":
            steps = np.floor(steps)
    else:
        places = np.linspace(0, 1, len(stops))
        steps = np.linspace(0, 1, _PALETTE_SIZE)
    return np.column_stack([np.interp(steps, places, channel) for channel in stops.T])


def swatch_of(palette: str | list[str], count: int = 16) -> list[str]:
    """So many hex colours, at even steps along the palette."""
    table = palette_table(palette)
    return [hex_color(row) for row in table[np.linspace(0, len(table) - 1, count, dtype=int)]]


def palette_names() -> list[str]:
    """The names of our own palettes and then of cmap's, as a scene has to write them."""
    import cmap

    catalog = cmap.Catalog()
    short = catalog.short_keys()
    reached = {catalog.resolve(name).lower() for name in short}
    long = {  # with the collection's name, where another's palette has taken the short one
        name for name in catalog.namespaced_keys() if catalog.resolve(name).lower() not in reached
    }
    names = [
        _CATALOG + name if name.lower() in OWN_PALETTES or _is_one_color(name) else name
        for name in sorted(short | long, key=lambda name: (name.lower(), name))
    ]
    return [*OWN_PALETTES, *names]


def palette_kind(name: str) -> str:
    """The heading that a palette is listed under: ours, sequential, diverging and so on."""
    if name in OWN_PALETTES:
        return "ifsrender's own"
    import cmap

    with _hushed():
        return str(cmap.Colormap(name.removeprefix(_CATALOG)).category)


def _is_one_color(name: str) -> bool:
    """Whether a name means a plain colour. gray and grey are palettes, from black to white."""
    return _is_color(name.lower()) and name.lower() not in {"gray", "grey"}


def _stops(palette: str | list[str]) -> Floats:
    """The colours that a palette runs through, shape (stops, 3)."""
    if isinstance(palette, list):
        return np.array([rgba(color)[:3] for color in palette])
    name = palette.lower()
    if own := OWN_PALETTES.get(name.removesuffix("_r")):
        return _stops(own[::-1] if name.endswith("_r") else own)
    return _stops([name]) if _is_one_color(name) else _catalog_stops(palette)


def _catalog_stops(name: str) -> Floats:
    import cmap  # slow to import, and the project's own palettes do without it

    with _hushed(), suppress(ValueError):
        return cmap.Colormap(name.removeprefix(_CATALOG)).lut(256)[:, :3]
    known = [*OWN_PALETTES, *cmap.Catalog().short_keys()]
    advice = suggest(name, known, "give a list of colours, or a name:")
    raise ValueError(f"{describe(name)} is not a palette; {advice} ifsrender palettes lists them")


@contextmanager
def _hushed() -> Iterator[None]:
    """Silence cmap, which warns and logs of names that several of its collections share."""
    logger = logging.getLogger("cmap")
    was_disabled = logger.disabled
    logger.disabled = True
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.disabled = was_disabled


def _is_color(text: str) -> bool:
    return bool(re.match(r"#|(rgb|hsl|hsv)a?\(", text)) or (
        text.isalpha() and text.lower() in _css_names()
    )


def _checked(text: str) -> str:
    rgba(text)
    return text


def _opaque(raw: Any) -> str:
    if raw is None:
        raise ValueError(NO_VALUE)
    if rgba(str(raw))[3] < 1:
        raise ValueError(f"{describe(raw)} is not opaque; only the background may be transparent")
    return str(raw)


def _from_file(written: re.Match[str], context: Context) -> list[str]:
    """The hex colours in a palette's file, whose name `_FILE` has matched."""
    name, suffix, entry = written.groups()
    try:
        with context.file(name).open("rb") as file:
            text = decode(read_at_most(file, MAX_PALETTE_BYTES))
        if (read := _LIST_READERS.get(suffix.lower())) is None:
            return read_gradient(text, entry)
        if entry is not None:
            raise ValueError(f"holds one palette; remove #{entry}")
        colors, caution = read(text)
        if caution:
            context.warnings.append(Problem(("color", "palette"), f"{describe(name)} {caution}"))
        return colors
    except OSError as error:
        reason = f"cannot be read ({error.strerror}); paths start from the scene's folder"
    except ValueError as error:
        reason = str(error)
    raise ValueError(f"{describe(written[0])} {reason}")


def _to_palette(raw: Any, info: ValidationInfo) -> str | list[str]:
    if isinstance(raw, str) and (written := _FILE.fullmatch(raw)):
        return _from_file(written, context_of(info))
    if isinstance(raw, str):
        _stops(raw)
        return raw
    if not (isinstance(raw, list | tuple) and raw):
        raise ValueError(f"is {describe(raw)}; give a palette's name or a list of colours")
    problems = []
    for index, color in enumerate(raw):
        try:
            _opaque(color)
        except ValueError as error:
            problems.append(Problem((index,), str(error)))
    return fail(problems) if problems else list(raw)


def _to_map_color(raw: Any, info: ValidationInfo) -> float | str:
    if isinstance(raw, str) and _is_color(raw):
        return _opaque(raw)
    try:
        place = to_real(raw, info)
    except ValueError:
        if isinstance(raw, str) and raw.isalpha():
            return _opaque(raw)
        raise
    if not 0 <= place <= 1:
        raise ValueError(f"is {place:g}; give a place on the palette from 0 to 1, or a colour")
    return place


Background = Annotated[str, AfterValidator(_checked)]
Palette = Annotated[
    str | list[str], PlainValidator(_to_palette, json_schema_input_type=str | list[str])
]
MapColor = Annotated[float | str, PlainValidator(_to_map_color, json_schema_input_type=float | str)]
Opaque = Annotated[str, PlainValidator(_opaque, json_schema_input_type=str)]
