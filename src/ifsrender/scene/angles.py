"""Noticing an angle that is written in radians, where degrees are wanted."""

import ast
from collections.abc import Iterator, Mapping
from typing import Any

from ifsrender.errors import KeyPath, Problem
from ifsrender.notation.expressions import parse
from ifsrender.notation.validation import describe

_ANGLE_KEYS = ("rotate", "orbit")
_GIVING_RADIANS = {"asin", "acos", "atan", "atan2", "arg", "rad"}
_KEEPING_UNITS = {"abs", "min", "max"}


def angle_warnings(data: dict[str, Any]) -> Iterator[Problem]:
    """The data need not be valid."""
    sections = {key: value for key, value in data.items() if isinstance(value, dict)}
    params, animate = sections.get("params", {}), sections.get("animate", {})
    powers = {"pi": 1}
    for name, raw in params.items():
        ends = [animate.get("from"), animate.get("to")] if animate.get("param") == name else [raw]
        powers[name] = max(_power_in(each, powers) for each in ends)
    for path, text in _angles(data, ()):
        if _power_in(text, powers) > 0:
            message = f"is in degrees, and {describe(text)} looks like radians; write deg({text})"
            yield Problem(path, message)


def _angles(data: Any, path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    items = data.items() if isinstance(data, dict) else enumerate(data)
    for key, value in items:
        if isinstance(value, dict | list):
            yield from () if key == "params" else _angles(value, (*path, key))
        elif (
            isinstance(value, str)
            and (path[-1] if path and isinstance(key, int) else key) in _ANGLE_KEYS
        ):
            yield (*path, key), value


def _power_in(raw: Any, powers: Mapping[str, int]) -> int:
    """The power of radians in an expression's unit: 1 for pi/4, and 0 for atan(2)*180/pi."""
    if not (isinstance(raw, str) and any(map(str.isalpha, raw))):
        return 0

    def power(node: ast.expr) -> int:
        match node:
            case ast.Name(placeholder):
                return powers.get(str(operands[placeholder]), 0)
            case ast.UnaryOp(_, argument):
                return power(argument)
            case ast.BinOp(left, ast.Mult(), right):
                return power(left) + power(right)
            case ast.BinOp(left, ast.Div(), right):
                return power(left) - power(right)
            case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mod(), right):
                return max(power(left), power(right))
            case ast.Call(ast.Name(placeholder), arguments):
                if operands[placeholder] in _KEEPING_UNITS:
                    return max(map(power, arguments), default=0)
                return int(operands[placeholder] in _GIVING_RADIANS)
        return 0

    try:
        tree, operands = parse(raw)
        return power(tree)
    except (SyntaxError, RecursionError):  # text, or a number in a spelling of Python's own
        return 0
