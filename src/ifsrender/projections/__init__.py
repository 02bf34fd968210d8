"""From the space that the maps act on to the film: each projection, and the camera."""

from ifsrender.projections.projection import Projection
from ifsrender.table import Table

PROJECTIONS = Table[Projection](
    __name__,
    {
        "plane": "flat:PLANE",
        "sphere": "sphere:SPHERE",
        "disc": "disc:DISC",
    },
)
