"""A spinning sheep at 720p with its own blur, beside flam3-animate, as whole commands.

Both draw the same frames with as many samples, and write each as a PNG. flam3-genome's time, to
make the key frames, is not counted. SHEEP names another sheep, and SPIN_QUALITY another quality.
"""

import os
from pathlib import Path

from benchmark.flam3_animate import keys_of
from benchmark.flame_speed import sheep
from benchmark.measure import IFSRENDER, THREADS, compare_times, cost
from tests.flames import resized, settings_of
from tests.key_flames import Clip

FRAMES, WIDTH, HEIGHT = 60, 1280, 720
QUALITY = int(os.environ.get("SPIN_QUALITY", 50))


def chosen_sheep() -> tuple[str, str]:
    """By default the first that was written for this size, or else the first."""
    flock = dict(sheep())
    fitting = (name for name in flock if settings_of(flock[name])["size"] == f"{WIDTH} {HEIGHT}")
    name = os.environ.get("SHEEP") or next(fitting, next(iter(flock)))
    return name, resized(flock[name], WIDTH, QUALITY, HEIGHT)


def run(folder: Path) -> None:
    name, text = chosen_sheep()
    (flame := folder / "sheep.flam3").write_text(text, "utf-8")
    command = [*IFSRENDER, flame, "--spin", FRAMES, "--threads", THREADS]
    command += ["--samples", QUALITY * WIDTH * HEIGHT, "-o", folder / "ours-{frame:05d}.png"]
    cost([*command, "--frames", 0])  # compiles
    ours = cost(command).seconds
    files = {"in": keys_of(Clip([text], 0, FRAMES), folder), "prefix": folder / "flam3-"}
    theirs = cost(["flam3-animate"], nthreads=THREADS, verbose=0, **files).seconds
    assert len([*folder.glob("ours-*")]) == len([*folder.glob("flam3-*")]) == FRAMES
    compare_times(f"flam3-animate's {FRAMES} frames at quality {QUALITY}: {name}", theirs, ours)
