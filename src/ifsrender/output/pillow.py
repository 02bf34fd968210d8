"""GIF and WebP, which Pillow writes, and the saving that PNG and JPEG share with them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ifsrender.arrays import Ints
from ifsrender.errors import RenderError
from ifsrender.output.atomic import writing
from ifsrender.output.format import Format, Movie, Name, Still, as_frame

_TICK = 10  # milliseconds: a GIF's unit of time
_SHORTEST_FRAME = 20  # browsers slow any shorter frame down to 100 ms
_PALETTE_FRAMES = 16  # the most that a GIF's palette is chosen from
_CLEAR = 255  # the index of a GIF's transparent colour

_LOSSLESS = {"format": "WEBP", "lossless": True, "quality": 25, "method": 1}


def durations(movie: Movie, tick: int = 1) -> Ints:
    """How long each frame lasts, in milliseconds that are a multiple of `tick`.

    Rounding the times, not the durations, keeps the whole at its length.
    """
    times = np.arange(len(movie.frames) + 1) * 1000 / movie.fps / tick
    return np.diff(np.rint(times)).astype(int) * tick


def save_frames(name: Name, frames: Sequence[Image.Image], times: Ints, **options: Any) -> None:
    """Save an animation whose frames last `times` milliseconds, or one frame as a still."""
    if len(frames) > 1:
        options |= {"save_all": True, "append_images": frames[1:], "duration": times.tolist()}
    save(name, frames[0], **options)


def save(name: Name, picture: Image.Image, **options: Any) -> None:
    """Save with Pillow's `options`, whole or not at all."""
    with writing(name) as file:
        try:
            picture.save(file, **options)
        except (ValueError, RuntimeError) as error:  # how its encoders refuse
            raise RenderError(f"{name}: cannot be encoded ({error}); use another format") from error


class Gif(Format):
    """GIF, with one palette for all frames."""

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
    """The frames as indices into one palette, since a palette for each would flicker."""
    # The commonest colour is the ground, and is kept exactly. The others share the rest.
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


class Webp(Format):
    """WebP: lossless for what is rendered, and lossy for photographs."""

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
