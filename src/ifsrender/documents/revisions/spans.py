"""Where values lie in a text, and the lines and comments about them. Every line ends in \\n."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

_COMMENTED_OUT = re.compile(r"\s*#+\s*(?:- |[\[{]|[\w.]+ = )")


class Splice(NamedTuple):
    """New text in place of that from `start` up to `end`."""

    start: int
    end: int
    text: str = ""


def spliced(text: str, splices: Iterable[Splice]) -> str:
    """The text after splices that do not overlap."""
    parts, done = [], 0
    for start, end, new in sorted(splices, key=lambda splice: splice[:2]):
        parts += [text[done:start], new]
        done = end
    return "".join([*parts, text[done:]])


@dataclass(eq=False)
class Node:
    """A value, and the span of its text."""

    kind: Literal["scalar", "mapping", "list", "alias"]
    start: int
    end: int
    is_flow: bool = True  # in brackets, if it is a mapping or a list
    entries: list["Entry"] = field(default_factory=list)
    text: str | None = None  # what a YAML scalar says

    def index_of(self, key: str | int | None) -> int | None:
        """The place of a key among the entries."""
        return next((n for n, entry in enumerate(self.entries) if entry.key == key), None)

    def entry(self, key: str | int) -> "Entry | None":
        index = self.index_of(key)
        return None if index is None else self.entries[index]

    def place_after(self, key: str | None) -> int:
        """The index for a new entry that follows this key, or else all."""
        index = self.index_of(key)
        return len(self.entries) if index is None else index + 1


class Entry(NamedTuple):
    """A key with its value, or an item of a list."""

    key: str | int
    start: int  # of the key, or of the item's dash if it has one
    key_end: int
    value: Node

    @property
    def end(self) -> int:
        return self.value.end


def line_start(text: str, at: int) -> int:
    return text.rfind("\n", 0, at) + 1


def next_line(text: str, at: int) -> int:
    """Where the line after this place starts."""
    return text.find("\n", at) + 1 or len(text)


def starts_line(text: str, at: int) -> bool:
    return not text[line_start(text, at) : at].strip()


def indent_at(text: str, at: int) -> str:
    """The white space that puts another line's text in this column."""
    return re.sub(r"\S", " ", text[line_start(text, at) : at])


def follows_blank_line(text: str, start: int) -> bool:
    """Whether a blank line lies just above the line that starts here."""
    return start > 0 and not text[line_start(text, start - 1) : start].strip()


def above_comments(text: str, at: int) -> int:
    """The start of the comment lines that speak of what starts here, or else of its own line.

    They lie just above it, in its column, and are not a part of the scene that is commented out.
    """
    start, opening = line_start(text, at), indent_at(text, at) + "#"
    while start:
        above = line_start(text, start - 1)
        if not text.startswith(opening, above) or _COMMENTED_OUT.match(text[above:start]):
            break
        start = above
    return start


def item_start(text: str, starts: list[int], index: int) -> int:
    """The start of an item's lines, its comments too. Those above the first item alone head all."""

    def is_commented(at: int) -> bool:
        return above_comments(text, at) < line_start(text, at)

    if index == 0 and len(starts) > 1 and not any(map(is_commented, starts[1:])):
        return line_start(text, starts[0])
    return above_comments(text, starts[index])


def without_lines(text: str, start: int, end: int) -> Splice:
    """Take out whole lines. If blank lines set them apart, one of those goes too."""
    is_blank_after = not text[end : next_line(text, end)].strip()
    if is_blank_after and follows_blank_line(text, start):
        return Splice(line_start(text, start - 1), end)
    return Splice(start, next_line(text, end) if is_blank_after and not start else end)


def without_key(text: str, start: int, end: int) -> Splice:
    """Take out a key and value that end their line. A comment after them stays."""
    if starts_line(text, start) and not text[end : next_line(text, end)].strip():
        return Splice(line_start(text, start), next_line(text, end))
    return Splice(start, len(text) - len(text[end:].lstrip()))
