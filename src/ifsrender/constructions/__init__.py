"""The papers' other pictures. Each has a module or package, with its mathematics and `Subject`."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ifsrender.scene.model import Scene
from ifsrender.table import Table

if TYPE_CHECKING:  # developing a stored film does without Numba
    from ifsrender.subjects.subject import Subject

# By `Scene.subject`: a construction's section, or else what the type of system says.
_SUBJECTS: "Table[Callable[[Scene], Subject]]" = Table(
    __name__,
    {
        "boundary": "boundary:TileBoundary",
        "chaos_game": "single_orbit.subject:single_orbit",
        "conley": "conley.subject:ConleyDecomposition",
        "connectedness": "connectedness:ConnectednessLocus",
        "continuation": "curved_continuation:continuation_of",
        "draw": "initiators:InitiatorCopies",
        "eigenset": "eigenset:EigensetRays",
        "roots": "roots:PolynomialRoots",
        "transformation": "transformation.subject:TransformationGraph",
        "tiling": "tiling.subject:tiling_of",
    },
)


def construction_of(scene: Scene) -> "Subject":
    """The subject of a scene that draws something other than its attractor."""
    return _SUBJECTS[scene.subject](scene)
