"""Unions and products multiplied out into an equation for each set, and $subspace's projection."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.documents.document import Position
from ifsrender.documents.limits import MAX_MAPS, MAX_SETS
from ifsrender.importers.aifs.evaluation import Scope
from ifsrender.importers.aifs.syntax import Fault, located
from ifsrender.importers.aifs.values import Compound, Value, checked, described

_LONGEST_OPERAND = 256  # pieces; more become a set of their own before a union multiplies them

_SAME = 1e-5  # relative; rounding parts a triple eigenvalue by about this much
_TOLERANCE = 1e-9
_ROUNDING = 2e-15


class Piece(NamedTuple):
    """A term of a union: a map, in homogeneous coordinates, applied to the set named `of`."""

    map: Floats
    of: str  # empty until the map meets a set


class Equation(NamedTuple):
    """The pieces that a set is the union of, and where it is defined."""

    position: Position
    pieces: list[Piece]


def equations_of(scope: Scope, root: str) -> dict[str, Equation]:
    """The equations of the root, first, and of the sets that it is made of, but no empty one."""
    equations: dict[str, Equation] = {}
    wanted = {root: None}  # a queue without repeats
    count = 0
    while wanted:
        name = next(iter(wanted))
        del wanted[name]
        node = scope.definitions[name]
        with located(node.position):
            found = _Expansion(scope, name).equations(scope.value(node))
            equations |= {each: Equation(node.position, found[each]) for each in found}
            used = [piece.of for pieces in found.values() for piece in pieces]
            if "" in used:
                raise ValueError("has a map that acts on no set; end each product in a set")
            count += len(used)
            _check_count(count, MAX_MAPS, "maps")
            _check_count(len(equations), MAX_SETS, "sets")
        wanted |= dict.fromkeys(each for each in used if each not in equations)
    kept = _without_empty(equations)
    if root not in kept:
        raise Fault(equations[root].position, f"{root[:40]} is empty; give it a piece")
    return kept


def _check_count(count: int, most: int, things: str) -> None:
    if count > most:
        raise ValueError(f"makes over {most:,} {things}; use fewer")


class _Expansion:
    """Multiplies out one set's definition. Long operands become further sets: name.1 and on."""

    def __init__(self, scope: Scope, name: str) -> None:
        self._space = scope.space
        self._name = name
        self._parts: dict[str, list[Piece]] = {}

    def equations(self, value: Value) -> dict[str, list[Piece]]:
        return {
            self._name: self._applied(value, [Piece(self._space.identity(), "")]),
            **self._parts,
        }

    def _applied(self, value: Value, operand: list[Piece]) -> list[Piece]:
        """The pieces of the product value * operand."""
        with self._space.budget:
            self._space.budget.spend(len(operand) * (1 + self._space.dimension**2 // 16))
            if isinstance(value, str):
                identity = self._space.identity()
                if any(piece.of or (piece.map != identity).any() for piece in operand):
                    raise ValueError(f"found {described(value)}; put it last in its product")
                return [Piece(identity, value)] if operand else []
            if not isinstance(value, Compound):
                outer = self._space.map(value)
                return [Piece(checked(outer @ piece.map), piece.of) for piece in operand]
            if not value.is_union:
                for factor in reversed(value.parts):
                    operand = self._applied(factor, operand)
                return operand
            if len(operand) > _LONGEST_OPERAND:
                name = f"{self._name}.{len(self._parts) + 1}"
                self._parts[name] = operand
                operand = [Piece(self._space.identity(), name)]
            pieces: list[Piece] = []
            for part in value.parts:
                pieces += self._applied(part, operand)
                _check_count(len(pieces), MAX_MAPS, "maps")
            return pieces


def _without_empty(equations: dict[str, Equation]) -> dict[str, Equation]:
    """Drop the sets with no pieces, the pieces that copy them, and so on in turn."""
    users = defaultdict(list)
    for name, (_, pieces) in equations.items():
        for piece in pieces:
            users[piece.of].append(name)
    left = {name: len(pieces) for name, (_, pieces) in equations.items()}
    empty = [name for name, count in left.items() if not count]
    for gone in empty:
        for name in users[gone]:
            left[name] -= 1
            if not left[name]:
                empty.append(name)
    return {
        name: Equation(position, [piece for piece in pieces if left[piece.of]])
        for name, (position, pieces) in equations.items()
        if left[name]
    }


# $subspace: the projection onto chosen eigenspaces of a matrix, and what it makes of maps.


def projection(matrix: Floats, indices: list[int]) -> Floats:
    """A row for each real eigenvalue chosen, and two for each conjugate pair.

    The rows are left eigenvectors that start with 1. For a companion matrix that is 1, λ, λ², …,
    so a vector lands on the value of its polynomial at λ, and the matrix multiplies by λ.
    """
    values, vectors = np.linalg.eig(matrix.T / (np.abs(matrix).max() or 1))
    values = values / (np.abs(values).max() or 1)
    cells = [index for index, value in enumerate(values) if value.imag >= 0]
    cells.sort(key=lambda index: (-round(abs(values[index]), 9), -values[index].real))
    if len(set(indices)) < len(indices) or not all(0 <= each < len(cells) for each in indices):
        raise ValueError(f"has a wrong index; give different ones, from 0 to {len(cells) - 1}")
    rows = []
    for cell in (cells[index] for index in indices):
        if np.sum(np.abs(values - values[cell]) <= _SAME * abs(values[cell])) > 1:
            raise ValueError("a repeated eigenvalue is not read; use a matrix with simple ones")
        vector = vectors[:, cell]
        vector = vector / vector[np.argmax(np.abs(vector) > _TOLERANCE)]
        rows += [vector.real, vector.imag] if values[cell].imag else [vector.real]
    return np.array(rows)


def projected(maps: Floats, rows: Floats) -> Floats:
    """For each map f, the g with g∘P = P∘f, where P is `rows`. Maps lack their last row."""
    images = rows @ maps[:, :, :-1]
    linear = images @ np.linalg.pinv(rows)
    error = np.abs(linear @ rows - images).max(axis=(1, 2))
    if not np.all(error <= _TOLERANCE * np.abs(rows).max() * np.abs(maps).max(axis=(1, 2))):
        raise ValueError("has a map that does not act on $subspace; choose other eigenvalues")
    return np.concatenate([_tidied(linear), _tidied(rows @ maps[:, :, -1:])], axis=2)


def _tidied(matrices: Floats) -> Floats:
    """Undo rounding: eigenvectors leave 0.5 as 0.49999999999999994, and 0 as 1e-17."""
    short = np.round(matrices, 6)
    scale = np.abs(matrices).max(axis=(1, 2), keepdims=True)
    return np.where(np.abs(matrices - short) <= _ROUNDING * scale, short, matrices)
