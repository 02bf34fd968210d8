"""Maps that have no value anywhere. flam3 replaces each lost point by one from a square.

Restarts do the same for an orbit, but cannot if no map has a value, or if the final one has none.
"""

import math
from typing import Any

ZERO = math.ulp(0)  # a scene may not divide by 0; this, the least float, divides as 0 does

_KEPT = ("name", "weight", "color", "mix", "opacity", "spin")


def draw_lost_points(system: dict[str, Any]) -> None:
    """Change the maps of a flame that would have no point left, to draw that square."""
    finals = system.get("final", [])
    lost = [each for each in (finals if isinstance(finals, list) else [finals]) if _is_lost(each)]
    if all(_is_lost(each) for each in system["maps"] if each["weight"]):
        lost += system["maps"]
    for map_ in lost:
        for key in map_.keys() - _KEPT:
            del map_[key]
        map_["variations"] = {"square": 2}


def _is_lost(map_: dict[str, Any]) -> bool:
    terms = map_.get("variations", {}).values()
    return any(ZERO in each.values() for each in terms if isinstance(each, dict))
