"""The words of `forbid` as they are written, and as maps' numbers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import Any

from ifsrender.documents.limits import MAX_FORBIDDEN_LETTERS
from ifsrender.errors import Problem, nearest
from ifsrender.notation.expressions import NAME, ExpressionError, Value, evaluate
from ifsrender.notation.validation import describe, fail
from ifsrender.notation.values import to_text

_EVERY = "k"  # in a letter, stands for each map's number in turn


def numbered_words(
    raw: Any, names: Sequence[str | None], params: Mapping[str, Value]
) -> list[list[int]]:
    """Every word that `raw` stands for, in maps' numbers from 1. `names` has one for each map."""
    if not isinstance(raw, list | tuple):
        raise ValueError(f"is {describe(raw)}; give a list of words, such as [[k, k], [1, 2, 3]]")
    if raw and not any(isinstance(word, list | tuple) for word in raw):
        raise ValueError("is not a list of words; put each word in brackets, as in [[k, k]]")
    words: dict[tuple[int, ...], None] = {}
    problems: list[Problem] = []
    letters = 0
    for index, word in enumerate(raw):
        if not isinstance(word, list | tuple) or not word:
            problems.append(Problem((index,), f"is {describe(word)}; give a word such as [k, k+1]"))
            continue
        for choices in _readings(word, index, names, params, problems):
            letters += len(word) * math.prod(map(len, choices))
            if letters > MAX_FORBIDDEN_LETTERS:
                count = f"over {MAX_FORBIDDEN_LETTERS:,} letters, with every k written out"
                raise ValueError(f"has {count}; forbid fewer or shorter words")
            words |= dict.fromkeys(product(*choices))
    return fail(problems) if problems else [list(word) for word in words]


def maps_named(letter: Any, names: Sequence[str | None], params: Mapping[str, Value]) -> list[int]:
    """The numbers of the maps that a sound letter stands for, or none if that depends on k."""
    text = to_text(letter)
    return [] if _has_k(text, names) else _maps_of(text, 1, names, params)


def _readings(
    word: Sequence[Any],
    index: int,
    names: Sequence[str | None],
    params: Mapping[str, Value],
    problems: list[Problem],
) -> Iterator[list[list[int]]]:
    """For each k, the maps that each letter may be. A faulty letter is added to `problems`."""
    texts = [to_text(letter) for letter in word]
    has_k = any(_has_k(text, names) for text in texts)
    for k in range(1, len(names) + 1 if has_k else 2):
        choices = []
        for place, text in enumerate(texts):
            try:
                choices.append(_maps_of(text, k, names, params))
            except ValueError as error:
                problems.append(Problem((index, place), str(error)))
        if len(choices) < len(word):
            return
        yield choices


def _has_k(letter: Any, names: Sequence[str | None]) -> bool:
    return isinstance(letter, str) and letter not in names and _EVERY in NAME.findall(letter)


def _maps_of(
    letter: Any, k: int, names: Sequence[str | None], params: Mapping[str, Value]
) -> list[int]:
    """The numbers of the maps that a letter stands for: several, if they share its name."""
    count = len(names)
    advice = f"give a number from 1 to {count}, a map's name, or k, k+1 and so on"
    if not isinstance(letter, str):
        raise ValueError(f"is {describe(letter)}; {advice}")
    is_number = letter in map(str, range(1, count + 1))  # which comes first, as in an address
    if letter in names and not is_number:
        if letter.isdecimal() and (shadowed := _shadowed_name(names)):
            raise ValueError(
                f"{letter} can only be a name, but {shadowed} would be a map's number, from 1; "
                "use numbers throughout, or start the maps' names with a letter"
            )
        return [number for number, name in enumerate(names, 1) if name == letter]
    try:
        value = evaluate(letter, {**params, _EVERY: float(k)})
    except ExpressionError as error:
        if close := nearest(letter, filter(None, names)):
            advice = f"did you mean {close!r}?"
        elif _has_k(letter, names):
            advice = str(error)
        raise ValueError(f"{describe(letter)} is no map; {advice}") from None
    number = round(value.real)
    if abs(value - number) > 1e-9:
        raise ValueError(f"{describe(letter)} is not a whole number; {advice}")
    if _has_k(letter, names):
        return [(number - 1) % count + 1]
    if not 1 <= number <= count:
        raise ValueError(f"there is no map {number}; {advice}")
    return [number]


def _shadowed_name(names: Sequence[str | None]) -> str | None:
    """A map's name that is the number of another, as happens when digits from 0 are the names."""
    numbers = [str(number) for number in range(1, len(names) + 1)]
    pairs = zip(names, numbers, strict=True)
    return next((name for name, own in pairs if name != own and name in numbers), None)
