"""Fields whose validators are built only for a scene that has them.

Building those of the whole scene format would take a tenth of a default render.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from pydantic import GetJsonSchemaHandler, SerializationInfo, TypeAdapter, ValidationInfo
from pydantic_core import core_schema

_DUMP_OPTIONS = (
    *("mode", "by_alias", "context"),
    *("include", "exclude", "exclude_unset", "exclude_defaults", "exclude_none"),
)


def dump_options(info: SerializationInfo) -> dict[str, Any]:
    """The arguments that make a part's dump like that of the whole."""
    return {name: getattr(info, name) for name in _DUMP_OPTIONS}


@dataclass(frozen=True)
class StandIn:
    """An annotation that takes the place of a field's type, so that pydantic does not build it.

    `described_by` gives the type's adapter, and is called only for the JSON Schema.
    """

    validate: Callable[[Any, ValidationInfo], Any]
    dump: Callable[[Any, SerializationInfo], Any]
    described_by: Callable[[], TypeAdapter[Any]]

    def __get_pydantic_core_schema__(self, *_: Any) -> Any:
        dump = core_schema.plain_serializer_function_ser_schema(self.dump, info_arg=True)
        return core_schema.with_info_plain_validator_function(self.validate, serialization=dump)

    def __get_pydantic_json_schema__(self, _: Any, handler: GetJsonSchemaHandler) -> Any:
        adapter = self.described_by()
        adapter.rebuild()
        # The handler would skip the annotations of the very schema that it is given.
        return handler(core_schema.chain_schema([adapter.core_schema]))


if TYPE_CHECKING:
    _Kind = TypeVar("_Kind")
    Deferred = Annotated[_Kind, ...]
else:

    class Deferred:
        """`Deferred[Figure]` is validated, written and described just as `Figure` is."""

        def __class_getitem__(cls, kind: Any) -> Any:
            adapter = cache(partial(TypeAdapter, kind))
            stand_in = StandIn(
                lambda raw, info: adapter().validate_python(raw, context=info.context),
                lambda value, info: adapter().dump_python(value, **dump_options(info)),
                adapter,
            )
            return Annotated[kind, stand_in]
