"""Naming every setting of a flame that changes another program's picture, and is not drawn."""

import re

from ifsrender.scene.importers.xml_elements import Element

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
_OF_XFORMS = re.compile(r"motion_\w+|mod_[a-z]+|material|wfield_\w+|antialias_\w+|color_type")
_DRAWN_COLOR_TYPES = ("DIFFUSION", "UNSET")
_KNOWN_TAGS = {"xform", "finalxform", "symmetry", "palette", "color", "colors", "edit"}


def warn_of_the_rest(flame: Element, children: list[Element]) -> None:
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
