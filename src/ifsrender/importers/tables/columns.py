"""Which column holds which coefficient: by the header, or else by their count."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ifsrender.importers.tables.body import Body
from ifsrender.importers.tables.cells import Cell, Row, TableError, fault, first_cell, quoted
from ifsrender.importers.tables.headings import PLANE, SPACE, WEIGHT, form_of, name_of
from ifsrender.importers.tables.numbers import is_number, number_of, starts_as_number

_ADD_A_HEADER = "add a header, such as a,b,c,d,e,f,p"

_WHOLE = re.compile(r"(\d{1,9})(?:[.,]0*(?:[eE]\+?0+)?)?")
_ROUNDING = 0.02  # by which printed probabilities may miss 1
# Other ways in which books letter a map, each with the places of our a to f among its a to f.
_CONVENTIONS = {
    re.compile(r"\ba[*· ]?x\+b[*· ]?y\+c\b"): (0, 1, 3, 4, 2, 5),
    re.compile(r"\ba[*· ]?x\+c[*· ]?y\+e\b"): (0, 2, 1, 3, 4, 5),
}


class Columns(NamedTuple):
    """Where a table has each number of a map."""

    form: tuple[str, ...]  # the names of those numbers
    coefficients: list[int]
    weight: int | None
    unused: Sequence[int] = ()  # of numbers under a heading that means nothing here
    header: Row | None = None  # with each heading over its column


def columns_of(body: Body) -> Columns:
    """Raises `TableError` if that cannot be told."""
    columns = _by_header(body.header, body.maps) if body.header else _by_count(body.maps)
    return _as_lettered(columns, body) if columns.form == PLANE else columns


def adds_up(values: Sequence[float]) -> bool:
    """Whether the values are probabilities, or percentages."""
    is_whole = any(abs(sum(values) / whole - 1) <= _ROUNDING + 1e-9 for whole in (1, 100))
    return is_whole and min(values) >= 0


def _cells(maps: list[Row], column: int) -> list[Cell]:
    return [row[column] for row in maps if column in row]


def _is_text(cells: list[Cell]) -> bool:
    return not any(is_number(cell.text) for cell in cells)


def _is_remark(cells: list[Cell]) -> bool:
    """Whether the cells are text that is not even a mistyped number."""
    return _is_text(cells) and not any(starts_as_number(cell.text) for cell in cells)


def _whole_numbers(cells: list[Cell]) -> list[int]:
    """The cells' values if all are whole and none is negative, or else none."""
    matches = [_WHOLE.fullmatch(cell.text) for cell in cells]
    return [int(each[1]) for each in matches if each] if all(matches) else []


def _values(cells: list[Cell]) -> list[float]:
    """The cells' values, with 0 for a fault, which is told later."""
    values = []
    for cell in cells:
        try:
            values.append(number_of(cell.text).value)
        except ValueError:
            values.append(0.0)
    return values


def _are_labels(cells: list[Cell]) -> bool:
    return _is_text(cells) or len(set(_whole_numbers(cells))) == len(cells)


def _is_counting(cells: list[Cell]) -> bool:
    return _whole_numbers(cells) in ([*range(len(cells))], [*range(1, len(cells) + 1)])


def _refuse_several_systems(labels: list[Cell]) -> None:
    """Refuse labels such as fern, fern, tree, tree, which group the maps and do not name them."""
    texts = [cell.text for cell in labels]
    starts = [index for index in range(1, len(texts)) if texts[index] != texts[index - 1]]
    is_grouped = starts and all(texts.count(each) > 1 for each in (texts[0], texts[-1]))
    if is_grouped and len(starts) + 1 == len(set(texts)) <= len(texts) / 2:
        advice = "give each a file of its own, or remove this column"
        raise fault(labels[starts[0]], f"seems to start a second system; {advice}")


# With a header.


