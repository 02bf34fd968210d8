"""Commas inside round brackets. In `{center: (0, 1)}`, YAML ends the value at the comma."""

from collections import deque
from collections.abc import Iterator
from itertools import islice, takewhile
from typing import Any

import yaml

_MOST_PARTS = 32


def rejoined(events: Iterator[Any]) -> Iterator[Any]:
    """The parser's events, with the parts of each such value as one scalar."""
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
    """Take in the parts that close its brackets, if any do."""
    parts, text = list(takewhile(_is_plain, ahead)), event.value
    for end in range(step, len(parts) + 1, step):
        if step == 2 and parts[end - 1].value:
            return
        text += ", " + parts[end - step].value
        if not _is_open(text):
            event.value = text
            for _ in range(end):
                ahead.popleft()
            return


def _is_plain(event: Any) -> bool:
    return isinstance(event, yaml.ScalarEvent) and not event.style


def _is_open(text: str) -> bool:
    return text.count("(") > text.count(")")
