"""The sheep at 1080p beside flam3-render, a second thread's gain, and a flame's cold start."""

import re
import time
import warnings
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

import numpy as np

import ifsrender
from benchmark.flam3 import flam3_render
from benchmark.flames import files, flames_in, genomes
from benchmark.measure import SCENES, Cost, best, compare_times, cost, render_command, report
from ifsrender.planning.plan import plan
from ifsrender.samplers.accumulator import Accumulator
from ifsrender.samplers.workers import local_workers
from tests.flames import resized

WIDTH, HEIGHT = 1920, 1080
QUALITY = 500
FEW, MANY = 10, 50  # flam3's qualities


def sheep() -> list[tuple[str, str]]:
    """The corpus's, or else some that flam3 makes up."""
    real = [
        (path.stem, flames_in(path.read_text())[0]) for path in files() if path.suffix == ".flam3"
    ]
    return real or [(f"genome {seed}", text) for seed, text in enumerate(genomes(6), 1)]


def our_rate(flame: Path, threads: int) -> float:
    """Of the sampling alone, in this process: from the pilot to the last spill."""
    with warnings.catch_warnings(action="ignore"):
        job = plan(ifsrender.load(flame))
    sampler = job.work.sampler()
    accumulator = Accumulator.blank(sampler, job.work.samples)
    with local_workers(1) as workers:  # one unit compiles what only a long render needs
        next(accumulator.run(sampler, workers))
    accumulator.sums.spill()
    del accumulator
    sampler = job.work.sampler()
    with local_workers(threads) as workers:
        start = time.perf_counter()
        accumulator = Accumulator.blank(sampler, job.work.samples)
        for _ in accumulator.run(sampler, workers):
            pass
        accumulator.sums.spill()
        return job.work.samples / (time.perf_counter() - start)


def their_rate(text: str, folder: Path) -> float:
    """From two qualities, without density estimation, whose time falls as quality rises."""
    text = re.sub(r' estimator_radius="[^"]*"', "", text).replace(
        "<flame ", '<flame estimator_radius="0" '
    )
    few, many = (
        flam3_render(resized(text, WIDTH, each, HEIGHT), folder).seconds for each in (FEW, MANY)
    )
    return (MANY - FEW) * WIDTH * HEIGHT / (many - few)


def run(folder: Path) -> None:
    cold_start(folder)
    flame, speeds, gains = folder / "sheep.flame", {}, []
    for name, text in sheep():
        flame.write_text(resized(text, WIDTH, QUALITY, HEIGHT))
        cost([*render_command(flame, folder, "image.size=64"), "--samples", 1000])  # compiles
        one, two, theirs = our_rate(flame, 1), our_rate(flame, 2), their_rate(text, folder)
        speeds[name], gains = two / theirs, [*gains, two / one]
        detail = f"{two / 1e6:.0f} M/s against {theirs / 1e6:.1f}; {two / one:.2f}x one thread"
        report(f"Points a second against flam3: {name}", f"{two / theirs:.1f}x", detail)
    report("Points a second against flam3: median", f"{np.median([*speeds.values()]):.1f}x")
    report("The chaos game on two threads against one: median", f"{np.median(gains):.2f}x")

    slowest = min(speeds, key=speeds.get)
    text = resized(dict(sheep())[slowest], WIDTH, QUALITY, HEIGHT)
    flame.write_text(text)
    whole = flam3_render(text, folder).seconds, cost(render_command(flame, folder)).seconds
    compare_times(f"flam3's whole command at quality {QUALITY}: {slowest}", *whole)


def cold_start(folder: Path) -> None:
    def cold(scene: Path) -> Cost:
        command = [*render_command(scene, folder, "image.size=256"), "--samples", 10**6]
        return cost(command, NUMBA_CACHE_DIR=mkdtemp(dir=folder))

    flames = sorted(SCENES.glob("flame-*.yaml"))
    fern, *others = best(
        *(partial(cold, each) for each in [SCENES / "fern.yaml", *flames]), rounds=1
    )
    for scene, each in zip(flames, others, strict=True):
        compare_times(f"Cold start against the fern's: {scene.stem}", each.seconds, fern.seconds)
