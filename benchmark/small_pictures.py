"""The cost of one more small picture in a batch, beside a plain chaos game."""

import os
import shutil
import sys
import time
import warnings
from functools import partial
from itertools import cycle, islice
from pathlib import Path
from tempfile import mkdtemp

import numpy as np

import ifsrender
from benchmark.measure import IFSRENDER, SCENES, THREADS, best, cost, report, written
from benchmark.plain_game import POINTS, SIDE

FRACTALDB = Path(os.environ.get("FRACTALDB", SCENES.parents[1] / "shared/corpus/fractaldb"))
FEW, MANY = 100, 500
SMALL = ["--size", SIDE, "--samples", POINTS, "-q"]


def contracting_tables(folder: Path) -> list[Path]:
    """Two to six maps with norms from 0.3 to 0.85, weighed by their determinants."""
    random, paths = np.random.default_rng(0), []
    for number in range(FEW):
        linear = random.normal(size=(random.integers(2, 7), 2, 2))
        norms = np.linalg.norm(linear, 2, axis=(1, 2))
        linear *= (random.uniform(0.3, 0.85, len(linear)) / norms)[:, None, None]
        weights = np.abs(np.linalg.det(linear)) + 0.01
        offsets = random.uniform(-1, 1, (len(linear), 2))
        rows = np.column_stack([linear.reshape(-1, 4), offsets, weights / weights.sum()])
        paths.append(folder / f"contracting-{number}.csv")
        np.savetxt(paths[-1], rows, delimiter=",")
    return paths


def copies(tables: list[Path], count: int, folder: Path) -> list[Path]:
    own = Path(mkdtemp(dir=folder))
    sources = enumerate(islice(cycle(tables), count))
    return [Path(shutil.copy(table, own / f"{number}.csv")) for number, table in sources]


def one_more(*programs, counts=(FEW, MANY)) -> np.ndarray:
    """Each one's seconds for a picture, from runs of two lengths, so that start-up cancels."""
    runs = (partial(program, count) for program in programs for count in counts)
    few, many = np.reshape([each.seconds for each in best(*runs, rounds=3)], (-1, 2)).T
    return (many - few) / (counts[1] - counts[0])


def compare(measure: str, seconds: float, base: float) -> None:
    report(measure, f"{seconds / base:.2f}x", f"{1e3 * seconds:.1f} ms against {1e3 * base:.1f} ms")


def batch(files: list[Path], folder: Path, threads: int, count: int):
    output = Path(mkdtemp(dir=folder), "{name}.png")
    return cost([*IFSRENDER, *files[:count], "-o", output, *SMALL, "--threads", threads])


def in_python(tables: list[Path], folder: Path) -> np.ndarray:
    """The least seconds that each takes to load, render and save."""
    overrides, seconds = {"image.size": SIDE, "render.samples": POINTS}, []
    with warnings.catch_warnings(action="ignore"):
        for table in 3 * tables:
            start = time.perf_counter()
            scene = ifsrender.load(table, overrides=overrides)
            ifsrender.render(scene, threads=1).save(folder / "python.png")
            seconds.append(time.perf_counter() - start)
    return np.reshape(seconds, (3, -1)).min(axis=0)


def against_the_plain_game(kind: str, tables: list[Path], folder: Path) -> None:
    files = copies(tables, MANY, folder)
    game = [sys.executable, "-m", "benchmark.plain_game"]
    plain, one, two = one_more(
        lambda count: cost([*game, mkdtemp(dir=folder), *files[:count]]),
        partial(batch, files, folder, 1),
        partial(batch, files, folder, THREADS),
    )
    seconds = in_python(tables, folder)
    compare(f"{kind}: a batch on one thread against the plain game", one, plain)
    compare(f"{kind}: load and render against the plain game", seconds.mean(), plain)
    compare(f"{kind}: the slowest system against the median", seconds.max(), np.median(seconds))
    compare(f"{kind}: a batch on one thread against two", one, two)


def galleries_and_frames(tables: list[Path], folder: Path) -> None:
    def gallery(threads: int, count: int):
        site = ["-o", mkdtemp(dir=folder), "--threads", threads]
        return cost([*IFSRENDER, "gallery", *tables[:count], *site, *SMALL])

    maps = [{"scale": 0.7, "rotate": "angle", "translate": [x, 0]} for x in (0, 1)]
    animate = {"param": "angle", "from": 20, "to": 70}
    scene = {"params": {"angle": 20}, "system": {"maps": maps}, "animate": animate}
    moving = written(folder, "moving", scene)

    def frames(threads: int, count: int):
        output = ["-o", Path(mkdtemp(dir=folder), "{frame}.png"), "--threads", threads]
        return cost([*IFSRENDER, moving, "--set", f"animate.frames={count}", *output, *SMALL])

    times = one_more(partial(gallery, 1), partial(gallery, THREADS), counts=(10, 50))
    compare("A gallery's scene on one thread against two", *times)
    times = one_more(partial(frames, 1), partial(frames, THREADS))
    compare("An animation's frame on one thread against two", *times)


def scaling(tables: list[Path], folder: Path) -> None:
    files = copies(tables, 10_000, folder)
    few, many = (batch(files, folder, THREADS, count) for count in (1000, 10_000))
    detail = f"{many.seconds:.0f} s against {few.seconds:.1f} s"
    report("Time for 10,000 scenes against 1,000", f"{many.seconds / few.seconds:.1f}x", detail)
    detail = f"{many.megabytes:.0f} MB against {few.megabytes:.0f} MB"
    report("Peak memory, likewise", f"{many.megabytes / few.megabytes:.2f}x", detail)


def run(folder: Path) -> None:
    contracting = contracting_tables(folder)
    batch(contracting, folder, 1, FEW)  # fills the kernel cache
    if real := sorted(FRACTALDB.glob("*.csv"))[:FEW]:
        against_the_plain_game("FractalDB", real, folder)
    else:
        report("FractalDB", "skipped", "set FRACTALDB to a folder of its .csv files")
    against_the_plain_game("Contracting", contracting, folder)
    galleries_and_frames(contracting, folder)
    scaling(real or contracting, folder)
