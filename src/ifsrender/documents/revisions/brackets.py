"""Adding and removing entries between brackets, which YAML's flow style and TOML have alike."""

import re

from ifsrender.documents.revisions.spans import (
    Entry,
    Node,
    Splice,
    indent_at,
    item_start,
    line_start,
    next_line,
    starts_line,
    without_lines,
)

_COMMA = re.compile(r"(?:\s|#[^\n]*+)*+,")
_REST_OF_LINE = re.compile(r"[ \t]*+,?[ \t]*+(?:#[^\n]*+)?\n")


def with_entry(text: str, node: Node, index: int, new: str) -> list[Splice]:
    """Put the text of an entry at this index: on a line of its own, if its neighbour has one."""
    if not node.entries:
        return [Splice(node.end - 1, node.end - 1, new)]
    if index == 0:
        first = node.entries[0]
        if starts_line(text, first.start) and _ends_line(text, first):
            at = item_start(text, [entry.start for entry in node.entries], 0)
            return [Splice(at, at, f"{indent_at(text, first.start)}{new},\n")]
        return [Splice(first.start, first.start, f"{new}, ")]

    before = node.entries[index - 1]
    indent = indent_at(text, before.start)
    is_row = node.kind == "list" and before.value.kind != "scalar"
    is_alone = starts_line(text, before.start) or (is_row and index == 1)
    if is_alone and _ends_line(text, before):
        at = next_line(text, before.end)
        if _comma_end(text, before):
            return [Splice(at, at, f"{indent}{new},\n")]
        return [Splice(before.end, before.end, ","), Splice(at, at, f"{indent}{new}\n")]
    gap = f"\n{indent}" if is_row and starts_line(text, before.start) else " "
    return [Splice(before.end, before.end, f",{gap}{new}")]


def without_entry(text: str, node: Node, index: int, is_json: bool = False) -> list[Splice]:
    """Take out an entry and its comma. JSON allows no comma after the last entry."""
    entry = node.entries[index]
    comma_end = _comma_end(text, entry)
    is_last = index == len(node.entries) - 1
    before = node.entries[index - 1] if index else None

    if starts_line(text, entry.start) and _ends_line(text, entry):
        start = line_start(text, entry.start)
        if node.kind == "list":
            start = item_start(text, [each.start for each in node.entries], index)
        splices = [without_lines(text, start, next_line(text, entry.end))]
        if is_json and is_last and before and (end := _comma_end(text, before)):
            splices.append(Splice(end - 1, end))
        return splices

    # It shares a line. Take the gap on one side with it, unless that holds a comment.
    if not is_last and "#" not in text[entry.end : node.entries[index + 1].start]:
        return [Splice(entry.start, node.entries[index + 1].start)]
    if before and "#" not in text[before.end : entry.start]:
        return [Splice(before.end, entry.end)]
    comma = [Splice(comma_end - 1, comma_end)] if comma_end else []
    return [Splice(entry.start, entry.end), *comma]


def _comma_end(text: str, entry: Entry) -> int | None:
    found = _COMMA.match(text, entry.end)
    return found.end() if found else None


def _ends_line(text: str, entry: Entry) -> bool:
    """Whether only a comment follows it on its line, and its comma if it has one."""
    rest = _REST_OF_LINE.match(text, entry.end)
    return rest is not None and (_comma_end(text, entry) or 0) < rest.end()
