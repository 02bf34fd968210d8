"""What the headings of a table's columns mean."""

import re
import unicodedata

from ifsrender.importers.tables.cells import Row

WEIGHT = "p"
POLAR = ("r", "s", "theta", "phi", "e", "f")
PLANE = tuple("abcdef")
SPACE = tuple("abcdefghijkl")


def _spellings(*lists: str) -> list[list[str]]:
    return [each.split() for each in lists]


def _indexed(size: int) -> list[list[str]]:
    """A matrix's entries by row and column, as in a11 a12 …, counted from 1 or from 0."""
    return [
        [f"{letter}{row + first}{column + first}" for row in range(size) for column in range(size)]
        for letter in "am"
        for first in (0, 1)
    ]


_OFFSETS = _spellings(
    *("tx ty tz", "dx dy dz", "bx by bz", "b0 b1 b2", "b1 b2 b3", "t0 t1 t2", "t1 t2 t3"),
    *("x0 y0 z0", "x y z"),
)
_PLANE_OFFSETS = [
    *_spellings("e f", "h k", "a02 a12", "m02 m12", "a13 a23", "m13 m23"),
    *(each[:2] for each in _OFFSETS),
]
_SPACE_OFFSETS = [*_spellings("j k l", "a14 a24 a34", "m14 m24 m34", "a03 a13 a23"), *_OFFSETS]
# Each form of map, with the headings that its linear part may have, and those of its offset.
_FORMS = [
    (SPACE, [list("abcdefghi"), *_indexed(3)], _SPACE_OFFSETS),
    (PLANE, [list("abcd"), *_indexed(2)], _PLANE_OFFSETS),
    (
        POLAR,
        _spellings("r s theta phi", "r s theta theta", "r r theta theta", "s s theta theta"),
        _PLANE_OFFSETS,
    ),
]
_HEADERS = [
    (form, [*linear, *offset])
    for form, linears, offsets in _FORMS
    for linear in linears
    for offset in offsets
    if not set(linear) & set(offset)
]
_KNOWN = {WEIGHT, *(name for _, header in _HEADERS for name in header)}
_SYNONYMS = {
    **dict.fromkeys(["θ", "angle", "rotation", "rotate"], "theta"),
    **dict.fromkeys(["φ", "ψ", "psi", "varphi"], "phi"),
    **dict.fromkeys(["scale", "ratio"], "r"),
    **dict.fromkeys(["pi", "pr", "%"], WEIGHT),
}
_WEIGHT_WORD = re.compile(r"prob|weight|chance|percent|freq|wahrsch|gewicht|poids|peso")
_REMARK = re.compile(r"(?<=\S)\s*[(\[].*|\s+in\s.*|[\s_]+(deg|rad|%)[a-z]*$|°|(?<=\w)%")
_SUBSCRIPT = re.compile(r"(?<=\w)(_\{?[ijkn]\}?|[ᵢⱼₖₙ])(?=\$?$)|(?<=^[a-f])i$")
_DECORATION = re.compile(r"^#+(?=.)|^(coef[a-z]*|param[a-z]*)\b|[\s_${}\\*:.,'\"`]")
_NAMELESS = re.compile(r"(v|x|c|var|col|column|field|spalte|colonne|unnamed)?\d+")
_LEAST_KNOWN = 3  # headings in a row that is a header


def name_of(heading: str) -> str:
    """A heading in the one spelling that is looked for: `$a_i$` is a, and `Probability` is p."""
    name = _SUBSCRIPT.sub("", _REMARK.sub("", heading[:100].lower()))
    name = _DECORATION.sub("", unicodedata.normalize("NFKC", name).lower())
    return WEIGHT if _WEIGHT_WORD.match(name) else _SYNONYMS.get(name, name)


def is_header(row: Row) -> bool:
    """Whether the row names several coefficients, and is not a sentence that mentions them."""
    names = [name_of(cell.text) for cell in row.values()]
    known = set(names) & _KNOWN
    return len(known) >= _LEAST_KNOWN and 3 * len(known) > len(names)


def is_nameless(row: Row) -> bool:
    """Whether the headings only count the columns, as in V1, V2, … or Column 1, Column 2, …"""
    return all(_NAMELESS.fullmatch(name_of(cell.text)) for cell in list(row.values())[1:])


def form_of(names: set[str]) -> tuple[tuple[str, ...], list[str]]:
    """The form of map that the headings come nearest to, and the heading of each of its numbers."""
    return max(_HEADERS, key=lambda each: len(set(each[1])) - 2 * len(set(each[1]) - names))
