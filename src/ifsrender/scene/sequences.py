"""The sequence of a `chaos_game` as it is written: a rule's name, some maps, or a file of them."""

import hashlib
import os
import re
from functools import lru_cache
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    PlainSerializer,
    PlainValidator,
    PrivateAttr,
    SerializationInfo,
    ValidationInfo,
    model_validator,
)

from ifsrender.documents.limits import MAX_SEQUENCE
from ifsrender.errors import Problem
from ifsrender.notation.validation import Context, Model, context_of, describe, fail
from ifsrender.notation.values import Text, to_integer

NAMED_SEQUENCES = ("champernowne", "random")


def hash_of(path: Path) -> str:
    """The file's SHA-256. It is read again only if it may have changed. Raises `OSError`."""
    status = path.stat()
    return _hash_of(path, (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns))


@lru_cache(maxsize=64)
def _hash_of(path: Path, _stamp: tuple[int, ...]) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


class SequenceFile(Model):
    """A file whose letters are maps' names."""

    file: Text
    """Plain text or FASTA, which may be gzipped."""
    sha256: Annotated[str, Field(pattern="^[0-9a-fA-F]{64}$")] | None = None
    """The hash that the file must have. A picture records it."""

    _path: Path = PrivateAttr()
    _hash: str = PrivateAttr()

    @model_validator(mode="after")
    def _find(self, info: ValidationInfo) -> Self:
        """With a hash the file may be absent, as a stored film is developed without it."""
        context = context_of(info)
        try:
            self._path = self._chosen_path(context).absolute()
            self._hash = self.sha256.lower() if self.sha256 else hash_of(self._path)
        except OSError as error:
            reason = f"cannot be read ({error.strerror}); give its path from the scene's folder"
            fail([Problem(("file",), f"{describe(self.file)} {reason}")])
        except ValueError as error:
            fail([Problem(("file",), f"{describe(self.file)} {error}")])
        return self

    def _chosen_path(self, context: Context) -> Path:
        """A picture's file may also be beside it."""
        usual = context.file(self.file)
        beside = context.picture_folder and (context.picture_folder / self.file).absolute()
        if not (beside and beside.is_file()):
            return usual
        is_meant = not usual.exists() or (self.sha256 and hash_of(beside) == self.sha256.lower())
        return context.file(str(beside)) if is_meant else usual

    @property
    def path(self) -> Path:
        """Where it is on this machine."""
        return self._path

    def as_named_from(self, folder: Path) -> str:
        """What a scene in this folder must call it. An absolute path stays as it is."""
        if Path(self.file).is_absolute() or not self._path.exists():
            return self.file
        own, folder = self._path.parent.resolve() / self._path.name, folder.resolve()
        return Path(os.path.relpath(own, folder) if own.drive == folder.drive else own).as_posix()

    @property
    def content_hash(self) -> str:
        """The hash that was given, or else the file's when the scene was loaded."""
        return self._hash


def _to_letter(raw: Any, info: ValidationInfo) -> int | str:
    """A map's number if it can be read as one, and otherwise its name."""
    try:
        number = to_integer(raw, info)
    except ValueError:
        if isinstance(raw, str):
            return raw
        raise
    if number < 1:
        raise ValueError(
            f"has {number}; number the maps from 1, or put digits that are names in a file"
        )
    return number


def _to_sequence(raw: Any, info: ValidationInfo) -> str | list[int | str] | SequenceFile:
    if isinstance(raw, dict | SequenceFile):
        return SequenceFile.model_validate(raw, context=info.context)
    if not isinstance(raw, list | tuple):
        text = str(raw)
        if text.lower() in NAMED_SEQUENCES:
            return text.lower()
        if not re.fullmatch(r"[\d\s]*", text):  # names, which only the system can tell apart
            _check_length(len("".join(text.split())))
            return text
        words = text.split()
        raw = list(words[0]) if len(words) == 1 else words  # 122 is short for 1 2 2
    _check_length(len(raw))
    return [_to_letter(each, info) for each in raw]


def _check_length(count: int) -> None:
    if not 1 <= count <= MAX_SEQUENCE:
        advice = f"give from 1 to {MAX_SEQUENCE:,}, or a file of them as {{file: NAME}}"
        raise ValueError(f"has {count:,} maps; {advice}")


def _from_sequence(sequence: Any, info: SerializationInfo) -> Any:
    """A picture gets a file's name and hash, and nothing of this machine's folders.

    A scene that is written out with only its own keys keeps the file as it was given.
    """
    if not isinstance(sequence, SequenceFile):
        return sequence
    if info.exclude_unset:
        return sequence.model_dump(exclude_none=True)
    return {"file": sequence.path.name, "sha256": sequence.content_hash}


WrittenSequence = Annotated[
    str | list[int | str] | SequenceFile,
    PlainValidator(_to_sequence, json_schema_input_type=list[int | str] | int | str | SequenceFile),
    PlainSerializer(_from_sequence),
]
