"""A block to a scene: an IFS, or a digraph that shows the block's root."""

from typing import Any

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.documents.document import Document
from ifsrender.errors import FamilyError, KeyPath, Problem, SceneError, suggest
from ifsrender.importers.aifs.camera import can_be_solid, show_as_solid, viewpoint_of
from ifsrender.importers.aifs.equations import Equation, equations_of, projected, projection
from ifsrender.importers.aifs.evaluation import Scope, definitions_of, sets_among
from ifsrender.importers.aifs.syntax import (
    MAX_DIMENSION,
    NO_SCRIPTS,
    Block,
    Budget,
    Fault,
    File,
    LeftToSearch,
    located,
)
from ifsrender.importers.aifs.values import Space, array, whole

_MOST_NOTES = 8  # warnings for one block


def document_of(file: File, block: Block, title: str) -> Document:
    """A block as a scene's data. Raises `FamilyError` if it leaves a value to be searched for."""
    document = Document(file.source, positions={(): (block.line, 1)}, entry=title)
    try:
        with np.errstate(all="ignore"), located((block.line, 1)):
            scope = _scope(file, block)
            root = _root(scope)
            rows = _rows(scope)
            equations = equations_of(scope, root)
            sets = _sets(equations, rows, document)
            document.data = {"title": title, "system": _system(sets)}
            if is_solid := can_be_solid(sets):
                show_as_solid(document, viewpoint_of(scope))
    except LeftToSearch as fault:
        raise FamilyError(Problem((), str(fault), document.at(fault.position))) from None
    except Fault as fault:
        raise SceneError(Problem((), str(fault), document.at(fault.position))) from None

    # Warn of all that is left out.
    others = [name[:40] for name in scope.sets if name not in equations]
    if others and "$root" not in scope.definitions:
        note = f"{root[:40]} is drawn; for a set that is no part of it, add $root={others[0]}"
        scope.notes[note] = equations[root].position
    for name, node in scope.definitions.items():
        is_left_out = not is_solid if name == "$camera" else node.kind == "definition"
        if is_left_out:
            scope.notes[f"{name[:40]} is left out"] = node.position
    for note, position in list(scope.notes.items())[:_MOST_NOTES]:
        document.warnings.append(Problem((), note, document.at(position)))
    return document


def _scope(file: File, block: Block) -> Scope:
    budget = Budget()
    definitions = definitions_of(file, block, budget)
    if "$init" in definitions:
        raise Fault(definitions["$init"].position, f"$init calls a script, and {NO_SCRIPTS}")
    if "$dim" not in definitions:
        raise ValueError("has no $dim; add $dim=2 or $dim=3, or hide the block with $a=h")
    scope = Scope(file, definitions, Space(0, budget), dict.fromkeys(sets_among(definitions)))
    with located(definitions["$dim"].position):
        scope.space.dimension = whole(scope.value(definitions["$dim"]))
        if not 1 <= scope.space.dimension <= MAX_DIMENSION:
            raise ValueError(f"$dim is out of range; give 1 to {MAX_DIMENSION}")
    return scope


def _root(scope: Scope) -> str:
    """The set to draw: $root, or else the first set of the nearest block that defines one."""
    if not scope.sets:
        raise ValueError("defines no set; add an equation such as A=(f|g)*A")
    node = scope.definitions.get("$root")
    if node and node.text not in scope.sets:
        advice = suggest(node.text[:40], list(scope.sets)[:1000], "name one")
        raise Fault(node.position, f"$root is not a set; {advice}")
    if node:
        return node.text
    plain = [name for name in scope.sets if not scope.definitions[name].is_substitution]
    return next(iter(plain or scope.sets))


def _rows(scope: Scope) -> Floats | None:
    """The projection into the space that is drawn, if there is one."""
    rows = None
    node = scope.definitions.get("$subspace")
    with located((node or scope.definitions["$dim"]).position):
        if node:
            items = array(scope.value(node))
            if len(items) < 2:
                raise ValueError("$subspace needs a matrix and indices; write it as [M,0]")
            indices = [whole(each) for each in items[1:]]
            rows = projection(scope.space.map(items[0])[:-1, :-1], indices)
        dimension = scope.space.dimension if rows is None else len(rows)
        if dimension > 3:
            raise ValueError(
                f"a set in {dimension} dimensions is not drawn; choose up to 3 with $subspace"
            )
    return rows


def _sets(
    equations: dict[str, Equation], rows: Floats | None, document: Document
) -> dict[str, list[dict[str, Any]]]:
    """The equations as a digraph's `sets`, projected by `rows`. Positions go in the document."""
    sets: dict[str, list[dict[str, Any]]] = {}
    for name, (position, pieces) in equations.items():
        maps = np.array([piece.map[:-1] for piece in pieces])
        with located(position):
            maps = maps if rows is None else projected(maps, rows)
        sets[name] = [
            {"of": piece.of, "affine": _coefficients(map_)}
            for piece, map_ in zip(pieces, maps, strict=True)
        ]
        path: KeyPath = ("system", "sets", name) if len(equations) > 1 else ("system", "maps")
        document.positions[path] = position
    return sets


def _system(sets: dict[str, list[dict[str, Any]]]) -> dict[str, Any]:
    root = next(iter(sets))
    if len(sets) > 1:
        return {"type": "digraph", "sets": sets, "show": [root]}
    return {"maps": [{"affine": piece["affine"]} for piece in sets[root]]}


def _coefficients(map_: Floats) -> list[float]:
    """A map as the list that the key `affine` takes. One of the line is put in the plane."""
    if len(map_) == 1:  # the same ratio across the line keeps it a similarity
        ratio, offset = map_[0]
        map_ = np.array([[ratio, 0, offset], [0, abs(ratio), 0]])
    return [float(each) + 0.0 for each in (*map_[:, :-1].flat, *map_[:, -1])]
