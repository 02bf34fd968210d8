"""Numbers and sums as a person writes them."""

import math
import re
from collections.abc import Collection, Iterator
from fractions import Fraction

from ifsrender.notation.expressions import CONSTANTS, NAME, TOKEN

Written = str | int | float  # a number or an expression

_EXACT = 1e-11  # a relative difference that only rounding makes
_LARGEST_DIVISOR = 64
_LARGEST_FACTOR = 400
_ROOTS = (2, 3, 5, 6, 7)
_FACTOR = re.compile(r"(-?)\s*(?:(\d+\.?\d*(?:/\d+)?)\s*\*(?!\*)\s*)?(.+)", re.DOTALL)


def is_same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=_EXACT, abs_tol=1e-14)


def decimals_near(value: float) -> Iterator[int | float]:
    """The value rounded to ever more digits, from none to all."""
    yield 0
    for digits in range(17):
        rounded = float(f"{value:.{digits}e}")
        yield int(rounded) if rounded.is_integer() and abs(rounded) < 1e15 else rounded


def exactly(value: float, likes_decimals: bool = False) -> Written | None:
    """A whole number, a simple fraction or root that is this value, or None if there is none."""
    if is_same(value, round(value)):
        return round(value) if abs(value) < 1e6 else None
    sign, size = "-" * (value < 0), abs(value)
    if ratio := _simple_ratio(size):
        is_tenths = 1000 % ratio.denominator == 0 and (size > 1 or ratio.denominator % 5 == 0)
        is_decimal = is_tenths or (likes_decimals and 1000 % ratio.denominator == 0)
        return math.copysign(ratio, value) if is_decimal else f"{sign}{ratio}"
    for root in _ROOTS:
        if ratio := _simple_ratio(size / math.sqrt(root)):
            above, below = ratio.as_integer_ratio()
            if below == root:
                return f"{sign}{above}/sqrt({root})"
            return f"{sign}{f'{above}*' * (above > 1)}sqrt({root}){f'/{below}' * (below > 1)}"
    for power, text in ((1, "phi"), (-1, "1/phi"), (-2, "1/phi^2")):
        if is_same(size, CONSTANTS["phi"].real ** power):
            return sign + text
    return None


def _simple_ratio(size: float) -> Fraction | None:
    for below in range(1, _LARGEST_DIVISOR + 1):
        above = round(size * below)
        if above <= _LARGEST_FACTOR and is_same(size, above / below):
            return Fraction(above, below)
    return None


def uses(written: object, names: Collection[str]) -> bool:
    return isinstance(written, str) and any(name in names for name in NAME.findall(written))


def terms_of(text: str) -> list[str]:
    """The terms of a sum, each with its sign and spaces."""
    starts, depth, is_after_value = [0], 0, False
    for token in TOKEN.finditer(text):
        if token[0] in ("+", "-", "−", "–") and is_after_value and not depth:
            starts.append(token.start())
        depth += {"(": 1, ")": -1}.get(token[0], 0)
        is_after_value = bool(token["number"] or token["name"]) or token[0] == ")"
    return [text[start:end] for start, end in zip(starts, [*starts[1:], None], strict=True)]


def split_sum(text: str, names: Collection[str]) -> tuple[str, str]:
    """The sum of the terms that use one of these names, and that of the others. "" is none."""
    terms = terms_of(text)
    using = [term for term in terms if uses(term, names)]
    return sum_of(*using), sum_of(*(term for term in terms if term not in using))


def split_factor(text: str) -> tuple[str, str]:
    """A number and an expression whose product is the text."""
    found = _FACTOR.fullmatch(text.strip())
    if not found or len(terms_of(text)) > 1 or "%" in text:
        return "1", text
    return found[1] + (found[2] or "1"), found[3]


def sum_of(*terms: Written) -> str:
    """The terms added up, without those that are 0 or empty."""
    text = ""
    for term in (str(each).strip().removeprefix("+").strip() for each in terms):
        is_negative, size = term.startswith("-"), term.removeprefix("-").strip()
        if size not in ("", "0"):
            text += f" {'-' if is_negative else '+'} {size}" if text else "-" * is_negative + size
    return text


def product_of(factor: Written, text: str) -> str:
    """An expression times a number, or "" if that is 0."""
    if str(factor) in ("0", "1", ""):
        return text if str(factor) == "1" else ""
    if len(terms_of(text)) > 1 or "%" in text or text.startswith(("-", "+")):
        text = f"({text})"
    if str(factor) == "-1":
        return f"-{text}"
    found = re.fullmatch(r"(-?)1/(\d+|sqrt\(\d\))", str(factor))
    if found and NAME.fullmatch(text):
        return f"{found[1]}{text}/{found[2]}"
    return f"({factor})*{text}" if len(terms_of(str(factor))) > 1 else f"{factor}*{text}"


def complex_of(real: Written, imaginary: Written) -> str:
    is_decimal = not isinstance(imaginary, str) and abs(imaginary) not in (0, 1)
    return sum_of(real, f"{imaginary}i" if is_decimal else product_of(imaginary, "i"))
