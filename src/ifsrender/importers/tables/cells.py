"""A table's text to rows of cells with their places, whatever separates them."""

import re
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import NamedTuple

from ifsrender.documents.document import Position, printable
from ifsrender.importers.tables.numbers import is_number

_SEPARATORS = "\t;,|& "  # the earlier wins a tie
_DECLARED = re.compile(r"\A\"?sep=(.)\"?[,;\t]*$", re.IGNORECASE | re.MULTILINE)  # for Excel
_INVISIBLE = re.compile("[\u200b-\u200f\u202a-\u202e\u2060\ufeff\0]")
_END_OF_LATEX_ROW = re.compile(r"\\\\.*$", re.MULTILINE)
_SAMPLE = 8192  # characters, from which the separator is told
_SAMPLE_ROWS = 3  # of numbers, which are enough for that
_LONGEST_QUOTED = 30  # characters of a cell that a message repeats
LEAST_NUMBERS = 3  # in a row that is surely no title or note


class Cell(NamedTuple):
    text: str
    position: Position


Row = dict[int, Cell]  # by column, from 0, with empty cells left out


class TableError(Exception):
    """A table cannot be read, or can be read in two ways."""

    def __init__(self, position: Position, message: str) -> None:
        super().__init__(position, message)
        self.position = position
        self.message = message


def fault(cell: Cell, message: str) -> TableError:
    """An error at a cell, whose message goes on from the cell's text."""
    return TableError(cell.position, f"{quoted(cell)} {message}")


def quoted(cell: Cell) -> str:
    return repr(printable(cell.text[:_LONGEST_QUOTED]))


def first_cell(row: Row) -> Cell:
    return next(iter(row.values()))


def count_numbers(row: Row) -> int:
    return sum(is_number(cell.text) for cell in row.values())


def separator_of(text: str) -> str:
    """What the text says that its separator is, or else the one that gives most numbers a row."""
    if declared := _DECLARED.match(text):
        return declared[1]
    start = re.search(r"^(?:[^\d\n]*+\d++){4}", text, re.MULTILINE)  # after any long notes
    sample = text[start.start() if start else 0 :][:_SAMPLE]
    present = [each for each in _SEPARATORS if each in sample] or [","]

    def numbers_found(separator: str) -> int:
        counts = (count_numbers(row) for row in rows_of(sample, separator))
        return sum(islice((each for each in counts if each > LEAST_NUMBERS), _SAMPLE_ROWS))

    return max(present, key=numbers_found) if len(present) > 1 else present[0]


def rows_of(text: str, separator: str) -> Iterator[Row]:
    """The rows that are not empty. A cell in quotes may hold separators and line breaks.

    The module csv would not tell where in its line each cell starts.
    """
    text = _DECLARED.sub("", _INVISIBLE.sub(" ", text))
    if separator == "&":
        text = _END_OF_LATEX_ROW.sub("", text)
    row: Row = {}
    line, line_start, column = 1, 0, 0
    for match in _cell_pattern(separator).finditer(text):
        in_quotes, bare, end = match.groups()
        content = bare if in_quotes is None else in_quotes.replace('""', '"')
        if content := content.strip():
            start = match.start(2) if in_quotes is None else match.start(1) - 1
            row[column] = Cell(content, (line, start - line_start + 1))
        column += 1 if separator == " " else len(end)
        if in_quotes and "\n" in in_quotes:
            line += in_quotes.count("\n")
            line_start = match.start(1) + in_quotes.rindex("\n") + 1
        if not end or end.endswith("\n"):
            if row:
                yield row
            row = {}
            line, line_start, column = line + end.count("\n"), match.end(), 0


@cache
def _cell_pattern(separator: str) -> re.Pattern[str]:
    """Matches a cell's text in quotes, or its bare text, and then the separators or line ends."""
    ends = r" \t" if separator == " " else re.escape(separator)
    pad = " *+" if separator == "\t" else r"[ \t]*+"
    closing = r"(?=\s|\Z)" if separator == " " else rf"{pad}(?=[{ends}\n]|\Z)"
    in_quotes = rf'"((?:[^"]|""){{0,2000}}+)"{closing}'
    return re.compile(rf"{pad}(?:{in_quotes}|([^{ends}\n]*+))([{ends}]*+\n++|[{ends}]++|\Z)")
