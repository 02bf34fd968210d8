"""One flame as a scene. What it leaves out takes flam3's default."""

import re
from typing import Any

from ifsrender.documents.document import Document
from ifsrender.documents.limits import MAX_CHAINED_MAPS, MAX_QUALITY
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.flame.elements import Element, read_elements
from ifsrender.importers.flame.palette import palette_of_flame
from ifsrender.importers.flame.programs.authorship import program_of
from ifsrender.importers.flame.xforms import form_of, is_rational
from ifsrender.srgb import hex_color
from ifsrender.tonemap.filters import SHAPES
from ifsrender.tonemap.flame import Flame

# The attributes of <flame> that the scene takes into account.
_DRAWN = re.compile(
    r"size|center|scale|zoom|cam_zoom|rotate|background|supersample|oversample|quality|soloxform"
    r"|filter|filter_shape|filter_kernel|palette|palette_mode|hue|brightness|contrast|gamma"
    r"|gamma_threshold|vibrancy|highlight_power|estimator_(radius|minimum|curve)"
)
# Notes, an editor's state, and what matters only between the frames of an animation.
_IDLE = re.compile(
    r"name|version|time|url|nick|notes|parents|singularity|genebank|brood|plugins|new_linear"
    r"|flam3h_(rip|f3c|mb_\w+)|temporal_\w+|interpolation\w*|palette_interpolation|hsv_rgb_palette_blend"
    r"|sub_batch_size|frame|frame_count|fps|resolution_profile|quality_profile"
)
# The value at which each does nothing. For all others, that is 0, none or false.
_NEUTRAL = {
    "passes": 1,
    "batches": 1,
    "enable_de": 1,
    "fuse": 15,
    "rand_range": 1,
    "saturation": 1,
    "flam3h_hsv": 1,
}
# The settings that begin so do nothing while this one does nothing.
_SWITCHES = {
    "post_symmetry_": "post_symmetry_type",
    "cam_dof_": "cam_dof",
    "motion_blur_": "motion_blur_length",
    "wfield_": "wfield_type",
    "antialias_": "antialias_amount",
}
# The attributes of an <xform> that may change the picture, and are not drawn.
_OF_XFORMS = re.compile(r"motion_\w+|mod_[a-z]+|material|wfield_\w+|antialias_\w+|color_type")
_DRAWN_COLOR_TYPES = ("DIFFUSION", "UNSET")
_KNOWN_TAGS = {"xform", "finalxform", "symmetry", "palette", "color", "colors", "edit"}


def _warn_of_the_rest(flame: Element, children: list[Element]) -> None:
    """Name every setting of a flame that changes another program's picture, and is not drawn."""
    others = (
        key for key in flame.attributes if not (_DRAWN.fullmatch(key) or _IDLE.fullmatch(key))
    )
    names = [key for key in others if _has_effect(key, flame.attributes)]
    for child in children:
        if child.tag not in _KNOWN_TAGS:
            names.append(f"<{child.tag}>")
        elif child.tag.endswith("xform"):
            names += [f"<{tag}>" for tag in sorted(child.inner_tags)]
            own = filter(_OF_XFORMS.fullmatch, child.attributes)
            names += [key for key in own if _has_effect(key, child.attributes)]
    if names:
        listed = ", ".join(name[:60] for name in list(dict.fromkeys(names))[:100])
        flame.warn(f"{listed} left out, so the picture may differ from its author's")


def _has_effect(key: str, attributes: dict[str, str]) -> bool:
    """Whether an attribute is switched on, and differs from its neutral value."""
    switch = next((name for start, name in _SWITCHES.items() if key.startswith(start)), key)
    if switch != key and not (switch in attributes and _has_effect(switch, attributes)):
        return False
    words = attributes[key].split()
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        return words[0].upper() not in ("NONE", "FALSE", "OFF", *_DRAWN_COLOR_TYPES)
    if key == "curves" or key.endswith("_curve"):  # points of a tone curve, perhaps with weights
        step = 3 if key == "curves" else 2
        if len(numbers) > 1:
            return numbers[::step] != numbers[1::step]
    return any(number != _NEUTRAL.get(key, 0) for number in numbers)


def scene_data(text: str, document: Document) -> dict[str, Any]:
    """The sections of a scene for the XML of one <flame>. Warnings go to the document."""
    flame, *children = read_elements(text, document)
    width, height = flame.numbers("size", [100, 100], 2)
    # Scripts for 0.1.0, which opened only these flames, set views in mirrored coordinates.
    is_mirrored = all(
        is_rational(child, program_of(flame)) for child in children if child.tag.endswith("xform")
    )
    data = {
        "system": _system(flame, children, is_mirrored),
        "view": _view(flame, (width, height), is_mirrored),
        "image": {"size": [round(width), round(height)], **_image(flame)},
        "color": _color(flame, children),
        "tonemap": [{"flame": _tones(flame)}],
    }
    if (quality := flame.number("quality", 1) * _zoom(flame) ** 2) > 1:
        data["render"] = {"quality": min(quality, MAX_QUALITY)}
    _warn_of_the_rest(flame, children)
    return data


def _image(flame: Element) -> dict[str, Any]:
    side = round(flame.number("supersample", flame.number("oversample", 1)))
    shape = flame.attributes.get("filter_shape", flame.attributes.get("filter_kernel", "gaussian"))
    if shape.lower() not in SHAPES:
        flame.warn(f"the filter {shape[:60]!r} is not known, so gaussian is used")
        shape = "gaussian"
    image = {"supersample": max(side, 1), "filter": {shape.lower(): flame.number("filter", 0.5)}}
    if any(ground := flame.numbers("background", [0, 0, 0], 3)):
        return image | {"background": hex_color(ground, full=1 if max(ground) <= 1 else 255)}
    return image


