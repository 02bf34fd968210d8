"""What a render costs beside its sampling: start-up, memory, tone mapping and encoding."""

import sys
import time
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

import numpy as np
from PIL import Image

import ifsrender
from benchmark.measure import (
    IFSRENDER,
    ROUNDS,
    SCENES,
    THREADS,
    best,
    compare_times,
    cost,
    render_command,
    report,
)

FERN = SCENES / "fern.yaml"
LARGE_SIDE = 8192


def start_up(folder: Path) -> None:
    command = render_command(FERN, folder)
    runs = {
        "a default fern, warm cache": partial(cost, command),
        "a default fern, cold cache": lambda: cost(command, NUMBA_CACHE_DIR=mkdtemp(dir=folder)),
        "--help": partial(cost, [*IFSRENDER, "--help"]),
    }
    numba, *others = best(partial(cost, [sys.executable, "-c", "import numba"]), *runs.values())
    for label, each in zip(runs, others, strict=True):
        compare_times(f"Time against import numba: {label}", each.seconds, numba.seconds)


def memory(folder: Path) -> None:
    """A tiling touches every cell."""
    cases = [("chair-tiling", 1e7), ("chair-tiling", 1e10)]
    cases += [(name, 2e8) for name in ("flame-rosette", "kleinian-spirals", "menger-sponge")]
    for name, samples in cases:
        picture = f"image.size={LARGE_SIDE}", "image.supersample=1", f"render.samples={samples}"
        peak = cost(render_command(SCENES / f"{name}.yaml", folder, *picture)).megabytes
        label = f"Bytes a pixel at 8192²: {name}, {samples:.0e} samples"
        report(label, f"{peak * 1e6 / LARGE_SIDE**2:.1f}", f"{peak:,.0f} MB at the peak")


def developing(folder: Path) -> None:
    for name in ("fern.yaml", "twindragon.toml"):
        scene, times = ifsrender.load(SCENES / name, overrides={"image.size": "3840x2160"}), []
        for _ in range(ROUNDS):
            start = time.perf_counter()
            result = ifsrender.render(scene, threads=THREADS)
            middle = time.perf_counter()
            result.save(folder / "4k.png")
            times.append((middle - start, time.perf_counter() - middle))
        sampling, saving = np.min(times, axis=0)
        label = f"Tone map and PNG against sampling, 4K {Path(name).stem}"
        compare_times(label, saving, sampling)


def warping(folder: Path) -> None:
    with Image.open(SCENES.parent / "docs" / "images" / "warp-picture.png") as picture:
        picture.resize((4000, 3000)).save(folder / "photo.jpg")
    scenes = SCENES / "warp-source.yaml", SCENES / "warp-target.yaml"
    command = [*IFSRENDER, "warp", folder / "photo.jpg", *scenes, "-o", folder / "warped.jpg"]
    (fastest,) = best(partial(cost, [*command, "--threads", THREADS]), rounds=2)
    report("Time to warp 12 megapixels", f"{fastest.seconds:.1f} s")


def run(folder: Path) -> None:
    for measure in (start_up, memory, developing, warping):
        measure(folder)
