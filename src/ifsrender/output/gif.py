"""GIF, with one palette for all frames, since a palette for each would flicker."""

import struct
import tempfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

import numpy as np
from PIL import GifImagePlugin, Image

from ifsrender.arrays import Pixels
from ifsrender.output.atomic import writing
from ifsrender.output.format import AddFrame, Format, Movie, Name
from ifsrender.output.patches import Patches

_TICK = 10  # milliseconds: a GIF's unit of time
_SHORTEST_FRAME = 20  # browsers slow any shorter frame down to 100 ms
_PALETTE_FRAMES = 16  # the most that the palette is chosen from
_CLEAR = 255  # the index of the transparent colour
_HAS_256_COLORS = 0xF7  # the header's flags
_FOR_EVER = b"!\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"
_KEEP, _ERASE = 1, 2  # what becomes of a frame when the next is shown


class Gif(Format):
    longest_side = 65_535
    fastest = 1000 / _SHORTEST_FRAME
    bytes_a_pixel = 150  # for choosing the palette

    @contextmanager
    def recording(self, name: Name, movie: Movie) -> Iterator[AddFrame]:
        # The palette depends on the last frames too, so all wait in a file that has no name.
        with writing(name) as file, tempfile.TemporaryFile(dir=Path(file.name).parent) as waiting:
            spool = _Spool(waiting)
            yield spool.add
            _write(file, spool, movie)


GIF = Gif()


class _Spool:
    """Frames of one shape, compressed in a file."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._lengths: list[int] = []
        self.shape: tuple[int, ...] = ()

    def add(self, frame: Pixels) -> None:
        self.shape = frame.shape
        self._lengths.append(self._file.write(zlib.compress(frame.tobytes(), 1)))

    def frames(self, step: int = 1) -> Iterator[Pixels]:
        self._file.seek(0)
        for number, length in enumerate(self._lengths):
            packed = self._file.read(length)
            if number % step == 0:
                yield np.frombuffer(zlib.decompress(packed), np.uint8).reshape(self.shape)


def _write(file: IO[bytes], spool: _Spool, movie: Movie) -> None:
    height, width, channels = spool.shape
    has_alpha = channels == 4
    palette = _palette_of(spool.frames(step=-(-movie.frame_count // _PALETTE_FRAMES)))
    file.write(b"GIF89a" + struct.pack("<HHB2x", width, height, _HAS_256_COLORS))
    file.write(bytes(palette.getpalette() or []).ljust(768, b"\1") + _FOR_EVER * movie.loops)
    options = {"transparency": _CLEAR, "disposal": _ERASE} if has_alpha else {"disposal": _KEEP}
    patches = Patches(movie.fps, _TICK)
    for frame in spool.frames():
        patch = patches.next(_indexed(frame, palette), is_whole=has_alpha)
        duration = max(patch.milliseconds, _SHORTEST_FRAME) if movie.frame_count > 1 else 0
        picture, corner = Image.fromarray(patch.pixels), (patch.left, patch.top)
        parts = GifImagePlugin.getdata(picture, corner, duration=duration, **options)
        file.writelines(parts)
        parts.clear()  # some releases of Pillow keep the list until garbage is collected
    file.write(b";")


def _palette_of(frames: Iterable[Pixels]) -> Image.Image:
    """The commonest colour is the ground, and comes first, exactly. The others share the rest."""
    sample = np.vstack([frame[..., :3].reshape(-1, 3)[::3].copy() for frame in frames])
    codes, counts = np.unique(sample @ [1 << 16, 1 << 8, 1], return_counts=True)
    ground = np.array(list(int(codes[counts.argmax()]).to_bytes(3)), np.uint8)
    ink = sample[(sample != ground).any(axis=1)]
    colors = Image.fromarray(np.vstack([ground, ink])[None]).quantize(_CLEAR - 1).getpalette() or []
    palette = Image.new("P", (1, 1))
    palette.putpalette([*ground.tolist(), *colors])
    return palette


def _indexed(frame: Pixels, palette: Image.Image) -> Pixels:
    picture = Image.fromarray(frame).convert("RGB")
    indices = np.array(picture.quantize(palette=palette, dither=Image.Dither.NONE))
    ground = (palette.getpalette() or [])[:3]
    indices[(frame[..., :3] == ground).all(axis=2)] = 0  # Pillow matches colours only roughly
    if frame.shape[2] == 4:
        indices[frame[..., 3] < 128] = _CLEAR
    return indices
