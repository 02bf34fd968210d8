"""Revisions to text: each becomes small steps, which are spliced in, and the result is checked."""

import re
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import Any, Protocol

import yaml

from ifsrender.documents.revisions.kinds import Assign, Remove, Revision, applied, value_at
from ifsrender.documents.revisions.spans import Splice, spliced
from ifsrender.documents.revisions.spelling import as_text
from ifsrender.documents.revisions.toml_splicer import TomlSplicer
from ifsrender.documents.revisions.yaml_splicer import YamlSplicer
from ifsrender.documents.text import plain
from ifsrender.documents.toml import read_toml
from ifsrender.documents.yaml import read_yaml
from ifsrender.errors import KeyPath, Problem, SceneError

_MOST_DETOURS = 1000  # steps that only prepare for another, as by writing out an alias
_BOM = "\ufeff"
_LINE_END = re.compile(r"\r\n?|\n")


class Splicer(Protocol):
    """Knows where the values of one text lie. That text is plain, and ends in a line end."""

    def plan(self, step: Revision) -> tuple[list[Splice], list[Revision]]:
        """Splices to make now, and what is then left to do. The step's parent is in the data."""

    def is_lone_scalar(self, path: KeyPath) -> bool:
        """Whether a scalar is written there, which can change with no effect on other values."""


def revised(text: str, kind: str, revisions: Iterable[Revision]) -> str:
    """The "yaml" or "toml" text after each revision in turn. Other lines stay as they are.

    Raises `SceneError` if the text cannot be read, a path leads nowhere, or the new text would not
    hold just what the revisions ask for.
    """
    mark, body = (_BOM, text[1:]) if text.startswith(_BOM) else ("", text)
    found = _LINE_END.search(body)
    line_end = found[0] if found else "\n"
    is_open = bool(body) and not body.endswith(("\n", "\r"))

    data = _data_of(body, kind)
    steps: list[tuple[Revision, Any]] = []  # each with the data before it
    for revision in revisions:
        for step in list(_steps(data, revision)):
            steps.append((step, data))
            data = applied(data, step)
    if not steps:
        return text

    try:
        body = _after_steps(
            body + line_end * is_open,
            line_end,
            TomlSplicer if kind == "toml" else YamlSplicer,
            steps,
        )
        # A last line that had no end gets none, unless that end has become part of a value.
        texts = [body.removesuffix("\n").removesuffix("\r"), body] if is_open else [body]
        for each in texts:
            if as_text(_data_of(each, kind)) == as_text(data):
                return mark + each
    except (SceneError, yaml.YAMLError, LookupError, ValueError):  # a splice broke the syntax
        pass
    message = "cannot be changed here without harm to the text about it; change it in the file"
    raise SceneError(Problem(steps[0][0].path, message))


@lru_cache(maxsize=2)  # each frame of a drag starts from the same text
def _data_of(text: str, kind: str) -> Any:
    document = (read_toml if kind == "toml" else read_yaml)(plain(text), "the scene")
    if document.problems:
        raise document.error(*document.problems)
    return document.data


def _steps(data: Any, revision: Revision) -> Iterator[Revision]:
    """The least revisions that do the same, each in a mapping or a list that is there."""
    path, after = revision.path, applied(data, revision)
    if after is data:
        return
    for depth in range(len(path)):
        if value_at(data, path[:depth]) is None:
            if not isinstance(revision, Remove):
                yield Assign(path[:depth], value_at(after, path[:depth]))
            return
    parent = value_at(data, path[:-1])
    is_absent = bool(path) and isinstance(path[-1], str) and path[-1] not in _keys_of(parent)
    if isinstance(revision, Assign) and not is_absent:
        yield from _differences(value_at(data, path), revision.value, path)
    elif not (isinstance(revision, Remove) and is_absent):
        yield revision


def _keys_of(value: Any) -> Iterable[str]:
    return value if isinstance(value, dict) else ()


def _differences(old: Any, new: Any, path: KeyPath) -> Iterator[Revision]:
    if isinstance(old, dict) and isinstance(new, dict):
        before = next((key for key in old if key not in new), None)
        for key, value in new.items():
            if key in old:
                yield from _differences(old[key], value, (*path, key))
            else:
                yield Assign((*path, key), value, before)
            before = key
        yield from (Remove((*path, key)) for key in old if key not in new)
    elif isinstance(old, list) and isinstance(new, list | tuple) and len(old) == len(new):
        for index, pair in enumerate(zip(old, new, strict=True)):
            yield from _differences(*pair, (*path, index))
    elif as_text(old) != as_text(new):
        yield Assign(path, new)


def _after_steps(
    text: str,
    line_end: str,
    splicer_of: Callable[[str, Any], Splicer],
    steps: list[tuple[Revision, Any]],
) -> str:
    """The text is parsed anew after each step, except among those that only replace scalars."""
    pending = steps[::-1]  # the next is last
    for _ in range(len(steps) + _MOST_DETOURS):
        if not pending:
            return text
        step, data = pending.pop()
        splicer = splicer_of(plain(text), data)
        splices, rest = splicer.plan(step)
        paths: set[KeyPath] = set()
        while pending and _are_independent(splicer, step, pending[-1][0], paths):
            paths.add(step.path)
            step, _ = pending.pop()
            splices += splicer.plan(step)[0]
        pending += [(each, data) for each in reversed(rest)]
        text = spliced(text, _in_original(text, line_end, splices))
    raise ValueError("the steps do not end")


def _are_independent(splicer: Splicer, one: Revision, other: Revision, done: set[KeyPath]) -> bool:
    """Whether both steps can be spliced in without parsing the text between them."""
    return other.path not in {*done, one.path} and all(
        isinstance(step, Assign) and splicer.is_lone_scalar(step.path) for step in (one, other)
    )


def _in_original(text: str, line_end: str, splices: list[Splice]) -> Iterator[Splice]:
    """Splices of the plain text, for the text itself, whose line ends may be longer."""
    # Where each two-letter line end is in the plain text. Each one before a place shifts it by 1.
    long_ends = [found.start() - n for n, found in enumerate(re.finditer("\r\n", text))]
    for start, end, new in splices:
        start, end = (at + bisect_left(long_ends, at) for at in (start, end))
        yield Splice(start, end, new.replace("\n", line_end))
