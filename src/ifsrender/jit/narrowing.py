"""A loop in float32, derived from its source in float64, so that it is written only once.

In Numba, a float32 times a constant or a whole number is a float64. So the source is rewritten to
round each number as it is read or made, and to do each operation in float32. Whatever escapes that,
such as a function whose source cannot be found, stays in float64: it is slower, and no less right.
"""

import ast
import inspect
import math
import operator
import textwrap
from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Annotated, Any

import numpy as np
from numba import types
from numba.extending import intrinsic

from ifsrender.jit.codegen import generated
from ifsrender.jit.declarations import Helper, Routine

_LEAST = 1e-18  # a smaller constant keeps a divisor from 0, and so must its square
_NARROWER = {types.float64: types.float32, types.complex128: types.complex64}
_OPERATORS = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.Div: "truediv",
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
    ast.Eq: "eq",
    ast.NotEq: "ne",
}


class Narrowing:
    """Derives routines in float32, with the helpers that they call.

    `substitutes` take the place of those functions that depend on the bits of a float64. They are
    narrowed too, so their constants may be plain floats.
    """

    def __init__(self, substitutes: Mapping[Any, Any]) -> None:
        self._substitutes = substitutes
        self._made: dict[Any, Any] = {}

    def routine(self, routine: Routine) -> Routine:
        """The routine for points in float32, to which the pointers in its named tuples then lead.

        Its other pointers, such as that to a map's numbers, are as they were.
        """
        if routine not in self._made:
            definition = _definition_of(routine)
            body = textwrap.indent(ast.unparse(ast.Module(definition.body, [])), "    ")
            # A generated routine's name is a hash of all that it depends on.
            made = generated(
                ast.unparse(definition.args), body, self._names_of(routine), routine.__qualname__
            )
            made.__annotations__ = {
                name: Annotated[kind, "float32"] if hasattr(kind, "_fields") else kind
                for name, kind in routine.__annotations__.items()
            }
            self._made[routine] = made
        return self._made[routine]

    def _helper(self, function: Callable[..., Any]) -> Callable[..., Any]:
        try:
            definition = _definition_of(function)
        except (OSError, SyntaxError):
            return function
        names = self._names_of(function)
        module = ast.fix_missing_locations(ast.Module([definition], []))
        made: dict[str, Any] = {}
        exec(compile(module, function.__code__.co_filename, "exec"), names, made)
        made[definition.name].__defaults__ = function.__defaults__
        return made[definition.name]

    def _names_of(self, function: Callable[..., Any]) -> dict[str, Any]:
        """The globals for a function's rewritten source."""
        own = function.__globals__ | dict(inspect.getclosurevars(function).nonlocals)
        used = {*function.__code__.co_names, *function.__code__.co_freevars}
        narrowed = {name: self._value(own[name]) for name in used & own.keys()}
        return own | narrowed | {"_single": _single, "_operate": _operate, "_operator": operator}

    def _value(self, value: Any) -> Any:
        """What stands for a global in float32."""
        if isinstance(value, float):
            return np.float32(_in_range(value))
        if type(value) is tuple:
            return tuple(map(self._value, value))
        with suppress(TypeError):  # not all can be hashed
            value = self._substitutes.get(value, value)
        if not isinstance(value, Helper):
            return value
        if value not in self._made:
            self._made[value] = value.rewritten(self._helper)
        return self._made[value]


def _in_range(constant: float) -> float:
    """The constant, or the nearest that float32 can square."""
    if not constant or not math.isfinite(constant):
        return constant
    return math.copysign(min(max(abs(constant), _LEAST), 1 / _LEAST), constant)


def _definition_of(function: Callable[..., Any]) -> ast.FunctionDef:
    """The function's rewritten source, without decorators, annotations or defaults."""
    source = getattr(function, "source", None) or inspect.getsource(function.__code__)
    definition = ast.parse(textwrap.dedent(source)).body[0]
    if not isinstance(definition, ast.FunctionDef) or definition.name != function.__code__.co_name:
        raise OSError("the function has no definition of its own")
    definition.decorator_list, definition.returns, definition.args.defaults = [], None, []
    for argument in definition.args.args:
        argument.annotation = None
    return ast.fix_missing_locations(_Rewriter().visit(definition))


def _call(name: str, *arguments: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), list(arguments), [])


class _Rewriter(ast.NodeTransformer):
    """Puts `_single` about each value that may be a float64, and `_operate` for each operator."""

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        if isinstance(node.value, float):
            return _call("_single", ast.Constant(_in_range(node.value)))
        return node

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        self.generic_visit(node)
        return _call("_single", node) if isinstance(node.ctx, ast.Load) else node

    def visit_IfExp(self, node: ast.IfExp) -> ast.expr:
        self.generic_visit(node)
        return _call("_single", node)

    def visit_Call(self, node: ast.Call) -> ast.expr:
        match node:
            case ast.Call(ast.Name("int"), [ast.Subscript()]):  # such as an address in a table
                return node
            case ast.Call(ast.Attribute(attr="view")):  # Numba must see the cast before it
                return node
        self.generic_visit(node)
        return _call("_single", node)

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        self.generic_visit(node)
        return self._operation(node.op, node.left, node.right) or _call("_single", node)

    def visit_Compare(self, node: ast.Compare) -> ast.expr:
        self.generic_visit(node)
        if len(node.ops) > 1:
            return node
        return self._operation(node.ops[0], node.left, node.comparators[0]) or node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.stmt:
        old = ast.parse(ast.unparse(node.target), mode="eval").body
        return ast.Assign([node.target], self.visit(ast.BinOp(old, node.op, node.value)))

    @staticmethod
    def _operation(sign: ast.AST, left: ast.expr, right: ast.expr) -> ast.expr | None:
        if not (name := _OPERATORS.get(type(sign))):
            return None
        function = ast.Attribute(ast.Name("_operator", ast.Load()), name, ast.Load())
        return _call("_operate", function, left, right)


@intrinsic  # type: ignore[untyped-decorator]
def _single(_: Any, value: Any) -> Any:
    """A real or complex number in float32, and anything else as it is."""
    kind = _NARROWER.get(value, value)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return context.cast(builder, values[0], value, kind)

    return kind(value), generate


@intrinsic  # type: ignore[untyped-decorator]
def _operate(typing: Any, function: Any, left: Any, right: Any) -> Any:
    """function(left, right): in float32, if either is a real or complex number."""
    given = kinds = left, right
    if all(isinstance(each, types.Number | types.Boolean) for each in given):
        if any(isinstance(each, types.Complex) for each in given):
            kinds = types.complex64, types.complex64
        elif any(isinstance(each, types.Float) for each in given):
            kinds = types.float32, types.float32
    if not (chosen := typing.resolve_function_type(function, kinds, {})):
        return None  # Numba tells of it

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        casts = zip(values[1:], given, chosen.args, strict=True)
        operands = [context.cast(builder, *each) for each in casts]
        return context.get_function(function, chosen)(builder, operands)

    return chosen.return_type(function, left, right), generate
