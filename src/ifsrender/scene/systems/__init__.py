"""A model for each `type` of system, and the choice among them."""

import operator
from functools import reduce
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationInfo

from ifsrender.errors import Problem, suggest
from ifsrender.notation.deferred import StandIn, dump_options
from ifsrender.notation.validation import describe, fail, keys_of
from ifsrender.scene.systems.base import System
from ifsrender.table import Table

TYPES = Table[type[System]](
    __name__,
    {
        "ifs": "ifs:Ifs",
        "digraph": "ifs:Digraph",
        "group": "ifs:Group",
        "superifs": "superifs:SuperIfs",
        "interpolation": "superifs:Interpolation",
        "eigenset": "eigenset:Eigenset",
        "connectedness": "parameter_sets:Connectedness",
        "roots": "parameter_sets:Roots",
    },
)


def type_of(raw: Any) -> str:
    """The `type` of a system as it is written, before it is validated."""
    return str(raw.get("type") or "ifs") if isinstance(raw, dict) else "ifs"


def _to_system(raw: Any, info: ValidationInfo) -> System:
    """Validate a system with the model of its `type` alone, so that errors are of that one."""
    if isinstance(raw, list):
        raise ValueError("is a list; put it under maps, as in system: {maps: [...]}")
    if isinstance(raw, dict) and "type" not in raw and raw.keys() - keys_of(TYPES["ifs"]):
        for meant, model in reversed([*TYPES.items()]):  # a later type may have an earlier's key
            key = model.telltale_key
            if key and key in raw:
                fail([Problem((key,), f"belongs to another kind of system; add type: {meant}")])
    if (name := type_of(raw)) not in TYPES:
        fail([Problem(("type",), f"cannot be {describe(name)}; {suggest(name, TYPES)}")])
    return TYPES[name].model_validate(raw, context=info.context)


AnySystem = Annotated[
    System,
    StandIn(
        _to_system,
        lambda system, info: system.model_dump(**dump_options(info)),
        lambda: TypeAdapter(reduce(operator.or_, TYPES.values())),
    ),
]
