"""What was typed or chosen on the page, as a scene's text would have it."""

import re
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from ifsrender.documents.revisions import Assign, Remove, Revision
from ifsrender.editing.places import written_at

_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(\.[0-9]+)?")
_RECTANGLE = ("bounds", "center", "width", "address", "snap")


def as_written(value: Any) -> Any:
    """A text as a number, if that has the same digits, so that TOML needs no quotes for it."""
    if isinstance(value, list):
        return [as_written(each) for each in value]
    if not isinstance(value, str):
        return value
    text = value.strip()
    if not _PLAIN_NUMBER.fullmatch(text) or Decimal(repr(float(text))) != Decimal(text):
        return text
    return int(float(text)) if float(text).is_integer() else float(text)


def param_revisions(data: Any, params: Mapping[str, str]) -> Iterator[Revision]:
    """Give the params these values. One that has a slider's range keeps it."""
    for name, text in params.items():
        has_range = isinstance(written_at(data, ("params", name)), dict)
        yield Assign(("params", name, "value") if has_range else ("params", name), as_written(text))


def view_revisions(
    own: Mapping[str, Any], chosen: Mapping[str, Any], is_overridden: bool
) -> Iterator[Revision]:
    """Make the scene's `own` view the `chosen` one. Keys that they share stay as written.

    If options have set a part of `own`, the text may lack it, so the whole rectangle is written.
    """
    for key, value in chosen.items():
        if value != own.get(key) or (is_overridden and key in _RECTANGLE):
            yield Assign(("view", key), as_written(value))
    yield from (Remove(("view", key)) for key in _RECTANGLE if key not in chosen)
