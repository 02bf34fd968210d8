"""The numbers and points that forms are made of. Those that depend on params go on doing so."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.notation.expressions import Value, evaluate
from ifsrender.scene.map_forms.rounding import Candidate, Slot
from ifsrender.scene.map_forms.wording import (
    Written,
    complex_of,
    exactly,
    product_of,
    split_factor,
    split_sum,
    sum_of,
    uses,
)

Params = Mapping[str, Value]
_SHORT = 8  # characters of a number


class Part(NamedTuple):
    """A number or a point. Like a `Candidate`'s, its functions take a number for each slot."""

    slots: list[Slot]
    value: Callable[[Floats], Any]  # real or complex
    written: Callable[[list[Written]], Any]


def candidate_of(
    parts: Sequence[Part], affine: Callable[..., Floats], written: Callable[..., Any]
) -> Candidate:
    """A candidate whose functions take an argument for each part."""
    ends = np.cumsum([len(part.slots) for part in parts]).tolist()
    spans = [
        (part, slice(end - len(part.slots), end)) for part, end in zip(parts, ends, strict=True)
    ]
    return Candidate(
        [slot for part in parts for slot in part.slots],
        lambda values: affine(*(part.value(values[span]) for part, span in spans)),
        lambda numbers: written(*(part.written(numbers[span]) for part, span in spans)),
    )


def value_of(written: Any, params: Params) -> Value:
    """Of a number, an expression, or a point [x, y]. "" is 0."""
    if isinstance(written, list | tuple):
        return complex(*(value_of(each, params) for each in written))
    return evaluate(str(written) or "0", params)


def number(old: Written | None, wanted: float, params: Params, **kind: bool) -> Part:
    """A real number. If it depends on params, only the constant that is added to them changes."""
    head, constant = split_sum(str(old), params) if uses(old, params) else ("", old)
    base = value_of(head, params).real
    before = None if constant is None else (constant, value_of(constant, params).real)

    def written(new: list[Written]) -> Written | None:
        return old if new[0] == constant else sum_of(head, new[0]) if head else new[0]

    return Part([Slot(wanted - base, before, **kind)], lambda new: base + new[0], written)


def ratio(old: Written, wanted: Value, params: Params) -> Part:
    """A scale. If it is complex or depends on params, only a real factor before it changes."""
    factor, rest = split_factor(str(old))
    base = value_of(rest, params)
    if not (base and (base.imag or uses(old, params))):
        return number(old, wanted.real, params)
    slot = Slot((wanted / base).real, (factor, value_of(factor, params).real))
    return Part(
        [slot],
        lambda new: base * new[0],
        lambda new: old if new[0] == factor else product_of(new[0], rest) or 0,
    )


def point(old: Any, wanted: complex, params: Params, is_offset: bool = True) -> Part:
    """A point, as [x, y] or as a complex number, whichever it was."""
    if not isinstance(old, list | tuple):
        whole = complex_number(old, wanted, params, is_offset)
        if value_of(old, params).imag or uses(old, {"i", *params}):
            return whole
        listed = point([old, 0], wanted, params, is_offset)
        return listed._replace(
            written=lambda new: listed.written(new) if new[1] else listed.written(new)[0]
        )
    x = number(old[0], wanted.real, params, is_offset=is_offset)
    y = number(old[1], wanted.imag, params, is_offset=is_offset)
    return Part(
        x.slots + y.slots,
        lambda new: complex(x.value(new[:1]), y.value(new[1:])),
        lambda new: [x.written(new[:1]), y.written(new[1:])],
    )


def complex_number(old: Written, wanted: complex, params: Params, is_offset: bool = False) -> Part:
    """One such as 1/2 + i. What is not so simple stays, and has such a number added to it."""
    head, constant = split_sum(str(old), params)
    value = value_of(constant, params)
    real = _short(value.real, constant) if value.imag else constant or 0
    imaginary = _short(value.imag, constant)
    if real is None or imaginary is None:
        head, value, real, imaginary = str(old), 0.0, 0, 0
    base = value_of(head, params)
    slots = [
        Slot((wanted - base).real, (real, value.real), is_offset),
        Slot((wanted - base).imag, (imaginary, value.imag), is_offset),
    ]
    return Part(
        slots,
        lambda new: base + complex(*new),
        lambda new: old if new == [real, imaginary] else sum_of(head, complex_of(*new)) or 0,
    )


def _short(value: float, source: str) -> Written | None:
    """A part of the complex number that is written `source`, if it can be written shortly."""
    exact = exactly(value, likes_decimals="." in source)
    return value if exact is None and len(repr(value)) <= _SHORT else exact
