"""An address as it is written: maps by number or name, the outermost first."""

import re
from typing import Annotated

from pydantic import AfterValidator

from ifsrender.notation.validation import describe
from ifsrender.notation.values import Text

_LETTERS = r"[^()]*"
_FORM = re.compile(rf"({_LETTERS})(?:\(({_LETTERS})\)\s*)?")
_MOST_LETTERS = 10_000


def letters_in(address: str) -> tuple[list[str], list[str]]:
    """An address's letters that come once, and those that then repeat for ever.

    Without brackets, the last letter repeats. Raises `ValueError`.
    """
    found = _FORM.fullmatch(address)
    parts = found.groups() if found else ("", "")
    once, repeated = (re.findall(r"[^\s,]+", part or "") for part in parts)
    if found and found[2] is None:
        once, repeated = once[:-1], once[-1:]
    if not repeated:
        raise ValueError(
            f"is {describe(address)}; write maps' numbers, with any that repeat last: 1 2 (3 1)"
        )
    if len(once) + len(repeated) > _MOST_LETTERS:
        raise ValueError(f"is too long; give at most {_MOST_LETTERS:,} maps")
    return once, repeated


def _readable(address: str) -> str:
    letters_in(address)
    return address


Address = Annotated[Text, AfterValidator(_readable)]
