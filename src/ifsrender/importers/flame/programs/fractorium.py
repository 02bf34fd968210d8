"""Fractorium's rules."""

from collections.abc import Callable
from dataclasses import replace
from math import inf, pi, sqrt, trunc
from typing import Any

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs import apophysis, flam3
from ifsrender.importers.flame.programs.fractorium_look import look_of
from ifsrender.importers.flame.programs.rules import PaletteRule, Program, Rule, Settings, defaults
from ifsrender.importers.flame.programs.space import Depth, by_weight


def _eclipse(given: Settings) -> dict[str, Settings]:
    """Its shift wraps round, from −2 to 2."""
    return {"eclipse": given | {"shift": (given["shift"] + 2) % 4 - 2}}


def _truchet(given: Settings) -> dict[str, Settings]:
    """It ignores `extended`, and takes the arcs' width from their exponent."""
    return {"truchet": given | {"extended": 0, "arc_width": min(given["exponent"], 1)}}


def _synth(given: Settings) -> dict[str, Settings]:
    """It has seven further modes from 12 on, and then ours, of which it draws 16 as 14."""
    mode = given["mode"]
    if 12 <= mode <= 18:
        raise ValueError(f"is not drawn in its mode {mode:g}; choose one below 12 or above 18")
    ours = mode if mode < 12 else {22: 14, 23: 15}.get(int(mode), mode - 7)
    return {"synth": given | {"mode": ours}}


# Of the variations in the plane that flam3 lacks.
_FLAT = {
    "boarders2": Rule(defaults={"c": 0.5, "left": 0.5, "right": 0.5}),
    "bTransform": Rule(limits={"power": (1, inf)}),
    "checks": Rule(defaults={"x": 0.5, "y": 0.5, "size": 0.5, "rnd": 0, "parity": 1}),
    "circlize": Rule(defaults={"hole": 0}),
    "collideoscope": Rule(defaults={"a": 0}),
    "crackle": replace(flam3.VARIATIONS["crackle"], limits={"cellsize": (1e-4, inf)}),
    "eclipse": Rule(defaults={"shift": 0}, rewrite=_eclipse),
    "eJulia": Rule(
        rounded=("power",), rewrite=lambda given: {"eJulia": given | {"power": given["power"] or 1}}
    ),
    "eScale": Rule(
        limits={"scale": (1e-10, 1)},
        rewrite=lambda given: {"eScale": given | {"angle": given["angle"] % (2 * pi)}},
    ),
    "glynnSim1": Rule(
        defaults={"phi1": 0, "contrast": 1.5, "pow": 0.5},
        limits={"thickness": (0, 1), "pow": (0, 1)},
    ),
    "glynnSim2": Rule(
        defaults={"phi1": 0, "phi2": 360},
        limits={"radius": (0, inf), "thickness": (0, 1), "contrast": (0, 1)},
    ),
    "glynnSim3": Rule(limits={"contrast": (0, 1)}, idle={"thickness2": None}),
    "hypershift": Rule(defaults={"shift": 0.01}, idle={"stretch": None}),
    "hypertile": Rule(defaults={"n": 0}),
    "juliac": Rule(defaults={"im": 1}),
    "kaleidoscope": Rule(defaults={"angle": pi / 4}),
    "mcarpet": Rule(defaults=dict.fromkeys(("x", "y", "twist", "tilt"), 0)),
    "murl": Rule(defaults={"c": 0, "power": 2}, limits={"power": (2, inf)}),
    "rblur": Rule(defaults={"center_y": 0}),
    "shredlin": Rule(limits={"xwidth": (-1, 1), "ywidth": (-1, 1)}),
    "sphericalN": Rule(defaults={"power": 1, "swap": 1}),
    "spirograph": Rule(defaults={"d": 1}),
    "synth": Rule(
        defaults={"a": 0, "mix": 0},
        rounded=(*flam3.SYNTH_CASES,),
        limits={key: (0, last) for key, last in flam3.SYNTH_CASES.items()} | {"mode": (0, 26)},
        rewrite=_synth,
    ),
    "target": Rule(limits={"size": (1e-10, inf)}),
    "truchet": Rule(limits={"exponent": (1e-10, 2), "size": (1e-10, inf)}, rewrite=_truchet),
    "waves22": Rule(rounded=("modex", "modey")),
    "waves2b": Rule(
        defaults={"freqx": 2, "freqy": 2, "pwy": 1, "scalex": 1, "scaley": 1, "scaleinfy": 1},
        limits={"pwx": (-10, 10), "pwy": (-10, 10), "jacok": (-1, 1)},
    ),
    "waves4": Rule(rounded=("cont",), limits={"cont": (0, 1)}),
}


