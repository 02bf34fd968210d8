"""Refusing a picture that cannot fit, before anything is allocated."""

import os
import re
from contextlib import suppress
from pathlib import Path

from ifsrender.errors import RenderError
from ifsrender.scene.model import Image

_BYTES_A_CELL = 40  # the sums take 32, and tone mapping about as much
_OVERHEAD = 300 * 2**20
_LIMITS = [
    ("/proc/meminfo", r"MemAvailable:\s*(\d+)", 1024),
    ("/proc/self/limits", r"Max address space\s*(\d+)", 1),
    ("/sys/fs/cgroup/memory.max", r"(\d+)", 1),
    ("/sys/fs/cgroup/memory/memory.limit_in_bytes", r"(\d+)", 1),
]


def check_memory(image: Image, frames_held: int = 0) -> None:
    # An encoder keeps a copy of each frame beside ours.
    needed = (
        _OVERHEAD
        + _BYTES_A_CELL * image.cell_count
        + 8 * frames_held * image.size[0] * image.size[1]
    )
    if needed > (available := available_memory()):
        advice = ", or write numbered frames" if frames_held else ""
        raise RenderError(
            f"this needs about {needed / 2**30:.1f} GiB of memory, and {available / 2**30:.1f} is "
            f"available; lower image.size or image.supersample{advice}"
        )


def available_memory() -> float:
    limits = [float("inf")]
    with suppress(AttributeError, ValueError):  # not every system can tell
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for name, pattern, unit in _LIMITS:
        with suppress(OSError):
            if found := re.search(pattern, Path(name).read_text()):
                limits.append(int(found[1]) * unit)
    return min(limit for limit in limits if limit > 0)
