"""A map's `variations`, as they are written."""

from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, ValidationError, ValidationInfo

from ifsrender.errors import Problem, suggest
from ifsrender.maps.variations.catalog import find, names
from ifsrender.notation.validation import check_keys, describe, fail, problems_of
from ifsrender.notation.values import to_real

MAX_VARIATIONS = 200  # in one map

Settings = dict[str, float]  # a variation's weight, and the parameters that are given


def _to_settings(name: str, raw: Any, info: ValidationInfo) -> float | Settings:
    if not (found := find(name)):
        raise ValueError(f"is not a variation; {suggest(name, names(), 'install its plug-in')}")
    if not isinstance(raw, dict):
        return to_real(raw, info)
    known = ["weight", *dict(found.variation.defaults)]
    settings, problems = {}, list(check_keys(raw, known))
    for key in filter(lambda key: raw.get(key) is not None, known):
        try:
            settings[key] = to_real(raw[key], info)
            if key in found.variation.non_zero and not settings[key]:
                raise ValueError("is 0, which divides by zero; give another value")
        except ValueError as error:
            problems.append(Problem((key,), str(error)))
    return fail(problems) if problems else settings


def _to_variations(raw: Any, info: ValidationInfo) -> dict[str, float | Settings]:
    written = {raw: 1.0} if isinstance(raw, str) else raw
    if not (isinstance(written, dict) and 0 < len(written) <= MAX_VARIATIONS):
        example = "{spherical: 0.4, julian: {weight: 0.6, power: 3}}"
        raise ValueError(f"is {describe(raw)}; give 1 to {MAX_VARIATIONS}, as in {example}")
    variations, problems = {}, []
    for name, settings in written.items():
        try:
            variations[name] = _to_settings(str(name), settings, info)
        except ValidationError as error:
            problems += [Problem((name, *each.path), each.message) for each in problems_of(error)]
        except ValueError as error:
            problems.append(Problem((str(name),), str(error)))
    return fail(problems) if problems else variations


def _written(variations: dict[str, float | Settings]) -> dict[str, Any]:
    """All alike, since their order counts, and TOML puts numbers before tables."""
    if not any(isinstance(each, dict) for each in variations.values()):
        return variations
    return {
        name: each if isinstance(each, dict) else {"weight": each}
        for name, each in variations.items()
    }


Variations = Annotated[
    dict[str, float | Settings],
    PlainValidator(
        _to_variations, json_schema_input_type=str | dict[str, float | str | dict[str, float | str]]
    ),
    PlainSerializer(_written),
]
