"""JWildfire's rules."""

from ifsrender.importers.flame.programs import flam3
from ifsrender.importers.flame.programs.rules import Program, Rule

VARIATIONS: dict[str, Rule] = {
    **flam3.VARIATIONS,
}

JWILDFIRE = Program("JWildfire", VARIATIONS)