def _by_header(header: Row, maps: list[Row]) -> Columns:
    filled = sorted({column for row in maps for column in row})
    labels = _cells(maps, filled[0])
    # R, and tables that are set out with spaces, have no empty heading over the labels.
    is_short = min(header) == filled[0] and max(header) + 1 == filled[-1]
    form, wanted = form_of({name_of(cell.text) for cell in header.values()})
    if is_short and _are_labels(labels) and name_of(first_cell(header).text) in (*wanted, WEIGHT):
        header = {column + 1: cell for column, cell in header.items()}
    names = {column: name_of(cell.text) for column, cell in header.items()}
    first = names.get(filled[0])
    is_repeated = list(names.values()).count(first or "") > 1
    if first not in (*wanted, WEIGHT) or is_repeated:
        _refuse_several_systems(labels if first != "w" else [])
        if _is_text(labels) or _is_counting(labels) or (first != "w" and _are_labels(labels)):
            names.pop(filled[0], None)
            filled = filled[1:]
    if WEIGHT not in names.values():  # Barnsley's w is over the labels, and others' is a weight
        for column in [column for column, name in names.items() if name == "w"]:
            if (cells := _cells(maps, column)) and _is_counting(cells):
                raise fault(header[column], "may head labels or weights; rename it map or p")
            names[column] = "label" if _is_text(cells) else WEIGHT

    places: dict[str, int] = {}
    for column, name in names.items():
        if name in (*wanted, WEIGHT) and places.setdefault(name, column) != column:
            advice = "rename one, or give each table a file of its own"
            raise fault(header[column], f"is a second column for {name}; {advice}")
    if missing := [name for name in wanted if name not in places]:
        needed = " ".join(dict.fromkeys(wanted))
        message = f"the header lacks {', '.join(missing)}; it needs {needed}"
        raise TableError(first_cell(header).position, message)
    others = [each for each in filled if each not in places.values()]
    unused = [each for each in others if not _is_text(_cells(maps, each))]
    for column in unused:
        if column not in header:
            advice = "give it one, or look in this row for a stray separator or a decimal comma"
            raise fault(_cells(maps, column)[0], f"is in a column that has no heading; {advice}")
    unused = [each for each in unused if not _is_counting(_cells(maps, each))]
    weight = places.get(WEIGHT)
    coefficients = [places[name] for name in wanted]
    return Columns(form, coefficients, weight if weight in filled else None, unused, header)


# Without one.


def _by_count(maps: list[Row]) -> Columns:
    filled = sorted({column for row in maps for column in row})
    while filled and _is_text(labels := _cells(maps, filled[0])):
        _refuse_several_systems(labels)
        filled = filled[1:]
    while filled and _is_remark(_cells(maps, filled[-1])):
        filled = filled[:-1]
    _check_widths(maps, filled)
    has_labels = _is_numbered(maps, filled)
    numbers = filled[has_labels:]
    form = PLANE if len(numbers) < len(SPACE) else SPACE
    if len(numbers) - len(form) not in (0, 1):
        beside = " beside its label" if has_labels else ""
        message = (
            f"has {len(numbers)} numbers{beside}, where a map has 6, or 12 in 3-D, "
            f"and then perhaps p; mend the rows, or {_ADD_A_HEADER}"
        )
        raise TableError(first_cell(maps[0]).position, message)
    if len(numbers) == len(form):
        return Columns(form, numbers, None)
    first, last = (_cells(maps, numbers[end]) for end in (0, -1))
    is_weight = adds_up(_values(last)) or min(_whole_numbers(last), default=0) > 0
    if not is_weight and adds_up(shares := _values(first)) and min(shares) > 0:
        reason = "this column adds up to 1, and the last does not"
        raise fault(first[0], f"may be a or p, since {reason}; {_ADD_A_HEADER}")
    return Columns(form, numbers[:-1], numbers[-1])


def _check_widths(maps: list[Row], filled: list[int]) -> None:
    counts = [sum(column in row for column in filled) for row in maps]
    usual = Counter(counts).most_common(1)[0][0]
    for row, count in zip(maps, counts, strict=True):
        if count != usual:
            line, _ = first_cell(maps[counts.index(usual)]).position
            advice = "write 0 in an empty cell, and look for a stray separator"
            message = f"has {count} numbers, and line {line} has {usual}; {advice}"
            raise TableError(first_cell(row).position, message)


def _is_numbered(maps: list[Row], filled: list[int]) -> bool:
    """Whether the first column numbers the rows. As a coefficient, 2 would not contract."""
    cells = _cells(maps, filled[0])
    numbers = _whole_numbers(cells)
    if numbers and max(numbers) > 1:
        _refuse_several_systems(cells)
        if len(set(numbers)) == len(numbers):
            return True
    elif numbers not in ([1], [0, 1]):
        return False
    if len(filled) - 1 not in (len(PLANE), len(SPACE)):
        return len(filled) - 2 in (len(PLANE), len(SPACE))
    last = _cells(maps, filled[-1])
    if min(_values(last)) < 0:
        return True
    message = f"may be a label, or else it is a and {quoted(last[0])} is p; {_ADD_A_HEADER}"
    raise fault(cells[0], message)


def _as_lettered(columns: Columns, body: Body) -> Columns:
    """The columns, if a note such as x' = ax + by + c gives the letters other places."""
    if body.header and not {name_of(cell.text) for cell in body.header.values()} >= set(PLANE):
        return columns
    notes = " ".join(cell.text for row in body.above + body.below for cell in row.values())
    notes = re.sub(r"\s*([+*·])\s*", r"\1", notes)
    for pattern, places in _CONVENTIONS.items():
        if pattern.search(notes):
            return columns._replace(coefficients=[columns.coefficients[each] for each in places])
    return columns
