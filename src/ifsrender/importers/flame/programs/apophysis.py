"""Apophysis's rules."""

from ifsrender.importers.flame.programs import flam3
from ifsrender.importers.flame.programs.rules import Program, Rule, Settings


def _epispiral(given: Settings) -> dict[str, Settings]:
    """With no thickness, only the circle of `holes` is left."""
    return {"epispiral": given | {"thickness": given["thickness"] or 1e-30}}


VARIATIONS: dict[str, Rule] = {
    "boarders2": Rule(defaults={"c": 0.5, "left": 0.5, "right": 0.5}),
    "epispiral": Rule(rewrite=_epispiral),
    "glynnSim3": Rule(idle={"thickness2": None}),
    **flam3.VARIATIONS,
}

APOPHYSIS = Program("Apophysis", VARIATIONS)
