"""OpenEXR: the picture without tone mapping, and then the film itself, to develop it again."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from io import StringIO
from pathlib import Path
from typing import Any

import numpy as np

from ifsrender.arrays import Plane
from ifsrender.film.film import Depth, Film, pixel_sums
from ifsrender.output.atomic import replacing
from ifsrender.output.format import Format, Name, Still
from ifsrender.output.metadata import EXR_SIGNATURE

_COLORS = ("film.red", "film.green", "film.blue")
# The fields of a `Film` that are stored as JSON, beside its planes.
_FACTS = ("supersample", "samples", "mass_in_view", "panel_count", "white", "hits", "mean_opacity")


class Exr(Format):
    """A file of two parts: `picture`, in pixels, and `film`, in cells."""

    holds_text = False

    def write_still(self, name: Name, still: Still) -> None:
        with replacing(Path(name)) as draft:
            _write(draft, still.film, still.white, still.text)


EXR = Exr()


def _write(path: Path, film: Film, white: float, text: Mapping[str, str]) -> None:
    """RGB is colour times density, with the density `white` at 1; A is that density, up to 1."""
    import OpenEXR  # a PNG render does without it

    # The picture's planes, and then the film's.
    side = film.supersample
    density = pixel_sums(film.density, side)
    exposure = 1 / (white * side**2)
    planes = {
        name: pixel_sums(channel * film.density, side) * exposure
        for name, channel in zip("RGB", film.color, strict=True)
    }
    planes |= {"A": np.minimum(density * exposure, 1), "density": density}
    cells = {"film.density": film.density, **dict(zip(_COLORS, film.color, strict=True))}
    facts = {"ifsrender:film": json.dumps({name: getattr(film, name) for name in _FACTS})}
    if film.depth:
        nearest = film.depth.beyond.reshape(len(density), side, -1, side).min(axis=(1, 3))
        planes["Z"] = nearest + film.depth.base
        cells["film.depth"] = film.depth.beyond
        facts["ifsrender:depth"] = repr(film.depth.base)
    corners = np.zeros(2, np.int32), np.array(density.shape[::-1], np.int32) - 1

    def part(name: str, channels: dict[str, Plane], attributes: Mapping[str, str]) -> Any:
        header = {"compression": OpenEXR.ZIP_COMPRESSION, "type": OpenEXR.scanlineimage}
        # The library reads an array's memory straight through, whatever its strides.
        packed = {key: np.ascontiguousarray(plane, np.float32) for key, plane in channels.items()}
        return OpenEXR.Part(header | {"displayWindow": corners, **attributes}, packed, name)

    try:
        OpenEXR.File([part("picture", planes, text), part("film", cells, facts)]).write(str(path))
    except RuntimeError as error:
        raise OSError(str(error)) from error


def read_exr_text(path: Path) -> dict[str, Any]:
    """The attributes of the first part's header, among which is the scene."""
    return dict(_opened(path, header_only=True).header())


def read_exr_film(path: Path) -> Film:
    """The film that is stored in the file. Raises `ValueError` if it has no whole one."""
    try:
        part = _opened(path, separate_channels=True).parts[1]
        facts = json.loads(part.header["ifsrender:film"])
        color = np.array([part.channels[name].pixels for name in _COLORS])
        if beyond := part.channels.get("film.depth"):
            facts["depth"] = Depth(beyond.pixels.copy(), float(part.header["ifsrender:depth"]))
        return Film(part.channels["film.density"].pixels.copy(), color, **facts)
    except (LookupError, TypeError):
        raise ValueError("its film is missing or damaged") from None


def _opened(path: Path, **options: bool) -> Any:
    import OpenEXR

    with path.open("rb") as file:  # for a clear error, where the library would print its own
        if file.read(4) != EXR_SIGNATURE:
            raise ValueError("it is not an EXR")
    try:
        with _silenced():
            return OpenEXR.File(str(path), **options)
    except RuntimeError:
        raise ValueError("it is damaged") from None


@contextmanager
def _silenced() -> Iterator[None]:
    """The library tells of damage on stdout, where a picture may be going, and on stderr."""
    kept = {descriptor: os.dup(descriptor) for descriptor in (1, 2)}
    try:
        with Path(os.devnull).open("wb") as nowhere:
            for descriptor in kept:
                os.dup2(nowhere.fileno(), descriptor)
        with redirect_stdout(StringIO()):  # it prints there too, and a buffer would outlast this
            yield
    finally:
        for descriptor, copy in kept.items():
            os.dup2(copy, descriptor)
            os.close(copy)
