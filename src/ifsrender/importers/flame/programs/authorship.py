"""Which program wrote a flame."""

import re

from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.apophysis import APOPHYSIS
from ifsrender.importers.flame.programs.flam3 import FLAM3
from ifsrender.importers.flame.programs.fractorium import FLAM3H, FRACTORIUM
from ifsrender.importers.flame.programs.jwildfire import JWILDFIRE
from ifsrender.importers.flame.programs.rules import Program

_VERSIONS = (
    (r"ember|fractorium", FRACTORIUM),
    (r"flam3h", FLAM3H),
    (r"jwildfire|^[\d.]+\w* \(\d+\.\d+\.\d{4}\)", JWILDFIRE),  # as T.I.N.A, it gave only a date
    (r"apophysis", APOPHYSIS),
)


def program_of(flame: Element) -> Program:
    """The program that a <flame> names in its `version`, or else flam3."""
    version = flame.attributes.get("version", "")[:200]
    for pattern, program in _VERSIONS:
        if re.search(pattern, version, re.IGNORECASE):
            return program
    is_jwildfire = flame.tag == "jwf-flame" or flame.attributes.get("name") == "T.I.N.A"
    return JWILDFIRE if is_jwildfire else FLAM3
