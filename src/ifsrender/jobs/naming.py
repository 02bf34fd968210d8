"""Output names with fields in them, and making sure that no file is claimed twice."""

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ifsrender.errors import Problem, SceneError
from ifsrender.output.formats import STANDARD_STREAM
from ifsrender.scene.entries import stem_of

_FIELD = re.compile(r"\{(name|file)\}|\{frame(?::(\d{0,2}d?))?\}")
_MOST_CLASHES_TOLD = 10


class Claim(NamedTuple):
    output: str
    owner: str  # who would write it
    advice: str = "put {name} in the output, and {file} too if entries share a name"


def check_template(template: str) -> None:
    if unknown := re.search(r"\{[^{}]*\}", _FIELD.sub("", template)):
        raise ValueError(
            f"has {unknown[0]}; only {{name}}, {{file}} and {{frame:04d}} are filled in"
        )


def has_frame(template: str) -> bool:
    return any(not field[1] for field in _FIELD.finditer(template))


def filled(template: str, name: str, source: str, frame: int = 0) -> str:
    """Names are never paths, so the result stays in the template's folder."""
    names = {"name": name, "file": stem_of(source)}
    return _FIELD.sub(lambda field: names.get(field[1]) or format(frame, field[2] or "d"), template)


def check_claims(claims: Iterable[Claim], inputs: Iterable[str | Path]) -> None:
    sources = {_identity(each) for each in inputs if each != STANDARD_STREAM}
    owners: dict[str, str] = {}
    problems: dict[str, Problem] = {}
    for output, owner, advice in claims:
        identity = _identity(output)
        if identity in sources:
            problems[identity] = Problem((), "is an input too; write to another name", output)
        elif identity in owners:
            message = f"would be written for both {owners[identity]} and {owner}; {advice}"
            if owners[identity] == owner:
                message = f"would be written twice for {owner}; name each scene and output once"
            problems.setdefault(identity, Problem((), message, output))
        owners.setdefault(identity, owner)
    if problems:
        raise SceneError(*list(problems.values())[:_MOST_CLASHES_TOLD])


def _identity(path: str | Path) -> str:
    real = path if path == STANDARD_STREAM else os.path.realpath(path)
    return str(real).casefold() if sys.platform in ("darwin", "win32") else str(real)


def is_written(name: str) -> bool:
    return name != STANDARD_STREAM and os.path.isfile(name)  # noqa: PTH113 (never raises)
