"""The formats that Pillow writes: GIF, JPEG and WebP."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ifsrender.arrays import Ints
from ifsrender.errors import RenderError
from ifsrender.output.atomic import writing
from ifsrender.output.format import Format, Movie, Name, Still, as_frame

_TICK = 10  # milliseconds
_SHORTEST_FRAME = 20  # browsers slow any shorter frame down to 100 ms
_PALETTE_FRAMES = 16
_CLEAR = 255

_LOSSLESS = {"format": "WEBP", "lossless": True, "quality": 25, "method": 1}


# What the formats that Pillow writes share.


def durations(movie: Movie, tick: int = 1) -> Ints:
    """In milliseconds. Rounding the times, not the durations, keeps the whole at its length."""
    times = np.arange(len(movie.frames) + 1) * 1000 / movie.fps / tick
    return np.diff(np.rint(times)).astype(int) * tick


def save_frames(name: Name, frames: Sequence[Image.Image], times: Ints, **options: Any) -> None:
    if len(frames) > 1:
        options |= {"save_all": True, "append_images": frames[1:], "duration": times.tolist()}
    save(name, frames[0], **options)


def save(name: Name, picture: Image.Image, **options: Any) -> None:
    with writing(name) as file:
        try:
            picture.save(file, **options)
        except (ValueError, RuntimeError) as error:  # how its encoders refuse
            raise RenderError(f"{name}: cannot be encoded ({error}); use another format") from error


# GIF, with one palette for all frames.


class Gif(Format):
    longest_side = 65_535
    fastest = 1000 / _SHORTEST_FRAME

    def write_movie(self, name: Name, movie: Movie) -> None:
        options: dict[str, Any] = {"loop": 0} if movie.loops else {}
        if movie.frames[0].mode == "RGBA":
            options |= {"transparency": _CLEAR, "disposal": 2}
        times = np.maximum(durations(movie, _TICK), _SHORTEST_FRAME)
        save_frames(
            name, _in_one_palette(movie.frames), times, format="GIF", optimize=False, **options
        )


GIF = Gif()


def _in_one_palette(frames: Sequence[Image.Image]) -> list[Image.Image]:
    """A palette for each frame would flicker."""
    chosen = frames[:: -(-len(frames) // _PALETTE_FRAMES)]
    sample = np.vstack([np.asarray(frame.convert("RGB")).reshape(-1, 3)[::3] for frame in chosen])
    codes, counts = np.unique(sample @ [1 << 16, 1 << 8, 1], return_counts=True)
    ground = np.array(list(int(codes[counts.argmax()]).to_bytes(3)), np.uint8)
    ink = sample[(sample != ground).any(axis=1)]
    colors = Image.fromarray(np.vstack([ground, ink])[None]).quantize(_CLEAR - 1).getpalette() or []
    palette = Image.new("P", (1, 1))
    palette.putpalette([*ground.tolist(), *colors])

    def indexed(frame: Image.Image) -> Image.Image:
        pixels = np.asarray(frame)
        indices = np.array(frame.convert("RGB").quantize(palette=palette, dither=Image.Dither.NONE))
        indices[(pixels[..., :3] == ground).all(axis=2)] = 0  # Pillow matches colours only roughly
        if frame.mode == "RGBA":
            indices[pixels[..., 3] < 128] = _CLEAR
        result = Image.fromarray(indices)
        result.putpalette(bytes(palette.getpalette() or []).ljust(768, b"\1"))
        return result

    return [indexed(frame) for frame in frames]


# JPEG, for photographs.


class Jpeg(Format):
    longest_side = 65_500

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo.convert("RGB"), format="JPEG", quality=95)


JPEG = Jpeg()


# WebP: lossless for what is rendered.


class Webp(Format):
    longest_side = 16_383

    def write_movie(self, name: Name, movie: Movie) -> None:
        save_frames(name, movie.frames, durations(movie), loop=int(not movie.loops), **_LOSSLESS)

    def write_photo(self, name: Name, photo: Image.Image) -> None:
        save(name, photo, format="WEBP", quality=95)

    def write_thumbnail(self, name: Name, still: Still) -> None:
        picture = as_frame(still.pixels)
        picture.thumbnail((self.longest_side, self.longest_side))  # a thin strip stays long
        save(name, picture, **_LOSSLESS)


WEBP = Webp()
