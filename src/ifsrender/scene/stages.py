"""Entries of the `tonemap` list."""

from typing import Annotated, Any, NamedTuple, get_args

from pydantic import (
    BaseModel,
    PlainSerializer,
    PlainValidator,
    ValidationError,
    ValidationInfo,
)

from ifsrender.errors import Problem, suggest
from ifsrender.notation.validation import (
    check_keys,
    describe,
    fail,
    keys_of,
    problems_of,
)
from ifsrender.notation.values import to_integer, to_real
from ifsrender.tonemap.registry import Registry


class NamedStage(NamedTuple):
    name: str
    stage: Any  # an instance of the model that is registered under the name


def _to_stage(raw: Any, info: ValidationInfo) -> NamedStage:
    """Read `name`, `{name: {parameters}}`, or `{name: value}` for its first parameter."""
    if isinstance(raw, str):
        raw = {raw: {}}
    if not (isinstance(raw, dict) and len(raw) == 1):
        raise ValueError(f"is {describe(raw)}; give one stage an item: log, or {{gamma: 2.2}}")
    ((name, given),) = raw.items()
    stages = Registry()
    if name not in stages:
        raise ValueError(f"{describe(name)} is not a stage; {suggest(str(name), stages)}")

    model = stages[name]
    is_shorthand = not isinstance(given, dict | None)
    if is_shorthand and not model.model_fields:
        raise ValueError(f"{name} has no parameters; write its name alone")
    parameters = {keys_of(model)[0]: given} if is_shorthand else given or {}
    unwritten = 1 if is_shorthand else 0  # a shorthand's key is not in the file
    try:
        return NamedStage(name, _build(model, parameters, info))
    except ValidationError as error:
        fail(
            Problem((name, *problem.path[unwritten:]), problem.message)
            for problem in problems_of(error)
        )


def _build(model: type[BaseModel], given: dict[str, Any], info: ValidationInfo) -> BaseModel:
    """Validate the parameters, reading an expression wherever the stage wants a number."""
    problems = list(check_keys(given, keys_of(model)))
    values = {}
    for key, field in zip(keys_of(model), model.model_fields.values(), strict=True):
        if given.get(key) is None:
            continue
        kinds = set(get_args(field.annotation) or [field.annotation]) - {type(None)}
        convert = to_integer if kinds == {int} else to_real if kinds == {float} else None
        try:
            values[key] = convert(given[key], info) if convert else given[key]
        except ValueError as error:
            problems.append(Problem((key,), str(error)))
    try:
        stage = model.model_validate(values)
    except ValidationError as error:
        reported = {problem.path for problem in problems}
        problems += [found for found in problems_of(error) if found.path not in reported]
    return fail(problems) if problems else stage


def _written(entry: NamedStage) -> Any:
    parameters = entry.stage.model_dump(mode="json", by_alias=True, exclude_none=True)
    return {entry.name: parameters} if parameters else entry.name


StageEntry = Annotated[
    NamedStage,
    PlainValidator(_to_stage, json_schema_input_type=str | dict[str, Any]),
    PlainSerializer(_written),
]
