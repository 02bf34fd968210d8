"""Conditions in scenes: comparisons of expressions, joined by `and`, `or` and `not`."""

import cmath
import operator
import re
from collections.abc import Mapping
from itertools import accumulate

from ifsrender.notation.expressions import MAX_LENGTH, ExpressionError, Value, evaluate

_ROUNDING = 1e-12  # numbers that are this close are equal
_DEEPEST = 50  # levels of `not` and brackets
_SPELLINGS = str.maketrans({"≤": "<=", "≥": ">=", "≠": "!="})
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_SLIPS = {  # what other languages allow
    r"[&|]|!(?!=)": "write and, or and not as words",
    r"<>|~=|=<|=>|===|!==": "compare with ==, !=, <, <=, > or >=",
    r"(^|[=<>])\s*\([^()]*,|\[": "compare one number at a time, as in x != 1 or y != 1",
}


def holds(text: str, params: Mapping[str, Value]) -> bool:
    """Whether a condition such as `0 < a < 3 or b != 1` is true. Raises `ExpressionError`."""
    if len(text) > MAX_LENGTH:
        raise ExpressionError(f"is longer than {MAX_LENGTH} characters; move parts into params")
    for pattern, advice in _SLIPS.items():
        if re.search(pattern, text):
            raise ExpressionError(f"{text!r} is not a condition; {advice}")
    return _holds(text.translate(_SPELLINGS), params, 0)


def _holds(text: str, params: Mapping[str, Value], depth: int) -> bool:
    if depth > _DEEPEST:
        raise ExpressionError("is nested too deeply; write it more plainly")
    text = text.strip()

    # Take off what binds most loosely.
    for word, combined in [(r"\bor\b", any), (r"\band\b", all)]:
        if len(parts := _split(text, word)) > 1:
            return combined(_holds(part, params, depth + 1) for part in parts[::2])
    if re.match(r"not\b", text):
        return not _holds(text.removeprefix("not"), params, depth + 1)
    if text.startswith("(") and text.endswith(")") and all(_depths(text)[:-1]):
        return _holds(text[1:-1], params, depth + 1)

    # What is left is a chain of comparisons.
    parts = _split(text, r"[<>=!]=|[<>=]")
    if len(parts) == 1:
        raise ExpressionError(f"{text!r} is not a condition; compare with ==, !=, <, <=, > or >=")
    values = [evaluate(part.strip(), params) for part in parts[::2]]
    return all(map(_compare, values, parts[1::2], values[1:]))


def _compare(left: Value, sign: str, right: Value) -> bool:
    is_equal = cmath.isclose(left, right, rel_tol=_ROUNDING, abs_tol=_ROUNDING)
    if sign not in _ORDERS:
        return is_equal != (sign == "!=")
    if max(abs(left.imag), abs(right.imag)) > _ROUNDING:
        raise ExpressionError(f"has a complex number beside {sign}; compare its abs, re or im")
    return sign.endswith("=") if is_equal else _ORDERS[sign](left.real, right.real)


def _depths(text: str) -> list[int]:
    """How many brackets are open after each character."""
    return list(accumulate({"(": 1, ")": -1}.get(letter, 0) for letter in text))


def _split(text: str, pattern: str) -> list[str]:
    """The text cut where the pattern is outside all brackets, with the matches in between."""
    depths = _depths(text)
    parts, start = [], 0
    for match in re.finditer(pattern, text):
        if not depths[match.start()]:
            parts += [text[start : match.start()], match[0]]
            start = match.end()
    return [*parts, text[start:]]
