"""The values of definitions, their arithmetic, and the built-in names and functions."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import TypeAlias

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.importers.aifs.syntax import MAX_POWER, Budget

_SINGULAR = 1e13  # as a condition number


@dataclass(frozen=True)
class Compound:
    """A union, or a product with a union or a set in it. It is expanded only in an equation."""

    is_union: bool
    parts: Sequence["Value"]


# A map is a square matrix in homogeneous coordinates, and a set is its name.
Value: TypeAlias = float | list["Value"] | Floats | Compound | str


def described(value: Value) -> str:
    """A value in words, for a message."""
    if isinstance(value, list):
        return f"an array of {len(value)}"
    if isinstance(value, str):
        return f"{value[:40]}, a set since it leads to a definition that uses itself"
    if isinstance(value, Compound):
        return "a union or a set"
    return f"the number {value:g}" if isinstance(value, float) else "a map"


def number(value: Value) -> float:
    if not isinstance(value, float):
        raise ValueError(f"found {described(value)}; give a number")
    return value


def whole(value: Value) -> int:
    if not number(value).is_integer():
        raise ValueError(f"found {described(value)}; give a whole number")
    return int(number(value))


def array(value: Value) -> list[Value]:
    if not isinstance(value, list):
        raise ValueError(f"found {described(value)}; give an array, as in [1,2]")
    return value


def finite(function: Callable[..., float], *arguments: float) -> float:
    """The function's result. Raises `ValueError` unless that is a finite real number."""
    try:
        if math.isfinite(result := float(function(*arguments))):
            return result
    except (ArithmeticError, ValueError):
        pass
    raise ValueError("has no finite real value; check its numbers")


_ON_NUMBERS: dict[str, Callable[[float, float], float]] = {
    "+": lambda a, b: a + b,
    "-": lambda a, b: a - b,
    "*": lambda a, b: a * b,
    "/": lambda a, b: a / b,
    "%": lambda a, b: a % b if b else a,
    "^": math.pow,
}


@dataclass
class Space:
    """The space of $dim dimensions, in which numbers and arrays stand for maps."""

    dimension: int
    budget: Budget

    def identity(self) -> Floats:
        if not self.dimension:
            raise ValueError("is a map, but the block has no $dim; add $dim=2 or $dim=3")
        self.budget.spend(1 + self.dimension**2 // 16)
        return np.eye(self.dimension + 1)

    def linear(self, matrix: Floats) -> Floats:
        result = self.identity()
        if len(matrix) != self.dimension:
            raise ValueError(f"is of size {len(matrix)}, but $dim is {self.dimension}; match them")
        result[:-1, :-1] = matrix
        return result

    def is_map(self, items: list[Value]) -> bool:
        """Whether an array has the numbers of a translation, or of a matrix."""
        return len(items) in (self.dimension, self.dimension**2) and all(
            isinstance(item, float) for item in items
        )

    def map(self, value: Value) -> Floats:
        """A value as a homogeneous matrix. A number scales; an array translates, or is a matrix."""
        result = self.identity()
        size = self.dimension
        if isinstance(value, np.ndarray):
            return value
        if isinstance(value, float):
            result[:-1, :-1] *= value
        elif not isinstance(value, list) or not self.is_map(value):
            raise ValueError(
                f"found {described(value)}; give a map: a number, "
                f"{size} numbers for a translation, or {size**2} for a matrix"
            )
        elif len(value) == size:
            result[:-1, -1] = np.array(value)
        else:
            result[:-1, :-1] = np.array(value).reshape(size, size)
        return result

    def combine(self, sign: str, left: Value, right: Value) -> Value:
        """Apply one of + - * / % ^. A product with a set or a union in it stays a `Compound`."""
        if sign == "%" or (isinstance(left, float) and isinstance(right, float)):
            return finite(_ON_NUMBERS[sign], number(left), number(right))
        if sign == "^":
            return self._power(left, whole(right))
        if sign == "/":
            return self.combine("*", left, self.combine("^", right, -1.0))
        if sign != "*":
            return self._sum(self.map(left), self.map(right), 1 if sign == "+" else -1)
        if isinstance(left, Compound | str) or isinstance(right, Compound | str):
            return Compound(False, (left, right))
        return checked(self.map(left) @ self.map(right))

    def _sum(self, left: Floats, right: Floats, sign: int) -> Floats:
        if left[:-1, -1].any() or right[:-1, -1].any():
            raise ValueError("a sum with a translation in it is not read; compose them with *")
        return checked(self.linear((left + sign * right)[:-1, :-1]))

    def _power(self, base: Value, exponent: int) -> Value:
        if abs(exponent) > MAX_POWER:
            raise ValueError(f"is a power over {MAX_POWER:,}; use a lower one")
        if isinstance(base, Compound) and exponent >= 0:
            self.budget.spend(exponent)
            return Compound(False, [base] * exponent)
        matrix = self.map(base)
        if exponent < 0:
            if not np.linalg.cond(matrix[:-1, :-1]) < _SINGULAR:
                raise ValueError("inverts a map that has no inverse; check its matrix")
            inverse = self.linear(np.linalg.inv(matrix[:-1, :-1]).astype(float))
            inverse[:-1, -1] = -inverse[:-1, :-1] @ matrix[:-1, -1]
            matrix = inverse
        self.budget.spend(exponent.bit_length())
        return checked(np.linalg.matrix_power(matrix, abs(exponent)))


def checked(matrix: Floats) -> Floats:
    """The matrix as it is. Raises `ValueError` if it has overflowed."""
    if not np.isfinite(matrix).all():
        raise ValueError("overflows; use smaller numbers or powers")
    return matrix


# Taking arrays apart, and comparing them.


def item(items: list[Value], index: Value, budget: Budget) -> Value:
    """The item at an index, or an array of items for an array of indices."""
    if isinstance(index, list):
        budget.spend(len(index))
        return [item(items, number(each), budget) for each in index]
    if not -len(items) <= whole(index) < len(items):
        raise ValueError(f"asks for item {number(index):g} of {len(items)}; count them from 0")
    return items[whole(index)]


def sliced(items: list[Value], bounds: list[Value | None], budget: Budget) -> Value:
    start, stop, step = (None if each is None else whole(each) for each in [*bounds, None][:3])
    if step == 0:
        raise ValueError("has a step of 0; give another")
    result = items[start:stop:step]
    budget.spend(len(result))
    return result


def flattened(items: list[Value], budget: Budget) -> Value:
    rows = [each if isinstance(each, list) else [each] for each in items]
    budget.spend(len(rows) + sum(map(len, rows)))
    return [each for row in rows for each in row]


def holds(condition: Value, budget: Budget) -> bool:
    """Whether a condition is true: a number is positive, or all in an array are."""
    return all(each > 0 for each in _numbers(condition, budget))


def compared(left: Value, right: Value, budget: Budget) -> float:
    """-1, 0 or 1, as `left` comes before, with or after `right` in lexicographic order."""
    first, second = _numbers(left, budget), _numbers(right, budget)
    return float((first > second) - (first < second))


def _numbers(value: Value, budget: Budget) -> list[float]:
    items = value if isinstance(value, list) else [value]
    budget.spend(len(items))
    return [number(each) for each in items]


# The built-in names and functions.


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
    matrix = np.zeros((size, size))
    start = 0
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
