"""From a picture as people have them to the pixels that a fit aims at."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ifsrender.errors import Problem, SceneError
from ifsrender.fitting.axes import within_axes, without_grid
from ifsrender.fitting.canvas import Colours, Mask, box_of, find_canvas, without_edging
from ifsrender.fitting.clouds import as_cloud, reduced
from ifsrender.fitting.marks import find_marks
from ifsrender.scene.pictures import read_picture

_READ_SIDE = 2048  # pixels: a larger picture is averaged down before the set is looked for
_SET_SIDE = 640  # and a larger set is reduced
_LEAST_SIDE = 8
_MARGIN = 1 / 16  # of the set's longer side, all round it in the mask
_ADVICE = "give a picture of one shape on a plain ground"


@dataclass(frozen=True)
class Target:
    """The set in a picture. A place p of the mask is `corner + pitch * p` in the picture."""

    mask: NDArray[np.bool_]  # top row first; its pixels are square
    size: tuple[int, int]  # the picture's width and height, upright
    corner: tuple[float, float]  # the mask's top left, as x and y; it may lie outside the picture
    pitch: float  # the side of a pixel of the mask, in the picture's pixels
    taken: str  # a sentence on what was taken for the set


def read_target(path: Path) -> Target:
    """The set in a picture's file. Raises `SceneError` if there is none."""
    try:
        pixels = np.asarray(read_picture(path))
    except ValueError as error:
        raise SceneError(Problem((), str(error), str(path))) from None
    return target_of(pixels, str(path))


def target_of(pixels: NDArray[np.uint8], name: str = "the picture") -> Target:
    """The set in sRGB pixels with straight alpha, of shape (height, width, 4).

    Raises `SceneError`, which calls the picture `name`, if there is none.
    """
    height, width = pixels.shape[:2]
    shrink = math.ceil(max(height, width) / _READ_SIDE)
    try:
        marks, taken = _set_in(_colours(pixels, shrink))
    except _NoSetError as error:
        raise SceneError(Problem((), f"{name} {error}; {_ADVICE}")) from None

    rows, columns = box_of(marks)
    marks = marks[rows, columns]
    pitch = math.ceil(max(marks.shape) / _SET_SIDE)
    if cloud := as_cloud(marks, pitch):
        marks, pitch = cloud
        taken += ", as a cloud of points"
    if pitch * shrink > 1:
        taken += f"; {pitch * shrink} × {pitch * shrink} pixels count as one"
    mask = reduced(marks, pitch)
    margin = math.ceil(_MARGIN * max(mask.shape))
    left, top = ((each.start - margin * pitch) * shrink for each in (columns, rows))
    return Target(np.pad(mask, margin), (width, height), (left, top), pitch * shrink, f"{taken}.")


class _NoSetError(Exception):
    """Says what the picture is instead."""


def _colours(pixels: NDArray[np.uint8], shrink: int) -> Colours:
    from PIL import Image  # slow to import

    picture = Image.fromarray(pixels).convert("RGBa").reduce(shrink)
    return np.array([np.asarray(channel) for channel in picture.split()])


def _set_in(colours: Colours) -> tuple[Mask, str]:
    """The set's pixels, and the start of a sentence on how they were told from the others."""
    if min(colours.shape[1:]) < _LEAST_SIDE:
        raise _NoSetError("is too small or too narrow to show a shape")
    box, ground = find_canvas(colours)
    canvas = colours[:, box[0], box[1]]
    marks, is_even = find_marks(canvas, ground)
    if not marks.any():
        raise _NoSetError("is blank, or full all over, so no shape stands out")

    left_out = []
    if canvas.shape != colours.shape:
        marks = without_edging(marks)
        left_out.append("the border")
    for name, remove in ("the grid", without_grid), ("the axes", within_axes):
        if (kept := remove(marks)) is not None:
            marks = kept
            left_out.append(name)
    if marks.sum() < _LEAST_SIDE or max(marks[box_of(marks)].shape) < _LEAST_SIDE:
        raise _NoSetError("is blank but for a speck")
    if marks.mean() > 0.97:
        raise _NoSetError("is full, with next to no ground")

    mask = np.zeros(colours.shape[1:], bool)
    mask[box] = marks
    taken = f"Took for the set {_in_words(canvas[:, marks], ground, is_even)}"
    return mask, f"{taken}, without {' or '.join(left_out)}" if left_out else taken


def _in_words(marks: NDArray[np.uint8], ground: NDArray[np.uint8], is_even: bool) -> str:
    """Such as "what is dark on the white ground". `marks` has a column for each one's colour."""
    if ground[3] == 0:
        return "what is not transparent"
    shade = "dark" if marks[:3].mean() < ground[:3].mean() else "light"
    if not is_even:
        return f"what is {shade} on the uneven ground"
    code = bytes(ground[:3]).hex()
    colour = "white" if ground.min() > 250 else "black" if ground[:3].max() < 5 else f"#{code}"
    return f"what is {shade} on the {colour} ground"
