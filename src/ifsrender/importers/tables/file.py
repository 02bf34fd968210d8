"""A table's text to the document of a plain IFS, and telling such a table from other text."""

import math
import re
from itertools import islice, takewhile
from typing import Any

from ifsrender.documents.document import Document, stem_of
from ifsrender.errors import Problem, SceneError
from ifsrender.importers.tables import doubts
from ifsrender.importers.tables.body import Body, body_of
from ifsrender.importers.tables.cells import (
    Cell,
    Row,
    TableError,
    count_numbers,
    fault,
    first_cell,
    rows_of,
    separator_of,
)
from ifsrender.importers.tables.columns import Columns, adds_up, columns_of
from ifsrender.importers.tables.headings import (
    PLANE,
    POLAR,
    WEIGHT,
    form_of,
    is_header,
    name_of,
)
from ifsrender.importers.tables.numbers import Number, is_number, number_of

_FIRST_ROWS = 100  # by which a table is known
_LARGEST_LINEAR = 2  # coefficient, in a table that only its numbers show to be of maps
_DEGREES = re.compile(r"deg|grad\b|°", re.IGNORECASE)
_RADIANS = re.compile(r"(?<![a-z])rad|pi|π", re.IGNORECASE)


def read_table(text: str, source: str) -> Document:
    """The scene whose maps are the table's rows. Raises `SceneError` at the first fault."""
    document = Document(source)
    try:
        separator = separator_of(text)
        body = body_of(rows_of(text, separator), separator)
        if separator == ",":
            doubts.refuse_split_decimals(body.maps)
        maps = _maps_of(body, columns_of(body), document)
    except TableError as error:
        raise SceneError(Problem((), error.message, document.at(error.position))) from None
    document.data = {"title": stem_of(source), "system": {"maps": maps}}
    return document


def has_rows_of_numbers(text: str) -> bool:
    """Whether one of the text's first rows has enough numbers for a map."""
    rows = islice(rows_of(text, separator_of(text)), _FIRST_ROWS)
    return any(count_numbers(row) >= len(PLANE) for row in rows)


def is_table_of_maps(text: str) -> bool:
    """Whether the start of a table shows that it is of maps, and not of other data.

    It does if a header names all the coefficients, even with faults below it. With no header, the
    numbers must be like those of maps.
    """
    separator = separator_of(text)
    rows = list(islice(rows_of(text, separator), _FIRST_ROWS))
    try:
        if header := next(filter(is_header, rows), None):
            names = {name_of(cell.text) for cell in header.values()}
            return names >= set(form_of(names)[1])
        body = body_of(rows, separator)
        columns = columns_of(body)
        numbers = [_numbers_of(row, columns) for row in body.maps]
    except TableError:
        return False
    linear = slice(4 if columns.form == PLANE else 9)
    if any(abs(each.value) > _LARGEST_LINEAR for row in numbers for each in row[linear]):
        return False
    if columns.weight is None:
        return len(rows) < _FIRST_ROWS
    weights = [row[-1].value for row in numbers]
    if len(rows) == _FIRST_ROWS:  # there may be more
        return min(weights) >= 0 and sum(weights) <= 1
    return adds_up(weights) or all(each > 0 and each.is_integer() for each in weights)


