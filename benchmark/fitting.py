"""Whole `fit` commands on pictures of known systems, judged by the scenes that they write.

FITS=N takes N random systems instead of 100, and at most as many classics. SEED=N draws others.
"""

import os
from pathlib import Path
from statistics import median
from typing import NamedTuple

from PIL import Image

import ifsrender
from benchmark.measure import (
    IFSRENDER,
    SCENES,
    THREADS,
    compare_times,
    cost,
    render_command,
    report,
)
from tests.fitting.judging import are_the_same, maps_in_pixels, score
from tests.fitting.systems import CLASSICS, Known, classic, random_system

GOOD = 0.98
FERN_EVERY = 10  # fits, so that a busy spell slows both alike


class Outcome(NamedTuple):
    is_good: bool
    has_count: bool
    has_maps: bool
    seconds: float


def fitted(known: Known, folder: Path) -> Outcome:
    picture, scene = folder / "picture.png", folder / "fit.yaml"
    Image.fromarray(~known.mask).save(picture)
    seconds = cost([*IFSRENDER, "fit", picture, "-o", scene, "--threads", THREADS]).seconds
    maps = maps_in_pixels(ifsrender.load(scene))
    likeness, has_maps = score(known.mask, maps), are_the_same(known.maps, maps)
    found = f"{len(maps)} maps for {len(known.maps)}{', the true ones' * has_maps}"
    report(f"  {known.name}", f"{likeness:.4f}", f"{seconds:.1f} s, {found}")
    return Outcome(likeness >= GOOD, len(maps) == len(known.maps), has_maps, seconds)


def summarise(kind: str, outcomes: list[Outcome], fern: float) -> None:
    good, counts, maps, seconds = zip(*outcomes, strict=True)
    of = f"Of {len(outcomes)} {kind}, those"
    report(f"{of} that score {GOOD}", str(sum(good)))
    report(f"{of} with the true count", str(sum(counts)))
    report(f"{of} with the true maps, up to symmetry", str(sum(maps)))
    compare_times("Their median time against the default fern's", median(seconds), fern)


def run(folder: Path) -> None:
    count, seed = int(os.environ.get("FITS") or 100), int(os.environ.get("SEED") or 0)
    fern = render_command(SCENES / "fern.yaml", folder)

    # Neither command is timed while it compiles.
    cost(fern)
    Image.fromarray(classic("gasket", 100).mask).save(folder / "first.png")
    cost([*IFSRENDER, "fit", folder / "first.png", "-o", folder / "first.yaml"])

    classics = [fitted(classic(name), folder) for name in list(CLASSICS)[:count]]
    randoms, ferns = [], []
    for member in range(count):
        if member % FERN_EVERY == 0:
            ferns.append(cost(fern).seconds)
        randoms.append(fitted(random_system(member, seed), folder))
    summarise("classics", classics, median(ferns))
    summarise("random systems", randoms, median(ferns))