def _color(flame: Element, children: list[Element]) -> dict[str, Any]:
    mode = "linear" if flame.attributes.get("palette_mode", "").lower() == "linear" else "step"
    palette = palette_of_flame(flame, children)
    return ({"palette": palette, "palette_mode": mode} if palette else {}) | {"blend": "srgb"}


def _tones(flame: Element) -> dict[str, float]:
    """The parameters of the `flame` stage, which have the names of flam3's attributes."""
    tones = {key: flame.number(key, each.default) for key, each in Flame.model_fields.items()}
    if tones["estimator_curve"] <= 0:  # a width that does not depend on the hits
        tones |= {"estimator_minimum": tones["estimator_radius"], "estimator_curve": 1}
    return tones


def _zoom(flame: Element) -> float:
    return 2 ** min(max(flame.number("zoom", 0), -200), 200)


def _system(flame: Element, children: list[Element], is_mirrored: bool) -> dict[str, Any]:
    """The xforms and symmetries as maps, `chaos` as transitions, and the final xform."""
    maps: list[dict[str, Any]] = []
    rows: list[list[float]] = []
    system: dict[str, Any] = {"maps": maps, "restarts": True}
    problems: list[Problem] = []
    for child in children:
        try:
            if child.tag == "xform":
                flame.document.positions["system", "maps", len(maps)] = child.position
                flame.document.positions["system", "transitions", len(maps)] = child.position
                rows.append(child.numbers("chaos", []))
                maps.append(_map(child, len(maps), flame, is_mirrored))
            elif child.tag == "symmetry":
                maps += _symmetries(child, -360 if is_mirrored else 360)
                rows += [[]] * (len(maps) - len(rows))
            elif child.tag == "finalxform" and (share := _share_of_final(child)):
                flame.document.positions["system", "final"] = child.position
                system["final"] = form_of(child, program_of(flame), is_mirrored) | _tint(child, 0)
                system["final"] |= {"opacity": share} if share < 1 else {}
        except SceneError as error:
            problems += error.problems
    if problems or not maps:
        raise SceneError(*problems or [flame.problem("has no xform; give it one")])

    # A row of `chaos` may be short, and is filled up with 1.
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


def _map(xform: Element, number: int, flame: Element, is_mirrored: bool) -> dict[str, Any]:
    name = xform.attributes.get("name")
    map_ = ({"name": name} if name else {}) | form_of(xform, program_of(flame), is_mirrored)
    map_ |= {"weight": xform.number("weight", 0), **_tint(xform, number % 2)}
    solo = round(flame.number("soloxform", number))
    power = program_of(flame).opacity_power
    is_hidden = xform.attributes.get("plotmode") == "off" or solo not in (number, -1)
    opacity = 0.0 if is_hidden else max(xform.number("opacity", 1), 0) ** power
    return map_ | ({"opacity": float(f"{opacity:.6g}")} if opacity != 1 else {})


def _tint(xform: Element, color: float) -> dict[str, float]:
    """An xform's `color` and `mix`. The argument `color` is for one that gives none."""
    speed = xform.number("color_speed", (1 - xform.number("symmetry", 0)) / 2)
    if xform.attributes.get("color_type") == "NONE":  # JWildfire's
        speed *= 0
    values = {"color": xform.number("color", color), "mix": speed}
    if not all(-1e-3 < value < 1.001 for value in values.values()):
        xform.warn(
            "its color or color_speed is outside 0 to 1, and is drawn as the nearer of those"
        )
    return {key: min(max(value, 0.0), 1.0) for key, value in values.items()}


def _share_of_final(final: Element) -> float:
    """The share of the points that go through the final xform: 0 if it is switched off."""
    share = min(max(final.number("opacity", 1), 0), 1)
    return 0 if final.attributes.get("enabled") == "0" else share


def _symmetries(symmetry: Element, full_turn: int) -> list[dict[str, Any]]:
    """The maps that a <symmetry> adds: rotations, and a mirror if its kind is negative."""
    kind = round(symmetry.number("kind", 0))
    if not 0 < abs(kind) <= MAX_CHAINED_MAPS:
        raise SceneError(
            symmetry.problem(f"kind is {kind}; give the count of turns, negative to mirror")
        )
    forms: list[dict[str, Any]] = [{"scale": [-1, 1]}] if kind < 0 else []
    forms += [{"rotate": full_turn * turn / abs(kind)} for turn in range(1, abs(kind))]
    return [form | {"weight": 1.0, "mix": 0.0} for form in forms]


def _view(flame: Element, size: tuple[float, float], is_mirrored: bool) -> dict[str, Any]:
    x, y = flame.numbers("center", [0, 0], 2)
    scale = flame.number("scale", 50) * _zoom(flame) * flame.number("cam_zoom", 1)
    if not scale > 1e-50:
        raise SceneError(flame.problem(f"scale is {scale:g}; give the pixels for a unit of length"))
    across, up = size[0] / scale / 2, size[1] / scale / 2
    if is_mirrored:
        y = -y
    view: dict[str, Any] = {"bounds": [x - across, y - up, x + across, y + up]}
    if not is_mirrored:
        view["flip"] = True
    if turn := flame.number("rotate", 0):
        view["rotate"] = -turn
    return view
