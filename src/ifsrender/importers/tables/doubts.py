"""Signs that a table does not mean what it would be read as."""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from ifsrender.documents.document import Position
from ifsrender.importers.tables.cells import Cell, Row, TableError, fault, first_cell, quoted
from ifsrender.importers.tables.columns import Columns, adds_up
from ifsrender.importers.tables.headings import PLANE, POLAR, SPACE

_DAYS = range(36_526, 55_000)  # as spreadsheets count them, from 2000 to about 2050
_LARGEST_BESIDE_A_DATE = 1000
_LEAST_ANGLE = 5  # in degrees; as a coefficient, it is far from contracting
_THOUSANDS = re.compile(r"[-+−]?[1-9]\d{0,2}([.,])\d{3}")
_INTEGER = re.compile(r"[-+−]?\d+")
_PRINTED = 0.01  # the relative error of a similarity whose numbers were rounded


def refuse_split_decimals(maps: list[Row]) -> None:
    """Refuse rows that commas separate, if commas also seem to be their decimal marks."""
    is_wide = max(map(len, maps)) > len(PLANE) + 1
    texts = (cell.text for row in maps for cell in list(row.values())[1:])
    if is_wide and all(map(_INTEGER.fullmatch, texts)):
        message = (
            "has only whole numbers, so its commas seem to be decimal marks as well as separators; "
            "separate the cells with semicolons, or use decimal points"
        )
        raise TableError(first_cell(maps[0]).position, message)


def refuse_misread_numbers(cells: Sequence[Cell], values: Sequence[float]) -> None:
    """Refuse a date that was saved as its count of days, and 1,234 among decimal points."""
    large = [index for index, value in enumerate(values) if abs(value) > _LARGEST_BESIDE_A_DATE]
    if large and all(cells[each].text.isdigit() and values[each] in _DAYS for each in large):
        cell = cells[large[0]]
        advice = f"type it again as =1/3; or, if it is meant, write {cell.text}.0"
        raise fault(cell, f"may be a date that a spreadsheet made of a fraction; {advice}")
    if not any("," in cell.text for cell in cells):
        return
    grouped = {cell: match[1] for cell in cells if (match := _THOUSANDS.fullmatch(cell.text))}
    marks = {mark for cell in cells if cell not in grouped for mark in ".," if mark in cell.text}
    for cell, mark in grouped.items():
        if marks != {mark}:
            advice = "use one decimal mark throughout, and none for thousands"
            raise fault(cell, f"may have a decimal mark or a mark for thousands; {advice}")


def refuse_unnamed_angles(maps: list[Row], columns: Columns, rows: list[list[float]]) -> None:
    """Refuse a table with no header whose fourth column seems to hold angles."""
    if columns.header or columns.form != PLANE:
        return
    for row, values in zip(maps, rows, strict=True):
        if abs(values[3]) >= _LEAST_ANGLE:
            advice = "add a header: r,s,theta,phi,e,f or a,b,c,d,e,f"
            raise fault(
                row[columns.coefficients[3]], f"is large for d, and may be an angle; {advice}"
            )


def doubts_of(
    maps: list[Row], columns: Columns, rows: list[list[float]], weights: list[float]
) -> Iterator[tuple[Position, str]]:
    """Warnings, for a table whose maps have the coefficients `rows`."""
    header = columns.header or {}
    for column in columns.unused:
        advice = "if it holds the weights, head it p" if columns.weight is None else ""
        message = f"the column {quoted(header[column])} is left out; {advice}"
        yield header[column].position, message.removesuffix("; ")
    if columns.weight is not None and sum(weights) > 0:
        is_named = bool(header) and header[columns.weight].text.lower().startswith("w")
        if not (is_named or adds_up(weights) or all(each.is_integer() for each in weights)):
            message = f"the probabilities add up to {sum(weights):g}, and are scaled to 1"
            yield maps[0][columns.weight].position, message
    if columns.coefficients == sorted(columns.coefficients) and (order := _likelier(columns, rows)):
        read = " ".join(columns.form)
        message = f"the columns are read as {read}, but look like {order}; if so, head them so"
        yield first_cell(maps[0]).position, message


def _likelier(columns: Columns, rows: list[list[float]]) -> str | None:
    """Another order of the columns, in which there are similarities where there were none."""
    if columns.form == POLAR:
        return None
    size = 3 if columns.form == SPACE else 2

    def similarities(stride: int) -> int:
        return sum(_is_similarity([row[stride * k :][:size] for k in range(size)]) for row in rows)

    if similarities(size + 1) and not similarities(size):
        return "a b e c d f" if size == 2 else "a b c j d e f k g h i l"
    is_unturned = size == 2 and all(row[1] and not any(row[2:4]) for row in rows)
    return "r s theta phi e f" if is_unturned else None


def _is_similarity(matrix: list[list[float]]) -> bool:
    """Whether the matrix's rows are at right angles, and of one length below 1."""
    lengths = [math.hypot(*row) for row in matrix]
    if not 0 < min(lengths) == max(lengths) < 1:
        return False
    products = (sum(map(math.prod, zip(*pair, strict=True))) for pair in combinations(matrix, 2))
    return all(abs(each) <= _PRINTED * lengths[0] ** 2 for each in products)
