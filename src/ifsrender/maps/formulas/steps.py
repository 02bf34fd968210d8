"""Maps written as expressions in z, or in x and y. Reading one records its arithmetic as steps."""

import cmath
from collections.abc import Mapping
from functools import lru_cache, reduce
from typing import Annotated, Any, NamedTuple

from pydantic import PlainSerializer, PlainValidator, SerializationInfo, ValidationInfo

from ifsrender.notation.digits import formula_with_digits, remembering_formula
from ifsrender.notation.expressions import (
    CONSTANTS,
    NAME,
    ExpressionError,
    Unknown,
    Value,
    spell,
    work_out,
)
from ifsrender.notation.validation import context_of, describe

MAX_LENGTH = 2000  # with the params written out

VARIABLES = {name: Unknown(name, ()) for name in "xyz"}

# Kinds of operation, by name.
_REAL_ONLY = {"%", "log2", "cbrt", "atan2", "hypot", "deg", "rad", "floor", "ceil", "round"}
_FOLDED = {"min", "max", "hypot"}  # these take any number of arguments
_REAL_RESULT = {"abs", "arg", "re", "im"}
_LEAVING_THE_REALS = {"sqrt", "log", "ln", "log10", "asin", "acos", "acosh", "atanh", "^"}
_BINARY = {"+", "-", "*", "/", "%", "^", "atan2", *_FOLDED}
_HIGHEST_MULTIPLIED_POWER = 64  # whole powers up to this become products


Step = tuple[str, tuple[int, ...]]  # an operation, and the earlier steps that it takes


class Arithmetic(NamedTuple):
    """A formula as a straight list of operations, which `codegen.py` turns into a loop."""

    steps: tuple[Step, ...]  # the last two are the new x and y
    constants: tuple[float, ...]  # a constant's operand is its place among these


class _Term(NamedTuple):
    """A value in a formula: the number of the step that gives it, and its type."""

    step: int
    is_complex: bool


