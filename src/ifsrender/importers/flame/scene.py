"""One flame as a scene. What it leaves out takes flam3's default."""

import math
import operator
from dataclasses import replace
from typing import Any

from ifsrender.documents.document import Document, Position
from ifsrender.documents.limits import (
    MAX_CHAINED_MAPS,
    MAX_QUALITY,
    MAX_RESTARTED_WARM_UP,
    RESTARTED_WARM_UP,
)
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.flame.depth import Depths, depths_of, keep_hidden, with_depth
from ifsrender.importers.flame.elements import Element, read_elements
from ifsrender.importers.flame.layers import only_layer
from ifsrender.importers.flame.lost_points import draw_lost_points
from ifsrender.importers.flame.motion import spins
from ifsrender.importers.flame.motion_curves import freeze
from ifsrender.importers.flame.omissions import warn_of_omissions
from ifsrender.importers.flame.palette import color_of, with_joined_colors
from ifsrender.importers.flame.post_symmetry import post_symmetry_of
from ifsrender.importers.flame.programs.authorship import program_of
from ifsrender.importers.flame.programs.rules import Program
from ifsrender.importers.flame.symmetry import symmetry_keys, symmetry_maps
from ifsrender.importers.flame.xforms import SWITCH, form_of, is_rational, leaves_color


def elements_of(text: str, document: Document) -> list[Element]:
    """The XML of one <flame>: that element, and the children that show. They warn the document."""
    flame, *children = read_elements(with_joined_colors(text), document)
    children = only_layer(flame, children)
    if flame.attributes.get("sld_render_enabled") == "1":
        raise SceneError(flame.problem("uses solid rendering, which is not drawn; switch it off"))
    return [flame, *children]


def freeze_all(flame: Element, children: list[Element]) -> None:
    """Set every motion curve to its value at the flame's frame."""
    frame = max(flame.number("frame", 0), 0)
    for element in (flame, *children):
        freeze(element, frame)


def own_depths(flame: Element, children: list[Element]) -> Depths:
    xforms = [child for child in children if child.tag.endswith("xform")]
    return depths_of(program_of(flame), flame, xforms, _of_camera(flame).get("camera", {}))


def _of_camera(flame: Element) -> dict[str, Any]:
    """The keys of `view` that the flame's camera sets."""
    width, height = flame.numbers("size", [100, 100], 2)
    return program_of(flame).camera(flame, _view(flame, (width, height), is_mirrored=False))


def scene_data(
    flame: Element, children: list[Element], depths: Depths, is_key: bool = False
) -> dict[str, Any]:
    """The sections of a scene for a flame whose curves are frozen.

    If it `is_key`, its maps keep the parts that flam3 blends one by one, and say if they spin.
    """
    width, height = flame.numbers("size", [100, 100], 2)
    xforms = [child for child in children if child.tag.endswith("xform")]
    of_camera = _of_camera(flame)
    program = replace(with_depth(program_of(flame), flame, depths), simplifies=not is_key)
    symmetry = post_symmetry_of(flame)
    # Scripts for 0.1.0, which opened only these flames, set views in mirrored coordinates.
    is_plain = not (of_camera or program.depth or symmetry or is_key)
    is_mirrored = is_plain and all(is_rational(each, program) for each in xforms)
    if program.depth and not of_camera:
        of_camera = {"orbit": [0, 0]}  # or affine maps would be seen from aside
    look = program_of(flame).look(flame, children)
    data: dict[str, Any] = {
        "system": _system(flame, children, program, is_mirrored),
        "view": look.framed(_view(flame, (width, height), is_mirrored) | of_camera, width),
        "image": {"size": [round(width), round(height)], **look.image},
        "color": color_of(flame, children, program_of(flame)),
        "tonemap": look.tonemap,
    }
    if (quality := flame.number("quality", 1) * _zoom(flame) ** 2 * look.samples) > 1:
        data["render"] = {"quality": min(quality, MAX_QUALITY)}
    if program_of(flame).compatible:  # FLAM3H has the same switch, and writes it
        is_on = flame.number(SWITCH, flame.number("flam3h_f3c", 0))
        data = {"params": {SWITCH: int(bool(is_on))}, **data}
    if symmetry:
        symmetry.add_to(data)
    draw_lost_points(data["system"])
    warn_of_omissions(flame, children, look.further)
    return data


def _zoom(flame: Element) -> float:
    return 2 ** min(max(flame.number("zoom", 0), -200), 200)