def _maps_of(body: Body, columns: Columns, document: Document) -> list[dict[str, Any]]:
    """The maps in a scene's keys. Their places and any warnings go into the document."""
    _refuse_unfinished_rows(body, columns)
    numbers = [_numbers_of(row, columns) for row in body.maps]
    size = len(columns.form)
    values = [[each.value for each in row] for row in numbers]
    cells = [row[column] for row in body.maps for column in _in_use(columns)]
    doubts.refuse_misread_numbers(cells, [each for row in values for each in row])
    doubts.refuse_unnamed_angles(body.maps, columns, values)
    weights = [each for row in values for each in row[size:]]
    for position, message in doubts.doubts_of(body.maps, columns, values, weights):
        document.warnings.append(Problem((), message, document.at(position)))

    written = [[each.written for each in row] for row in numbers]
    if columns.form == POLAR:
        unit = _unit_of_angles(body, columns, values)
        written = [[*_from_polar(row, unit), *row[4:]] for row in written]
    maps: list[dict[str, Any]] = []
    document.positions[()] = first_cell(body.maps[0]).position
    for index, (row, entries) in enumerate(zip(body.maps, written, strict=True)):
        path = "system", "maps", index
        maps.append({"affine": entries[:size]})
        document.positions[path] = first_cell(row).position
        for place, column in enumerate(columns.coefficients):
            document.positions[*path, "affine", place] = row[column].position
        if columns.weight is not None:
            maps[-1]["weight"] = entries[size]
            document.positions[*path, "weight"] = row[columns.weight].position
    return maps


def _in_use(columns: Columns) -> list[int]:
    return columns.coefficients + ([] if columns.weight is None else [columns.weight])


def _numbers_of(row: Row, columns: Columns) -> list[Number]:
    """A row's coefficients, and then any weight."""
    numbers = []
    for name, column in zip((*columns.form, WEIGHT), _in_use(columns), strict=False):
        if column not in row:
            advice = "give every map one, or none" if name == WEIGHT else "write 0 if that is meant"
            before = [cell for place, cell in row.items() if place < column] or [first_cell(row)]
            raise TableError(before[-1].position, f"this row has no {name}; {advice}")
        try:
            numbers.append(number_of(row[column].text))
        except ValueError as error:
            raise fault(row[column], str(error)) from None
    return numbers


def _refuse_unfinished_rows(body: Body, columns: Columns) -> None:
    """Refuse a row beside the maps that has too few numbers to be one, but starts as they do."""
    start = min(columns.coefficients)
    under_header = list(takewhile(lambda row: not is_header(row), reversed(body.above)))
    for row in (under_header if body.header else []) + body.below:
        is_started = start in row and is_number(row[start].text)
        if is_started and all(is_number(row[each].text) for each in row if each >= start):
            raise fault(row[start], "starts a map that lacks numbers; finish the row, or remove it")


def _unit_of_angles(body: Body, columns: Columns, values: list[list[float]]) -> str:
    """The function that makes radians of the table's angles: rad, or none if they are already."""
    places = columns.coefficients[2:4]
    rows = [columns.header or {}, *body.maps]
    cells: list[Cell] = [row[each] for row in rows for each in places if each in row]
    texts = " ".join(cell.text for cell in cells)
    if _RADIANS.search(texts) and not _DEGREES.search(texts):
        for cell in cells:
            if _is_over_a_turn(cell.text):
                raise fault(cell, "seems to be in degrees, among radians; use one unit")
        return ""
    if _DEGREES.search(texts) and not _RADIANS.search(texts):
        return "rad"
    angles = [abs(each) for row in values for each in row[2:4]]
    if not _RADIANS.search(texts) and (max(angles) > 2 * math.pi + 0.01 or not any(angles)):
        return "rad"
    raise fault(cells[0], "may be in degrees or radians; head it theta (deg) or theta (rad)")


def _is_over_a_turn(text: str) -> bool:
    """Whether a cell is a bare number that is over a full turn in radians."""
    try:
        return not _RADIANS.search(text) and abs(number_of(text).value) > 2 * math.pi + 0.01
    except ValueError:  # it is a heading
        return False


def _from_polar(row: list[float | str], unit: str) -> list[float | str]:
    """The a, b, c and d that scale the axes by r and s, and turn them by theta and phi."""
    r, s, theta, phi = row[:4]
    theta, phi = f"{unit}({theta})", f"{unit}({phi})"
    return [f"({r})*cos({theta})", f"-({s})*sin({phi})", f"({r})*sin({theta})", f"({s})*cos({phi})"]
