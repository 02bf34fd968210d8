"""A job's output files: names with fields, none claimed twice, and none lost if one fails."""

import os
import re
import stat
import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ifsrender.documents.document import stem_of
from ifsrender.errors import OUT_OF_MEMORY, Problem, RenderError, SceneError, bare
from ifsrender.output.atomic import check_writable
from ifsrender.output.formats import STANDARD_STREAM

if TYPE_CHECKING:
    from ifsrender.jobs.inputs import Item

OWN_FIELDS = ("name", "file", "dir", "frame")

_FIELD = re.compile(r"\{(?:frame(?::(?P<digits>\d{0,2}d?))?|(?P<name>[^{}]*))\}")
_WHOLE_FOLDER = re.compile(r"(?<![^/\\])\{dir\}[/\\]")
# What a value must not bring into a file's name.
_NOT_IN_A_NAME = re.compile(r"[/\\\x00-\x1f]|^\.+$" + (r'|[:*?"<>|]' * (sys.platform == "win32")))
# How other programs number frames: %04d in ffmpeg, #### in Blender, @@@@ in Maya, $F4 in Houdini.
_FOREIGN_COUNTER = re.compile(
    r"%(0\d{1,2}|\.?\d)?[di](?![a-z])|##+|(?<![^\W_])#(?![^\W_])|@@+|\$F\d?(?![A-Za-z])"
)
_MOST_CLASHES_TOLD = 10


class Claim(NamedTuple):
    """A file that is to be written, with what to advise if it is claimed twice."""

    output: str
    owner: str  # who would write it
    advice: str = "put {name} in the output, and {file} or {dir} too if scenes share a name"


def check_template(template: str, swept: Collection[str] = ()) -> None:
    """Raise `ValueError` if an output's name has a field that is not ours, nor one of `swept`."""
    for found in _FIELD.finditer(template):
        if found["name"] not in (None, *OWN_FIELDS, *swept):
            known = ", ".join(f"{{{name}}}" for name in ("name", "file", "dir", *swept))
            raise ValueError(f"has {found[0]}; only {known} and {{frame:04d}} are filled in")


def has_frame(template: str) -> bool:
    return any(found["name"] is None for found in _FIELD.finditer(template))


def counter_advice(template: str) -> str | None:
    """If the name numbers frames as another program does, and not as we do: what to write."""
    counters = list(_FOREIGN_COUNTER.finditer(template))
    if has_frame(template) or not counters:
        return None
    counter = counters[-1]
    mended = template[: counter.start()] + _as_field(counter[0]) + template[counter.end() :]
    return f"{counter[0]} is not filled in; frames are numbered as in {mended!r}"


def _as_field(counter: str) -> str:
    """Our {frame} field for a counter, with as many digits or else four, so that files sort."""
    written = re.search(r"\d+", counter)
    digits = int(written[0]) if written else counter.count("#") + counter.count("@")
    return f"{{frame:0{digits if 1 < digits < 10 else 4}d}}"


def filled(
    template: str, name: str, source: str, frame: int = 0, others: Mapping[str, str] | None = None
) -> str:
    """An output's name with its fields filled in. `others` are {dir} and those of a sweep.

    Only {dir} adds folders, and no field can lead out of the template's own.
    """
    texts = {"name": name, "file": stem_of(source), "dir": "", **(others or {})}

    def text_of(found: re.Match[str]) -> str:
        if found["name"] is None:
            return format(frame, found["digits"] or "d")
        return texts.get(found["name"], found[0])

    output = _FIELD.sub(text_of, template if texts["dir"] else _WHOLE_FOLDER.sub("", template))
    return output.lstrip("/\\") if template.startswith("{dir}") else output


def filled_for(template: str, item: "Item", frame: int = 0) -> str:
    values = {name: _NOT_IN_A_NAME.sub("_", value) for name, value in item.values}
    return filled(template, item.name, item.source, frame, values | {"dir": item.folder})


def check_claims(claims: Iterable[Claim], inputs: Iterable[str | Path]) -> None:
    """Raise `SceneError` if a file would be written twice, or is one of the inputs."""
    sources = {_identity(each) for each in set(inputs) if each != STANDARD_STREAM}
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
    """A text that is the same for all paths to one file."""
    real = path if path == STANDARD_STREAM else os.path.realpath(path)
    return str(real).casefold() if sys.platform in ("darwin", "win32") else str(real)


def is_written(name: str) -> bool:
    return name != STANDARD_STREAM and os.path.isfile(name)  # noqa: PTH113 (never raises)


class Folders:
    """Tries outputs before any work, but writes a trial file only once in each folder."""

    def __init__(self) -> None:
        self._tried: set[str] = set()

    def check_writable(self, name: str) -> None:
        folder = os.path.split(name)[0]
        if name != STANDARD_STREAM and not (folder in self._tried and _is_plain(name)):
            check_writable(Path(name))
            if _is_plain(name):  # or the trial was made where a link leads
                self._tried.add(folder)


def _is_plain(name: str) -> bool:
    """Whether the name is free, or is that of an ordinary file that may be replaced."""
    try:
        return stat.S_ISREG(os.lstat(name).st_mode) and os.access(name, os.W_OK)
    except (OSError, ValueError) as error:
        return isinstance(error, FileNotFoundError)


@dataclass(slots=True)
class Outcome:
    """What came of one item: the files that were written, and the work that they took."""

    item: "Item"
    written: list[str] = field(default_factory=list)
    samples: int = 0
    seconds: float = 0.0

    @property
    def status(self) -> str:
        return "failed" if self.item.error else "rendered" if self.written else "skipped"


class Saving:
    """Writes several outputs, so that one that fails loses no other.

    The names of those that succeed are added to `written`.
    """

    def __init__(self, written: list[str]) -> None:
        self.written = written
        self.errors: list[SceneError | RenderError] = []

    def attempt(self, name: str, write: Callable[[str], None]) -> bool:
        """Call `write(name)`, keep any error for later, and return whether it succeeded."""
        try:
            write(name)
        except (SceneError, RenderError) as error:
            self.errors.append(bare(error))
        except MemoryError:
            self.errors.append(RenderError(f"{name}: {OUT_OF_MEMORY}"))
        else:
            self.written.append(name)
            return True
        return False

    def raise_errors(self) -> None:
        """Raise the errors that were kept, as one."""
        if len(self.errors) > 1:
            is_bad_input = any(isinstance(error, SceneError) for error in self.errors)
            message = "\n".join(dict.fromkeys(map(str, self.errors)))
            raise SceneError(Problem((), message)) if is_bad_input else RenderError(message)
        if self.errors:
            raise self.errors[0]
