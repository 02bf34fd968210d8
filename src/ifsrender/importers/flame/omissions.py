"""The warning of a flame's settings that change its picture, and that we do not draw."""

import re

from ifsrender.importers.flame.elements import Element

# The attributes of <flame> that the scene takes into account, one pattern for each part of it.
_DRAWN = (
    r"size|center|scale|zoom|cam_zoom|rotate|angle",
    r"cam_(pitch|yaw|roll|persp|perspective|zpos|pos_[xyz]|dof\w*|[xyz]focus)|new_dof|blur_curve",
    r"preserve_z|post_symmetry_\w+",
    r"quality|soloxform|fuse|flam3_compat|flam3h_f3c",
    r"background|supersample|oversample|filter|filter_shape|filter_kernel",
    r"palette|palette_mode|smooth_gradient|hue",
    r"brightness|contrast|gamma|gamma_threshold|vibrancy|highlight_power",
    r"estimator_(radius|minimum|curve)",
)
_IDLE = (
    # Notes
    r"name|version|url|nick|notes|parents|singularity|genebank|brood|plugins|gradient|layer_name",
    # An editor's state, and how it saves pictures
    r"new_linear|flam3h_(rip|hsv|mb_\w+)|sub_batch_size|enable_de|resolution_profile|quality_profile",
    r"layer_visible|zbuffer_\w+|filter_indicator|ai_post_denoiser_only_for_cpu|shading_\w+",
    # What matters only between the frames of an animation
    r"time|frame|frame_count|fps|temporal_\w+|interpolation\w*|palette_interpolation",
    r"hsv_rgb_palette_blend|stagger|rotations\w*|seconds_per_rotation|\w*rotate_xforms_cw",
    r"blend_seconds|linear_blend|animations",
    # What matters only to JWildfire's solid rendering
    r"sld_render_\w+|post_bokeh_\w+",
)
_UNTOLD = re.compile("|".join(_DRAWN + _IDLE))
# The value at which each does nothing. For all others, that is 0, none or false.
_NEUTRAL = dict.fromkeys(
    ("passes", "batches", "rand_range", "saturation", "layer_weight", "layer_density"), 1
)
# The settings that begin so do nothing while this one does nothing.
_SWITCHES = {
    "cam_zdim": "cam_zdimish",
    "motion_blur_": "motion_blur_length",
    "post_blur_": "post_blur_radius",
    "post_optix_denoiser_": "ai_post_denoiser",
    "stereo3d_": "stereo3d_mode",
    "gradient_map_": "gradient_map",
    "mixer_": "mixer_mode",
    "antialias_": "antialias_amount",
}
# The attributes of an <xform> that may change the picture, and are not drawn.
_OF_XFORMS = re.compile(r"mod_[a-z]+|wfield_type|antialias_amount|color_type")
_DRAWN_COLOR_TYPES = ("DIFFUSION", "UNSET")
_KNOWN_TAGS = {"xform", "finalxform", "symmetry", "palette", "color", "color-run", "colors"}
_IDLE_TAGS = {"edit", "motion", "flame_motion"}  # motion shows only in an animation
_MOST_NAMES = 4


def warn_of_omissions(flame: Element, children: list[Element], drawn: str) -> None:
    """Name the settings of a flame that change another program's picture, and are not drawn.

    `drawn` is a pattern for those that are drawn by the rules of this flame's program alone.
    """
    others = (key for key in flame.attributes if not _UNTOLD.fullmatch(key))
    names = [key for key in others if _has_effect(key, flame.attributes)]
    names = [key for key in names if _switch(key) == key or _switch(key) not in names]
    for child in children:
        if child.tag not in _KNOWN_TAGS | _IDLE_TAGS:
            names.append(f"<{child.tag}>")
        elif child.tag.endswith("xform"):
            names += [f"<{tag}>" for tag in sorted({e.tag for e in child.inner} - _IDLE_TAGS)]
            own = filter(_OF_XFORMS.fullmatch, child.attributes)
            names += [key for key in own if _has_effect(key, child.attributes)]
    if names := [name[:40] for name in dict.fromkeys(names) if not re.fullmatch(drawn, name)]:
        more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
        flame.warn(f"{', '.join(names[:_MOST_NAMES])}{more} left out, so the picture may differ")


def _switch(key: str) -> str:
    """The setting that switches this one on, or else itself."""
    return next((name for start, name in _SWITCHES.items() if key.startswith(start)), key)


def _has_effect(key: str, attributes: dict[str, str]) -> bool:
    """Whether an attribute is switched on, and differs from its neutral value."""
    switch = _switch(key)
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
