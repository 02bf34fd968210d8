"""What can go wrong, and how it reads."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches
from typing import TypeVar

KeyPath = tuple[str | int, ...]  # the keys and list indices that lead to a value in a scene

OUT_OF_MEMORY = "out of memory; lower image.size or image.supersample"

_Error = TypeVar("_Error", bound=Exception)

_LONGEST_LISTING = 20  # advice lists the known names only if there are no more than this


@dataclass(frozen=True)
class Problem:
    """One fault in a scene. It reads `scene.yaml:12:7: system.maps[2].scale: message`."""

    path: KeyPath
    message: str
    where: str = ""  # such as the file, line and column, once they are known

    def __str__(self) -> str:
        return ": ".join(part for part in (self.where, dotted(self.path), self.message) if part)


class SceneError(Exception):
    """The scene is wrong. The message has a line for each fault, saying where and what to do."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class FamilyError(SceneError):
    """An entry is a family of systems, with no member chosen. It is sound, but has no picture."""


class DivergenceError(SceneError):
    """The system has no attractor to draw, though other numbers in its maps may give it one."""


class RenderError(Exception):
    """A sound scene could not be rendered or written."""


class RenderWarning(UserWarning):
    """The picture was made, but may not be what was meant."""


def dotted(path: KeyPath) -> str:
    """A path as messages write it, such as `system.maps[2].scale`."""
    text = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in path)
    return text.removeprefix(".")


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name of which this may be a misspelling."""
    by_folded = {option.lower(): option for option in known}
    close = get_close_matches(name.lower(), by_folded, cutoff=0.65)
    close.sort(key=lambda option: sorted(option) != sorted(name.lower()))  # swapped letters first
    return by_folded[close[0]] if close else None


def suggest(name: str, known: Iterable[str], otherwise: str = "check the spelling") -> str:
    """Advice for a name that is not among the known ones."""
    options = list(dict.fromkeys(known))
    if close := nearest(name, options):
        return f"did you mean {close!r}?"
    if 0 < len(options) <= _LONGEST_LISTING:
        return f"use one of {', '.join(options)}"
    return otherwise


def bare(error: _Error) -> _Error:
    """The error without its traceback and causes, which would keep a scene or a film in memory."""
    error.__cause__ = error.__context__ = None
    return error.with_traceback(None)


def message_of(error: Exception) -> str:
    """What to tell the user of any exception, in a program that has to go on after it."""
    if isinstance(error, SceneError | RenderError):
        return str(error)
    if isinstance(error, MemoryError):
        return OUT_OF_MEMORY
    return f"ifsrender itself failed ({type(error).__name__}: {error}); please report this scene"