def _system(
    flame: Element, children: list[Element], program: Program, is_mirrored: bool
) -> dict[str, Any]:
    """The xforms and symmetries as maps, `chaos` as transitions, and the final xforms."""
    maps: list[dict[str, Any]] = []
    rows: list[list[float]] = []
    system: dict[str, Any] = {"maps": maps, "restarts": True}
    finals: dict[Position, dict[str, Any]] = {}
    if (warm_up := round(flame.number("fuse", program.warm_up))) != RESTARTED_WARM_UP:
        system["warm_up"] = min(max(warm_up, 1), MAX_RESTARTED_WARM_UP)
    problems: list[Problem] = []
    for child in children:
        try:
            if child.tag == "xform":
                flame.document.positions["system", "maps", len(maps)] = child.position
                flame.document.positions["system", "transitions", len(maps)] = child.position
                rows.append(child.numbers("chaos", []))
                maps.append(_map(child, len(maps), flame, program, is_mirrored))
            elif child.tag == "symmetry":
                is_still = program.simplifies
                maps += symmetry_maps(child, is_mirrored) if is_still else symmetry_keys(child)
                rows += [[]] * (len(maps) - len(rows))
            elif child.tag == "finalxform" and (share := _share_of_final(child, program)):
                final = form_of(child, program, is_mirrored) | _tint(child, 0, program)
                finals[child.position] = final | ({"opacity": share} if share < 1 else {})
        except SceneError as error:
            problems += error.problems
    if problems or not maps:
        raise SceneError(*problems or [flame.problem("has no xform; give it one")])
    if program.keeps_hidden:
        keep_hidden(maps, list(finals.values()))
    if len(finals) > 1 and program.chains_finals:
        system["final"] = list(finals.values())
        flame.document.positions |= {("system", "final", n): at for n, at in enumerate(finals)}
    elif finals:
        flame.document.positions["system", "final"], system["final"] = finals.popitem()

    # A row of `chaos` may be short, and is filled up with 1.
    if any(entry != 1 for row in rows for entry in row[: len(maps)]):
        if len(maps) > MAX_CHAINED_MAPS:
            raise SceneError(
                flame.problem(f"has chaos and over {MAX_CHAINED_MAPS} xforms; use fewer")
            )
        system["transitions"] = _transitions(rows, [each["weight"] for each in maps], program)
    return system


def _transitions(
    rows: list[list[float]], weights: list[float], program: Program
) -> list[list[float]]:
    count = len(weights)
    table = []
    for weight, written in zip(weights, rows, strict=True):
        row = ((written if weight else []) + [1.0] * count)[:count]
        if program.leaves_dead_ends and not any(map(operator.mul, row, weights)):
            row[0] = 1.0
        table.append(row)
    return table


def _map(
    xform: Element, number: int, flame: Element, program: Program, is_mirrored: bool
) -> dict[str, Any]:
    name = xform.attributes.get("name")
    map_ = ({"name": name} if name else {}) | form_of(xform, program, is_mirrored)
    map_ |= {
        "weight": xform.number("weight", 0),
        **_tint(xform, number % 2 if program.alternates_colors else 0, program),
    }
    if not (program.simplifies or spins(xform, program)):
        map_["spin"] = False
    solo = round(flame.number("soloxform", number))
    is_hidden = xform.attributes.get("plotmode") == "off" or solo not in (number, -1)
    written = min(max(xform.number("opacity", 1), 0), program.most_opacity)
    opacity = 0.0 if is_hidden else written**program.opacity_power
    return map_ | ({"opacity": float(f"{opacity:.6g}")} if opacity != 1 else {})


def _tint(xform: Element, color: float, program: Program) -> dict[str, float]:
    """An xform's `color` and `mix`. The argument `color` is for one that gives none."""
    symmetry = xform.number("symmetry", 0) if program.reads_symmetry else 0
    speed = xform.number("color_speed", (1 - symmetry) / 2)
    if leaves_color(xform, program):
        speed = 0
    own = xform.number("color", color)
    tint = {"color": min(max(own, 0.0), 1.0), "mix": min(max(speed, -1.0), 1.0)}
    if speed and max(abs(tint["color"] - own), abs(tint["mix"] - speed)) > 1e-3:
        xform.warn("color is kept between 0 and 1, and color_speed between -1 and 1")
    return tint


def _share_of_final(final: Element, program: Program) -> float:
    """The share of the points that go through the final xform: 0 if it is switched off."""
    share = min(max(final.number("opacity", 1), 0), 1) if program.has_final_opacity else 1
    return 0 if final.attributes.get("enabled") == "0" else share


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
    if turn := flame.number("rotate", -math.degrees(flame.number("angle", 0))):
        view["rotate"] = -turn
    return view
