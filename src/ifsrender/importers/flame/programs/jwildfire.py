"""JWildfire's rules."""

from dataclasses import replace
from math import degrees, inf, pi, sqrt, tau
from typing import Any

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs import apophysis, flam3, fractorium
from ifsrender.importers.flame.programs.jwildfire_look import look_of
from ifsrender.importers.flame.programs.rules import PaletteRule, Program, Rule, Settings, defaults
from ifsrender.importers.flame.programs.space import Depth, by_weight, camera_keys
from ifsrender.maps import affine

_TILING = Rule(rounded=("p", "q", "n"), limits={"p": (3, inf), "q": (3, inf), "n": (0, inf)})
_DAMPED_WAVES = Rule(rounded=("use_cos_x", "use_cos_y"))


def _glynn(name: str, *shares: str) -> Rule:
    """The chance of an inversion has a power of the radius. If that has no value, it is certain."""

    def rewrite(given: Settings) -> dict[str, Settings]:
        if given["radius"] >= 0 or given["pow"] % 2 == 0:
            return {name: given}
        return {name: given | {"pow": 0, "contrast": float(given["pow"] % 1 != 0)}}

    return Rule(limits=dict.fromkeys(shares, (0, 1)), idle={"thickness2": None}, rewrite=rewrite)


# Of the variations in the plane that flam3 lacks.
_FLAT = {
    "bTransform": Rule(rounded=("power",), limits={"power": (1, inf)}),
    "collideoscope": Rule(rounded=("num",), limits={"a": (0, 1), "num": (1, inf)}),
    "eclipse": Rule(limits={"shift": (-2, 2)}),
    "eJulia": Rule(rounded=("power",)),
    "glynnSim1": _glynn("glynnSim1", "contrast", "thickness"),
    "glynnSim2": _glynn("glynnSim2", "contrast", "thickness"),
    "glynnSim3": _glynn("glynnSim3", "contrast"),
    "heart_wf": Rule(idle={"scale_t": None}),
    "hypertile": _TILING,
    "hypertile1": _TILING,
    "hypertile2": _TILING,
    "julian2": Rule(
        rounded=("power",), rewrite=lambda given: {"julian2": given} if given["power"] else {}
    ),
    "juliaq": Rule(rounded=("power", "divisor")),
    "murl": Rule(whole=("power",)),
    "pow_block": Rule(
        rewrite=lambda given: {"pow_block": given | {"correctd": abs(given["correctd"])}}
    ),
    "rose_wf": Rule(rounded=("waves",)),
    "shredlin": Rule(defaults={"replaces": 1}, limits={"xwidth": (-1, 1), "ywidth": (-1, 1)}),
    "target_sp": Rule(whole=("n_of_sp",)),
    "truchet": Rule(
        rounded=("extended",),
        limits={
            "extended": (0, 1),
            "exponent": (0.001, 2),
            "arc_width": (0.001, 1),
            "size": (0.001, 10),
        },
        idle={"direct_color": 0},
    ),
    "waffle": Rule(rounded=("slices",)),
    "waves2_radial": Rule(
        parameters={
            f"w2r_{key}": key for key in ("scalex", "scaley", "freqx", "freqy", "null", "distance")
        }
    ),
    "waves2_wf": _DAMPED_WAVES,
    "waves2b": Rule(limits={"pwx": (-10, 10), "pwy": (-10, 10), "jacok": (-1, 1)}),
    "waves3_wf": _DAMPED_WAVES,
    "waves4": Rule(whole=("cont",), limits={"cont": (0, 1)}),
    "waves4_wf": _DAMPED_WAVES,
    "yin_yang": Rule(
        rounded=("dual_t", "outside"), limits=dict.fromkeys(("radius", "dual_t", "outside"), (0, 1))
    ),
}


def _crop(prefix: str, name: str) -> Rule:
    """With `zero`, a crop hides what is outside. The box replaces the sum so far."""

    def rewrite(settings: Settings) -> dict[str, Settings]:
        if settings["zero"] != 1:
            replaces = {"replaces": 1} if name == "crop" and not prefix else {}
            return {prefix + name: settings | {"zero": 0} | replaces}
        unused = "scatter_area", "zero", "replaces"
        shape = {key: value for key, value in settings.items() if key not in unused}
        scale_z = 1 / settings["weight"] if prefix else 0
        return {f"{prefix}{name}_hide": shape | {"scale_z": scale_z}}

    rule = apophysis.CROP if name == "crop" else Rule(rounded=("zero",))
    return replace(rule, name=name, rewrite=rewrite)


def _post_smartcrop(settings: Settings) -> dict[str, Settings]:
    if abs(settings["power"]) < 2 and settings["weight"] != 1:
        raise ValueError("is drawn as a sector only with a weight of 1; change that")
    return apophysis.post_smartcrop(settings)


def _pre_blur3D(settings: Settings) -> dict[str, Settings]:
    """Its bell is the sum of six uniform numbers, and not four."""
    return {"pre_blur3D": {"weight": settings["weight"] * sqrt(6 / 4)}}


