"""Colours that follow the pieces in view.

In a zoom, the first maps of every address in view are the same, and would settle the colour. So a
map pulls less as its piece is larger than the view. That changes smoothly with the zoom.
"""

from typing import Any, NamedTuple

import numpy as np

from ifsrender.jit.declarations import helper
from ifsrender.projections.camera import Camera, Rectangle

_FULL, _OCTAVES = 0.5, 2  # a piece up to that many views wide pulls in full, and then ever less
_FIRST_ZOOM, _FULL_ZOOM = 8, 32


class Fade(NamedTuple):
    strength: float = 0.0
    reach: float = 1.0  # in cells, of the largest piece that pulls in full
    by_size: bool = False  # a map that hardly shrinks, as in a cusp, pulls no more than that


NO_FADE = Fade()


def fade_for(camera: Camera, sets: Rectangle) -> Fade:
    zoom = max(sets.width, sets.height) * camera.magnification / (2 * camera.half.max())
    strength = np.interp(np.log(max(zoom, 1)), np.log([_FIRST_ZOOM, _FULL_ZOOM]), [0, 1])
    return Fade(float(strength), float(_FULL * camera.half.max()))


@helper
def pull_of(fade: Fade, reach: Any, shrink: Any, gain: Any) -> Any:
    """The part of its pull that a map has, on a piece of this reach.

    It shrinks the piece by `shrink`, and at its full pull would keep `gain` of the colour.
    """
    pull = 1 - np.minimum(np.log2(np.maximum(reach / fade.reach, 1)) / _OCTAVES, 1)
    if fade.by_size:
        pull *= np.minimum(np.maximum(1 - shrink**1.5, 0) / np.maximum(1 - gain, 1e-9), 1)
    return 1 - fade.strength * (1 - pull)
