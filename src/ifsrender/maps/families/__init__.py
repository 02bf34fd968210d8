"""A module for each family of maps, with all that it can do and how it is written.

`maps/family.py` says how to add one.
"""

from ifsrender.maps.written import WrittenForm
from ifsrender.table import Table

# Every form of a map, as module:class, in the order in which a scene's keys are written out.
FORMS = Table[type[WrittenForm]](
    __name__,
    {
        "affine": "affine:AffineForm",
        "corners": "corners:CornersForm",
        "mobius": "mobius:MobiusForm",
        "inversion": "mobius:InversionForm",
        "projective": "projective:ProjectiveForm",
        "biaffine": "multilinear:BiaffineForm",
        "triaffine": "multilinear:TriaffineForm",
        "formula": "formula:FormulaForm",
        "varied": "varied:VariedForm",
    },
)
