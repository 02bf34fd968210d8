"""Revisions to splices of a TOML text."""

import re
import tomllib
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ifsrender.documents.revisions import brackets
from ifsrender.documents.revisions.kinds import (
    Assign,
    Duplicate,
    Insert,
    Revision,
    applied,
    value_at,
)
from ifsrender.documents.revisions.spans import (
    Entry,
    Node,
    Splice,
    above_comments,
    follows_blank_line,
    indent_at,
    item_start,
    line_start,
    next_line,
    without_key,
    without_lines,
)
from ifsrender.documents.revisions.spelling import Spelling
from ifsrender.documents.toml import tokens_of
from ifsrender.errors import KeyPath

_Plan = tuple[list[Splice], list[Revision]]


class _Pair(NamedTuple):
    """A key, which may be dotted, and its value."""

    path: KeyPath  # from the scene's top
    entry: Entry


@dataclass(eq=False)
class _Table:
    """The pairs under a [heading], before the first heading, or between braces."""

    path: KeyPath
    start: int
    end: int  # under a heading: where the line after its last pair starts
    pairs: list[_Pair] = field(default_factory=list)
    braces: Node | None = None


class _Layout:
    """The tables of valid TOML, and the span of every value that follows = or is in brackets."""

    def __init__(self, text: str) -> None:
        self.tables = [table := _Table((), 0, 0)]
        self.nodes: dict[KeyPath, Node] = {}
        self._pending = tokens_of(text)[::-1]  # the next is last
        self._counts: dict[KeyPath, int] = {}  # of each [[array of tables]] so far
        while self._pending:
            start = self._pending[-1].start()
            if self._take("["):
                self.tables.append(table := _Table(self._heading(), start, next_line(text, start)))
            elif not self._take("\n"):
                table.end = next_line(text, self._pair(table).end)

    def _heading(self) -> KeyPath:
        is_array = self._take("[")
        path = self._key(())
        if is_array:
            self._take("]")
            self._counts[path] = self._counts.get(path, 0) + 1
            return (*path, self._counts[path] - 1)
        return path

    def _key(self, path: KeyPath) -> KeyPath:
        """Read a dotted key and the `=` or `]` after it."""
        while True:
            if path in self._counts:
                path = (*path, self._counts[path] - 1)
            word = self._pending.pop()[0]
            path = (*path, tomllib.loads(f"key = {word}")["key"] if word[0] in "\"'" else word)
            if self._pending.pop()[0] != ".":
                return path

    def _pair(self, table: _Table) -> Entry:
        start = self._pending[-1].start()
        path = self._key(table.path)
        entry = Entry(path[-1], start, start, self._value(path))
        table.pairs.append(_Pair(path, entry))
        return entry

    def _value(self, path: KeyPath) -> Node:
        first = self._pending.pop()
        node = self.nodes[path] = Node("scalar", first.start(), first.end())
        if first[0] == "[":
            node.kind = "list"
            while self._has_entry("]"):
                item = self._value((*path, index := len(node.entries)))
                node.entries.append(Entry(index, item.start, item.start, item))
            node.end = self._pending.pop().end()
        elif first[0] == "{":
            node.kind = "mapping"
            self.tables.append(table := _Table(path, node.start, node.end, braces=node))
            while self._has_entry("}"):
                node.entries.append(self._pair(table))
            node.end = self._pending.pop().end()
        else:
            while self._pending[-1][0] not in {",", "]", "}", "\n"}:
                node.end = self._pending.pop().end()
        return node

    def _has_entry(self, closer: str) -> bool:
        while self._take(",") or self._take("\n"):
            pass
        return self._pending[-1][0] != closer

    def _take(self, text: str) -> bool:
        if found := self._pending[-1][0] == text:
            self._pending.pop()
        return found


def _is_under(path: KeyPath, top: KeyPath) -> bool:
    return path[: len(top)] == top


