"""The spans of a YAML text's values, and which of them are shared by anchors."""

import re
from typing import Any, NamedTuple

import yaml

from ifsrender.documents.revisions.spans import Entry, Node, Splice
from ifsrender.documents.yaml import events_of
from ifsrender.errors import KeyPath

_UP_TO_DASH = re.compile(r"(?:\s|#[^\n]*+|[&!]\S*+)*+")


class Anchor(NamedTuple):
    """A value that has a name, and the aliases that use it, each with its path."""

    name: str
    path: KeyPath
    node: Node
    aliases: list[tuple[KeyPath, Node]]

    def without_name(self, text: str) -> Splice:
        start = text.index(f"&{self.name}", self.node.start)
        end = start + 1 + len(self.name)
        return Splice(start, end + 1) if text[end] == " " else Splice(start - 1, end)


class YamlTree:
    """Of a text that `read_yaml` accepts. A merge is an entry like any other, with the key <<."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.anchors: list[Anchor] = []
        self._named: dict[str, Anchor] = {}
        self._events = events_of(text)
        starts = (event for event in self._events if isinstance(event, yaml.NodeEvent))
        first = next(starts, None)
        self.root = self._node(first, ()) if first else Node("scalar", len(text), len(text))

    def node_at(self, path: KeyPath) -> Node | None:
        """The value that is written at this very path, and not through an alias or a merge."""
        node = self.root
        for key in path:
            if not (entry := node.entry(key)):
                return None
            node = entry.value
        return node

    def _node(self, event: Any, path: KeyPath) -> Node:
        start, end = event.start_mark.index, event.end_mark.index
        if isinstance(event, yaml.AliasEvent):
            node = Node("alias", start, end)
            self._named[str(event.anchor)].aliases.append((path, node))
            return node
        if isinstance(event, yaml.ScalarEvent):  # one of several lines takes in the blanks after it
            node = Node("scalar", start, start + len(self.text[start:end].rstrip()))
            node.text = event.value
        else:
            kind: Any = "mapping" if isinstance(event, yaml.MappingStartEvent) else "list"
            node = Node(kind, start, end, bool(event.flow_style))
            while not isinstance(inner := next(self._events), yaml.CollectionEndEvent):
                node.entries.append(self._entry(inner, node, path))
            assert inner.end_mark
            node.end = inner.end_mark.index if node.is_flow else node.entries[-1].end
        if event.anchor:
            self._named[event.anchor] = Anchor(event.anchor, path, node, [])
            self.anchors.append(self._named[event.anchor])
        return node

    def _entry(self, event: Any, parent: Node, path: KeyPath) -> Entry:
        start, end = event.start_mark.index, event.end_mark.index
        if parent.kind == "mapping":
            value = self._node(next(self._events), (*path, event.value))
            return Entry(event.value, start, end, value)
        index = len(parent.entries)
        value = self._node(event, (*path, index))
        if parent.is_flow:
            return Entry(index, start, start, value)
        gap = _UP_TO_DASH.match(self.text, parent.entries[-1].end if index else parent.start)
        assert gap
        return Entry(index, gap.end(), gap.end() + 1, value)
