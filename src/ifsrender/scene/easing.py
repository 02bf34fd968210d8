"""Easing: how a value gets from one key frame to the next."""

from typing import Literal

from ifsrender.notation.digits import DIGITS, arithmetic, precise, remembering
from ifsrender.notation.expressions import Value

Ease = Literal["linear", "smooth", "log"]

_CLOSE = 1e-6  # of their size: between two values so near, floats would move in visible steps


def eased(start: Value, end: Value, share: float, ease: Ease) -> Value:
    """The value when this share of the time has passed.

    `smooth` starts and ends at rest. `log` changes by one factor in equal times, so a complex value
    goes along a spiral, the short way round 0.
    """
    if share == 0:
        return start
    if ease == "smooth":
        share = smooth(share)
    if abs(end - start) <= _CLOSE * abs(start):
        return _with_all_digits(start, end, share)
    if ease == "log":
        return start * (end / start) ** share
    return start + share * (end - start)


def smooth(share: float) -> float:
    """The cubic from 0 to 1 that is level at both ends."""
    return share * share * (3 - 2 * share)


def can_scale(start: Value, end: Value) -> bool:
    """Whether `log` can get from one to the other."""
    if isinstance(start, complex) or isinstance(end, complex):
        return bool(start and end)
    return min(start, end) > 0 or max(start, end) < 0


def _with_all_digits(start: Value, end: Value, share: float) -> Value:
    """For a move across a deep zoom. So short a way is straight by any ease."""
    if start is end:
        return start
    value = precise(start) + share * (precise(end) - precise(start))
    real, imag = (arithmetic().nstr(each, DIGITS - 40) for each in (value.real, value.imag))
    if isinstance(start, complex) or isinstance(end, complex):
        return remembering(complex(value), f"{real} + ({imag})*i", {})
    return remembering(float(value), real, {})
