"""The `animate` section."""

from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from ifsrender.documents.limits import MAX_FRAMES
from ifsrender.errors import Problem
from ifsrender.notation.validation import Model, fail
from ifsrender.notation.values import NUMBER_SCHEMA, Integer, Number

STEP = "step"  # as `param`, it animates a superIFS's step

_USUAL_FRAMES = 60


class Animate(Model):
    """Frames in which one value runs from `from` to `to`."""

    param: str
    """One of the params, or step for a superIFS's."""
    start: Number = Field(0.0, alias="from")
    """The first frame's value."""
    end: Number = Field(alias="to")
    """The last frame's value, unless the animation loops."""
    frames: Annotated[Integer, Field(ge=1, le=MAX_FRAMES), NUMBER_SCHEMA] | None = None
    """Default: 60, or one for each step."""
    fps: Annotated[Number, Field(ge=0.1, le=240), NUMBER_SCHEMA] = 30.0
    """Frames a second."""
    loop: bool = False
    """Play for ever, and leave out the end value, which would repeat the first frame."""
    scale: Literal["linear", "log"] = "linear"
    """With log, each frame changes the value by the same factor, as a steady zoom needs."""
    shutter: Literal["box", "gaussian", "exp"] = "box"
    """How the moments of a blurred frame are weighted: evenly, by a bell, or by a power of time."""
    shutter_power: Annotated[Number, Field(ge=-100, le=100), NUMBER_SCHEMA] = 1.0
    """Of exp. A streak fades towards its past, or with a negative power towards its future."""
    sub_frames: Annotated[Integer, Field(ge=1, le=100_000), NUMBER_SCHEMA] = 1000
    """The most moments in a blurred frame. Fewer are drawn where things move less."""

    @model_validator(mode="after")
    def _can_run(self) -> Self:
        if self.scale == "log" and not np.sign(self.start) == np.sign(self.end) != 0:
            fail([Problem(("scale",), "log cannot reach or cross 0; give from and to one sign")])
        if self.frame_count > MAX_FRAMES:
            fail([Problem(("to",), f"makes over {MAX_FRAMES:,} frames; lower it, or set frames")])
        return self

    @property
    def frame_count(self) -> int:
        span = round(abs(self.end - self.start))
        steps = max(1, span if self.loop else span + 1)
        return self.frames or (steps if self.param == STEP else _USUAL_FRAMES)

    def values(self) -> list[float]:
        """The param's value in each frame."""
        spaced = np.geomspace if self.scale == "log" else np.linspace
        return spaced(self.start, self.end, self.frame_count, endpoint=not self.loop).tolist()