# Of the variations in space, the blurs and the crops.
_SPATIAL = {
    **{
        prefix + name: _crop(prefix, name)
        for prefix in ("", "pre_", "post_")
        for name in ("crop", "circlecrop")
    },
    "axis_symmetry_wf": Rule(rounded=("axis",), limits={"axis": (0, 2)}),
    "blur_linear": Rule(limits={"angle": (0, tau)}),
    "dc_linear": Rule(defaults={"scale_z": 0}),
    "falloff2": apophysis.FALLOFF2,
    "falloff3": apophysis.FALLOFF3,
    "farblur": apophysis.FARBLUR,
    "hypertile3D1": apophysis.TILING,
    "hypertile3D2": apophysis.TILING,
    "julia3D": apophysis.ROOT,
    "julia3Dz": apophysis.ROOT,
    "julian3Dx": apophysis.ROOT,
    "linearT3D": apophysis.VARIATIONS["linearT3D"],
    "mirror_wf": Rule(rounded=("xaxis", "yaxis", "zaxis")),
    "point_symmetry_wf": Rule(rounded=("order",), limits={"order": (1, inf)}),
    "post_curl3D": apophysis.POST_CURL3D,
    "post_falloff2": replace(
        apophysis.FALLOFF2, name="falloff2", rewrite=apophysis.added_to_sum("falloff2")
    ),
    "post_smartcrop": replace(apophysis.SMARTCROP, rewrite=_post_smartcrop),
    "pre_blur3D": Rule("blur3D", rewrite=_pre_blur3D),
    "spherical3D_wf": Rule(rounded=("invert",)),
    "starblur": apophysis.ROOT,
}


def _elliptic(given: Settings) -> dict[str, Settings]:
    """Modes 0 and 2 differ only in their rounding."""
    return {"elliptic_mirrored" if given["mode"] == 1 else "elliptic": {"weight": given["weight"]}}


def _bwraps2(given: Settings) -> dict[str, Settings]:
    """The gain is in units of a cell, and not of a bubble's radius."""
    return {"bwraps": given | {"gain": given["gain"] / sqrt(2 + 2 * given["space"] ** 2)}}


def _pre_blur(given: Settings) -> dict[str, Settings]:
    """Its bell is the sum of six uniform numbers, and not four."""
    return {"pre_blur": {"weight": given["weight"] * sqrt(6 / 4)}}


_MOBIUS = {"re_a": 0.1, "im_a": 0.2, "re_b": 0.2, "im_b": -0.12}
_MOBIUS |= {"re_c": -0.15, "im_c": -0.15, "re_d": 0.21, "im_d": 0.1}

# Of flam3's variations.
_OF_FLAM3 = {
    "auger": replace(flam3.VARIATIONS["auger"], defaults={"sym": 0.1, "scale": 0.9}),
    "blob": defaults(low=0.3, high=1.2, waves=6),
    "bwraps2": Rule("bwraps", defaults={"gain": 2}, rewrite=_bwraps2),
    "bwraps7": replace(fractorium.BWRAPS, defaults={"gain": 2}),
    "cell": defaults(size=0.6),
    "cpow": defaults(i=0.1, power=1.5),
    "cross2": Rule("cross"),
    "curl": defaults(c1=0.1),
    "curve": defaults(xamp=0.25, yamp=0.5),
    "disc2": defaults(rot=2, twist=0.5),
    "elliptic": Rule(defaults={"mode": 1}, rounded=("mode",), rewrite=_elliptic),
    "escher": defaults(beta=0.3),
    "fan2": defaults(x=0.5, y=1.2),
    "flower": defaults(holes=0.4, petals=7),
    "flux": defaults(spread=0.3),
    "julian": apophysis.ROOT,
    "juliascope": apophysis.ROOT,
    "lazysusan": defaults(space=0.4, twist=0.2, spin=0.1, x=0.1, y=0.2),
    "mobius": replace(flam3.VARIATIONS["mobius"], defaults=_MOBIUS),
    "modulus": defaults(x=0.2, y=0.5),
    "parabola": defaults(width=1, height=0.5),
    "pdj": defaults(a=1, b=2, c=3, d=4),
    "perspective": defaults(angle=0.62, dist=2.2),
    "popcorn2": defaults(x=1, y=0.5, c=1.5),
    "post_curl": apophysis.POST_CURL,
    "pre_blur": Rule(rewrite=_pre_blur),
    "pre_curl": Rule("pre_curl", defaults={"c1": 0}),
    "pre_gaussian": Rule(rewrite=_pre_blur),
    "radial_blur": defaults(angle=0.5),
    "rectangles": defaults(x=0.3, y=0.2),
    "rings": Rule(rewrite=lambda _: {"rings": {"weight": 1}}),  # it ignores its weight
    "rings2": defaults(val=0.01),
    "separation": defaults(x=0.5, xinside=0.05, y=0.25, yinside=0.025),
    "split": defaults(xsize=0.4, ysize=0.6),
    "splits": defaults(x=0.4, y=0.6),
    "stripes": defaults(space=0.2, warp=0.6),
    "super_shape": defaults(rnd=3, m=1),
    "waves2": defaults(scalex=0.25, scaley=0.5, freqx=pi / 2, freqy=pi / 4),
    "wedge": Rule(defaults={"angle": pi / 2, "swirl": 0.1}, rounded=("count",)),
    "wedge_julia": defaults(power=7, dist=0.2, count=2, angle=0.3),
    "wedge_sph": defaults(angle=0.2, hole=0.2, count=2, swirl=0.3),
    "whorl": defaults(inside=0.1, outside=0.2),
}
# The names under which T.I.N.A wrote them.
_OF_TINA = {"t_epispiral": "epispiral_wf", "t_heart": "heart_wf", "t_xy_waves": "waves2_wf"}


