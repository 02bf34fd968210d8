"""The kinds of revision, and what each does to plain data. Paths are as written."""

from dataclasses import dataclass, replace
from typing import Any, Self

from ifsrender.errors import KeyPath, Problem, SceneError


@dataclass(frozen=True)
class _AtPath:
    path: KeyPath

    def under(self, parent: KeyPath) -> Self:
        """The same revision, of a value that lies at `parent`."""
        return replace(self, path=(*parent, *self.path))


@dataclass(frozen=True)
class Assign(_AtPath):
    """Give a key or a list's item this value. Mappings that are missing on the way are made.

    The parts of the value that are there already keep their text.
    """

    value: Any
    after: str | None = None  # the key that a new key follows; by default the last


@dataclass(frozen=True)
class Remove(_AtPath):
    """Take out a key, if it is there, or a list's item."""


@dataclass(frozen=True)
class Insert(_AtPath):
    """Put an item into a list, at the index that ends the path. A missing list is made."""

    value: Any


@dataclass(frozen=True)
class Duplicate(_AtPath):
    """Put a copy of a list's item just after it."""


Revision = Assign | Remove | Insert | Duplicate


def applied(data: Any, revision: Revision) -> Any:
    """The data after the revision. What is given stays as it is, for aliases share its parts."""
    return _applied(data, revision.path, revision)


def value_at(data: Any, path: KeyPath) -> Any:
    """What lies at the path, or None."""
    for key in path:
        try:
            data = data[key] if isinstance(data, dict | list | tuple) else None  # type: ignore[index]
        except (LookupError, TypeError):
            return None
    return data


def _applied(data: Any, path: KeyPath, revision: Revision) -> Any:
    if not path:
        if isinstance(revision, Assign):
            return revision.value
        raise SceneError(Problem(revision.path, "is not an item of a list"))
    key, rest = path[0], path[1:]

    if isinstance(key, str):
        mapping = data if isinstance(data, dict) else {}
        if not (data is None or data is mapping or isinstance(revision, Remove)):
            raise SceneError(Problem(revision.path, "cannot be set, for what holds it has no keys"))
        if isinstance(revision, Remove) and key not in mapping:
            return data
        if isinstance(revision, Remove) and not rest:
            return {name: value for name, value in mapping.items() if name != key}
        return mapping | {key: _applied(mapping.get(key), rest, revision)}

    items = [] if data is None else data
    is_new = isinstance(revision, Insert) and not rest
    if not isinstance(items, list | tuple) or not 0 <= key < len(items) + is_new:
        raise SceneError(Problem(revision.path, "is not in the scene"))
    match revision:
        case Insert(value=value) if not rest:
            middle = [value, *items[key : key + 1]]
        case Duplicate() if not rest:
            middle = [items[key], items[key]]
        case Remove() if not rest:
            middle = []
        case _:
            middle = [_applied(items[key], rest, revision)]
    return [*items[:key], *middle, *items[key + 1 :]]
