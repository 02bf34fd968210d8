"""`transformation`: the section that names a second IFS of an interval."""

from typing import Annotated

from pydantic import Field

from ifsrender.documents.limits import MAX_LEVELS
from ifsrender.notation.validation import Model
from ifsrender.notation.values import NUMBER_SCHEMA, Integer, Precise
from ifsrender.scene.maps import Form, or_expression


class Transformation(Model):
    """The graph of the fractal transformation from the system, which is two maps of an interval."""

    to: list[Annotated[Form, or_expression(Form)]]
    """The target's two maps."""
    mask: Precise | None = None
    """The target's mask point. Default: the one that makes a homeomorphism, if there is one."""
    depth: Annotated[Integer, Field(ge=1, le=MAX_LEVELS), NUMBER_SCHEMA] = 64
    """How many letters of the critical itineraries `info` compares."""
