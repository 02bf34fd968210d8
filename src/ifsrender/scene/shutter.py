"""When a blurred frame's shutter is open, and how much each moment of that time counts."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.projections.camera import Rectangle
from ifsrender.scene.animation import Animate
from ifsrender.scene.model import Scene, with_keys

_BELL = 4.5  # flam3's: at the shutter's ends, a weight is e to the minus this


class Shutter(NamedTuple):
    """What a frame needs for motion blur, beside its own still."""

    animation: Scene
    number: int  # of the frame
    extent: Rectangle | None  # that frames the whole animation, unless its view needs none
    token: str | None = None  # tells the animation from others, for what its frames share
    stills: Mapping[float, Scene] = {}  # by moment: those that are at hand

    @property
    def animate(self) -> Animate:
        assert self.animation.animate
        return self.animation.animate

    @property
    def span(self) -> tuple[float, float]:
        """When it opens and closes: about the frame, but not beyond an animation that has ends."""
        opens, closes = self.number - self.animate.blur / 2, self.number + self.animate.blur / 2
        start, end = self.animate.reach
        return min(max(opens, start), end), max(min(closes, end), start)

    def moment(self, part: float) -> float:
        """The moment that is this part of the way through the span."""
        opens, closes = self.span
        return opens + part * (closes - opens)

    def weights(self, count: int) -> Floats:
        """Of so many equal parts of the span. They add up to 1."""
        opens, closes = self.span
        middles = opens + (np.arange(count) + 0.5) / count * (closes - opens)
        offsets = 2 * (middles - self.number) / self.animate.blur  # from −1 to 1
        weights = np.ones(count)
        if self.animate.shutter == "gaussian":
            weights = np.exp(-_BELL * offsets**2)
        elif self.animate.shutter == "exp":
            power = self.animate.shutter_power
            rising = 1 + np.sign(power) * offsets
            weights = (rising / rising.max()) ** abs(power)
        return weights / weights.sum()


def shutter_of(scene: Scene) -> Shutter | None:
    """Only a frame that is to be blurred has one."""
    shutter: Shutter | None = scene._shutter
    return shutter


def with_shutter(still: Scene, shutter: Shutter | None, motion: str | None) -> Scene:
    """A copy with this shutter, and the `render.motion` that tells it from others."""
    still = with_keys(still, "render", motion=motion)
    still._shutter = shutter
    return still
