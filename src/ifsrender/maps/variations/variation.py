"""A variation is a plain function that gives a point, which is then multiplied by its weight.

Its arguments without a default are taken from `INPUTS` by name. The others are its parameters, and
a last _ is no part of a name.
"""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from math import pi, tau
from typing import Annotated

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
RANDOM_INPUTS = {
    "u": "uniform(key, k, 0)",
    "v": "uniform(key, k, 1)",
    "t": "uniform(key, k, 2)",
    "bell": "bell(key, k)",  # the sum of four uniform numbers, less 2
}
# These are the same for every point: the weight, and the affine map (ax + by + e, cx + dy + f).
CONSTANT_INPUTS = ("weight", "affine_b", "affine_d", "affine_e", "affine_f")

TINY = 1e-10  # keeps a divisor from 0

NonZero = Annotated[float, "not 0"]  # a parameter that a scene may not set to 0


@dataclass(frozen=True)
class Variation:
    """A variation's function, and what its signature says that it takes."""

    function: Callable[..., Pair]
    inputs: tuple[str, ...]  # its arguments that have no default
    defaults: tuple[tuple[str, float], ...]  # of its parameters
    non_zero: frozenset[str]  # the parameters that are annotated `NonZero`

    @classmethod
    def of(cls, function: Callable[..., Pair]) -> "Variation":
        """Read the function's signature. Raises `ValueError` if it is not a variation's."""
        arguments = inspect.signature(function).parameters.values()
        inputs = tuple(each.name for each in arguments if each.default is each.empty)
        if unknown := set(inputs) - {*INPUTS, *RANDOM_INPUTS, *CONSTANT_INPUTS}:
            raise ValueError(f"its argument {min(unknown)} needs a default, to be a parameter")
        own = {each.name.removesuffix("_"): each for each in arguments if each.name not in inputs}
        defaults = tuple((name, float(each.default)) for name, each in own.items())
        non_zero = frozenset(name for name, each in own.items() if each.annotation == NonZero)
        return cls(function, inputs, defaults, non_zero)

    @property
    def ignores_point(self) -> bool:
        return INPUTS.keys().isdisjoint(self.inputs)


# Helpers that several variations share.


@fused
def scaled(z: complex, factor: float) -> Pair:
    return z.real * factor, z.imag * factor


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
