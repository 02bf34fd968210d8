"""The memory of a long movie, against that of a short one."""

import re
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

from benchmark.measure import IFSRENDER, THREADS, report, written

FEW, MANY = 100, 1000
# Its view is automatic, so every frame is compiled for the framing before any is rendered.
TURNING = {
    "params": {"t": 0},
    "system": {"maps": [{"scale": 0.65, "rotate": "t", "translate": [x, 0]} for x in (0, 1)]},
    "image": {"size": "640x360", "supersample": 1},
    "render": {"samples": 200_000},
    "animate": {"param": "t", "from": 30, "to": 150},
}


def _family(process: int) -> list[int]:
    """A process and its descendants."""
    lists = Path(f"/proc/{process}/task").glob("*/children")
    children = [int(word) for each in lists for word in each.read_text().split()]
    return [process, *(each for child in children for each in _family(child))]


def _kilobytes(process: int) -> int:
    """Its memory now, with pages that it shares divided among their owners.

    Libraries' code is left out: its share changes with whatever else is running.
    """
    found = re.search(r"Pss_Anon:\s*(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text())
    return int(found[1]) if found else 0


def peak_megabytes(command: list) -> float:
    """The most that a command and its workers hold together, as seen ten times a second."""
    peak = 0
    with subprocess.Popen(list(map(str, command))) as process:
        while process.poll() is None:
            with suppress(OSError):  # one of them has just ended
                peak = max(peak, sum(map(_kilobytes, _family(process.pid))))
            time.sleep(0.1)
    if process.returncode or not peak:
        sys.exit(f"failed: {' '.join(map(str, command))}")
    return peak * 1024 / 1e6


def compare(folder: Path, suffix: str, threads: int) -> None:
    scene = written(folder, "turning", TURNING)
    command = [*IFSRENDER, scene, "-o", folder / f"a{suffix}", "--threads", threads, "--set"]
    peak_megabytes([*command, "animate.frames=8"])  # fills the kernel cache
    few, many = (peak_megabytes([*command, f"animate.frames={count}"]) for count in (FEW, MANY))
    measure = f"Memory of {MANY:,} frames against {FEW}: {suffix}, --threads {threads}"
    report(measure, f"{many / few:.2f}x", f"{many:.0f} MB against {few:.0f} MB")


def run(folder: Path) -> None:
    if sys.platform != "linux":
        print("skipped: the memory of workers is read from Linux's /proc")
        return
    compare(folder, ".mp4", 1)
    for suffix in (".mp4", ".webm", ".webp"):
        compare(folder, suffix, THREADS)