def _root(name: str, **defaults: float) -> Rule:
    """A power that rounds to 0 is 1."""
    return Rule(
        defaults=defaults,
        rounded=("power",),
        rewrite=lambda settings: {name: settings | {"power": settings["power"] or 1}},
    )


def _falloff3(settings: Settings) -> dict[str, Settings]:
    """`alpha` does not spin the polar blur."""
    return {"falloff3": settings | ({"alpha": 0} if settings["blur_type"] == 1 else {})}


def _post_smartcrop(settings: Settings) -> dict[str, Settings]:
    """At a `cropmode` of 0, a polygon sends points to its very middle."""
    if settings["static"] == 3:
        raise ValueError("is drawn only with static 2; change that")
    is_sharp = not settings["cropmode"] and abs(settings["power"]) >= 2
    return apophysis.post_smartcrop(settings | ({"scatter": 0, "offset": 0} if is_sharp else {}))


def _dc_linear_alone(prefix: str) -> Rule:
    """Before or after the sum, its stripes go by the point and its image together."""

    def rewrite(settings: Settings) -> dict[str, Settings]:
        share = settings["weight"] / (1 + settings["weight"] or 1e-10)
        stripes = {key: share * settings[key] for key in ("offset", "scale")}
        return {f"{prefix}dc_linear": settings | stripes}

    return replace(_DC_LINEAR, name="dc_linear", rewrite=rewrite)


_DC_LINEAR = Rule(defaults={"angle": 0, "scale": 1})

# Of the variations in space, the blurs and the crops.
_SPATIAL = {
    "blade3D": Rule(defaults={"from_depth": 1}),
    "blob3D": Rule(defaults={"low": 0, "high": 1, "waves": 1}),
    "blur_linear": Rule(defaults={"length": 0, "angle": 0}),
    "blur_pixelize": Rule(limits={"size": (1e-10, inf)}),
    "blur_zoom": Rule(defaults={"length": 0, "x": 0, "y": 0}),
    "bubble2": apophysis.VARIATIONS["bubble2"],
    "circlecrop": Rule(whole=("zero",), limits={"zero": (0, 1)}),
    "crop": Rule(rounded=("zero",), limits={"zero": (0, 1)}),
    "curl3D": apophysis.VARIATIONS["curl3D"],
    "dc_linear": _DC_LINEAR,
    "pre_dc_linear": _dc_linear_alone("pre_"),
    "post_dc_linear": _dc_linear_alone("post_"),
    "falloff2": Rule(
        defaults={"centered": 1}, whole=("type",), limits={"invert": (0, 1), "type": (0, 2)}
    ),
    "falloff3": replace(apophysis.FALLOFF3, rewrite=_falloff3),
    "hypertile3D1": apophysis.TILING,
    "hypertile3D2": apophysis.TILING,
    "julia3D": _root("julia3D"),
    "julia3Dz": _root("julia3Dz"),
    "julian3Dx": _root("julian3Dx", from_depth=1),
    "linearT3D": Rule(defaults={"powx": 1, "powy": 1, "powz": 1}),
    "post_smartcrop": Rule(
        "smartcrop",
        defaults={"static": 1},
        limits={"cropmode": (-1, 2), "static": (-1, 3)},
        rewrite=_post_smartcrop,
    ),
    "starblur": Rule(defaults={"sense": -1}),
}


def _bwraps(given: Settings) -> dict[str, Settings]:
    """The gain is not in units of a bubble's radius."""
    radius = abs(given["cellsize"]) / (2 + 2 * given["space"] ** 2)
    return {"bwraps": given | {"gain": given["gain"] * sqrt(radius + 1e-6)}}


def _branches(name: str, count: Callable[[float], float]) -> Rule:
    """For a power that is not whole, the roots are chosen among `count` of it."""

    def rewrite(given: Settings) -> dict[str, Settings]:
        return {name: given | ({"branches": count(given["power"])} if given["power"] % 1 else {})}

    return Rule(rewrite=rewrite)


def _whole_part(power: float) -> float:
    """Where that is 0, any whole number is taken."""
    return trunc(abs(power)) or 2**20


def _counted(name: str, key: str) -> Rule:
    """A parameter is rounded, and 0 is taken for 1."""
    return Rule(rounded=(key,), rewrite=lambda given: {name: given | {key: given[key] or 1}})


BWRAPS = Rule("bwraps", rewrite=_bwraps)

