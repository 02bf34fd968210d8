"""Apophysis's rules."""

from dataclasses import replace
from math import inf, pi

from ifsrender.importers.flame.programs import flam3
from ifsrender.importers.flame.programs.apophysis_look import look_of
from ifsrender.importers.flame.programs.rules import (
    PaletteRule,
    Program,
    Rewrite,
    Rule,
    Settings,
    defaults,
)


def _epispiral(given: Settings) -> dict[str, Settings]:
    """With no thickness, only the circle of `holes` is left."""
    return {"epispiral": given | {"thickness": given["thickness"] or 1e-30}}


def post_smartcrop(given: Settings) -> dict[str, Settings]:
    """Its other modes need the last point that was kept, or the point before the sum."""
    if given["cropmode"] == 2 or given["static"] < 2:
        raise ValueError("is drawn only with static 2, and a cropmode other than 2; change those")
    return {"post_smartcrop": {key: value for key, value in given.items() if key != "static"}}


_SMARTCROP_SHAPE = "power", "radius", "roundstr", "roundwidth", "distortion"
_SMARTCROP_BAND = "edge", "scatter", "offset", "rotation", "cropmode"


def added_to_sum(name: str) -> Rewrite:
    """For a variation that takes the sum as its point, and adds to it."""
    return lambda given: {f"post_{name}": given | {"keep": 1}}


# The other programs took these variations from Apophysis, with their limits.
_SHARES = dict.fromkeys(("mul_x", "mul_y", "mul_z", "mul_c"), (0, 1))
CROP = Rule(rounded=("zero",), limits={"scatter_area": (-1, 1), "zero": (0, 1)})
FALLOFF2 = Rule(
    rounded=("invert", "type"),
    limits={"scatter": (1e-6, inf), "mindist": (0, inf), "invert": (0, 1), "type": (0, 2)}
    | _SHARES,
)
FALLOFF3 = Rule(
    rounded=("blur_type", "blur_shape", "invert_distance"),
    limits=_SHARES
    | dict.fromkeys(("blur_shape", "invert_distance"), (0, 1))
    | {"blur_type": (0, 2), "blur_strength": (1e-6, inf), "min_distance": (0, inf)},
)
POST_CURL3D = Rule("curl3D_skew", rewrite=lambda settings: {"post_curl3D_skew": settings})
FARBLUR = Rule(rewrite=added_to_sum("farblur"))
ROOT = Rule(rounded=("power",))
TILING = Rule(rounded=("p", "q"), limits={"p": (3, inf), "q": (3, inf)})
SMARTCROP = Rule(
    "smartcrop",
    parameters={
        f"post_scrop_{key}": key for key in (*_SMARTCROP_SHAPE, *_SMARTCROP_BAND, "static")
    },
    defaults={"static": 2},
    rounded=("cropmode", "static"),
    limits={"cropmode": (0, 2), "static": (-1, 2)},
    rewrite=post_smartcrop,
)


def _post_curl(given: Settings) -> dict[str, Settings]:
    """The weight multiplies the parameters, and not the point."""
    return {
        "post_curl": {"weight": 1} | {key: given["weight"] * given[key] for key in ("c1", "c2")}
    }


POST_CURL = Rule("curl", defaults={"c1": 0}, rewrite=_post_curl)

# Of flam3's variations, those that Fractorium took from Apophysis.
REVISED = {
    "auger": replace(
        flam3.VARIATIONS["auger"], defaults={"freq": 5, "scale": 0.1}, idle={"half_scale": None}
    ),
    "lazysusan": defaults(spin=pi, weighted=1),
    "mobius": replace(flam3.VARIATIONS["mobius"], defaults={"re_a": 1, "re_d": 1}),
    "separation": defaults(x=1, y=1),
    "wedge": Rule(
        defaults={"angle": pi / 2, "count": 2}, rounded=("count",), limits={"count": (1, inf)}
    ),
}
WAVES2 = Rule(defaults={"freqx": 2, "freqy": 2}, idle={"freqz": None, "scalez": None})

# And the others of flam3's.
_OF_FLAM3 = {
    "curl": defaults(c1=0),
    "fan2": defaults(swap=1),
    "julian": ROOT,
    "juliascope": ROOT,
    "ngon": defaults(sides=4, power=2, corners=1),
    "post_curl": POST_CURL,
    "waves2": replace(WAVES2, defaults={**WAVES2.defaults, "scalex": 1, "scaley": 1}),
}

VARIATIONS: dict[str, Rule] = {
    "boarders2": Rule(defaults={"c": 0.5, "left": 0.5, "right": 0.5}),
    "checks": Rule(defaults={"parity": 1}),
    "epispiral": Rule(rewrite=_epispiral),
    "glynnSim3": Rule(idle={"thickness2": None}),
    **flam3.VARIATIONS,
    **REVISED,
    **_OF_FLAM3,
    "blur_zoom": Rule(
        defaults={"length": 0, "x": 0, "y": 0},
        inexact={"y": "blur_zoom is drawn about its centre, and Apophysis 7X also moves it"},
    ),
    "bubble2": Rule(parameters={f"bubble_{axis}": axis for axis in "xyz"}),
    "crop": CROP,
    "curl3D": Rule(defaults={"cy": 0, "cz": 0}),
    "falloff2": FALLOFF2,
    "falloff3": FALLOFF3,
    "farblur": FARBLUR,
    "hypertile3D1": TILING,
    "hypertile3D2": TILING,
    "julia3D": ROOT,
    "julia3Dz": ROOT,
    "julian3Dx": Rule(defaults={"from_depth": 1}, rounded=("power",)),
    "linearT3D": Rule(parameters={f"lT_pow{axis}": f"pow{axis}" for axis in "xyz"}),
    "post_curl3D": POST_CURL3D,
    "post_scrop": SMARTCROP,
    "post_smartcrop": SMARTCROP,
}

APOPHYSIS = Program(
    "Apophysis",
    VARIATIONS,
    look=look_of,
    depth=flam3.DEPTH,
    camera=flam3.camera,
    most_opacity=1,
    has_final_opacity=False,
    alternates_colors=False,
    palette=PaletteRule("nearest", "nearest"),
)
