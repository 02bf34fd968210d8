"""`each` and `where`: one entry of a list of maps that stands for many.

Entries are expanded before the scene is validated, so all that comes later sees plain lists. The
expressions stay as they are written, and each map carries its values as further params.
"""

import math
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from ifsrender.documents.document import Origin
from ifsrender.documents.limits import MAX_MAPS, MAX_VALUES
from ifsrender.errors import KeyPath, Problem, SceneError
from ifsrender.notation.conditions import holds
from ifsrender.notation.digits import remembering
from ifsrender.notation.expressions import CONSTANTS, FUNCTIONS, NAME, Value, evaluate
from ifsrender.notation.validation import WithParams, describe

_KEYS = ("each", "where")
_TEXT_KEYS = ("name", "of")  # in which {k} is filled in
_MOST_NAMES = 16
_LARGEST_END = 1e15  # whole numbers are exact below it
_ROUNDING = 1e-9  # of a range's end

Params = Mapping[str, Value]
Values = dict[str, Value]  # one for each name of an `each`


def expand(data: dict[str, Any], params: Params) -> tuple[dict[str, Any], dict[KeyPath, Origin]]:
    """A scene's data with every map written out, and where each was written if that has changed.

    Raises `SceneError`, with paths as they are written.
    """
    origins: dict[KeyPath, Origin] = {}
    problems: list[Problem] = []
    room = {"system": _Room(), "color": _Room(), "transformation": _Room()}
    for path, entries in list(_lists_of_maps(data)):
        if not any(map(_is_many, entries)):
            continue
        maps: list[Any] = []
        for index, entry in enumerate(entries):
            try:
                for map_, values in _maps_of(entry, (*path, index), params, room[str(path[0])]):
                    origins[(*path, len(maps))] = Origin((*path, index), _told(values))
                    maps.append(map_)
            except SceneError as error:
                problems += error.problems
        if (
            not (maps or problems) and len(path) == 2
        ):  # a member's or a set's list is its own affair
            problems.append(Problem(path, "has no maps left; widen each, or loosen where"))
        data = _with_list(data, path, maps)
    if problems:
        raise SceneError(*problems)
    return data, origins


def _lists_of_maps(data: dict[str, Any]) -> Iterator[tuple[KeyPath, list[Any]]]:
    """Each list of maps, with its path. The data need not be valid."""
    system, color = (_keys(data.get(section)) for section in ("system", "color"))
    lists: dict[KeyPath, Any] = {("system", key): system.get(key) for key in ("maps", "generators")}
    lists |= {("system", "sets", name): own for name, own in _keys(system.get("sets")).items()}
    if isinstance(members := system.get("members"), list):
        for number, member in enumerate(members):
            lists["system", "members", number, "maps"] = _keys(member).get("maps")
    lists["color", "maps"] = color.get("maps")
    lists["transformation", "to"] = _keys(data.get("transformation")).get("to")
    return ((path, entries) for path, entries in lists.items() if isinstance(entries, list))


def _keys(raw: Any) -> dict[str, Any]:
    return raw if isinstance(raw, dict) else {}


def _is_many(entry: Any) -> bool:
    return any(key in _keys(entry) for key in _KEYS)


def _with_list(data: Any, path: KeyPath, maps: list[Any]) -> Any:
    """A copy of the data with these maps at the path."""
    if not path:
        return maps
    changed = data.copy()
    changed[path[0]] = _with_list(data[path[0]], path[1:], maps)
    return changed


# One entry's maps.


class _Room:
    """How many more maps, and values in them, a section's entries may make."""

    def __init__(self) -> None:
        self.maps = MAX_MAPS
        self.values = MAX_VALUES

    def check(self, count: int, path: KeyPath) -> None:
        if count > self.maps:
            message = f"makes over {MAX_MAPS:,} maps in all, before any are left out; use fewer"
            raise SceneError(Problem(path, message))

    def take_values(self, count: int, path: KeyPath) -> None:
        self.values -= count
        if self.values < 0:
            raise SceneError(Problem(path, f"makes over {MAX_VALUES:,} values; use fewer maps"))


def _maps_of(entry: Any, path: KeyPath, params: Params, room: _Room) -> list[tuple[Any, Values]]:
    """The maps that an entry stands for, each with its values."""
    if not _is_many(entry):
        return [(entry, {})]
    rows: list[Values] = [{}]
    if "each" in entry:
        rows = _rows(entry["each"], (*path, "each"), params, room)
    form = {key: value for key, value in entry.items() if key not in _KEYS}
    size = _size(form)
    maps = []
    for values in rows:
        known = {**params, **values}
        with _blaming((*path, "where"), values):
            if "where" in entry and not _is_kept(entry["where"], known):
                continue
        room.take_values(size, path)
        map_ = WithParams(form)
        map_.params = known
        for key in _TEXT_KEYS:
            if isinstance(form.get(key), str):
                with _blaming((*path, key), values):
                    map_[key] = _filled(form[key], known)
        maps.append((map_, values))
    return maps


def _is_kept(condition: Any, params: Params) -> bool:
    if not isinstance(condition, str):
        raise ValueError(f"is {describe(condition)}; give a condition such as k != 2")
    return holds(condition, params)


