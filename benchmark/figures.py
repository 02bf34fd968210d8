"""A solid beside the fern, and a list of points beside a render of as many."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import ifsrender
from benchmark.measure import THREADS, Cost, best, compare_times
from benchmark.whole_sets import timed

_POINTS = 10**7


def seconds(action: Callable[[], object]) -> Cost:
    start = time.perf_counter()
    action()
    return Cost(time.perf_counter() - start, 0)


def run(folder: Path) -> None:
    sponge = partial(timed, folder, "menger-sponge")
    solids = {
        "the solid sponge": sponge("style=solid"),
        "the same in perspective": sponge(),
        "the Koch snowflake in ink": timed(folder, "koch-snowflake", "style=ink"),
    }
    fern, *others = best(timed(folder, "fern"), *solids.values())
    for name, each in zip(solids, others, strict=True):
        compare_times(f"Time against the fern's: {name}", each.seconds, fern.seconds)
    for name in ("fern", "menger-sponge", "sierpinski-v2", "flame-rosette"):
        scene = ifsrender.example(name, overrides={"render.samples": _POINTS, "style": None})
        listing = partial(ifsrender.points, scene, _POINTS)
        drawing = partial(ifsrender.render, scene, threads=THREADS)
        times = (
            each.seconds for each in best(*(partial(seconds, each) for each in (listing, drawing)))
        )
        compare_times(f"1e7 points against a render of as many: {name}", *times)
