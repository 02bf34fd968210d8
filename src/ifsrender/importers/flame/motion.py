"""How xforms move in a flame's loop: most turn once round, and a <motion> swings their numbers."""

import math
from collections.abc import Callable
from itertools import zip_longest

import numpy as np

from ifsrender.errors import SceneError
from ifsrender.importers.flame.elements import Element
from ifsrender.importers.flame.programs.rules import Program
from ifsrender.importers.flame.variations import default_of
from ifsrender.maps import affine

# Each has a period of 1, and is 0 where a loop starts.
_WAVES: dict[str, Callable[[float], float]] = {
    "sin": lambda t: math.sin(math.tau * t),
    "triangle": lambda t: abs((4 * t - 1) % 4 - 2) - 1,
    "hill": lambda t: math.sin(math.pi * t) ** 2,
}
_IDENTITY = [1.0, 0.0, 0.0, 1.0, 0.0, 0.0]
_RANGES = {"weight": (0, math.inf), "color": (0, 1)}
_UNSWUNG = ("chaos", "symmetry", "animate", "motion_offset", "plotmode", "var", "var1")


def spins(xform: Element, program: Program) -> bool:
    """Whether it turns. Of `animate` and the older `symmetry`, the one written last decides."""
    for key in reversed(xform.attributes):
        if key == "animate":
            return xform.number(key, 1) != 0
        if key == "symmetry" and program.reads_symmetry:
            return xform.number(key, 0) <= 0
    return True


def motions_of(xform: Element) -> list[Element]:
    return [each for each in xform.inner if each.tag == "motion"]


def pose(xforms: list[Element], phase: float, program: Program) -> None:
    """Change the xforms to what they are at this share of their loop."""
    for number, xform in enumerate(xforms):
        for motion in motions_of(xform):
            _swing(xform, number, motion, phase, program)
        for key in _RANGES.keys() & xform.attributes.keys() if motions_of(xform) else ():
            _write(xform, key, np.clip([xform.number(key, 0)], *_RANGES[key]).tolist())
        if xform.tag == "xform" and spins(xform, program):
            rows = np.reshape(xform.numbers("coefs", _IDENTITY, 6), (3, 2))
            rows[:2] = rows[:2] @ affine.rotation(360 * phase).T
            _write(xform, "coefs", rows.ravel().tolist())


def _swing(xform: Element, number: int, motion: Element, phase: float, program: Program) -> None:
    """Add the motion's numbers, times its wave, to those of the flame's xform of this `number`."""
    name = motion.attributes.get("motion_function", "hill")
    if name not in _WAVES:
        message = f"motion_function is {name[:60]!r}; give one of {', '.join(_WAVES)}"
        raise SceneError(motion.problem(message))
    height = _WAVES[name](math.trunc(motion.number("motion_frequency", 0)) * phase)
    speed = (1 - xform.number("symmetry", 0)) / 2 if program.reads_symmetry else 0.5
    unwritten = {"coefs": _IDENTITY, "post": _IDENTITY, "opacity": [1.0], "color_speed": [speed]}
    unwritten["color"] = [number % 2 if program.alternates_colors else 0]
    for key in [
        key
        for key in motion.attributes
        if key not in ("motion_function", "motion_frequency", "name")
    ]:
        if key in _UNSWUNG:
            if any(character in "123456789" for character in motion.attributes[key]):
                motion.warn(f"a <motion>'s {key} is left out, so the loop may differ")
            continue
        own = xform.numbers(key, unwritten.get(key) or [default_of(key, program)])
        pairs = zip_longest(own, motion.numbers(key, []), fillvalue=0.0)
        _write(xform, key, [value + height * reach for value, reach in pairs])


def _write(xform: Element, key: str, numbers: list[float]) -> None:
    xform.attributes[key] = " ".join(map(repr, numbers))
