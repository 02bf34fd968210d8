"""Animated WebP, APNG and GIF, at 8 bits."""

from collections.abc import Mapping, Sequence
from typing import Any, BinaryIO

import numpy as np
from PIL import Image, PngImagePlugin

from ifsrender.arrays import Pixels

_GIF_TICK = 10  # milliseconds
_SHORTEST_GIF_FRAME = 20  # browsers slow any shorter frame down to 100 ms
_PALETTE_FRAMES = 16
_CLEAR = 255


def as_frame(pixels: Pixels) -> Image.Image:
    is_deep = pixels.dtype == np.uint16
    return Image.fromarray(np.rint(pixels / 257).astype(np.uint8) if is_deep else pixels)


def write_animation(
    file: BinaryIO,
    suffix: str,
    frames: Sequence[Image.Image],
    fps: float,
    loops: bool,
    text: Mapping[str, str],
) -> None:
    """An animation that does not loop plays once. Only APNG has room for the text."""
    tick = _GIF_TICK if suffix == ".gif" else 1
    # Rounding the times, not the durations, keeps the whole at its length.
    durations = np.diff(np.rint(np.arange(len(frames) + 1) * 1000 / fps / tick)).astype(int) * tick
    options: dict[str, Any] = {"loop": 0 if loops else 1}
    if suffix == ".gif":
        durations = np.maximum(durations, _SHORTEST_GIF_FRAME)
        options = {"format": "GIF", "optimize": False} | ({"loop": 0} if loops else {})
        if frames[0].mode == "RGBA":
            options |= {"transparency": _CLEAR, "disposal": 2}
        frames = _in_one_palette(frames)
    elif suffix == ".webp":
        options |= {"format": "WEBP", "lossless": True, "quality": 25, "method": 1}
    else:
        options |= {"format": "PNG", "pnginfo": PngImagePlugin.PngInfo(), "compress_level": 3}
        for key, value in text.items():
            options["pnginfo"].add_text(key, value)
    if len(frames) > 1:
        options |= {"save_all": True, "append_images": frames[1:], "duration": durations.tolist()}
    frames[0].save(file, **options)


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