def _filled(text: str, params: Params) -> str:
    """The text with the value of each {expression} in its place."""
    return re.sub(r"\{([^{}]+)\}", lambda match: _short(evaluate(match[1], params)), text)


def _size(raw: Any) -> int:
    """How many values the data has, itself included."""
    parts = raw.values() if isinstance(raw, dict) else raw if isinstance(raw, list | tuple) else ()
    return 1 + sum(map(_size, parts))


# The values of `each`.


def _rows(each: Any, path: KeyPath, params: Params, room: _Room) -> list[Values]:
    """Every choice of the names' values, with the last name changing fastest."""
    if not isinstance(each, dict) or not 1 <= len(each) <= _MOST_NAMES:
        advice = f"give 1 to {_MOST_NAMES} names with their values, as in {{k: 0..4}}"
        raise SceneError(Problem(path, f"is {describe(each)}; {advice}"))
    rows: list[Values] = [{}]
    most = 1
    for name, raw in each.items():
        own = (*path, str(name))
        with _blaming(own, {}):
            _check_name(str(name), params)
            _check_not_a_count(raw, list(each)[: list(each).index(name)])

        # Count the rows before any is made. A name's values may depend on the names before it.
        choices, count = [], 0
        for values in rows:
            with _blaming(own, values):
                choices.append(_runs(raw, {**params, **values}))
            count += sum(len(run) or 1 for run in choices[-1])  # an empty range is work too
            room.check(count, own)
        rows = [
            values | {name: float(value) if isinstance(value, int) else value}
            for values, runs in zip(rows, choices, strict=True)
            for run in runs
            for value in run
        ]
        most = max(most, count)
    room.maps -= most
    return rows


def _check_name(name: str, params: Params) -> None:
    if not NAME.fullmatch(name):
        raise ValueError("is not a name; write a name, a colon and a space, as in {k: 0..4}")
    if name == "where":
        raise ValueError("is inside each; put it beside each, among the map's keys")
    if name in CONSTANTS or name in FUNCTIONS:
        raise ValueError("already has a meaning in expressions; rename it, say to k")
    if name in params:
        raise ValueError("is a param already; rename one of them")


def _check_not_a_count(raw: Any, earlier: list[str]) -> None:
    """Refuse `k: 5` and `k: 0-4`, which look like many values. `b: 2*a` names a part of a map."""
    if isinstance(raw, str | int | float) and not isinstance(raw, bool):
        text = str(raw)
        if ".." not in text and set(earlier).isdisjoint(NAME.findall(text)):
            advice = "write a range such as 0..4 or 1..n, or a list in square brackets"
            raise ValueError(f"is {describe(raw)}, which is no range and no list; {advice}")


def _runs(raw: Any, params: Params) -> list[range | list[Value]]:
    """A name's values: a range, a number, or a list of those."""
    runs: list[range | list[Value]] = []
    for item in raw if isinstance(raw, list | tuple | range) else [raw]:
        if isinstance(item, bool) or not isinstance(item, str | int | float | complex):
            advice = "give a range such as 0..4, or a list of numbers; a point is x + y*i"
            raise ValueError(f"has {describe(item)} for a value; {advice}")
        text = str(item)
        if ".." in text:
            runs.append(_range(text, params))
        else:
            runs.append([remembering(evaluate(text, params), text, params)])
        if len(runs) > MAX_MAPS:  # enough to be refused
            break
    return runs


def _range(text: str, params: Params) -> range:
    """The whole numbers from the first end to the last.

    A last end that has a param may fall between them, as it does in an animation, or before the
    first, which leaves none.
    """
    ends = [end.strip() for end in text.split("..")]
    advice = "a range goes up by ones between two whole numbers, as in 0..4 or 1..n"
    if len(ends) != 2 or not all(ends):
        raise ValueError(f"is {describe(text)}; {advice}")
    first, last = (evaluate(end, params) for end in ends)
    if isinstance(first, complex) or isinstance(last, complex):
        raise ValueError(f"{describe(text)} has a complex end; {advice}")
    if max(abs(first), abs(last)) > _LARGEST_END:
        raise ValueError(f"{describe(text)} is too large; keep its ends below {_LARGEST_END:g}")
    is_fixed = params.keys().isdisjoint(NAME.findall(ends[1]))
    for end in (first, last) if is_fixed else (first,):
        if abs(end - round(end)) > _ROUNDING:
            raise ValueError(f"{describe(text)} has the end {end:g}; {advice}")
    if last < first - _ROUNDING and params.keys().isdisjoint(NAME.findall(text)):
        raise ValueError(f"{describe(text)} goes down; write {ends[1]}..{ends[0]}, or a list")
    return range(round(first), math.floor(last + _ROUNDING) + 1)


# Messages.


@contextmanager
def _blaming(path: KeyPath, values: Values) -> Iterator[None]:
    """Make a `ValueError` a fault of this key, for these values."""
    try:
        yield
    except ValueError as error:
        raise SceneError(Origin(path, _told(values)).problem((), str(error))) from None


def _told(values: Values) -> str:
    return ", ".join(f"{name} = {_short(value)}" for name, value in values.items())


def _short(value: Value) -> str:
    """A value as a name or a message has it: 3, 0.25 or 1+2i."""
    if isinstance(value, complex):
        return f"{value.real + 0:.12g}{value.imag:+.12g}i"
    return f"{value + 0:.12g}"
