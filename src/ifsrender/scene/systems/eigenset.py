"""The eigenset of linear maps."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field

from ifsrender.scene.maps import Form, Tinted
from ifsrender.scene.systems.base import System


def _linear(map_: Form) -> Form:
    geometry = map_.geometry()
    if not geometry.is_affine or geometry.dimension != 2 or geometry.affine[..., 2].any():
        raise ValueError("is not a linear map of the plane; give a 2×2 matrix, with no translate")
    return map_


class Eigenset(System):
    """The set Y with F(Y) = ρY, where ρ is the joint spectral radius of linear maps."""

    subject = "eigenset"
    has_attractor = False
    has_shapes = is_silhouette = True

    type: Literal["eigenset"]
    maps: Annotated[
        list[Annotated[Tinted, AfterValidator(_linear)]], Field(min_length=1, max_length=64)
    ]
    """The linear maps."""
