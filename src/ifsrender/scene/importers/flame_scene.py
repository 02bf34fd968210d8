"""One flame's maps, camera and palette as a scene. Its tone mapping is left to our defaults."""

import math
import re
from typing import Any

from ifsrender.errors import Problem, SceneError
from ifsrender.scene.document import Document
from ifsrender.scene.importers.xforms import form_of
from ifsrender.scene.importers.xml_elements import Element, read_elements
from ifsrender.scene.limits import MAX_CHAINED_MAPS
from ifsrender.srgb import hex_color

_TILTS = ("cam_pitch", "cam_yaw", "cam_perspective", "cam_persp", "cam_dof")
_OPACITY_POWER = math.log2(10)  # in flam3, opacity 1/2 draws a tenth of the mass


def scene_data(text: str, document: Document) -> dict[str, Any]:
    flame, *children = read_elements(text, document)
    if tilts := [key for key in _TILTS if flame.number(key, 0)]:
        message = f"{', '.join(tilts)} left out: the flame is drawn face on, as flam3 draws it"
        document.warnings.append(flame.problem(message))
    width, height = flame.numbers("size", [100, 100], 2)
    image: dict[str, Any] = {"size": [round(width), round(height)]}
    if any(ground := flame.numbers("background", [0, 0, 0], 3)):
        image["background"] = hex_color(ground, full=1 if max(ground) <= 1 else 255)
    data = {"system": _system(flame, children), "view": _view(flame, width, height), "image": image}
    if palette := _palette(children):
        data["color"] = {"palette": palette}
    elif "palette" in flame.attributes:
        message = "its palette is only a number in flam3's collection, so the default one is used"
        document.warnings.append(flame.problem(message))
    return data


def _system(flame: Element, children: list[Element]) -> dict[str, Any]:
    maps: list[dict[str, Any]] = []
    rows: list[list[float]] = []
    system: dict[str, Any] = {"maps": maps}
    problems: list[Problem] = []
    for child in children:
        try:
            if child.tag == "xform":
                flame.document.positions["system", "maps", len(maps)] = child.position
                flame.document.positions["system", "transitions", len(maps)] = child.position
                rows.append(child.numbers("chaos", []))
                maps.append(_map(child, len(maps), round(flame.number("soloxform", len(maps)))))
            elif child.tag == "symmetry":
                maps += _symmetries(child)
                rows += [[]] * (len(maps) - len(rows))
            elif child.tag == "finalxform" and _is_applied(child):
                flame.document.positions["system", "final"] = child.position
                system["final"] = form_of(child) | _tint(child, 0)
        except SceneError as error:
            problems += error.problems
    if problems or not maps:
        raise SceneError(*problems or [flame.problem("has no xform; give it one")])
    if any(entry != 1 for row in rows for entry in row[: len(maps)]):
        if len(maps) > MAX_CHAINED_MAPS:
            raise SceneError(
                flame.problem(f"has chaos and over {MAX_CHAINED_MAPS} xforms; use fewer")
            )
        system["transitions"] = [
            ((row if map_["weight"] else []) + [1.0] * len(maps))[: len(maps)]
            for map_, row in zip(maps, rows, strict=True)
        ]
    return system


def _map(xform: Element, number: int, solo: int) -> dict[str, Any]:
    name = xform.attributes.get("name")
    map_ = ({"name": name} if name else {}) | form_of(xform)
    map_ |= {"weight": xform.number("weight", 0), **_tint(xform, number % 2)}
    is_hidden = xform.attributes.get("plotmode") == "off" or solo not in (number, -1)
    opacity = 0.0 if is_hidden else max(xform.number("opacity", 1), 0) ** _OPACITY_POWER
    return map_ | ({"opacity": float(f"{opacity:.6g}")} if opacity != 1 else {})


def _tint(xform: Element, color: float) -> dict[str, float]:
    speed = xform.number("color_speed", (1 - xform.number("symmetry", 0)) / 2)
    values = {"color": xform.number("color", color), "mix": speed}
    return {key: min(max(value, 0.0), 1.0) for key, value in values.items()}


def _is_applied(final: Element) -> bool:
    opacity = final.number("opacity", 1) * (final.attributes.get("enabled") != "0")
    if 0 < opacity < 1:
        raise SceneError(final.problem("is applied only at times; make its opacity 0 or 1"))
    final.attributes.pop("enabled", None)
    return opacity > 0


def _symmetries(symmetry: Element) -> list[dict[str, Any]]:
    kind = round(symmetry.number("kind", 0))
    if not 0 < abs(kind) <= MAX_CHAINED_MAPS:
        raise SceneError(
            symmetry.problem(f"kind is {kind}; give the count of turns, negative to mirror")
        )
    forms: list[dict[str, Any]] = [{"scale": [-1, 1]}] if kind < 0 else []
    forms += [{"rotate": -360 * turn / abs(kind)} for turn in range(1, abs(kind))]
    return [form | {"weight": 1.0, "mix": 0.0} for form in forms]


def _view(flame: Element, width: float, height: float) -> dict[str, Any]:
    x, y = flame.numbers("center", [0, 0], 2)
    scale = flame.number("scale", 50) * 2 ** min(max(flame.number("zoom", 0), -200), 200)
    if not scale > 1e-50:
        raise SceneError(flame.problem(f"scale is {scale:g}; give the pixels for a unit of length"))
    across, up = width / scale / 2, height / scale / 2
    view: dict[str, Any] = {"bounds": [x - across, -y - up, x + across, -y + up]}
    return view | ({"rotate": -turn} if (turn := flame.number("rotate", 0)) else {})


def _palette(children: list[Element]) -> list[str]:
    """Written as hex text, or with an element for each colour."""
    colors: dict[float, str] = {}
    for child in children:
        if child.tag == "color":
            key = "rgb" if "rgb" in child.attributes else "rgba"
            colors[child.number("index", len(colors))] = hex_color(
                child.numbers(key, [0, 0, 0], 3), full=255
            )
        elif child.tag in ("palette", "colors"):
            digits = "".join(child.attributes.get("data", "".join(child.text)).split())
            size = 8 if child.tag == "colors" or child.attributes.get("format") == "RGBA" else 6
            if len(digits) % size or not re.fullmatch(r"[0-9a-fA-F]*", digits):
                raise SceneError(
                    child.problem(f"is not whole colours; give {size} hex digits each")
                )
            ends = range(size, len(digits) + 1, size)
            colors |= {end // size - 1: f"#{digits[end - 6 : end].lower()}" for end in ends}
    return [colors[index] for index in sorted(colors)]
