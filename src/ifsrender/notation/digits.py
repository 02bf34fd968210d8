"""Numbers that remember how they were written, so that a deep zoom can have all their digits."""

from collections.abc import Callable, Mapping
from functools import cache, cached_property
from typing import Any, cast

from ifsrender.notation.expressions import (
    FUNCTIONS,
    MAX_LENGTH,
    TOKEN,
    Unknown,
    Value,
    Walk,
    parse,
    spell,
)

DIGITS = 200  # decimal ones, to which precise numbers are worked out

_SHORT = 12  # significant digits: a float that has no more was surely meant as that decimal


class _Source:
    """A mixin for a value that keeps the text it was worked out from, and that text's params."""

    text: str
    params: Mapping[str, Value]

    def __getstate__(self) -> dict[str, Any]:
        """Without the digits that `precise` keeps on it, which cannot be pickled."""
        return {"text": self.text, "params": self.params}


class _Real(_Source, float):
    pass


class _Complex(_Source, complex):
    pass


class _Formula(_Source, str):
    pass


def remembering(value: Value, text: str, params: Mapping[str, Value]) -> Value:
    """`value`, as a number that remembers its text. Arithmetic on it gives plain numbers."""
    kept = _Complex(value) if isinstance(value, complex) else _Real(value)
    kept.text, kept.params = text, params
    return kept


def remembering_formula(written_out: str, text: str, params: Mapping[str, Value]) -> str:
    """`written_out`, as a string that remembers the text it had before its params were put in."""
    kept = _Formula(written_out)
    kept.text, kept.params = text, params
    return kept


def is_remembered(value: object) -> bool:
    return isinstance(value, _Source)


def parts_of(value: Value) -> tuple[Value, Value]:
    """The real and imaginary parts of a remembered number, each remembering its own text."""
    if not isinstance(value, _Complex):
        return value, 0.0
    return (
        remembering(value.real, f"re({value.text})", value.params),
        remembering(value.imag, f"im({value.text})", value.params),
    )


def is_known(value: Value) -> bool:
    """Whether all its digits can be had: it remembers its text, or is a short decimal."""
    parts = value.real, value.imag
    return isinstance(value, _Source) or all(float(f"{each:.{_SHORT}g}") == each for each in parts)


@cache
def arithmetic() -> Any:
    """An mpmath context of our own, which works to `DIGITS` digits."""
    import mpmath  # few scenes need it

    context = mpmath.mp.clone()
    context.dps = DIGITS
    return context


def precise(value: Value) -> Any:
    """The value as an mpmath number, worked out again from its text. The result is kept on it."""
    if not isinstance(value, _Source):
        return precise(remembering(value, spell(value), {}))
    if "precise" not in vars(value):
        try:
            found = _worked_out(value, {})
        except (ArithmeticError, SyntaxError, TypeError, ValueError, RecursionError):
            found = complex(value)  # only rounding gave it a value, or only float() reads it
        found = arithmetic().convert(found)
        vars(value)["precise"] = found if isinstance(value, complex) else found.real
    return vars(value)["precise"]


def precise_formula(formula: str, variables: Mapping[str, Unknown]) -> Any:
    """The formula's expression as `work_out` gives it, but with mpmath's numbers."""
    source = formula if isinstance(formula, _Source) else remembering_formula(formula, formula, {})
    return _worked_out(cast(_Source, source), variables)


def _worked_out(source: _Source, variables: Mapping[str, Unknown]) -> Any:
    tree, operands = parse(source.text, arithmetic().mpf)
    used = {
        name: precise(source.params[name])
        for name in operands.values()
        if isinstance(name, str) and name in source.params
    }
    return _PreciseWalk(operands, {**_constants(), **used, **variables}).value(tree)


def from_precise(number: Any) -> float:
    """An mpmath number as a float that remembers its further digits."""
    text = arithmetic().nstr(number, DIGITS - 40)
    return cast(float, remembering(float(text), text, {}))


def with_digits(value: Value) -> float | str:
    """Data that is read back as this value, with all its digits."""
    if not isinstance(value, _Source) or precise(value) == precise(value + 0):
        return spell(value) if isinstance(value, complex) else float(value)
    if text := _standing_alone(value, 0):
        return text
    real, imag = (
        arithmetic().nstr(each, DIGITS) for each in (precise(value).real, precise(value).imag)
    )
    return f"{real} + ({imag})*i" if isinstance(value, complex) else str(real)


def formula_with_digits(formula: str) -> str:
    """Text that is read back as this formula with all its digits: its params as expressions."""
    return (isinstance(formula, _Source) and _standing_alone(formula, 0)) or str(formula)


def _standing_alone(value: Value | _Source, depth: int) -> str | None:
    """Its text with the params written out, unless that grows too long."""
    if not isinstance(value, _Source):
        return spell(value)
    text = value.text
    for match in reversed(list(TOKEN.finditer(text))):
        if match["name"] in value.params:
            inner = _standing_alone(value.params[match[0]], depth + 1) if depth < 50 else None
            text = f"{text[: match.start()]}({inner}){text[match.end() :]}"
            if not inner or len(text) > MAX_LENGTH:
                return None
    return text if len(text) <= MAX_LENGTH else None


def _constants() -> dict[str, Any]:
    mp = arithmetic()
    return {"pi": +mp.pi, "e": +mp.e, "phi": +mp.phi, "i": mp.j}


class _PreciseWalk(Walk):
    """A `Walk` with mpmath's functions."""

    @cached_property
    def functions(self) -> dict[str, Callable[..., Any]]:  # type: ignore[override]
        mp = arithmetic()
        return {name: getattr(mp, name, plain) for name, plain in FUNCTIONS.items()} | {
            "log2": lambda x: mp.log(x, 2),
            "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
            "hypot": lambda *sides: mp.norm(sides),
            "deg": mp.degrees,
            "rad": mp.radians,
            "round": mp.nint,
        }
