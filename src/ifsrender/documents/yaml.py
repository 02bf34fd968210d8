"""YAML to a `Document`.

Every scalar stays text until a model asks for a number or a truth value. That avoids YAML's
guesses (`010` as 8, `on` as true, `16:9` as 969), and no tag can construct anything.
"""

import re
from collections import deque
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any

import yaml

from ifsrender.documents.document import Document, Position
from ifsrender.documents.limits import (
    MAX_DEPTH,
    MAX_VALUES,
    MAX_VALUES_OF_KEYS,
    TOO_MANY_KEYS,
    TOO_MANY_VALUES,
    check_counts,
)
from ifsrender.errors import KeyPath, Problem, SceneError

_MOST_PARTS = 32  # of one value that commas in round brackets have split

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = {"", "~", "null", "Null", "NULL"}
_HEX_COLOR = re.compile(r"[ \t]*(#[0-9a-fA-F]{3,8})\b")
_DECIMAL_COMMA = re.compile(r"(?<![.\d])\d+,\d+(?![.\d])")
_UNQUOTED_COLOR = re.compile(r"[\s\[,]#[0-9a-fA-F]{3,8}\s*[\],}]")


# Commas inside round brackets. In `{center: (0, 1)}`, YAML ends the value at the comma.


def events_of(text: str) -> Iterator[Any]:
    """The parser's events, as a scene is read."""
    return _rejoined(iter(yaml.parse(text, Loader=_LOADER)))


def _rejoined(events: Iterator[Any]) -> Iterator[Any]:
    """The parser's events, with the parts of a value such as `(0, 1)` as one scalar."""
    ahead: deque[Any] = deque()
    within: list[Any] = []
    while event := ahead.popleft() if ahead else next(events, None):
        if isinstance(event, yaml.CollectionStartEvent):
            within.append(event)
        elif isinstance(event, yaml.CollectionEndEvent):
            within.pop()
        elif within and within[-1].flow_style and _is_plain(event) and _is_open(event.value):
            # In a mapping, each further part is a key, and has an empty value.
            step = 2 if isinstance(within[-1], yaml.MappingStartEvent) else 1
            ahead.extend(islice(events, max(0, step * _MOST_PARTS - len(ahead))))
            _close(event, ahead, step)
        yield event


def _close(event: Any, ahead: deque[Any], step: int) -> None:
    """Join to `event` the scalars in `ahead` that close its round brackets, if any do."""
    parts = list(takewhile(_is_plain, ahead))
    text = event.value
    for end in range(step, len(parts) + 1, step):
        if step == 2 and parts[end - 1].value:
            return
        text += ", " + parts[end - step].value
        if not _is_open(text):
            event.value, event.end_mark = text, parts[end - step].end_mark
            for _ in range(end):
                ahead.popleft()
            return


def _is_plain(event: Any) -> bool:
    return isinstance(event, yaml.ScalarEvent) and not event.style


def _is_open(text: str) -> bool:
    return text.count("(") > text.count(")")


# The parser's events to data.


def read_yaml(text: str, name: str) -> Document:
    """The document in `text`, which messages call `name`. Raises `SceneError`."""
    document = Document(name, positions={(): (1, 1)})
    try:
        _Reader(text, document).read()
        check_counts(document)
    except yaml.MarkedYAMLError as error:
        position = _position(error.problem_mark)
        index = getattr(error.problem_mark, "index", 0)
        message = f"{error.problem}; {_syntax_advice(text, index)}"
        raise SceneError(Problem((), message, document.at(position))) from None
    except yaml.YAMLError:
        message = "holds control characters; a scene is a YAML or TOML text file"
        raise SceneError(Problem((), message, name)) from None
    return document


def _position(mark: Any) -> Position:
    return mark.line + 1, mark.column + 1


def _syntax_advice(text: str, index: int) -> str:
    start = text.rfind("\n", 0, index) + 1
    if "\t" in text[start:].partition("\n")[0]:
        return "indent with spaces, not tabs"
    if '"' in text[start:index] and "\\" in text[max(start, index - 2) : index + 1]:
        return "put text that has a \\ in single quotes"
    if _UNQUOTED_COLOR.search(text):
        return "# starts a comment, so put hex colours in quotes"
    return "check the brackets, quotes and indentation here and just above"


