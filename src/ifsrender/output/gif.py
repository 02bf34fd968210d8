"""GIF, with one palette for all frames."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ifsrender.output.format import Format, Movie, Name
from ifsrender.output.pillow import durations, save_frames

_TICK = 10  # milliseconds
_SHORTEST_FRAME = 20  # browsers slow any shorter frame down to 100 ms
_PALETTE_FRAMES = 16
_CLEAR = 255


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
