"""Fractorium's rules."""

from dataclasses import replace
from math import inf, pi

from ifsrender.importers.flame.programs import flam3
from ifsrender.importers.flame.programs.rules import Program, Rule, Settings


def _truchet(given: Settings) -> dict[str, Settings]:
    """It ignores `extended`, and takes the arcs' width from their exponent."""
    return {"truchet": given | {"extended": 0, "arc_width": min(given["exponent"], 1)}}


# Of the variations in the plane that flam3 lacks.
_FLAT = {
    "boarders2": Rule(defaults={"c": 0.5, "left": 0.5, "right": 0.5}),
    "bTransform": Rule(limits={"power": (1, inf)}),
    "crackle": replace(flam3.VARIATIONS["crackle"], limits={"cellsize": (1e-4, inf)}),
    "eJulia": Rule(rounded=("power",)),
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
    "shredlin": Rule(limits={"xwidth": (-1, 1), "ywidth": (-1, 1)}),
    "spirograph": Rule(defaults={"d": 1}),
    "target": Rule(limits={"size": (1e-10, inf)}),
    "truchet": Rule(limits={"exponent": (1e-10, 2), "size": (1e-10, inf)}, rewrite=_truchet),
    "waves2b": Rule(
        defaults={"freqx": 2, "freqy": 2, "pwy": 1, "scalex": 1, "scaley": 1, "scaleinfy": 1},
        limits={"pwx": (-10, 10), "pwy": (-10, 10), "jacok": (-1, 1)},
    ),
    "waves4": Rule(rounded=("cont",), limits={"cont": (0, 1)}),
}

VARIATIONS: dict[str, Rule] = {
    **flam3.VARIATIONS,
}
VARIATIONS |= _FLAT

FRACTORIUM = Program("Fractorium", VARIATIONS)
