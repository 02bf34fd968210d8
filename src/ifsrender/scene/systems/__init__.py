"""A model for each `type` of system."""

from ifsrender.scene.systems.base import System
from ifsrender.table import Table

TYPES = Table[type[System]](
    __name__,
    {
        "ifs": "ifs:Ifs",
        "digraph": "digraph:Digraph",
        "group": "group:Group",
        "superifs": "superifs:SuperIfs",
        "interpolation": "interpolation:Interpolation",
        "eigenset": "eigenset:Eigenset",
        "connectedness": "connectedness:Connectedness",
        "roots": "roots:Roots",
    },
)