class TomlSplicer:
    """A `Splicer` of TOML."""

    def __init__(self, text: str, data: Any) -> None:
        self.text, self.data = text, data
        layout = _Layout(text)
        self.tables, self.nodes = layout.tables, layout.nodes
        self.headed = [table for table in self.tables[1:] if not table.braces]
        is_tight = re.search(r"\{\w", text) and "{ " not in text
        self.spelling = Spelling("toml", "" if is_tight else " ")

    def is_lone_scalar(self, path: KeyPath) -> bool:
        return path in self.nodes and self.nodes[path].kind == "scalar"

    def plan(self, step: Revision) -> _Plan:
        path, text = step.path, self.text
        node, parent = self.nodes.get(path), self.nodes.get(path[:-1])
        match step:
            case Assign(value=value) if node:
                written = self.spelling.value(value, text[node.start])
                return [Splice(node.start, node.end, written)], []
            case Assign(value=value) | Insert(value=value) if (
                isinstance(path[-1], int) and not parent and not isinstance(value, dict)
            ):  # an [[array of tables]] holds only tables, so it goes between brackets
                return [], [Assign(path[:-1], value_at(applied(self.data, step), path[:-1]))]
            case Assign():  # a table in its place goes first
                return (
                    (old, [step]) if (old := self._without_part(path)) else (self._added(step), [])
                )
            case Insert(value=value) if parent:
                return self._inserted(parent, int(path[-1]), value), []
            case Duplicate() if parent and node:
                copy = text[node.start : node.end]
                return brackets.with_entry(text, parent, int(path[-1]) + 1, copy), []
            case Insert() | Duplicate():
                return [self._new_table(step)], []
        if parent and parent.kind == "list":
            return brackets.without_entry(text, parent, int(path[-1])), []
        if isinstance(path[-1], int):
            is_only = len(self._headed_under(path)) == len(self._headed_under(path[:-1]))
            return self._without_part(path), [Assign(path[:-1], [])] * is_only
        if old := self._without_part(path):
            return old, [step]
        # A table that only its keys imply must be written, once it has none.
        paths = [*self.nodes, *(table.path for table in self.tables)]
        return [], [] if any(_is_under(each, path[:-1]) for each in paths) else [
            Assign(path[:-1], {})
        ]

    def _without_part(self, path: KeyPath) -> list[Splice]:
        """Remove the headed tables that lie under a path, or else one of its dotted keys."""
        if tables := self._headed_under(path):
            starts = [table.start for table in tables]
            if isinstance(path[-1], int):
                starts[0] = self._item_start(path)
            runs: list[list[int]] = []  # tables with only blank lines between go as one
            for start, table in zip(starts, tables, strict=True):
                if runs and not self.text[runs[-1][1] : start].strip():
                    runs[-1][1] = table.end
                else:
                    runs.append([line_start(self.text, start), table.end])
            return [without_lines(self.text, start, end) for start, end in runs]
        for table in self.tables:
            for index, pair in enumerate(table.pairs):
                if len(table.path) < len(path) and _is_under(pair.path, path):
                    if table.braces:
                        return brackets.without_entry(self.text, table.braces, index)
                    return [without_key(self.text, pair.entry.start, pair.entry.end)]
        return []

    def _added(self, step: Assign) -> list[Splice]:
        """A new key, in the innermost table on its path."""
        path, parent, text = step.path, step.path[:-1], self.text
        holders = (table for table in self.tables if _is_under(parent, table.path))
        table = max(holders, key=lambda each: len(each.path))
        written = f"{self._dotted(path[len(table.path) :])} = {self.spelling.value(step.value)}"
        beside = [n for n, pair in enumerate(table.pairs) if _is_under(pair.path, parent)]
        leading = [n for n in beside if table.pairs[n].path[len(parent)] == step.after]
        index = (leading or beside or [len(table.pairs) - 1])[-1] + 1
        if table.braces:
            return brackets.with_entry(text, table.braces, index, written)

        if not parent and isinstance(step.value, dict) and (self.headed or not table.pairs):
            section = self._section(f"[{self._dotted(path)}]", step.value)
            return [Splice(len(text), len(text), self._gap() * bool(text.strip()) + section)]
        if parent != table.path and not beside and (inner := self._headed_under(parent)):
            at = above_comments(text, inner[0].start)
            section = self._section(f"[{self._dotted(parent)}]", {path[-1]: step.value})
            return [Splice(at, at, section + self._gap())]
        if not index:
            return [Splice(table.end, table.end, f"{written}\n")]
        before = table.pairs[index - 1].entry
        at = next_line(text, before.end)
        return [Splice(at, at, f"{indent_at(text, before.start)}{written}\n")]

    def _inserted(self, items: Node, index: int, value: Any) -> list[Splice]:
        written = self.spelling.value(value)
        if isinstance(value, dict) and self.text[items.start : items.end] == "[]":
            return [Splice(items.start, items.end, f"[\n    {written},\n]")]
        return brackets.with_entry(self.text, items, index, written)

    def _new_table(self, step: Insert | Duplicate) -> Splice:
        """A new item of an [[array of tables]]."""
        array, index = step.path[:-1], int(step.path[-1])
        if isinstance(step, Duplicate):
            parts = self._headed_under(step.path)
            lines = (self.text[line_start(self.text, part.start) : part.end] for part in parts)
            written, index = self._gap().join(lines), index + 1
        else:
            written = self._section(f"[[{self._dotted(array)}]]", step.value)
        if index == 0:
            at = self._item_start((*array, 0))
            return Splice(at, at, written + self._gap())
        at = self._headed_under((*array, index - 1))[-1].end
        return Splice(at, at, self._gap() + written)

    def _item_start(self, path: KeyPath) -> int:
        starts = [table.start for table in self.headed if table.path[:-1] == path[:-1]]
        return item_start(self.text, starts, int(path[-1]))

    def _headed_under(self, path: KeyPath) -> list[_Table]:
        return [table for table in self.headed if _is_under(table.path, path)]

    def _section(self, heading: str, pairs: dict[Any, Any]) -> str:
        lines = [heading, *(self.spelling.pair(key, value) for key, value in pairs.items())]
        return "".join(f"{line}\n" for line in lines)

    def _dotted(self, path: KeyPath) -> str:
        return ".".join(self.spelling.key(key) for key in path if isinstance(key, str))

    def _gap(self) -> str:
        """The blank line before a heading, unless this file has none."""
        starts = [above_comments(self.text, table.start) for table in self.headed[1:]]
        return "\n" * (not starts or any(follows_blank_line(self.text, at) for at in starts))
