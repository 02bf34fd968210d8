"""Fractint's .ifs files: named lists of affine maps, each with a probability."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any

from ifsrender.documents.document import Document, Position, printable
from ifsrender.documents.limits import MAX_ENTRIES, MAX_MAPS
from ifsrender.errors import Problem, SceneError

_COMMENT = re.compile(r";[^\n]*")
_WORD = re.compile(r"[^\s,\\]+")
_NUMBER = re.compile(r"[-+−]?(?:\d++\.?+\d*+|\.\d++)(?:[eEdD][-+−]?\d+)?", re.ASCII)
_SPELLINGS = str.maketrans("−dD", "-ee")  # Fortran writes an exponent with d
_THREE_D = re.compile(r"\(\s*3\s*d\s*\)$", re.IGNORECASE)
_NOTICEABLE = 5e-4  # three times 0.333 misses 1 by more; three times 0.3333 does not
_MOST_SHOWN = 8  # numbers, in a message
_LONGEST_HEADING = 200  # characters
_LONGEST_BODY = 300 * MAX_MAPS


def fractint_entries(text: str, source: str) -> Iterator[tuple[str, Callable[[], Document]]]:
    """Each entry's name, with how to read it. Only the braces are looked at here."""
    before, *parts = _COMMENT.sub("", text).replace("\0", " ").split("{", MAX_ENTRIES + 1)
    line = 1 + before.count("\n")  # of the next brace
    column = len(before) - before.rfind("\n")
    for part in parts:
        # The name is the last line before the brace, or the last two if (3D) stands alone.
        *earlier, name = before.rstrip()[-_LONGEST_HEADING:].rsplit("\n", 2)
        if _THREE_D.match(name.strip()) and earlier:
            name = earlier[-1] + name
        name, is_solid = _THREE_D.subn("", name.strip())
        name = printable(name.strip())
        body, closer, after = part.partition("}")
        if name.lower() != "comment":
            entry = _Entry(source, name, (line, column), bool(is_solid), body if closer else None)
            yield name, entry.read
        before = after.rpartition("}")[2] if closer else part
        line += part.count("\n")
        column = len(part) - part.rfind("\n") if "\n" in part else column + len(part) + 1


@dataclass(slots=True)
class _Entry:
    """One `name { body }`, not yet read. `body` is None if the brace is never closed."""

    source: str
    name: str
    brace: Position
    is_solid: bool
    body: str | None

    def read(self) -> Document:
        document = Document(self.source, positions={(): self.brace}, entry=self.name)
        lines = self._numbers(document)
        numbers = [number for line in lines for number in line]
        size = 12 if self.is_solid else 6
        # Rows need not be lines; but where every line is a row short of one number, they are.
        is_bare = all(len(line) == size for line in lines) or (
            len(numbers) % (size + 1) != 0 and all(len(line) % size == 0 for line in lines)
        )
        width = size if is_bare else size + 1
        if not numbers:
            raise document.error(Problem((), "is empty; give it rows of numbers"))
        if len(numbers) % width:
            advice = "add (3D) to its name" if len(numbers) % 13 == 0 else "look for a missing one"
            message = f"has {len(numbers)} numbers, which is not whole rows of {width}; {advice}"
            raise document.error(Problem((), message))
        maps: list[dict[str, Any]] = []
        for start in range(0, len(numbers), width):
            document.positions["system", "maps", len(maps)] = numbers[start][1]
            maps.append({"affine": [value for value, _ in numbers[start : start + size]]})
        if not is_bare:
            written = [value for value, _ in numbers[size::width]]
            for map_, weight in zip(maps, _drawn_weights(written, document), strict=True):
                map_["weight"] = weight
        document.data = {"title": self.name, "system": {"maps": maps}}
        return document

    def _numbers(self, document: Document) -> list[list[tuple[float, Position]]]:
        """The numbers of each line that has any, with their places."""
        if self.body is None:
            raise document.error(Problem((), "is never closed; end it with }"))
        if len(self.body) > _LONGEST_BODY:
            raise document.error(
                Problem((), f"is over {_LONGEST_BODY:,} characters long; shorten it")
            )
        lines = []
        count = 0
        for offset, line in enumerate(self.body.split("\n")):
            numbers = []
            for word in _WORD.finditer(line):
                position = (
                    self.brace[0] + offset,
                    word.start() + 1 + (0 if offset else self.brace[1]),
                )
                if not _NUMBER.fullmatch(word[0]):
                    message = f"{word[0][:20]!r} is not a number; correct it, or put ; before it"
                    raise SceneError(Problem((), message, document.at(position)))
                count += 1
                if count > MAX_MAPS * (13 if self.is_solid else 7):
                    raise document.error(Problem((), f"has over {MAX_MAPS:,} maps; use fewer"))
                numbers.append((float(word[0].translate(_SPELLINGS)) + 0.0, position))
            if numbers:
                lines.append(numbers)
        return lines


def _drawn_weights(written: list[float], document: Document) -> list[float]:
    """The probabilities as Fractint applies them, with a warning if they are not as written.

    It takes the first map whose running sum reaches a random number, or else the last.
    """
    reached = accumulate((min(total, 1.0) for total in accumulate(written[:-1])), max, initial=0.0)
    weights = [round(high - low, 12) for low, high in pairwise([*reached, 1.0])]
    if any(
        abs(weight - given) > _NOTICEABLE for weight, given in zip(weights, written, strict=True)
    ):
        message = f"the probabilities {_shown(written)} count as {_shown(weights)}, as in Fractint"
        document.warnings.append(Problem((), message))
    return weights


def _shown(values: list[float]) -> str:
    text = " ".join(f"{value:g}" for value in values[:_MOST_SHOWN])
    return f"{text} …" if len(values) > _MOST_SHOWN else text
