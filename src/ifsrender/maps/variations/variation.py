"""A variation is a plain function that gives a point, which is then multiplied by its weight.

Its arguments without a default are taken from `INPUTS` by name. The others are its parameters, and
a last _ is no part of a name. Its return annotation says what it gives: see `Gives`.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from math import pi, tau
from typing import Annotated, Any

from numpy import floor

from ifsrender.jit.declarations import fused
from ifsrender.maps.vector_maths import Pair, fmod, sincos

# The source that works out each input in the loop over the points, from point k or its random bits.
INPUTS = {
    "x": "xs[k]",
    "y": "ys[k]",
    "z": "complex(xs[k], ys[k])",
    "r2": "square(xs[k], ys[k])",
    "r": "math.sqrt(square(xs[k], ys[k]))",
    "angle": "atan2(ys[k], xs[k])",
    "bearing": "atan2(xs[k], ys[k])",  # the angle from the y-axis
}
# A variation that takes one of these puts its flame in space.
SPACE_INPUTS = {"depth": "zs[k]", "color": "colors[k]", "sum_depth": "ws[k]"}
# The sum of the variations before this one, weights and all.
SUM_INPUTS = {"sum_x": "us[k]", "sum_y": "vs[k]"}
POINT_INPUTS = INPUTS | SPACE_INPUTS | SUM_INPUTS
_SUMS = {*SUM_INPUTS, "sum_depth"}
RANDOM_INPUTS = {
    "u": "uniform(key, k, 0)",
    "v": "uniform(key, k, 1)",
    "t": "uniform(key, k, 2)",
    "s": "uniform(key, k, 3)",
    "bell": "bell(key, k)",  # the sum of four uniform numbers, less 2
}
# These are the same for every point: the weight, and the affine map (ax + by + e, cx + dy + f).
CONSTANT_INPUTS = ("weight", "affine_b", "affine_d", "affine_e", "affine_f")

TINY = 1e-10  # keeps a divisor from 0

NonZero = Annotated[float, "not 0"]  # a parameter that a scene may not set to 0
Extra = Annotated[float, "extra"]  # one that flam3 lacks, and that gives another program's formula

Triple = tuple[float, float, float]
Colored = tuple[float, float, float, float]


class Gives(Enum):
    """What a variation's function returns, by its annotation. With none, that is a `Pair`."""

    PLANE = Pair  # x and y
    DEPTH = float  # the third coordinate alone
    SPACE = Triple  # x, y and depth
    COLOR = Colored  # those, and a place on the palette, which the weight does not multiply


@dataclass(frozen=True)
class Variation:
    """A variation's function, and what its signature says that it takes."""

    function: Callable[..., Any]
    inputs: tuple[str, ...]  # its arguments that have no default
    defaults: tuple[tuple[str, float], ...]  # of its parameters
    non_zero: frozenset[str]  # the parameters that are annotated `NonZero`
    extra: frozenset[str]  # and `Extra`
    gives: Gives

    @classmethod
    def of(cls, function: Callable[..., Any]) -> "Variation":
        """Read the function's signature. Raises `ValueError` if it is not a variation's."""
        signature = inspect.signature(function)
        arguments = signature.parameters.values()
        inputs = tuple(each.name for each in arguments if each.default is each.empty)
        if unknown := set(inputs) - {*POINT_INPUTS, *RANDOM_INPUTS, *CONSTANT_INPUTS}:
            raise ValueError(f"its argument {min(unknown)} needs a default, to be a parameter")
        own = {each.name.removesuffix("_"): each for each in arguments if each.name not in inputs}
        defaults = tuple((name, float(each.default)) for name, each in own.items())
        non_zero = frozenset(name for name, each in own.items() if each.annotation == NonZero)
        extra = frozenset(name for name, each in own.items() if each.annotation == Extra)
        kinds = (each for each in Gives if each.value == signature.return_annotation)
        return cls(function, inputs, defaults, non_zero, extra, next(kinds, Gives.PLANE))

    @property
    def ignores_point(self) -> bool:
        return POINT_INPUTS.keys().isdisjoint(self.inputs)

    @property
    def reads_sum(self) -> bool:
        return not _SUMS.isdisjoint(self.inputs)

    @property
    def needs_space(self) -> bool:
        """Whether it has to do with depth or colour, which only maps in space carry."""
        return self.gives is not Gives.PLANE or not SPACE_INPUTS.keys().isdisjoint(self.inputs)


# Helpers that several variations share.


@fused
def scaled(z: complex, factor: float) -> Pair:
    return z.real * factor, z.imag * factor


@fused
def stretched(point: Triple, factor: float) -> Triple:
    return point[0] * factor, point[1] * factor, point[2] * factor


@fused
def dot(first: Triple, second: Triple) -> float:
    return first[0] * second[0] + first[1] * second[1] + first[2] * second[2]


@fused
def turned_by(z: complex, angle: float) -> complex:
    sine, cosine = sincos(angle)
    return z * complex(cosine, sine)


@fused
def fanned(angle: float, size: float, phase: float) -> float:
    """The angle after neighbouring blades of a fan have changed places."""
    blade = pi / 2 * (size**2 + TINY)
    return angle - blade if fmod(angle + phase, 2 * blade) > blade else angle + blade


@fused
def wedged(angle: float, gap: float, count: float) -> float:
    """The angle, squeezed to open `count` gaps of the angle `gap` in a turn."""
    return angle * (1 - gap * count / tau) + gap * floor(count * angle / tau + 0.5)


@fused
def any_whole(u: float) -> float:
    """A whole number from so many that its multiples of an angle take each of their values."""
    return floor(u * 32767)
