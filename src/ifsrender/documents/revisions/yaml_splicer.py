"""Revisions to splices of a YAML text."""

import re
from typing import Any

from ifsrender.documents.revisions import brackets
from ifsrender.documents.revisions.kinds import (
    Assign,
    Duplicate,
    Insert,
    Remove,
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
    next_line,
    spliced,
    starts_line,
    without_key,
    without_lines,
)
from ifsrender.documents.revisions.spelling import Spelling
from ifsrender.documents.revisions.yaml_tree import Anchor, YamlTree
from ifsrender.errors import KeyPath

_MERGE = "<<"
_COLON = re.compile(r"\s*:")
_Plan = tuple[list[Splice], list[Revision]]


class YamlSplicer:
    """A `Splicer` of YAML. `data` is what the text holds."""

    def __init__(self, text: str, data: Any) -> None:
        self.text, self.data = text, data
        self.tree = YamlTree(text)
        root = self.tree.root
        self.is_json = bool(root.is_flow and root.entries) and text[root.entries[0].start] == '"'
        is_padded = text.count("{ ") > text.count("{") / 2
        self.spelling = Spelling("json" if self.is_json else "yaml", " " * is_padded)

    def is_lone_scalar(self, path: KeyPath) -> bool:
        node = self.tree.node_at(path)
        return node is not None and node.kind == "scalar" and not self.tree.anchors

    def plan(self, step: Revision) -> _Plan:
        if shared := next((each for each in self.tree.anchors if self._spreads(step, each)), None):
            return self._handed_on(shared), [step]
        if not step.path:
            assert isinstance(step, Assign)
            return [self._new_root(step.value)], []
        return self._for_borrowed(step) or (self._splices(step), [])

    # Anchors, aliases and merges: a change to one use must not reach the others.

    def _spreads(self, step: Revision, anchor: Anchor) -> bool:
        """Whether the step would change what an alias of this anchor gives."""
        depth = len(anchor.path)
        if len(step.path) <= depth:  # the value may be replaced or removed whole
            is_lost = (
                isinstance(step, Assign | Remove) and anchor.path[: len(step.path)] == step.path
            )
            return is_lost and bool(anchor.aliases)
        if step.path[:depth] != anchor.path:
            return False
        overriding = (
            path[-1] == _MERGE and self.tree.node_at((*path[:-1], step.path[depth]))
            for path, _ in anchor.aliases
        )
        return not all(overriding)

    def _handed_on(self, anchor: Anchor) -> list[Splice]:
        """Write the value out at its first alias, and move the anchor there."""
        _, first = anchor.aliases[0]
        name = f"&{anchor.name} " if anchor.aliases[1:] else ""
        written = name + self.spelling.value(self._data_of(anchor.node))
        return [anchor.without_name(self.text), Splice(first.start, first.end, written)]

    def _data_of(self, node: Node) -> Any:
        """A node's value, with its merges kept as the key <<."""
        match node.kind:
            case "mapping":
                return {entry.key: self._data_of(entry.value) for entry in node.entries}
            case "list":
                return [self._data_of(entry.value) for entry in node.entries]
            case "alias":
                uses = ((each, alias) for each in self.tree.anchors for _, alias in each.aliases)
                return self._data_of(next(each.node for each, alias in uses if alias is node))
        return node.text

    def _for_borrowed(self, step: Revision) -> _Plan | None:
        """The plan if the path leads through an alias or a merge, which must give way first."""
        node = self.tree.root
        for depth, key in enumerate(step.path):
            here, is_last = step.path[:depth], depth == len(step.path) - 1
            if node.kind == "alias":
                value = value_at(self.data, here)
                merging = f"{{{_MERGE}: {self.text[node.start : node.end]}}}"
                written = merging if isinstance(value, dict) else self.spelling.value(value)
                return [Splice(node.start, node.end, written)], [step]
            merge = node.entry(_MERGE)
            if merge and is_last and isinstance(step, Remove) and self._gives(merge.value, key):
                whole = value_at(self.data, here)
                borrowed = [each for each in whole if not node.entry(each)]
                own = [Assign((*here, each), whole[each], _MERGE) for each in reversed(borrowed)]
                return [], [*own, Remove((*here, _MERGE)), step]
            if entry := node.entry(key):
                node = entry.value
            elif not is_last:
                return [], [Assign((*here, key), value_at(applied(self.data, step), (*here, key)))]
        return None

    def _gives(self, merged: Node, key: str | int) -> bool:
        """Whether merging this value gives the key."""

        def has_key(source: Any) -> bool:
            if isinstance(source, list):
                return any(map(has_key, source))
            return key in source or has_key(source.get(_MERGE, []))

        return key != _MERGE and has_key(self._data_of(merged))

    # Values that are written where the path says.

    def _splices(self, step: Revision) -> list[Splice]:
        parent, key = self.tree.node_at(step.path[:-1]), step.path[-1]
        assert parent
        index = parent.index_of(key)
        match step:
            case Assign(value=value) if index is not None:
                return [self._replaced(parent, parent.entries[index], value)]
            case Assign(value=value, after=after):
                pair = self._pair(parent, str(key), value)
                return self._added(parent, parent.place_after(after), pair)
            case Insert(value=value):
                return self._inserted(step.path[:-1], parent, int(key), value)
            case Duplicate():
                return self._added(parent, int(key) + 1, self._copy_of(parent.entries[int(key)]))
        assert index is not None
        if parent.is_flow:
            return brackets.without_entry(self.text, parent, index, self.is_json)
        if len(parent.entries) == 1:
            return self._emptied(step.path[:-1], parent)
        return [self._removed(parent, index)]

    def _new_root(self, value: Any) -> Splice:
        root = self.tree.root
        lines = "".join(f"{self.spelling.pair(key, each)}\n" for key, each in value.items())
        return Splice(root.start, root.end, lines)

    def _replaced(self, parent: Node, entry: Entry, value: Any) -> Splice:
        old = entry.value
        if old.is_flow and old.start < old.end:
            return Splice(old.start, old.end, self.spelling.value(value, self.text[old.start]))
        colon = ":" if parent.kind == "mapping" else ""
        return Splice(entry.key_end, old.end, f"{colon} {self.spelling.value(value)}")

    def _pair(self, parent: Node, key: str, value: Any) -> str:
        """A new key's text. A mapping takes a line for each key, if all those beside it do."""
        beside = [entry.value for entry in parent.entries if entry.value.kind == "mapping"]
        if not (value and isinstance(value, dict) and beside) or any(n.is_flow for n in beside):
            return self.spelling.pair(key, value)
        indent = indent_at(self.text, beside[-1].entries[0].start)
        return f"{self.spelling.key(key)}:\n{indent}{self._block(value, indent)}"

    def _block(self, mapping: dict[str, Any], indent: str) -> str:
        return f"\n{indent}".join(self.spelling.pair(key, each) for key, each in mapping.items())

    def _inserted(self, path: KeyPath, items: Node, index: int, value: Any) -> list[Splice]:
        written = self.spelling.value(value)
        is_mapping = bool(value) and isinstance(value, dict)
        if not items.is_flow:
            neighbour = items.entries[max(index - 1, 0)]
            if is_mapping and neighbour.value.kind == "mapping" and not neighbour.value.is_flow:
                written = self._block(value, indent_at(self.text, neighbour.start) + "  ")
            return self._added(items, index, f"- {written}")

        # The first map of an empty list starts a line, as those after it will.
        holder = self.tree.node_at(path[:-1])
        entry = holder.entry(path[-1]) if holder and not holder.is_flow else None
        if is_mapping and entry and self.text[entry.key_end : entry.end] == ": []":
            at = next_line(self.text, entry.end)
            line = f"{indent_at(self.text, entry.start)}  - {written}\n"
            return [Splice(entry.key_end + 1, entry.end), Splice(at, at, line)]
        return self._added(items, index, written)

    def _copy_of(self, entry: Entry) -> str:
        """An item's text, without the anchors in it."""
        inside = (each for each in self.tree.anchors if entry.start <= each.node.start < entry.end)
        names = [each.without_name(self.text) for each in inside]
        return spliced(self.text[: entry.end], names)[entry.start :]

    def _added(self, parent: Node, index: int, written: str) -> list[Splice]:
        if parent.is_flow:
            return brackets.with_entry(self.text, parent, index, written)
        starts = [entry.start for entry in parent.entries]
        indent = indent_at(self.text, starts[0])
        is_spaced = len(starts) > 1 and follows_blank_line(
            self.text, above_comments(self.text, starts[-1])
        )
        gap = "\n" * is_spaced
        if index:
            at = self._below(parent.entries[index - 1])
            return [Splice(at, at, f"{gap}{indent}{written}\n")]
        if not starts_line(self.text, starts[0]):  # it follows the dash of an outer list
            return [Splice(starts[0], starts[0], f"{written}\n{indent}")]
        at = item_start(self.text, starts, 0)
        return [Splice(at, at, f"{indent}{written}\n{gap}")]

    def _removed(self, parent: Node, index: int) -> Splice:
        entry = parent.entries[index]
        if parent.kind == "mapping" or not starts_line(self.text, entry.start):
            return without_key(self.text, entry.start, entry.end)
        start = item_start(self.text, [each.start for each in parent.entries], index)
        return without_lines(self.text, start, self._below(entry))

    def _emptied(self, path: KeyPath, node: Node) -> list[Splice]:
        """Remove the only entry of a block, which cannot be empty without brackets."""
        only, empty = node.entries[0], "[]" if node.kind == "list" else "{}"
        holder = self.tree.node_at(path[:-1]) if path else None
        entry = holder.entry(path[-1]) if holder else None
        colon = _COLON.match(self.text, entry.key_end) if entry else None
        if not colon or node.start < only.start:  # an item, or a block with an anchor
            lead = " " * bool(colon)  # a list may start in its key's column, and brackets may not
            return [Splice(only.start, only.end, lead + empty)]
        return [Splice(colon.end(), colon.end(), f" {empty}"), self._removed(node, 0)]

    def _below(self, entry: Entry) -> int:
        """The start of the line after an entry, and after the comments indented under it."""
        inner_comment = re.compile(rf"{indent_at(self.text, entry.start)} +#")
        at = next_line(self.text, entry.end)
        while inner_comment.match(self.text, at):
            at = next_line(self.text, at)
        return at
