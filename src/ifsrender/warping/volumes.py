"""Pictures, and volumes as folders of them, through a fractal transformation."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ifsrender.documents.limits import MAX_FRAMES
from ifsrender.errors import Problem, SceneError
from ifsrender.output.format import Name
from ifsrender.output.formats import format_of
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.pictures import MAX_PIXELS, read_picture
from ifsrender.scene.provenance import locating
from ifsrender.threads import core_count
from ifsrender.warping.addresses import warped
from ifsrender.warping.unit_box import in_unit_box

_SUFFIXES = (".png", ".jpg", ".jpeg", ".webp", ".gif", ".bmp", ".tif", ".tiff")


def slices_in(folder: Path) -> list[Path]:
    """The pictures in a volume's folder, sorted by name with 9.png before 10.png."""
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


def _read_volume(paths: Sequence[Path]) -> NDArray[np.uint8]:
    """The pictures, which must be of one size, as RGBA (slices, rows, columns, 4)."""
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


def warp(
    paths: Sequence[Path],
    source: Scene,
    target: Scene,
    outputs: Sequence[Name],
    threads: int | None,
) -> None:
    """Warp one picture, or a volume's slices, from the source's set to the target's.

    Each is written to its name in `outputs`. It keeps its size and gets no background, unless the
    target's scene sets them.
    """
    dimension = 2 if len(paths) == 1 else 3
    with locating(source):
        start = in_unit_box(source, dimension, is_target=False)
    with locating(target):
        end = in_unit_box(target, dimension, is_target=True)
        if len(start.maps) != len(end.maps):
            message = (
                f"has {len(end.maps)} maps, and the source has {len(start.maps)}; give both as many"
            )
            raise SceneError(Problem(("system", "maps"), message))
    volume = _read_volume(paths)
    given = target.image.model_fields_set
    size = target.image.size if "size" in given else (volume.shape[2], volume.shape[1])
    format_of(outputs[0]).check_size(outputs[0], size)
    slices = warped(volume, start, end, size, threads or core_count())
    for output, result in zip(outputs, map(Image.fromarray, slices), strict=True):
        if "background" in given:
            ground = tuple(round(255 * each) for each in rgba(target.image.background))
            result = Image.alpha_composite(Image.new("RGBA", size, ground), result)
        is_opaque = np.asarray(result)[..., 3].min() == 255
        format_of(output).write_photo(output, result.convert("RGB") if is_opaque else result)
