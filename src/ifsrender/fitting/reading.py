"""From a picture as people have them to the pixels that a fit aims at."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ifsrender.errors import Problem, SceneError
from ifsrender.scene.pictures import read_picture


@dataclass(frozen=True)
class Target:
    """The set in a picture. A place p of the mask is `corner + pitch * p` in the picture."""

    mask: NDArray[np.bool_]  # top row first; its pixels are square
    size: tuple[int, int]  # the picture's width and height, upright
    corner: tuple[float, float]  # the mask's top left, as x and y; it may lie outside the picture
    pitch: float  # the side of a pixel of the mask, in the picture's pixels
    taken: str  # a sentence on what was taken for the set


def read_target(path: Path) -> Target:
    """The set in a picture's file."""
    try:
        return target_of(np.asarray(read_picture(path)))
    except ValueError as error:
        raise SceneError(Problem((), str(error), str(path))) from None


def target_of(pixels: NDArray[np.uint8]) -> Target:
    """The set in sRGB pixels with straight alpha, of shape (height, width, 4)."""
    mask = np.abs(pixels.astype(int) - pixels[0, 0]).max(axis=2) > 32
    if not mask.any():
        raise SceneError(Problem((), "the picture is blank; give one of a shape"))
    return Target(mask, mask.shape[::-1], (0, 0), 1, "Took what differs from the corner's colour.")
