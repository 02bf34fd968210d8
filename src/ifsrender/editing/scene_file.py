"""The one file that the editor may write, and the scene that stands in until it exists."""

import os
from pathlib import Path

from ifsrender.documents.limits import MAX_SCENE_BYTES
from ifsrender.editing.edits import Refused
from ifsrender.editing.encoding import encoded_like
from ifsrender.errors import RenderError
from ifsrender.output.atomic import replacing

CHANGED = "has changed on disk, so nothing was written"

STARTERS = {
    "yaml": """\
system:
  maps:
    - {scale: 0.5, translate: [0, 0]}
    - {scale: 0.5, translate: [0.5, 0]}
    - {scale: 0.5, translate: [0.25, 0.5]}
""",
    "toml": """\
[system]
maps = [
  { scale = 0.5, translate = [0, 0] },
  { scale = 0.5, translate = [0.5, 0] },
  { scale = 0.5, translate = [0.25, 0.5] },
]
""",
}


def content_of(path: Path) -> bytes | None:
    """The file's bytes, or None if it is missing."""
    try:
        if path.exists() and not path.is_file():
            raise Refused(f"{path.name} is no longer a regular file; download the scene")
        with path.open("rb") as file:
            return file.read(MAX_SCENE_BYTES + 1)
    except FileNotFoundError:
        return None
    except OSError as error:
        raise Refused(f"{path.name} cannot be read ({error.strerror}); download it") from None


def write_over(path: Path, old: bytes | None, text: str) -> None:
    """Put the text in the file, in the encoding of `old`, unless it no longer holds that."""
    try:
        with replacing(path) as draft:
            with draft.open("wb") as file:
                file.write(encoded_like(old or b"", text))
                file.flush()
                os.fsync(file.fileno())  # the slow part, after which the file is compared
            if content_of(path) != old:
                raise Refused(f"{path.name} {CHANGED}")
    except RenderError as error:
        reason = getattr(error.__cause__, "strerror", None) or error
        advice = "your edits are still here, so try again or download the scene"
        raise Refused(f"{path.name} cannot be written ({reason}); {advice}") from None
