"""A param as it is written: a value alone, or with the range of its slider."""

from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import PlainValidator, ValidationInfo

from ifsrender.errors import Problem
from ifsrender.notation.expressions import NAME, Value
from ifsrender.notation.validation import Context, Model, context_of, fail
from ifsrender.notation.values import Complex, Number, to_value


class RangedParam(Model):
    """A param with the range of its slider in the preview. Other values are still allowed."""

    value: Complex
    """The param's value."""
    min: Number | None = None
    """The low end of its slider, or of both if it is complex."""
    max: Number | None = None
    """The high end."""


def value_in(written: Any) -> Any:
    """A param's value as it is written, without any range."""
    return written.get("value") if isinstance(written, dict) else written


def range_in(written: Any, params: dict[str, Value]) -> tuple[float | None, float | None]:
    """The ends that a valid param gives its slider. They may use the `params`."""
    if not isinstance(written, dict):
        return None, None
    ranged = RangedParam.model_validate(written, context=Context(params))
    return ranged.min, ranged.max


def _faults(ranged: RangedParam, written: dict[str, Any], context: Context) -> Iterator[Problem]:
    """Ends that follow other params may cross: a slider's range must not forbid their values."""
    if ranged.min is None or ranged.max is None or ranged.min < ranged.max:
        return
    if context.params.keys().isdisjoint(NAME.findall(f"{written['min']} {written['max']}")):
        yield Problem(("max",), f"is {ranged.max:g}; make it more than min, {ranged.min:g}")


def _to_param(raw: Any, info: ValidationInfo) -> Value:
    if not isinstance(raw, dict):
        return to_value(raw, info)
    context = context_of(info)
    ranged = RangedParam.model_validate(raw, context=context)
    return fail(faults) if (faults := list(_faults(ranged, raw, context))) else ranged.value


Param = Annotated[Value, PlainValidator(_to_param, json_schema_input_type=Complex | RangedParam)]