class _Reader:
    """Builds a document's data and positions from the parser's events, within the limits."""

    def __init__(self, text: str, document: Document) -> None:
        self.text = text
        self.events = events_of(text)
        self.document = document
        self.anchors: dict[str, tuple[Any, int]] = {}  # each with the count of values in it
        self.values = 0  # so far, with aliases expanded
        self.of_keys = 0  # those of them in finished key frames, which have a limit of their own

    def read(self) -> None:
        starts = (event for event in self.events if isinstance(event, yaml.DocumentStartEvent))
        if next(starts, None):
            self.document.data = self._value(next(self.events), ())
        if second := next(starts, None):
            raise self._fatal(second, (), "a second document starts here; keep one scene a file")

    def _value(self, event: Any, path: KeyPath) -> Any:
        """The value that starts with `event`. Its other events are consumed."""
        self.document.positions.setdefault(path, _position(event.start_mark))
        if isinstance(event, yaml.AliasEvent):
            return self._alias(event, path)
        if len(path) > MAX_DEPTH:
            raise self._fatal(event, path[:3], "is nested too deeply; check the brackets")
        if event.tag and not re.fullmatch(r"tag:yaml.org,2002:(str|int|float|bool)", event.tag):
            raise self._fatal(event, path, f"has the tag {event.tag}; a scene is data, remove it")
        before = self.values
        self.values += 1
        if self.values - self.of_keys > MAX_VALUES:
            raise self._fatal(event, (), TOO_MANY_VALUES)
        if isinstance(event, yaml.MappingStartEvent):
            value: Any = self._mapping(path)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = []
            read = self._key_frame if path == ("animate", "keys") else self._value
            while not isinstance(item := next(self.events), yaml.SequenceEndEvent):
                value.append(read(item, (*path, len(value))))
            self._suspect_decimal_comma(event, item, path)
        else:
            value = self._scalar(event, path)
        if event.anchor:
            self.anchors[event.anchor] = value, self.values - before
        return value

    def _key_frame(self, event: Any, path: KeyPath) -> Any:
        before = self.values
        value = self._value(event, path)
        self.of_keys += self.values - before
        if self.of_keys > MAX_VALUES_OF_KEYS:
            raise self._fatal(event, (), TOO_MANY_KEYS)
        return value

    def _suspect_decimal_comma(self, start: Any, end: Any, path: KeyPath) -> None:
        """[0,5, 1] is sound YAML, but its uneven spacing says that it is meant as [0.5, 1]."""
        if start.flow_style and end.end_mark.index - start.start_mark.index < 200:
            written = self.text[start.start_mark.index + 1 : end.end_mark.index]
            if ", " in written and "[" not in written and (found := _DECIMAL_COMMA.search(written)):
                message = f"{found[0]} is read as two numbers; if it is one, use a decimal point"
                self.document.hints.append(self._problem(start, path, message))

    def _scalar(self, event: Any, path: KeyPath) -> str | None:
        if event.style or event.value not in _NULLS:
            return event.value
        if color := _HEX_COLOR.match(self.text, event.end_mark.index):
            self._note(event, path, f'# starts a comment; put the colour in quotes: "{color[1]}"')
        return None

    def _mapping(self, path: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            if not isinstance(event, yaml.ScalarEvent):
                raise self._fatal(event, path, "a key must be a name; check the braces")
            key_path = (*path, event.value)
            self.document.positions[key_path] = _position(event.start_mark)
            value = self._value(next(self.events), key_path)
            if event.value == "<<":
                for source in value if isinstance(value, list) else [value]:
                    if not isinstance(source, dict):
                        raise self._fatal(event, path, "<< merges keys; give it a mapping")
                    merged = source | merged
                continue
            if event.value in own:
                self._note(event, key_path, "is given twice; remove one")
            own[event.value] = value
        return merged | own

    def _alias(self, event: Any, path: KeyPath) -> Any:
        if event.anchor not in self.anchors:
            message = f"*{event.anchor} names nothing; define &{event.anchor} in full before it"
            raise self._fatal(event, path, message)
        value, size = self.anchors[event.anchor]
        self.values += size
        if self.values - self.of_keys > MAX_VALUES:
            message = f"aliases expand to over {MAX_VALUES:,} values; use fewer"
            raise self._fatal(event, path, message)
        return value

    def _problem(self, event: Any, path: KeyPath, message: str) -> Problem:
        return Problem(path, message, self.document.at(_position(event.start_mark)))

    def _note(self, event: Any, path: KeyPath, message: str) -> None:
        self.document.problems.append(self._problem(event, path, message))

    def _fatal(self, event: Any, path: KeyPath, message: str) -> SceneError:
        return SceneError(self._problem(event, path, message))
