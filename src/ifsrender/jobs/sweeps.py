"""The values of `--each`: how they are written, and what they change in a scene."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import product
from typing import Any

Values = tuple[tuple[str, str], ...]  # each name, with one of its values as typed

MOST_RENDERS = 10**6  # of one scene
# Names that stand for these keys, unless the scene has a param of that name.
SHORT_NAMES = {
    "seed": "render.seed",
    "samples": "render.samples",
    "size": "image.size",
    "realization": "system.realization",
}

_RANGE = re.compile(r"([-+]?\d{1,20})\s*\.\.\s*([-+]?\d{1,20})", re.ASCII)
_LIKE_A_RANGE = re.compile(r"[^\[{'\"]*(?<![/\\])\.\.(?![/\\]).*")  # and not like a path
_TOKEN = re.compile(r"""(?<!\w)(?:"[^"]*"|'[^']*')|.""", re.DOTALL)


def values_in(text: str) -> list[str]:
    """The values of a list such as `1..3,7,[0, 1]`. Raises `ValueError`, saying what to do."""
    values: list[str] = []
    for part in _parts(text):
        if not part:
            raise ValueError("has an empty value; put one between each two commas")
        if ends := _RANGE.fullmatch(part):
            values += _range(ends[1], ends[2])
        elif _LIKE_A_RANGE.fullmatch(part) and not part.startswith(("../", "..\\")):
            raise ValueError(f"has {part}; a range is of two whole numbers, as in 1..20")
        else:
            values.append(part)
    return values


def _parts(text: str) -> Iterator[str]:
    """Split at the commas that are outside brackets and quotes."""
    depth = start = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("(", "[", "{")) - (token[0] in (")", "]", "}"))
        if token[0] == "," and depth <= 0:
            yield text[start : token.start()].strip()
            start = token.end()
    yield text[start:].strip()


def _range(first: str, last: str) -> list[str]:
    """Both ends and all between. If an end has a leading zero, all get as many digits."""
    if abs(int(last) - int(first)) >= MOST_RENDERS:
        raise ValueError(f"has over {MOST_RENDERS:,} values; split it among several commands")
    width = max(len(end) if re.match(r"-?0\d", end) else 1 for end in (first, last))
    step = 1 if int(first) <= int(last) else -1
    return [f"{number:0{width}d}" for number in range(int(first), int(last) + step, step)]


def combinations(sweeps: Mapping[str, Sequence[str]]) -> Iterator[Values]:
    """Every choice of values; the last name's changes fastest. No sweeps give one, empty."""
    return product(*([(name, value) for value in values] for name, values in sweeps.items()))


def described(values: Values) -> str:
    return ", ".join(f"{name}={value}" for name, value in values)


def changes_of(values: Values, params: Collection[str]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The keys and the params that these values set, in a scene that declares `params`."""
    from ifsrender.scene.model import Scene
    from ifsrender.scene.overrides import parse_value

    keys, own = {}, {}
    for name, text in values:
        key = SHORT_NAMES.get(name, name)
        is_key = key in Scene.model_fields or "." in key or "[" in key
        if name in params or name.rpartition(".")[0] == "params" or not is_key:
            own[name.removeprefix("params.")] = text
        else:
            keys[key] = parse_value(text, f"--each {name}")
    return keys, own


def other_names(name: str) -> list[str]:
    """The other ways in which the same key or param can be named."""
    short = [each for each, key in SHORT_NAMES.items() if key == name]
    return [*short, SHORT_NAMES.get(name, name), name.removeprefix("params."), f"params.{name}"]