# Of flam3's variations.
_OF_FLAM3 = {
    **apophysis.REVISED,
    **dict.fromkeys(("bwraps", "bwraps2", "bwraps7"), BWRAPS),
    "cpow": _counted("cpow", "power"),
    "log": Rule(limits={"base": (2**-52, inf)}),
    "modulus": defaults(x=1, y=1),
    "ngon": _counted("ngon", "sides"),
    "pie": Rule(
        defaults={"rotation": 0.5},
        rounded=("slices",),
        limits={"slices": (1, inf), "thickness": (0, 1)},
    ),
    "popcorn2": defaults(x=0.1, y=0.1, c=3),
    "pre_blur": Rule("pre_uniform_blur"),
    "rings2": defaults(val=1),
    "split": defaults(xsize=0.5, ysize=0.5),
    "stripes": Rule(defaults={"space": 0.5}, limits={"space": (0.5, 5)}),
    "super_shape": Rule(),
    "waves2": apophysis.WAVES2,
    "wedge_julia": _branches("wedge_julia", _whole_part),
    "wedge_sph": apophysis.REVISED["wedge"],
    "whorl": defaults(inside=1, outside=1),
}
# By default these have Chaotica's formulas.
_AS_IN_CHAOTICA = {
    **dict.fromkeys(("sin", "cos", "cosh"), defaults(scale=pi / 2)),
    **dict.fromkeys(("tan", "sinh", "tanh", "coth"), defaults(scale=pi / 4)),
    **dict.fromkeys(("cot", "sech", "csch"), defaults(scale=pi / 4, mirror=1)),
    "sec": defaults(scale=pi),
    "csc": defaults(scale=pi / 2, mirror=1),
    "cross": defaults(signed=1),
    "curve": defaults(squared=0),
    "edisc": defaults(mirror=1),
    "escher": defaults(beta=3, swap=1),
    "fan2": defaults(x=sqrt(0.5), y=-sqrt(0.5), swap=1),
    "julian": _branches("julian", float),
    "juliascope": _branches("juliascope", float),
}
_COMPATIBLE = dict.fromkeys(_AS_IN_CHAOTICA, Rule()) | {
    "escher": defaults(beta=3),
    "fan2": defaults(x=sqrt(0.5), y=-sqrt(0.5)),
    "julian": _branches("julian", _whole_part),
    "sphericalN": defaults(power=1),
}


def _zscale_alone(prefix: str) -> Rule:
    """Before or after the sum, it takes x and y to 0."""
    return Rule(
        rewrite=lambda given: {f"{prefix}zscale": given, f"{prefix}linear": {"weight": 1e-30}}
    )


VARIATIONS: dict[str, Rule] = {
    **{f"{prefix}zscale": _zscale_alone(prefix) for prefix in ("pre_", "post_")},
    **flam3.VARIATIONS,
    **_OF_FLAM3,
    **_AS_IN_CHAOTICA,
    **_SPATIAL,
}
VARIATIONS |= _FLAT

_UNWEIGHTED = ("flux", "rotate_z", "circlecrop", "mirror_x", "mirror_y")  # they pass depth as it is
_BLURS = ("blur", "gaussian_blur", "square", "blur_circle")  # alone, they are added to the point

_DEPTH = Depth(
    passes=(
        flam3.PASSING_DEPTH
        | {"square", "shredlin", "barycentroid", "checks", "blur_pixelize", "smartcrop"}
    ).__contains__,
    own={
        **flam3.DEPTH.own,
        "bubble": by_weight("zbubble", lift=0),
        **dict.fromkeys(_UNWEIGHTED, lambda weight, _: {"zscale": {"weight": 1}}),
    },
    passes_alone=lambda name, weight: weight + (name in _BLURS),
)


def _camera(flame: Element, view: dict[str, Any]) -> dict[str, Any]:
    """Apophysis's, but `blur_curve` makes the blur grow towards the edges of the view."""
    keys = flam3.camera(flame, view)
    if "blur" in keys.get("camera", ()) and (curve := abs(flame.number("blur_curve", 0))):
        left, bottom, right, top = view["bounds"]
        margins = 20 * (right - left) / max(flame.numbers("size", [100], 1)[0], 1)  # of its film
        keys["camera"]["blur_ellipse"] = [
            (side + margins) * sqrt(curve) / 10 for side in (right - left, top - bottom)
        ]
    return keys


FRACTORIUM = Program(
    "Fractorium",
    VARIATIONS,
    look=look_of,
    reads_symmetry=False,
    depth=_DEPTH,
    camera=_camera,
    palette=PaletteRule("floor", None, default="linear", least_size=2),
    leaves_dead_ends=True,
    compatible=_COMPATIBLE,
    passes_pre_forms_on=True,
)
# FLAM3H writes its flames for Fractorium, which takes another program's pre_blur for Gaussian.
FLAM3H = replace(FRACTORIUM, variations=VARIATIONS | {"pre_blur": Rule()}, reads_symmetry=True)
