"""The numbers in a table's cells, in the spellings of books and of spreadsheets."""

import re
import unicodedata
from typing import NamedTuple

from ifsrender.notation.expressions import ExpressionError, evaluate

_PLAIN = re.compile(r"[-+]?(?:\d++\.?+\d*+|\.\d++)(?:[eE][-+]?\d++)?", re.ASCII)
_FRACTION_SIGN = re.compile("[¼-¾⅐-⅞]")
_RAISED = re.compile("[⁻⁰¹²³⁴-⁹]+")
_SIGNS = str.maketrans(dict.fromkeys("−‐‑‒–—", "-") | dict.fromkeys("⁄∕", "/") | {"π": "pi"})
# Each pattern is replaced, in this order.
_REWRITINGS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in [
        (r"^=?\"(.*)\"$|^\$(.*)\$$|^['=](.*)", r"\1\2\3"),  # a spreadsheet's text, or LaTeX
        (r"^\s+|\s*°\s*$|\s+$", ""),
        (r"^([-+])\s+", r"\1"),
        (r"\\[dt]?frac\{(.*?)\}\{(\w+)\}", r"(\1)/\2"),
        (r"\\sqrt\{(\w+)\}", r"√\1"),
        (r",(?=\d)|(?<=^\d)·(?=\d+$)|(?<=^-\d)·(?=\d+$)", "."),
        (r"(?<=[\d.])[dD](?=[-+]?\d+$)", "e"),  # as Fortran writes an exponent
        (r"^([-+]?)(\d+)\s+(\d+/\d+)$", r"\1(\2+\3)"),
        (r"(?<=\d)\s*(?=√|pi)", "*"),
        (r"√\s*([\d.]+|\([^()]*\))", r"sqrt(\1)"),
        (r"SQRT\(", "sqrt("),
    ]
]
_LONGEST = 200  # characters
_MONTHS = (  # how their names start, in the languages of western Europe
    "jan ene gen feb fév mar mär mrz apr abr avr may mai mag mei jun jui giu jul lug "
    "aug ago aoû sep set oct okt ott out nov dec déc dez dic"
)
_MONTH = rf"(?:{_MONTHS.replace(' ', '|')})[^\W\d]*\.?"
_DATE = re.compile(
    rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}\b.*|\d\d?[-/. ]+{_MONTH}([-/. ]+\d+)?|{_MONTH}[-/. ]+\d+"
    r"|\d+月\d+日|\d\d?-\d\d?|0\d/\d\d|\d\d/0\d",
    re.IGNORECASE,
)
SPREADSHEET_FAULT = re.compile(r"#(?:[A-Z/0]+[!?]|N/?[AV]|#{2,})$|Err:\d+$")
_BRACKETED = re.compile(r"\([\d.,]+%?\)")
_ROOT_AFTER_A_DIVISOR = re.compile(r"[/⁄∕]\s*\d+\s*√")
_NUMERIC = re.compile(r"""[-+−–—=('"$\s]*+(?:[.,]?\d|[√π¼-¾⅐-⅞]|sqrt\(|\\[dt]?frac)""", re.I)


class Number(NamedTuple):
    """A cell's value, and what the scene gets: the same, or an expression that keeps all digits."""

    value: float
    written: float | str


def number_of(text: str) -> Number:
    """The number that a cell holds. Raises `ValueError`, with advice, if it holds none."""
    if _PLAIN.fullmatch(text):
        value = float(text) + 0.0
        return Number(value, value)
    if _DATE.fullmatch(text):
        raise ValueError(
            "is a date, which a spreadsheet may have made of a fraction; type it again as =1/3"
        )
    if SPREADSHEET_FAULT.match(text):
        raise ValueError("is a spreadsheet's error; mend that cell, and save the table again")
    if _BRACKETED.fullmatch(text):
        raise ValueError("may be negative, as in accounts; write it with its sign, and no brackets")
    if _ROOT_AFTER_A_DIVISOR.search(text):
        raise ValueError("may divide by its root, or multiply; write 1/(2√3) or √3/2")
    expression = _as_expression(text[:_LONGEST])
    if is_percentage := expression.endswith("%"):
        expression = expression[:-1].rstrip()
    try:
        result = evaluate(expression, {})
    except ExpressionError:
        result = 1j
    if isinstance(result, complex) or len(text) > _LONGEST or not re.search(r"\d|pi", expression):
        raise ValueError("is not a number; write one as in -0.5, 1/3 or sqrt(3)/2")
    if is_percentage:
        result = float(f"{result / 100:.15g}")
    is_exact = not (is_percentage or _PLAIN.fullmatch(expression))
    return Number(result + 0.0, expression if is_exact else result + 0.0)


def _as_expression(text: str) -> str:
    """A cell's text in the notation of scenes."""
    text = _FRACTION_SIGN.sub(r" \g<0>", text)
    text = _RAISED.sub(r"^(\g<0>)", text)
    text = unicodedata.normalize("NFKC", text).translate(_SIGNS)
    for pattern, replacement in _REWRITINGS:
        text = pattern.sub(replacement, text)
    return text


def is_number(text: str) -> bool:
    """Whether a cell holds a number, or what a spreadsheet has left of one."""
    if _PLAIN.fullmatch(text) or _DATE.fullmatch(text) or SPREADSHEET_FAULT.match(text):
        return True
    if not starts_as_number(text):
        return False
    if _ROOT_AFTER_A_DIVISOR.search(text):
        return True
    try:
        number_of(text)
    except ValueError:
        return False
    return True


def starts_as_number(text: str) -> bool:
    return bool(_NUMERIC.match(text))
