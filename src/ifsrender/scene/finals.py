"""A system's `final`: one map, or a list. It is written out as it was given."""

from functools import cache
from typing import Annotated, Any

from pydantic import Field, SerializationInfo, TypeAdapter, ValidationInfo

from ifsrender.notation.deferred import StandIn, dump_options
from ifsrender.scene.maps import Final

_MAX_FINALS = 64

_FinalList = Annotated[list[Final], Field(min_length=1, max_length=_MAX_FINALS)]


@cache
def _adapter_of_finals(is_list: bool) -> TypeAdapter[Any]:
    return TypeAdapter(_FinalList if is_list else Final)


def _to_finals(raw: Any, info: ValidationInfo) -> Any:
    """A list of maps, or else one. A list of numbers is one map in a book's notation."""
    is_list = isinstance(raw, list | tuple) and (
        not raw or any(isinstance(each, dict | Final) for each in raw)
    )
    return _adapter_of_finals(is_list).validate_python(raw, context=info.context)


def _written_finals(finals: Any, info: SerializationInfo) -> Any:
    return _adapter_of_finals(isinstance(finals, list)).dump_python(finals, **dump_options(info))


Finals = Annotated[
    Final | list[Final],
    StandIn(_to_finals, _written_finals, lambda: TypeAdapter(Final | _FinalList)),
]
