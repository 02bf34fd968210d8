"""Blending plain values, and the weights by which everything is blended.

A blend is of a *run* of keys: the two that a moment lies between, and for a spline one more on
each side. Arrays have those keys along their first axis.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import KeyPath, dotted
from ifsrender.notation.expressions import evaluate, spell

_Item = TypeVar("_Item")

_COMPLEX_KEYS = {"scale", "mobius"}  # where text stands for a complex number


class UnlikeError(Exception):
    """Why the keys cannot be blended. The text follows "cannot be blended: "."""


class Between(NamedTuple):
    """Where a moment is between two keys."""

    share: float  # of the way, after easing; below 0 where the animation extrapolates
    weights: Floats  # of each key of the run; a spline's outer ones are negative
    turn: float  # degrees that the maps have spun

    @classmethod
    def of(cls, share: float, key_count: int, turn: float = 0.0) -> "Between":
        """With four keys, the weights are those of Catmull and Rom's spline."""
        rest = 1 - share
        if key_count == 2:
            return cls(share, np.array([rest, share]), turn)
        earlier = [-share * rest**2 / 2, rest * (1 + share - 1.5 * share**2)]
        later = [share * (1 + rest - 1.5 * rest**2), -rest * share**2 / 2]
        return cls(share, np.array(earlier + later), turn)

    def mean(self, of_keys: Any) -> Any:
        """The weighted sum over the first axis."""
        values = np.asarray(of_keys)
        return (self.weights @ values.reshape(len(values), -1)).reshape(values.shape[1:])

    def straight(self, of_keys: Any) -> Any:
        """The same without a spline, so that it never overshoots."""
        earlier, later = ends(of_keys)
        share = max(self.share, 0)
        return (1 - share) * np.asarray(earlier) + share * np.asarray(later)


def ends(of_keys: Sequence[_Item]) -> tuple[_Item, _Item]:
    """What belongs to the two keys that the moment lies between."""
    later = len(of_keys) // 2
    return of_keys[later - 1], of_keys[later]


def are_same(of_keys: Sequence[Any]) -> bool:
    return all(each == of_keys[0] for each in of_keys[1:])


def blended(of_keys: Sequence[Any], at: Between, path: KeyPath) -> Any:
    """Data of one shape, with its numbers blended. Any other difference is an `UnlikeError`."""
    first = of_keys[0]
    if are_same(of_keys):
        return first
    if all(isinstance(each, dict) for each in of_keys):
        keys = dict.fromkeys(key for each in of_keys for key in each)
        own = {key: [each.get(key) for each in of_keys] for key in keys if key != "name"}
        return {key: blended(values, at, (*path, key)) for key, values in own.items()}
    if all(isinstance(each, list) and len(each) == len(first) for each in of_keys):
        return [
            blended(items, at, (*path, n)) for n, items in enumerate(zip(*of_keys, strict=True))
        ]
    if all(type(each) in (int, float) for each in of_keys):
        return _number(of_keys, at)
    if _COMPLEX_KEYS & set(path[-2:]) and all(isinstance(each, str | float) for each in of_keys):
        return spell(complex(at.mean([evaluate(str(each), {}) for each in of_keys])))
    raise UnlikeError(f"they differ in more than numbers at {dotted(path)}; make them alike there")


def _number(of_keys: Sequence[float], at: Between) -> float:
    """A spline's overshoot does not take it out of 0 to 1, or down to 0, if no key is."""
    value = float(at.mean(of_keys))
    if min(of_keys) >= 0:
        value = max(value, min(of_keys) / 2)
    if max(of_keys) <= 1:
        value = min(value, 1.0)
    return round(value) if all(isinstance(each, int) for each in of_keys) else value
