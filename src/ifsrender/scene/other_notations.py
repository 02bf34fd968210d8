"""Maps as books and other programs write them, and what to write here instead."""

from typing import Any

from ifsrender.notation.synonyms import words_for

_LETTERS = "abcdef"
_OFFSETS = [("e", "f"), ("tx", "ty"), ("dx", "dy"), ("x", "y")]
_LONGEST_QUOTED = 30


def rewritten(raw: Any) -> str | None:
    """The map in our own keys, if it is a bare list of numbers or has lettered coefficients."""
    if isinstance(raw, dict):
        return _of_letters({str(key).lower(): value for key, value in raw.items()})
    if not isinstance(raw, list | tuple):
        return None
    if any(isinstance(row, list | tuple) for row in raw):
        return _of_rows(raw)
    if len(raw) in (6, 12):
        return f"{{affine: {_listed(raw)}}}"
    if len(raw) in (7, 13):  # as in Barnsley's tables, and Fractint's
        return f"{{affine: {_listed(raw[:-1])}, weight: {_quoted(raw[-1])}}}"
    if len(raw) == 4:
        return f"{{mobius: {_listed(raw)}}}, or {{matrix: {_listed([raw[:2], raw[2:]])}}}"
    return None


def _of_letters(given: dict[str, Any]) -> str | None:
    letters = given.keys() & set(_LETTERS)
    if given.keys() >= {"x", "y"} and any(map(str.isalpha, f"{given['x']}{given['y']}")):
        return f"{{formula: {_listed([given['x'], given['y']])}}}"
    if letters == {"a", "b"} and isinstance(given["a"], list):  # x goes to Ax + b
        return _of_rows([given["a"], given["b"]])
    if len(letters & set("abcd")) < 2:
        return _of_offsets(given)
    offsets = [given.get(letter, given.get(f"t{axis}", 0)) for letter, axis in ("ex", "fy")]
    numbers = [*(given.get(letter, 0) for letter in "abcd"), *offsets]
    weights = [f", weight: {_quoted(given[word])}" for word in given.keys() & words_for("weight")]
    affine = f"{{affine: {_listed(numbers)}{''.join(weights[:1])}}}"
    if letters == set("abcd") and given.keys().isdisjoint({"tx", "ty"}):
        return f"{affine}, or {{mobius: {_listed(numbers[:4])}}}"
    return affine


def _of_offsets(given: dict[str, Any]) -> str | None:
    for pair in _OFFSETS:
        if given.keys() >= set(pair):
            offset = f"translate: {_listed([given[key] for key in pair])}"
            if given.keys() >= {"r", "s", "theta", "phi"}:  # as in Barnsley's other tables
                r, s = (f"({_quoted(given[key])})" for key in "rs")
                theta, phi = (f"(({_quoted(given[key])})*pi/180)" for key in ("theta", "phi"))
                rows = f"[{r}*cos{theta}, -{s}*sin{phi}], [{r}*sin{theta}, {s}*cos{phi}]"
                return f"{{matrix: [{rows}], {offset}}}"
            return f"{offset} in place of {' and '.join(pair)}"
    return None


def _of_rows(rows: Any) -> str | None:
    match rows:
        case [[[_, _], [_, _]] as matrix, [_, _] as offset]:
            return f"{{matrix: {_listed(matrix)}, translate: {_listed(offset)}}}"
        case [[_, _], [_, _]]:
            return f"{{matrix: {_listed(rows)}}}"
        case [[a, b, e], [c, d, f], *last] if _listed(last) in ("[]", "[[0, 0, 1]]"):
            return f"{{affine: {_listed([a, b, c, d, e, f])}}}"
        case [[_, _, _], [_, _, _], [_, _, _]]:
            return f"{{matrix: {_listed(rows)}}} in 3-D, or {{projective: {_listed(rows)}}}"
    return None


def _listed(items: Any, depth: int = 2) -> str:
    if depth == 0 or not isinstance(items, list | tuple) or len(items) > 12:
        return _quoted(items)
    return f"[{', '.join(_listed(item, depth - 1) for item in items)}]"


def _quoted(number: Any) -> str:
    is_short = isinstance(number, str | int | float) and len(str(number)) <= _LONGEST_QUOTED
    return str(number) if is_short and str(number).isprintable() else "…"
