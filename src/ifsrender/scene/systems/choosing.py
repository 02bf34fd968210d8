"""Choosing a system's model by its `type`."""

from typing import Annotated, Any

from pydantic import BeforeValidator, ValidationInfo

from ifsrender.errors import Problem, suggest
from ifsrender.notation.validation import Model, describe, fail
from ifsrender.scene.systems.connectedness import Connectedness
from ifsrender.scene.systems.digraph import Digraph
from ifsrender.scene.systems.eigenset import Eigenset
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.scene.systems.interpolation import Interpolation
from ifsrender.scene.systems.roots import Roots
from ifsrender.scene.systems.superifs import SuperIfs

Iterated = Ifs | Digraph | SuperIfs | Interpolation  # the kinds that have an attractor to draw

_KINDS: dict[str, type[Model]] = {
    "ifs": Ifs,
    "digraph": Digraph,
    "superifs": SuperIfs,
    "interpolation": Interpolation,
    "eigenset": Eigenset,
    "connectedness": Connectedness,
    "roots": Roots,
}
_TELLTALE_KEYS = {"points": "interpolation", "sets": "digraph", "members": "superifs"}


def _to_system(raw: Any, info: ValidationInfo) -> Model:
    keys = raw if isinstance(raw, dict) else {}
    for key, meant in _TELLTALE_KEYS.items():
        if key in keys and "type" not in keys:
            fail([Problem((key,), f"belongs to another kind of system; add type: {meant}")])
    kind = str(keys.get("type") or "ifs")
    if kind not in _KINDS:
        fail([Problem(("type",), f"cannot be {describe(kind)}; {suggest(kind, _KINDS)}")])
    return _KINDS[kind].model_validate(raw, context=info.context)


System = Annotated[Iterated | Eigenset | Connectedness | Roots, BeforeValidator(_to_system)]