def _post_flatten(settings: Settings) -> dict[str, Settings]:
    """Its weight is the share of depth that it takes away."""
    kept = 1 - abs(settings["weight"])
    return {"post_zscale": {"weight": kept}} if kept > 0 else {"flatten": {"weight": 1}}


# Of those that move a point in depth alone.
_IN_DEPTH = {
    "post_flatten": Rule(rewrite=_post_flatten),
    "post_zscale_wf": Rule("zscale_wf"),  # in spite of its name, it is a term of the sum
    "post_ztranslate_wf": Rule("post_ztranslate"),
}

VARIATIONS: dict[str, Rule] = {
    **_IN_DEPTH,
    **_FLAT,
    **flam3.VARIATIONS,
    **_OF_FLAM3,
    **_SPATIAL,
}
VARIATIONS |= {old: replace(VARIATIONS.get(new, Rule()), name=new) for old, new in _OF_TINA.items()}

_DEPTH = Depth(
    passes=lambda name: name not in ("hexes", "crackle"),
    own={
        "bubble": by_weight("zbubble"),
        "hemisphere": by_weight("zhemisphere"),
        "smartcrop": by_weight("zscale"),
        "tile_log": by_weight("zscale"),
    },
    switch="preserve_z",
)


def _camera(flame: Element, view: dict[str, Any]) -> dict[str, Any]:
    """With a camera, `rotate` turns the picture about the origin, and not about its middle."""
    angles = {key: degrees(flame.number(f"cam_{key}", 0)) for key in ("pitch", "yaw", "roll")}
    perspective = flame.number("cam_perspective", flame.number("cam_persp", 0))
    position = [flame.number(f"cam_pos_{axis}", 0) for axis in "xyz"]
    if not any([*angles.values(), perspective, *position, flame.number("cam_dof", 0)]):
        return {}
    camera = camera_keys(**angles, perspective=perspective).get("camera", {})
    camera |= {"position": _unrotated(flame, position)} if any(position) else {}
    camera |= {"clip": True} if perspective or position[2] else {}
    left, bottom, right, top = view["bounds"]
    x, y = _unrotated(flame, [(left + right) / 2, (bottom + top) / 2])
    across, up = (right - left) / 2, (top - bottom) / 2
    bounds = [x - across, y - up, x + across, y + up]
    return {"camera": camera | _depth_of_field(flame), "bounds": bounds}


def _unrotated(flame: Element, point: list[float]) -> list[float]:
    """The point that `rotate` takes to this one."""
    return [*(point[:2] @ affine.rotation(flame.number("rotate", 0))).tolist(), *point[2:]]


def _depth_of_field(flame: Element) -> dict[str, Any]:
    """The old kind blurs what is beyond `cam_zpos`, and the new all that is far from a point."""
    if not (blur := flame.number("cam_dof", 0) * flame.number("cam_dof_scale", 1)):
        return {}
    if (shape := flame.attributes.get("cam_dof_shape", "BUBBLE")) != "BUBBLE":
        flame.warn(f"its depth of field is drawn as discs, and not in the shape {shape[:40]}")
    rim = 1 - min(max(flame.number("cam_dof_fade", 1), 0), 1)
    keys = {"blur": blur} | ({"blur_rim": rim} if rim else {})
    if flame.attributes.get("new_dof") != "1":
        return keys | {"focus": flame.number("cam_zpos", 0), "blur_near": False}
    return keys | {
        "focus": _unrotated(flame, [flame.number(f"cam_{axis}focus", 0) for axis in "xyz"]),
        "in_focus": max(flame.number("cam_dof_area", 0.5), 0),
        "blur_power": 2 / max(flame.number("cam_dof_exponent", 2), 0.01),
    }


JWILDFIRE = Program(
    "JWildfire",
    VARIATIONS,
    look=look_of,
    depth=_DEPTH,
    camera=_camera,
    has_var_color=False,
    keeps_hidden=True,
    chains_finals=True,
    most_opacity=1,
    has_final_opacity=False,
    tints_final=False,
    alternates_colors=False,
    palette=PaletteRule("nearest", None, switch="smooth_gradient", unused=1),
    warm_up=44,
)
