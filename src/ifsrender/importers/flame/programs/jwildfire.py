"""JWildfire's rules."""

from dataclasses import replace
from math import inf, sqrt, tau

from ifsrender.importers.flame.programs import apophysis, flam3
from ifsrender.importers.flame.programs.rules import PaletteRule, Program, Rule, Settings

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
    "eJulia": Rule(rounded=("power",)),
    "glynnSim1": _glynn("glynnSim1", "contrast", "thickness"),
    "glynnSim2": _glynn("glynnSim2", "contrast", "thickness"),
    "glynnSim3": _glynn("glynnSim3", "contrast"),
    "hypertile": _TILING,
    "hypertile1": _TILING,
    "hypertile2": _TILING,
    "julian2": Rule(rounded=("power",)),
    "juliaq": Rule(rounded=("power", "divisor")),
    "murl": Rule(whole=("power",)),
    "shredlin": Rule(defaults={"replace": 1}, limits={"xwidth": (-1, 1), "ywidth": (-1, 1)}),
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
    "julia3D": apophysis.ROOT,
    "julia3Dz": apophysis.ROOT,
    "julian3Dx": apophysis.ROOT,
    "linearT3D": apophysis.VARIATIONS["linearT3D"],
    "point_symmetry_wf": Rule(rounded=("order",), limits={"order": (1, inf)}),
    "post_curl3D": apophysis.POST_CURL3D,
    "pre_blur3D": Rule("blur3D", rewrite=_pre_blur3D),
    "spherical3D_wf": Rule(rounded=("invert",)),
}

VARIATIONS: dict[str, Rule] = {
    **_FLAT,
    **flam3.VARIATIONS,
    **_SPATIAL,
}

JWILDFIRE = Program(
    "JWildfire",
    VARIATIONS,
    most_opacity=1,
    has_final_opacity=False,
    tints_final=False,
    alternates_colors=False,
    palette=PaletteRule("nearest", None, switch="smooth_gradient", unused=1),
    warm_up=44,
)
