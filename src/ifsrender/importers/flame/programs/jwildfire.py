"""JWildfire's rules."""

from math import inf

from ifsrender.importers.flame.programs import flam3
from ifsrender.importers.flame.programs.rules import Program, Rule, Settings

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

VARIATIONS: dict[str, Rule] = {
    **_FLAT,
    **flam3.VARIATIONS,
}

JWILDFIRE = Program("JWildfire", VARIATIONS)
