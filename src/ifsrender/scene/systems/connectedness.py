"""The connectedness locus."""

from typing import Annotated, Literal

from pydantic import Field

from ifsrender.notation.values import NUMBER_SCHEMA, Integer
from ifsrender.scene.systems.base import System


class Connectedness(System):
    """The λ in the unit disc for which the attractor of λz and λz + 1 is connected."""

    subject = "connectedness"
    has_maps = has_attractor = False
    is_silhouette = True

    type: Literal["connectedness"]
    depth: Annotated[Integer, Field(ge=1, le=200), NUMBER_SCHEMA] | None = None
    """How many digits to search. Default: as many as the picture can show."""
