"""Arithmetic in scenes. Expressions are parsed and walked, never executed."""

import ast
import cmath
import math
import operator
import re
from collections.abc import Callable, Mapping
from itertools import accumulate
from typing import Any, NamedTuple

from ifsrender.errors import suggest

Value = float | complex

MAX_LENGTH = 1000  # characters in one expression


class ExpressionError(ValueError):
    """An expression has no value. The message is for the user, and says what to do."""


class Unknown(NamedTuple):
    """A part of a formula that depends on the point: a variable, or an operation left undone."""

    name: str
    operands: "tuple[Value | Unknown, ...]"


def _real_where_defined(name: str) -> Callable[[Value], Value]:
    """The function of this name from `math`, or from `cmath` where that one has no value."""

    def function(x: Value) -> Value:
        try:
            return getattr(math, name)(x)
        except (TypeError, ValueError):
            return getattr(cmath, name)(x)

    return function


_ANALYTIC = "sqrt exp log log10 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh"
CONSTANTS: dict[str, Value] = {"pi": math.pi, "e": math.e, "phi": (1 + math.sqrt(5)) / 2, "i": 1j}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    **{name: _real_where_defined(name) for name in _ANALYTIC.split()},
    "ln": _real_where_defined("log"),
    "log2": math.log2,
    "cbrt": math.cbrt,
    "atan2": math.atan2,
    "hypot": math.hypot,
    "deg": math.degrees,
    "rad": math.radians,
    "floor": math.floor,
    "ceil": math.ceil,
    "round": round,
    "min": min,
    "max": max,
    "abs": abs,
    "arg": cmath.phase,
    "re": lambda z: z.real,
    "im": lambda z: z.imag,
    "conj": lambda z: z.conjugate(),
}
_OPERATORS: dict[type[ast.AST], tuple[str, Callable[..., Value]]] = {
    ast.Add: ("+", operator.add),
    ast.Sub: ("-", operator.sub),
    ast.Mult: ("*", operator.mul),
    ast.Div: ("/", operator.truediv),
    ast.Mod: ("%", operator.mod),
    ast.Pow: ("^", operator.pow),
    ast.USub: ("negative", operator.neg),
}

NAME = re.compile(r"[^\W\d]\w*")
TOKEN = re.compile(
    r"(?P<number>(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(?P<imaginary>[ijJ]\b)?"
    rf"|(?P<name>{NAME.pattern})|(?P<sign>\*\*|[-+*/%(),])|(?P<other>\S)"
)
_SPELLINGS = str.maketrans({"^": "**", "−": "-", "–": "-", "×": "*", "·": "*", "π": "pi"})


def evaluate(text: str, params: Mapping[str, Value]) -> Value:
    """The finite value of `text`: a float, or a complex number with an imaginary part."""
    if len(text) > MAX_LENGTH:
        raise ExpressionError(f"is longer than {MAX_LENGTH} characters; move parts into params")
    try:
        value: Value = float(text)
    except ValueError:
        worked_out = work_out(text, {**CONSTANTS, **params})
        assert not isinstance(worked_out, Unknown)
        value = worked_out
    if not cmath.isfinite(value):
        raise ExpressionError(f"{text!r} is not finite; give a finite number")
    return value


def spell(value: Value) -> str:
    """Text that evaluates to exactly this value."""
    return f"{value.real!r}{value.imag:+}i" if isinstance(value, complex) else repr(value)


def work_out(text: str, names: Mapping[str, Value | Unknown]) -> Value | Unknown:
    """The value of `text`, given those of its names. Raises `ExpressionError` if it has none.

    Where it depends on a name that is an `Unknown`, the result is a tree of those, with its
    constant parts worked out.
    """
    try:
        tree, operands = parse(text)
        value = Walk(operands, names).value(tree)
    except ExpressionError:
        raise
    except SyntaxError:
        raise ExpressionError(f"cannot read {text!r} as a number; {_advice(text)}") from None
    except (RecursionError, MemoryError):
        raise ExpressionError("is nested too deeply; move parts into params") from None
    except ZeroDivisionError:
        raise ExpressionError(f"{text!r} divides by zero; change the divisor") from None
    except OverflowError:
        raise ExpressionError(f"{text!r} is too large; stay below 1e308") from None
    except (TypeError, ValueError):
        raise ExpressionError(f"{text!r} has no value; check the functions' arguments") from None
    if isinstance(value, Unknown):
        return value
    # exp(i*pi) is real, though rounding leaves it an imaginary part.
    return value.real if abs(value.imag) <= 1e-15 * abs(value.real) else value


