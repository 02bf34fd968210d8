"""Formulas as polynomials in x and y, which tells whether they are affine."""

from collections import defaultdict
from collections.abc import Callable
from functools import reduce
from typing import Any

from ifsrender.notation.expressions import Unknown

# The complex coefficient of each x^m·y^n, by (m, n). It may be Python's number or mpmath's.
_Polynomial = dict[tuple[int, int], Any]

_ONE, _X, _Y = (0, 0), (1, 0), (0, 1)
_VARIABLES: dict[str, _Polynomial] = {"x": {_X: 1}, "y": {_Y: 1}, "z": {_X: 1, _Y: 1j}}
_HIGHEST_DEGREE = 8  # on the way: higher terms may cancel, or have a param of 0 as their factor
_TERM_BY_TERM: dict[str, Callable[[Any], Any]] = {
    "negative": lambda each: -each,
    "conj": lambda each: each.conjugate(),
    "re": lambda each: each.real,
    "im": lambda each: each.imag,
}


class _NoPolynomialError(ValueError):
    pass


def is_affine(expression: Any) -> bool:
    """Whether an expression, as `work_out` gives it, is affine in x and y."""
    try:
        return _expanded(expression).keys() <= {_ONE, _X, _Y}
    except (_NoPolynomialError, OverflowError, RecursionError):
        return False


def affine_rows(expressions: list[Any]) -> list[list[Any]]:
    """[[a, b, e], [c, d, f]] of one complex expression that is affine, or of two real ones."""
    rows = [[each.get(term, 0) for term in (_X, _Y, _ONE)] for each in map(_expanded, expressions)]
    if len(rows) == 1:
        return [[each.real for each in rows[0]], [each.imag for each in rows[0]]]
    return [[each.real for each in row] for row in rows]


def _expanded(expression: Any) -> _Polynomial:
    """The expression multiplied out. Raises `_NoPolynomialError` if it is none of a low degree."""
    if not isinstance(expression, Unknown):
        return _sum({_ONE: expression})
    name, operands = expression
    if not operands:
        return _VARIABLES[name]
    if name == "*" and 0 in operands:
        return {}
    match name, [_expanded(each) for each in operands]:
        case "+", [left, right]:
            return _sum(left, right)
        case "-", [left, right]:
            return _sum(left, _product(right, {_ONE: -1}))
        case "*", [left, right]:
            return _product(left, right)
        case "/", [left, right] if right.keys() == {_ONE}:
            return {term: each / right[_ONE] for term, each in left.items()}
        case "^", [base, power] if operands[1] in range(1, _HIGHEST_DEGREE + 1):
            return reduce(_product, [base] * int(power[_ONE].real))
        case _, [only] if name in _TERM_BY_TERM:
            return _sum({term: _TERM_BY_TERM[name](each) for term, each in only.items()})
    raise _NoPolynomialError


def _sum(*parts: _Polynomial) -> _Polynomial:
    """The sum of polynomials, without the terms that are 0."""
    total: _Polynomial = defaultdict(int)
    for part in parts:
        for term, each in part.items():
            total[term] += each
    if any(sum(term) > _HIGHEST_DEGREE for term in total):
        raise _NoPolynomialError
    return {term: each for term, each in total.items() if each != 0}


def _product(left: _Polynomial, right: _Polynomial) -> _Polynomial:
    return _sum(
        *({(m + p, n + q): a * b} for (m, n), a in left.items() for (p, q), b in right.items())
    )
