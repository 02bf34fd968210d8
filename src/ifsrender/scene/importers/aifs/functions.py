"""The built-in names and functions."""

import math
from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from ifsrender.scene.importers.aifs.algebra import Compound, Space, Value, array, finite, number

CONSTANTS: dict[str, Value] = {"$pi": math.pi, "$i": 1.0, "$e": Compound(True, ())}
TEMPLATES = ("$semigroup", "$vector", "$permutation", "$binary", "$number", "$real", "$integer")


def _only(arguments: list[Value]) -> Value:
    if len(arguments) != 1:
        raise ValueError(f"has {len(arguments)} arguments; give one")
    return arguments[0]


def _of_number(function: Callable[[float], float], _: Space, arguments: list[Value]) -> Value:
    return finite(function, number(_only(arguments)))


def _companion(space: Space, polynomials: list[Value]) -> Value:
    """Multiplication by x, in the basis 1, x, x², …. Several polynomials give diagonal blocks."""
    size = sum(len(array(each)) for each in polynomials)
    if size != space.dimension or not all(map(array, polynomials)):
        raise ValueError(f"has {size} coefficients; give as many as $dim, without the leading 1")
    matrix, start = np.zeros((size, size)), 0
    for coefficients in map(array, polynomials):
        end = start + len(coefficients)
        matrix[start:end, start:end] = np.eye(end - start, k=-1)
        matrix[start:end, end - 1] = [-number(each) for each in coefficients]
        start = end
    return space.linear(matrix)


def _diagonal(space: Space, arguments: list[Value]) -> Value:
    entries = array(_only(arguments))
    if len(entries) != space.dimension:
        raise ValueError(f"has {len(entries)} entries; give as many as $dim")
    return space.linear(np.diag([number(each) for each in entries]))


def _exchange(space: Space, arguments: list[Value]) -> Value:
    if arguments:
        raise ValueError("takes no arguments; write $exchange()")
    return space.linear(np.eye(space.dimension)[::-1])


def _union(space: Space, arguments: list[Value]) -> Value:
    """Nested arrays are unions and products by turns, down to those that are maps."""

    def level(items: list[Value], is_union: bool) -> Value:
        with space.budget:
            space.budget.spend(len(items))
            parts = [
                level(item, not is_union)
                if isinstance(item, list) and not space.is_map(item)
                else item
                for item in items
            ]
        if is_union or not parts:
            return Compound(is_union, parts)
        return reduce(partial(space.combine, "*"), parts)

    return level(array(_only(arguments)), True)


_OF_NUMBERS = ("sin", "cos", "tan", "asin", "acos", "atan", "exp", "log", "floor", "ceil")

FUNCTIONS: dict[str, Callable[[Space, list[Value]], Value]] = {
    **{name: partial(_of_number, getattr(math, name)) for name in _OF_NUMBERS},
    "abs": partial(_of_number, math.fabs),
    "$companion": _companion,
    "$diagonal": _diagonal,
    "$exchange": _exchange,
    "$union": _union,
}