def parse(
    text: str, number: Callable[[str], Any] = float
) -> tuple[ast.expr, dict[str, Value | str]]:
    """The syntax tree of `text`, and the name or number that each of its leaves stands for.

    The leaves are placeholders, so Python's keywords and literals play no part. `number` converts
    the text of a number.
    """
    tokens: list[str] = []
    operands: dict[str, Value | str] = {}
    for match in TOKEN.finditer(text.translate(_SPELLINGS)):
        if match["other"]:
            raise SyntaxError
        tokens.append(match["sign"] or f"_{len(tokens)}")
        if match["name"]:
            operands[tokens[-1]] = match["name"]
        elif match["number"]:
            operands[tokens[-1]] = number(match["number"]) * (1j if match["imaginary"] else 1)
    return ast.parse(" ".join(tokens), mode="eval").body, operands


def _advice(text: str) -> str:
    """A guess at what to change in text that does not parse."""
    if re.fullmatch(r"\s*-?\d+,\d+\s*", text):
        return "use a decimal point, not a comma"
    if listed := _as_list(text.strip()):
        return f"write {listed}, in square brackets"
    if re.search(r"\d\s*deg(rees?)?\b", text):
        return "angles are in degrees already, so write the number alone"
    if re.search(r"(?<![\w.])[\d.]+(?![eEijJ]\b|[eE][-+\d])[^\W\d]|[\d)]\s*\(", text):
        return "write * to multiply, as in 2*pi or 2*z"
    if text.count("(") != text.count(")"):
        return "close the brackets"
    return "write arithmetic such as 1/3, 2*pi or sqrt(3)/2"


def _as_list(text: str) -> str | None:
    """The list [x, y] that was meant by (x, y) or by x, y. For other text, None."""
    depths = list(accumulate({"(": 1, ")": -1}.get(letter, 0) for letter in text))
    is_wrapped = text.startswith("(") and all(depths[:-1]) and not depths[-1]
    list_depth = 1 if is_wrapped else 0
    if (",", list_depth) not in zip(text, depths, strict=True):
        return None
    return f"[{text[1:-1] if is_wrapped else text}]"


class Walk:
    """Works out a tree from `parse`, given its operands and the values of names.

    A node that is not arithmetic raises `SyntaxError`. A subclass may replace `functions`.
    """

    functions = FUNCTIONS

    def __init__(
        self, operands: Mapping[str, Value | str], names: Mapping[str, Value | Unknown]
    ) -> None:
        self.operands = operands
        self.names = names

    def value(self, node: ast.expr) -> Value | Unknown:
        match node:
            case ast.Name(placeholder):
                operand = self.operands[placeholder]
                return self._named(operand) if isinstance(operand, str) else operand
            case ast.UnaryOp(ast.UAdd(), argument):
                return self.value(argument)
            case ast.UnaryOp(op, argument) if type(op) in _OPERATORS:
                return self._result(*_OPERATORS[type(op)], [argument])
            case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
                return self._result(*_OPERATORS[type(op)], [left, right])
            case ast.Call(ast.Name(placeholder), arguments, []):
                return self._result(*self._function(placeholder), arguments)
        raise SyntaxError

    def _result(
        self, name: str, function: Callable[..., Value], nodes: list[ast.expr]
    ) -> Value | Unknown:
        operands = tuple(map(self.value, nodes))
        if any(isinstance(operand, Unknown) for operand in operands):
            return Unknown(name, operands)
        result = function(*operands)
        # Never an int: whole-number powers of those can take for ever.
        return float(result) if isinstance(result, int) else result

    def _named(self, name: str) -> Value | Unknown:
        if name not in self.names:
            advice = suggest(name, self.names, "check the spelling")
            raise ExpressionError(f"{name!r} is not a number, a constant or a param; {advice}")
        return self.names[name]

    def _function(self, placeholder: str) -> tuple[str, Callable[..., Value]]:
        name = self.operands[placeholder]
        if not isinstance(name, str):
            raise SyntaxError
        if name not in FUNCTIONS:
            advice = suggest(name, FUNCTIONS, "check the spelling, and write * to multiply")
            raise ExpressionError(f"{name!r} is not a function; {advice}")
        return name, self.functions[name]
