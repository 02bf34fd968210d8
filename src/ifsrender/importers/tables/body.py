"""Which of a table's rows are maps, and which are its header, titles and notes."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import NamedTuple

from ifsrender.documents.limits import MAX_MAPS, MAX_TABLE_CELLS
from ifsrender.importers.tables.cells import (
    LEAST_NUMBERS,
    Cell,
    Row,
    TableError,
    count_numbers,
    fault,
    first_cell,
)
from ifsrender.importers.tables.headings import PLANE, is_header, is_nameless
from ifsrender.importers.tables.numbers import SPREADSHEET_FAULT, is_number

_TOTAL = re.compile(
    r"(totale?|sum|summe|somme|suma|gesamt|σ|∑|average|avg|mean|median|mittelwert|moyenne"
    r"|min|max|minimum|maximum|stdev|std)s?\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+:|─━═┼\s]{2,}|\\(hline|[a-z]+rule)")
_COMMENT = re.compile(r"#|//|%(?!$)")


class Body(NamedTuple):
    """A table's rows, by what they are."""

    above: list[Row]  # titles and notes
    header: Row | None
    maps: list[Row]
    below: list[Row]  # notes and totals


def body_of(table: Iterable[Row], separator: str) -> Body:
    """Sort the rows. The maps are those from the first row of numbers to the last."""
    rows = _without_comments(_limited(table), separator)
    _refuse_maps_in_columns(rows)
    places = [index for index, row in enumerate(rows) if _is_map(row, separator)]
    if not places:
        message = "has no rows of numbers; give each map a row a, b, c, d, e, f, and perhaps p"
        raise TableError((1, 1), message)
    above, maps = rows[: places[0]], rows[places[0] : places[-1] + 1]
    if len(maps) > len(places):
        stray = next(row for row in maps if not _is_map(row, separator))
        advice = "remove this line, or give each table a file of its own"
        raise fault(first_cell(stray), f"stands among the maps, and is none; {advice}")
    if len(maps) > 1 and _counts_columns(maps[0]):
        maps = maps[1:]
    header = next((row for row in reversed(above) if is_header(row)), None)
    if above and not header and separator != " ":
        _refuse_unknown_header(above[-1])
    if header and first_cell(header).text == "#" and separator == " ":
        header = {column - 1: cell for column, cell in header.items() if column}
    return Body(above, header, maps, rows[places[-1] + 1 :])


def _limited(table: Iterable[Row]) -> list[Row]:
    rows, cells = [], 0
    for row in table:
        rows.append(row)
        cells += len(row)
        if cells > MAX_TABLE_CELLS or len(rows) > 2 * MAX_MAPS:
            message = f"is too large for a table of maps; use at most {MAX_MAPS:,} rows"
            raise TableError(first_cell(row).position, message)
    return rows


def _without_comments(rows: list[Row], separator: str) -> list[Row]:
    """The rows but for rules, totals and comments. A comment above the maps may be the header."""
    rows = [row for row in rows if not _is_rule(row) and not _is_total(row)]
    plain = [row for row in rows if not _is_comment(first_cell(row))]
    first = next((row for row in plain if _is_map(row, separator)), None)
    if first is None:  # labels such as #1
        return rows
    above = rows[: rows.index(first)]
    kept = [row for row in above if not (_is_comment(first_cell(row)) and _is_map(row, separator))]
    return kept + plain[plain.index(first) :]


def _is_rule(row: Row) -> bool:
    return all(_RULE.fullmatch(cell.text) for cell in row.values())


def _is_total(row: Row) -> bool:
    return bool(_TOTAL.match(first_cell(row).text))


def _is_comment(cell: Cell) -> bool:
    return bool(_COMMENT.match(cell.text)) and not SPREADSHEET_FAULT.match(cell.text)


def _is_map(row: Row, separator: str) -> bool:
    """Whether the row is meant as a map, though it may have faults."""
    if separator != " " and all(
        is_number(cell.text) for cell in islice(row.values(), LEAST_NUMBERS)
    ):
        return len(row) > 1
    count = count_numbers(row)
    if count == len(row):
        return count > 1
    return count >= LEAST_NUMBERS and (separator != " " or 2 * count > len(row))


def _counts_columns(row: Row) -> bool:
    """Whether the row is 0, 1, 2, … or 1, 2, 3, …, as pandas heads columns that have no names."""
    texts = [cell.text for cell in row.values()]
    countings = ([str(first + index) for index in range(len(texts))] for first in (0, 1))
    return len(texts) >= len(PLANE) and texts in countings


def _refuse_unknown_header(row: Row) -> None:
    if len(row) >= len(PLANE) and not (is_nameless(row) or _is_comment(first_cell(row))):
        advice = "head the columns a, b, c, d, e, f and p, for x' = ax + by + e, y' = cx + dy + f"
        raise fault(first_cell(row), f"starts a header that names no coefficients; {advice}")


def _refuse_maps_in_columns(rows: list[Row]) -> None:
    """Refuse rows that are labelled a to f, unless a header shows that they are maps."""
    labels = {first_cell(row).text.lower(): first_cell(row) for row in rows}
    if labels.keys() >= set(PLANE) and not any(map(is_header, rows)):
        advice = "transpose the table; or, if each row is a map, add a header"
        raise fault(labels["a"], f"to 'f' label rows, so each map seems to be a column; {advice}")
