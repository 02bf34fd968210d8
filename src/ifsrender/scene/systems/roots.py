"""The roots of Littlewood's polynomials."""

from typing import Annotated, Literal

from pydantic import Field

from ifsrender.notation.values import NUMBER_SCHEMA, Integer
from ifsrender.scene.systems.base import System


class Roots(System):
    """The roots of all polynomials whose coefficients are 1 or −1."""

    subject = "roots"
    has_maps = has_attractor = False

    type: Literal["roots"]
    degree: Annotated[Integer, Field(ge=2, le=32), NUMBER_SCHEMA] = 20
    """Each degree more takes over twice as long."""
