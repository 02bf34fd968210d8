"""A map written as a bare expression, such as x/3 + 2/3."""

from contextlib import suppress
from typing import Any

from pydantic import BeforeValidator, ValidationInfo

from ifsrender.notation.expressions import (
    CONSTANTS,
    NAME,
    ExpressionError,
    Unknown,
    Value,
    work_out,
)
from ifsrender.notation.validation import Model, context_of


def _degree(term: Value | Unknown) -> float:
    """As a polynomial; infinite for anything else."""
    if not isinstance(term, Unknown):
        return 0
    degrees = [_degree(each) for each in term.operands]
    match term.name, degrees:
        case _, []:
            return 1
        case "+" | "-" | "negative", _:
            return max(degrees)
        case "*", _:
            return sum(degrees)
        case "/", [above, 0]:
            return above
    return float("inf")


def _to_map(raw: Any, info: ValidationInfo) -> Any:
    """One that is affine in x or in z is a similarity, so it keeps its digits and zooms."""
    if not isinstance(raw, str):
        return raw
    params = context_of(info).params
    variables = {name for name in NAME.findall(raw) if name in ("x", "y", "z")}
    if len(variables) == 1 and variables != {"y"} and not variables & params.keys():
        (variable,) = variables

        def at(place: int) -> str:
            return NAME.sub(lambda name: f"({place})" if name[0] == variable else name[0], raw)

        with suppress(ExpressionError, RecursionError):  # as a formula, it gets its message
            if (
                _degree(work_out(raw, {**CONSTANTS, **params, variable: Unknown(variable, ())}))
                == 1
            ):
                return {"scale": f"({at(1)}) - ({at(0)})", "translate": at(0)}
    return {"formula": raw} if variables else raw


def or_expression(model: type[Model]) -> Any:
    return BeforeValidator(_to_map, json_schema_input_type=model | str)
