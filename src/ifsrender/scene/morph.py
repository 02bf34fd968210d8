"""The keys that say how one key frame's scene becomes the next. `morphing/` does the blending."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, Field

from ifsrender.documents.document import Document
from ifsrender.errors import Problem, suggest
from ifsrender.notation.validation import Model, fail
from ifsrender.notation.values import NUMBER_SCHEMA, Fraction, Number

# The sections that a key frame may have of its own: in place of the scene's, and over them.
REPLACED = ("title", "system", "view", "color", "tonemap")
MERGED = ("params", "image", "render")
# What all frames share, since they go into one movie.
SHARED = {"image": ("size", "supersample", "depth"), "render": ("seed", "method")}


class Morph(Model):
    """How one key's scene becomes the next."""

    path: Literal["straight", "spline"] = "straight"
    """spline is Catmull and Rom's curve, which has no corners at the keys."""
    maps: Literal["polar", "log", "linear"] | None = None
    """Affine maps blend by turn and stretch (polar, the default), by each column's angle and log
    length (log, the default for flames), or by their coefficients (linear)."""
    match: Literal["nearest", "order"] = "nearest"
    """Which map becomes which. A flame's maps always go by order."""
    pad: Literal["fitted", "identity"] = "fitted"
    """What a flame's map grows from if it has no partner: an identity that is made of its own
    variations where they allow it, or the plain one."""
    palette: Literal["hue", "rgb", "hsv", "hsv_circular", "sweep"] | None = None
    """hue, the default, turns hues and leaves no seam in the palette. The others are flam3's, and
    hsv_circular is the default for flames."""
    rgb_share: Fraction = 0.0
    """With hsv or hsv_circular, the share of rgb's result that is mixed in."""
    zoom: Annotated[Number, Field(ge=-200, le=200), NUMBER_SCHEMA] = 0.0
    """In a flame's key: the doublings of its magnification that blend by equal factors."""


def _faults(sections: dict[str, Any]) -> Iterator[Problem]:
    for name, section in sections.items():
        if name not in REPLACED + MERGED:
            advice = suggest(name, REPLACED + MERGED, "give it once, outside animate")
            yield Problem((name,), f"cannot change between keys; {advice}")
        for key in SHARED.get(name, ()):
            if isinstance(section, dict) and key in section:
                yield Problem((name, key), "is the same in all frames; give it outside animate")


def _checked(sections: dict[str, Any]) -> dict[str, Any]:
    return fail(problems) if (problems := list(_faults(sections))) else sections


KeyScene = Annotated[dict[str, Any], AfterValidator(_checked)]


def key_document(document: Document, number: int) -> Document:
    """The still of a valid animation's key: the scene, with the last sections that a key gave."""
    keys = document.data["animate"]["keys"]
    data = {name: section for name, section in document.data.items() if name != "animate"}
    source = next((n for n in range(number, -1, -1) if keys[n].get("scene") is not None), None)
    own = {} if source is None else keys[source]["scene"]
    for name, section in own.items():
        shared = data.get(name)
        if name in MERGED and isinstance(section, dict) and isinstance(shared, dict):
            both = shared | section
            section = {key: both[key] for key in in_both_orders(list(shared), list(section))}
        data[name] = section

    # Only the places of sections and of what they hold are looked up, for keys may be thousands.
    positions = {}
    for path in _paths(data, ()):
        written = ("animate", "keys", source, "scene", *path) if path and path[0] in own else path
        if position := document.positions.get(written):  # type: ignore[arg-type]
            positions[path] = position
    return replace(
        document,
        data=data,
        positions=positions,
        overridden=set(document.overridden),
        gives_way={},
        problems=[],
        warnings=[],
    )


def _paths(data: Any, path: tuple[Any, ...]) -> Iterator[tuple[Any, ...]]:
    yield path
    if isinstance(data, dict | list) and path[-1:] != ("palette",):
        for key, value in data.items() if isinstance(data, dict) else enumerate(data):
            yield from _paths(value, (*path, key))


def in_both_orders(some: list[str], others: list[str]) -> list[str]:
    """All the names, in the order of `some`, and as far as that allows in the order of `others`."""
    merged, place = list(some), len(some)
    for name in reversed(others):
        if name not in merged:
            merged.insert(place, name)
        place = min(place, merged.index(name))
    return merged
