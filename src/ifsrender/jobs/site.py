"""A gallery's folder: its manifest, and which of the files there are the gallery's own.

The manifest lists each file that a build wrote, with a hash. Only a file that still has that hash
is ever replaced or removed.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ifsrender.errors import Problem, SceneError
from ifsrender.output.atomic import writing

_MANIFEST = "gallery.json"
_MANIFEST_VERSION = 1
INDEX = "index.html"
STYLE = "style.css"

_ANY_CONTENT = "*"  # in place of a hash, while the file is being written
_FOOTER = b"<footer>Rendered by ifsrender</footer>"
_RELEASED_STYLE = "7d021dd918ceb941c18a0af76fef956b5de68f22f2aad1b353b6d14a896dc21e"  # its hash
_MOST_TOLD = 10  # files, in one refusal


@dataclass(frozen=True)
class Exhibit:
    """What is remembered of a rendered scene."""

    key: str  # of the scene, the files in it, and our version
    size: list[int]
    dimension: dict[str, Any] | None


def files_of(name: str) -> tuple[str, str, str]:
    """The picture, thumbnail and page of the scene with this name."""
    return f"pictures/{name}.png", f"thumbnails/{name}.webp", f"pages/{name}.html"


class Site:
    """A gallery's folder, as its manifest has it. Files are named by their paths in the folder."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.exhibits: dict[str, Exhibit] = {}
        self._hashes: dict[str, str] = {}
        self._has_manifest = self._read_manifest()
        if not self._hashes:
            self._recognise_files()

    def check_free(self, files: Iterable[str]) -> None:
        """Refuse if writing these, or the manifest, would lose anything that is not ours."""
        problems = {}
        for file in [_MANIFEST, *files]:
            path = self.folder / file
            if os.path.lexists(path.parent) and not path.parent.is_dir():
                problems[path.parent] = "is not a folder; move it away, or choose another folder"
            elif os.path.lexists(path) and not self._is_ours(file):
                why = "has been edited" if file in self._hashes else "is not the gallery's"
                advice = "move it away, or choose another folder"
                problems[path] = f"{why}, and would be overwritten; {advice}"
        if problems:
            told = list(problems.items())[:_MOST_TOLD]
            raise SceneError(*(Problem((), message, str(path)) for path, message in told))

    def is_edited(self, file: str) -> bool:
        """Whether the gallery wrote this file, and someone has changed it since."""
        return file in self._hashes and (self.folder / file).exists() and not self._is_ours(file)

    @contextmanager
    def _claiming(self, files: list[str]) -> Iterator[None]:
        """Write the files within this. They are listed first, so a crash leaves them ours."""
        self._hashes |= dict.fromkeys(files, _ANY_CONTENT)
        self.save_manifest()
        try:
            yield
        finally:
            self._record(files)
            self.save_manifest()

    @contextmanager
    def renewing(self, names: list[str]) -> Iterator[None]:
        """Write these scenes' pictures and thumbnails within this, and set their exhibits.

        The old exhibits are dropped first, so that a stop halfway leaves no old key on new files.
        One is put back if its scene gets no other, and its files are as they were.
        """
        files = {name: files_of(name)[:2] for name in names}
        hashes = {file: self._hashes.get(file) for pair in files.values() for file in pair}
        self.check_free(hashes)
        old = {name: self.exhibits.pop(name) for name in names if name in self.exhibits}
        with self._claiming(list(hashes)):
            try:
                yield
            finally:
                for name in old.keys() - self.exhibits.keys():
                    if all(self._hash_of(file) == hashes[file] for file in files[name]):
                        self.exhibits[name] = old[name]

    def write_texts(self, texts: Mapping[str, str]) -> None:
        """Write the files whose texts differ, so that a sync or a commit sees only real changes."""
        contents = {file: text.encode(errors="replace") for file, text in texts.items()}
        changed = [file for file, content in contents.items() if self._read(file) != content]
        self._record(contents.keys() - changed)
        if changed:
            self.check_free(changed)
            with self._claiming(changed):
                for file in changed:
                    with writing(self.folder / file) as stream:
                        stream.write(contents[file])

    def remove_scene(self, name: str) -> None:
        for file in files_of(name):
            if self._is_ours(file):
                with suppress(OSError):
                    (self.folder / file).unlink()
            self._hashes.pop(file, None)
        del self.exhibits[name]

    def save_manifest(self) -> None:
        manifest = {
            "version": _MANIFEST_VERSION,
            "scenes": {name: vars(exhibit) for name, exhibit in sorted(self.exhibits.items())},
            "files": dict(sorted(self._hashes.items())),
        }
        content = json.dumps(manifest, indent=1).encode()
        if self._read(_MANIFEST) != content:
            with writing(self.folder / _MANIFEST) as stream:
                stream.write(content)
        self._has_manifest = True

    def _read_manifest(self) -> bool:
        """Take the exhibits and hashes from the manifest, and return whether it was sound."""
        try:
            manifest = json.loads(self._read(_MANIFEST) or b"")
            exhibits = {name: Exhibit(**each) for name, each in manifest["scenes"].items()}
            hashes = dict(manifest.get("files", {}))
            if manifest["version"] != _MANIFEST_VERSION:
                return False
        except (ValueError, LookupError, TypeError, AttributeError):
            return False
        self.exhibits = {name: each for name, each in exhibits.items() if Path(name).name == name}
        self._hashes = hashes
        return True

    def _recognise_files(self) -> None:
        """For a site whose manifest is damaged, or lists no files, as up to release 0.2.0.

        Pages are known by their footer, and pictures by their pages.
        """
        pages = [path.stem for path in self.folder.glob("pages/*.html")]
        for name in {*pages, *self.exhibits}:
            picture, thumbnail, page = files_of(name)
            if self._has_footer(page):
                self._record([picture, thumbnail, page])
            elif name in self.exhibits:
                self._record([picture, thumbnail])
        if self._has_footer(INDEX):
            self._record([INDEX])
            self._hashes[STYLE] = _RELEASED_STYLE
            self._has_manifest = True

    def _has_footer(self, file: str) -> bool:
        return _FOOTER in (self._read(file) or b"")

    def _record(self, files: Iterable[str]) -> None:
        """Note the files' present hashes, and forget those that are gone."""
        for file in files:
            if found := self._hash_of(file):
                self._hashes[file] = found
            else:
                self._hashes.pop(file, None)

    def _is_ours(self, file: str) -> bool:
        if file == _MANIFEST:
            return self._has_manifest
        known = self._hashes.get(file)
        return known is not None and known in (_ANY_CONTENT, self._hash_of(file))

    def _hash_of(self, file: str) -> str | None:
        """A file's hash, or None if it cannot be read. Line ends do not count: git changes them."""
        content = self._read(file)
        if content is None:
            return None
        return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()

    def _read(self, file: str) -> bytes | None:
        path = self.folder / file
        try:
            return path.read_bytes() if path.is_file() else None
        except OSError:
            return None