class _Recorder:
    """Turns expressions into steps. A step that has been recorded already is used again."""

    def __init__(self, is_complex: bool) -> None:
        self.is_complex = is_complex  # whether sqrt(-1) is i, or has no value
        self.steps: dict[Step, int] = {}
        self.constants: list[float] = []

    def read(self, text: str) -> _Term:
        try:
            return self.term(work_out(text, {**CONSTANTS, **VARIABLES}))
        except RecursionError:
            raise ExpressionError("is nested too deeply; simplify it") from None

    def term(self, node: Value | Unknown) -> _Term:
        """Record an expression, as `work_out` gives it, after its operands."""
        if not isinstance(node, Unknown):
            if not cmath.isfinite(node):
                raise ExpressionError("has a part that is not finite; stay below 1e308")
            self.constants += [node.real, node.imag]
            kind = "complex constant" if node.imag else "constant"
            return self._step(kind, (len(self.constants) - 2,), bool(node.imag))
        name, operands = node
        if not operands:
            return self._step(name, (), name == "z")
        # Some constant powers have cheaper forms.
        if name == "^" and not isinstance(power := operands[1], Unknown | complex):
            if power == 0.5:
                return self.apply("sqrt", self.term(operands[0]))
            if power.is_integer() and 0 < abs(power) <= _HIGHEST_MULTIPLIED_POWER:
                return self._power(self.term(operands[0]), int(power))
        terms = [self.term(operand) for operand in operands]
        if name in _FOLDED and len(terms) > 1:
            return reduce(lambda left, right: self.apply(name, left, right), terms)
        arity = 2 if name in _BINARY else 1
        if len(terms) != arity:
            raise ExpressionError(f"{name} takes {arity} here, not {len(terms)}; check the commas")
        return self.apply(name, *terms)

    def apply(self, name: str, *terms: _Term) -> _Term:
        """Record one operation: a complex one, if its operands or its result may be complex."""
        is_complex = any(term.is_complex for term in terms)
        if is_complex and name in _REAL_ONLY | _FOLDED:
            raise ExpressionError(f"{name} needs real numbers; use re(), im() or abs()")
        is_complex |= self.is_complex and name in _LEAVING_THE_REALS
        if is_complex and name not in ("+", "-", "*"):
            terms = tuple(
                term if term.is_complex else self._step("complex", (term.step,), True)
                for term in terms
            )
        operands = tuple(term.step for term in terms)
        gives_complex = is_complex and name not in _REAL_RESULT
        return self._step(f"complex {name}" if is_complex else name, operands, gives_complex)

    def _power(self, base: _Term, power: int) -> _Term:
        """Record a whole power other than 0, by repeated squaring."""
        if power < 0:
            return self.apply("/", self.term(1.0), self._power(base, -power))
        if power == 1:
            return base
        half = self._power(base, power // 2)
        square = self.apply("*", half, half)
        return self.apply("*", square, base) if power % 2 else square

    def _step(self, operation: str, operands: tuple[int, ...], is_complex: bool) -> _Term:
        return _Term(self.steps.setdefault((operation, operands), len(self.steps)), is_complex)


@lru_cache(maxsize=1024)
def record(written: str | tuple[str, str]) -> Arithmetic:
    """The steps of one formula in z, or of a pair in x and y. Raises `ExpressionError`."""
    recorder = _Recorder(is_complex=isinstance(written, str))
    if isinstance(written, str):
        z = recorder.read(written)
        ending = [("re", (z.step,)), ("im", (z.step,))]
    else:
        pair = [recorder.read(text) for text in written]
        if any(term.is_complex for term in pair):
            raise ExpressionError("is complex; use re() and im(), or write one formula in z")
        ending = [("re", (term.step,)) for term in pair]
    return Arithmetic((*recorder.steps, *ending), tuple(recorder.constants))


def _with_values(raw: Any, params: Mapping[str, Value]) -> str:
    """The text with its params written out, so that it stands alone."""
    if isinstance(raw, bool) or not isinstance(raw, str | int | float):
        raise ValueError(f'is {describe(raw)}; write one formula in z, or a pair: ["x/2", "y*x"]')
    text = str(raw)[: MAX_LENGTH + 1]
    for match in reversed(list(NAME.finditer(text))):
        is_exponent = text[: match.start()][-1:] in set("0123456789.")
        if match[0] in params and not is_exponent:
            if match[0] in VARIABLES:
                raise ValueError(f"{match[0]} is both a variable and a param; rename the param")
            text = f"{text[: match.start()]}({spell(params[match[0]])}){text[match.end() :]}"
    if len(text) > MAX_LENGTH:
        raise ValueError(f"is over {MAX_LENGTH} characters with its params written out; shorten it")
    return remembering_formula(text, str(raw), params)


def texts_of(written: str | tuple[str, str]) -> list[str]:
    """The formula's one or two expressions, as a list."""
    return [written] if isinstance(written, str) else list(written)


def _to_formula(raw: Any, info: ValidationInfo) -> str | tuple[str, str]:
    params = context_of(info).params
    written: str | tuple[str, str]
    if isinstance(raw, list | tuple) and len(raw) == 2:
        written = _with_values(raw[0], params), _with_values(raw[1], params)
    else:
        written = _with_values(raw, params)
    try:
        record(written)
    except ExpressionError as error:
        # Only now are the params worth naming: one of them may be what was meant.
        for text in texts_of(written):
            work_out(text, {**CONSTANTS, **params, **VARIABLES})
        raise error
    return written


def _to_data(written: str | tuple[str, str], info: SerializationInfo) -> str | list[str]:
    """The formula as a scene writes it. A context that is true asks for all digits."""
    texts = [formula_with_digits(each) if info.context else str(each) for each in texts_of(written)]
    return texts[0] if isinstance(written, str) else texts


FormulaText = Annotated[
    str | tuple[str, str],
    PlainValidator(
        _to_formula, json_schema_input_type=str | float | tuple[str | float, str | float]
    ),
    PlainSerializer(_to_data),
]
