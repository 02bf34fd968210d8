"""A volume as a folder of pictures, and a picture as a volume of one slice."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ifsrender.errors import Problem, SceneError
from ifsrender.scene.limits import MAX_FRAMES
from ifsrender.scene.pictures import MAX_PIXELS, read_picture

_SUFFIXES = (".png", ".jpg", ".jpeg", ".webp", ".gif", ".bmp", ".tif", ".tiff")


def slices_in(folder: Path) -> list[Path]:
    """By name, with 9.png before 10.png."""
    try:
        paths = [
            each
            for each in folder.iterdir()
            if each.suffix.lower() in _SUFFIXES and each.name[0] != "." and each.is_file()
        ]
    except OSError as error:
        raise _fault(folder, f"cannot be read ({error.strerror}); give another folder") from None
    if not 2 <= len(paths) <= MAX_FRAMES:
        message = f"has {len(paths):,} pictures; a volume needs from 2 to {MAX_FRAMES:,} slices"
        raise _fault(folder, message)
    return sorted(paths, key=lambda path: (re.sub(r"\d+", _padded, path.name), path.name))


def read_volume(paths: Sequence[Path]) -> NDArray[np.uint8]:
    """RGBA, shape (slices, rows, columns, 4)."""
    first = _read(paths[0])
    rows, columns, _ = first.shape
    if len(paths) * rows * columns > MAX_PIXELS:
        raise _fault(paths[0].parent, f"has over {MAX_PIXELS:,} pixels in all; scale it down")
    volume = np.empty((len(paths), *first.shape), np.uint8)
    for number, path in enumerate(paths):
        pixels = _read(path) if number else first
        if pixels.shape != first.shape:
            raise _fault(path, f"is not {columns}x{rows}, as {paths[0].name} is; give all one size")
        volume[number] = pixels
    return volume


def _padded(number: re.Match[str]) -> str:
    return number[0].zfill(32)


def _read(path: Path) -> NDArray[np.uint8]:
    try:
        return np.asarray(read_picture(path))
    except ValueError as error:
        raise _fault(path, str(error)) from None


def _fault(path: Path, message: str) -> SceneError:
    return SceneError(Problem((), message, str(path)))
