"""The checkpoint's file: a zip archive, whose checksums tell if it is damaged.

`header.json` has the scene, and the place in the units that each layer of sums reaches. The layer
`whole` ends a pass, so it is a picture whatever the units were, and `latest` goes on into another.
For each strip of rows, a layer has a bit for each cell, and the sums of the lit ones.
"""

import json
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.documents.yaml import read_yaml
from ifsrender.errors import Problem, SceneError
from ifsrender.film.sums import Sums
from ifsrender.output.atomic import replacing
from ifsrender.runtime.build import own_build
from ifsrender.runtime.checkpoints import legacy
from ifsrender.samplers.accumulator import Accumulator, Place
from ifsrender.scene.loader import load_document
from ifsrender.scene.model import Scene
from ifsrender.scene.writer import dump

VERSION = 3  # of the file alone: samplers may cut their work in any new way

_WHOLE, _LATEST = "whole/", "latest/"  # the layers' folders
_STRIP_ROWS = 256
# What reading a damaged archive may raise.
_DAMAGE = (zipfile.BadZipFile, OSError, LookupError, ValueError, TypeError, EOFError, RuntimeError)


class Layer(NamedTuple):
    """One set of sums in the archive, and how far the units had got when it was saved."""

    folder: str
    place: Place


class Stored(NamedTuple):
    """All of a checkpoint but its sums."""

    path: Path
    version: int
    build: str | None  # `own_build` of the ifsrender that wrote it
    scene: Scene  # as it was planned
    written: dict[str, Any] | None  # the keys that planning may fill in, as the scene gave them
    requests: list[int]  # the samples of each
    layers: list[Layer]  # the furthest first

    def strips(self, layer: Layer, shape: tuple[int, ...]) -> Iterator[tuple[int, Floats]]:
        """Each strip of a layer: its top row, and its sums as (rows, columns, 4).

        `shape` is the film's, in cells.
        """
        with _reading(self.path) as archive:
            for top in range(0, shape[0], _STRIP_ROWS):
                strip = np.zeros((min(_STRIP_ROWS, shape[0] - top) * shape[1], 4))
                bits = np.frombuffer(archive.read(f"{layer.folder}{top}.lit"), np.uint8)
                cells = np.frombuffer(archive.read(f"{layer.folder}{top}.sums"), "<f8")
                strip[np.unpackbits(bits, count=len(strip)).astype(bool)] = cells.reshape(-1, 4)
                yield top, strip.reshape(-1, shape[1], 4)

    def fill(self, sums: Sums, layer: Layer) -> None:
        """Read a layer into `sums`."""
        for top, strip in self.strips(layer, sums.cells.shape):
            sums.numbers[top : top + len(strip)] = strip


def read(path: Path) -> Stored:
    """A checkpoint's header, of any known version. Raises `SceneError` if it is of no use."""
    with _reading(path) as archive:
        header = json.loads(archive.read("header.json"))
        if (version := header["version"]) in legacy.VERSIONS:
            header = legacy.as_version_3(header)
        elif version != VERSION:
            message = f"is a checkpoint of version {version}; go on with a newer ifsrender"
            raise SceneError(Problem((), message, str(path)))
        layers = [Layer(folder, Place(**place)) for folder, place in header["layers"].items()]
        scene = _scene_of(header["scene"], path)
        return Stored(
            path, version, header["build"], scene, header["written"], header["requests"], layers
        )


def write(
    path: Path, scene: Scene, written: dict[str, Any], work: Accumulator, whole: Place | None
) -> None:
    """Replace the file with one that holds `work`, for the planned `scene`.

    `written` is as in `Stored`. `whole` is the place of that layer in the file as it is, if it is
    one of this render. Within a pass that layer is copied from file to file, so memory never holds
    two.
    """
    folder = _WHOLE if work.place.ends_pass else _LATEST
    layers = {folder: work.place._asdict()}
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for top in range(0, len(work.sums.numbers), _STRIP_ROWS):
            strip = work.sums.numbers[top : top + _STRIP_ROWS].reshape(-1, 4)
            lit = strip[:, 3] > 0
            sums = strip.compress(lit, axis=0).astype("<f8", copy=False)
            archive.writestr(zipfile.ZipInfo(f"{folder}{top}.lit"), np.packbits(lit).tobytes())
            archive.writestr(zipfile.ZipInfo(f"{folder}{top}.sums"), sums.tobytes())
        if folder == _LATEST and whole and _copy_whole(path, whole, archive):
            layers[_WHOLE] = whole._asdict()
        header = {
            "version": VERSION,
            "build": own_build(),
            "scene": dump(scene),
            "written": written,
            "requests": work.requests,
            "layers": layers,
        }
        archive.writestr(zipfile.ZipInfo("header.json"), json.dumps(header))


def _copy_whole(path: Path, place: Place, archive: zipfile.ZipFile) -> bool:
    """Copy the layer `whole` from the file at `path`, and return whether that worked.

    It fails if the file has been removed, damaged or replaced since it was saved at `place`.
    """

    def members() -> Iterator[tuple[str, bytes]]:
        with _reading(path) as old:
            if json.loads(old.read("header.json"))["layers"][_WHOLE] != place._asdict():
                raise LookupError
            yield from ((each, old.read(each)) for each in old.namelist() if _WHOLE in each)

    try:
        for name, content in members():
            archive.writestr(zipfile.ZipInfo(name), content)
    except SceneError:
        return False
    return True


@contextmanager
def _reading(path: Path) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield archive
    except _DAMAGE:
        message = "is damaged, or is no checkpoint; remove it to start again, or name another file"
        raise SceneError(Problem((), message, str(path))) from None


def _scene_of(text: str, path: Path) -> Scene:
    try:
        return load_document(read_yaml(text, str(path)), {}, {})
    except SceneError:  # a stage's plug-in may be gone
        return load_document(read_yaml(text, str(path)), {"tonemap": None}, {})
