"""Apophysis's rules."""

from math import inf

from ifsrender.importers.flame.programs import flam3
from ifsrender.importers.flame.programs.rules import PaletteRule, Program, Rule, Settings


def _epispiral(given: Settings) -> dict[str, Settings]:
    """With no thickness, only the circle of `holes` is left."""
    return {"epispiral": given | {"thickness": given["thickness"] or 1e-30}}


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
ROOT = Rule(rounded=("power",))

VARIATIONS: dict[str, Rule] = {
    "boarders2": Rule(defaults={"c": 0.5, "left": 0.5, "right": 0.5}),
    "epispiral": Rule(rewrite=_epispiral),
    "glynnSim3": Rule(idle={"thickness2": None}),
    **flam3.VARIATIONS,
    "blur_zoom": Rule(defaults={"length": 0, "x": 0, "y": 0}),
    "bubble2": Rule(parameters={f"bubble_{axis}": axis for axis in "xyz"}),
    "crop": CROP,
    "curl3D": Rule(defaults={"cy": 0, "cz": 0}),
    "falloff2": FALLOFF2,
    "falloff3": FALLOFF3,
    "julia3D": ROOT,
    "julia3Dz": ROOT,
    "julian3Dx": Rule(defaults={"from_depth": 1}, rounded=("power",)),
    "linearT3D": Rule(parameters={f"lT_pow{axis}": f"pow{axis}" for axis in "xyz"}),
    "post_curl3D": POST_CURL3D,
}

APOPHYSIS = Program(
    "Apophysis",
    VARIATIONS,
    most_opacity=1,
    has_final_opacity=False,
    alternates_colors=False,
    palette=PaletteRule("nearest", "nearest"),
)
