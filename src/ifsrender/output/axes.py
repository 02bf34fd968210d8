"""Coordinates on Matplotlib's axes."""

import math
from importlib import import_module

import numpy as np

from ifsrender.errors import RenderError
from ifsrender.shapes import Span

_NARROW = 1e-2  # of its coordinates: ticks in a narrower view would have too many digits
_MOST_PLACES = 9  # significant digits of the number that a label counts from
_PLAIN = range(-2, 4)  # powers of ten whose ticks are short enough
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def check_matplotlib(purpose: str) -> None:
    """Raise `RenderError` if Matplotlib, which `purpose` needs, is not installed."""
    try:
        import_module("matplotlib")
    except ImportError:
        raise RenderError(f"{purpose} needs Matplotlib; run pip install matplotlib") from None


def is_narrow(span: Span, part: float = _NARROW) -> bool:
    """Whether the span's length is less than `part` of its distance from 0."""
    return 2 * abs(span.half) < part * abs(span.middle)


def limits_of(span: Span, name: str) -> tuple[tuple[float, float], str]:
    """The ends, and the axis's label. A narrow span is counted from a round number within it."""
    if not is_narrow(span):
        return span.ends, name
    places = -math.floor(math.log10(abs(span.half)))
    if places + math.log10(abs(span.middle)) > _MOST_PLACES:
        return (-span.half, span.half), f"{name} − {name}₀"
    zero = round(span.middle, places)
    label = f"{name} {'−' if zero > 0 else '+'} {np.format_float_positional(abs(zero), trim='-')}"
    return span._replace(middle=span.middle - zero).ends, label


def in_units(ends: tuple[float, float], label: str) -> tuple[tuple[float, float], str]:
    """An axis's ends in a power of ten that keeps the ticks short, and a label that names it."""
    power = math.floor(math.log10(max(map(abs, ends))))
    if power in _PLAIN:
        return ends, label
    label = f"({label})" if " " in label else label
    unit = 10.0**power
    return (ends[0] / unit, ends[1] / unit), f"{label} / {power_of_ten(power)}"


def power_of_ten(power: int) -> str:
    return f"10{str(power).translate(_RAISED)}"
