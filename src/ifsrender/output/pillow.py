"""What the formats that Pillow writes share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PIL import Image

from ifsrender.arrays import Ints
from ifsrender.errors import RenderError
from ifsrender.output.atomic import writing
from ifsrender.output.format import Movie, Name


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
