"""The scene's `view.camera`."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from ifsrender.errors import Problem
from ifsrender.notation.validation import Model, describe
from ifsrender.notation.values import Fraction, ListOf, Number, Positive, Weight, to_real

_Triple = tuple[float, float, float]
_OF_BLUR = ("focus", "in_focus", "blur_power", "blur_near", "blur_rim", "blur_ellipse")


def _to_focus(raw: Any, info: ValidationInfo) -> float | _Triple:
    if not isinstance(raw, list | tuple):
        return float(to_real(raw, info))
    if len(raw) != 3:
        raise ValueError(f"is {describe(raw)}; give a depth, or a point [x, y, z]")
    x, y, z = (float(to_real(each, info)) for each in raw)
    return x, y, z


class ViewCamera(Model):
    """A flame's camera, with Apophysis's meanings. It looks down the z-axis, from above."""

    pitch: Number = 0.0
    """Degrees about the x-axis, which bring positive y nearer. It comes after yaw and roll."""
    yaw: Number = 0.0
    """Degrees about the z-axis, from y towards x."""
    roll: Number = 0.0
    """Degrees about the y-axis, from z towards x. It comes after yaw."""
    perspective: Number = 0.0
    """1 over the eye's distance. With 0, the eye is infinitely far."""
    z: Number = 0.0
    """The height of the point that the camera turns about."""
    position: Annotated[tuple[Number, Number, Number], ListOf((3,), "[x, y, z]")] = (0.0, 0.0, 0.0)
    """Added after the turns, as in JWildfire. Its z also shrinks the picture by 1 + z."""
    clip: bool = False
    """true hides what is behind the eye. Apophysis draws that upside down."""
    blur: Number = 0.0
    """Depth of field: a point spreads over a tenth of this, times its distance from the focus."""
    focus: Annotated[
        float | _Triple,
        PlainValidator(_to_focus, json_schema_input_type=float | str | list[float | str]),
        PlainSerializer(lambda focus: list(focus) if isinstance(focus, tuple) else focus),
    ] = 0.0
    """The depth that is sharp, after the turns; or a point [x, y, z] there."""
    in_focus: Weight = 0.0
    """The distance from the focus at which the blur has fully come in."""
    blur_power: Positive = 1.0
    """The power to which distances from the focus are raised."""
    blur_near: bool = True
    """false keeps sharp what is nearer than the focus."""
    blur_rim: Fraction = 0.0
    """The share of a blurred point's light that falls on the rim of its disc."""
    blur_ellipse: Annotated[tuple[Positive, Positive], ListOf((2,), "[a, b]")] | None = None
    """[a, b] multiplies the blur by (x/a)² + (y/b)², so that the middle stays sharp."""

    @classmethod
    def check_together(cls, data: dict[str, Any]) -> Iterator[Problem]:
        if "blur" not in data and (idle := [key for key in _OF_BLUR if key in data]):
            yield Problem((idle[0],), "has no effect as it is; add blur")
