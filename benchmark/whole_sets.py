"""Whole sets beside the fern, zooms beside the whole set, and the noise of overlap."""

from functools import partial
from pathlib import Path

import numpy as np

import ifsrender
from benchmark.measure import SCENES, best, compare_times, cost, render_command, report

ZOOMS = [
    ("deep-zoom", "2 (1 1 1 1 1 3)", 1e-100),
    ("sierpinski", "(1 2 3)", 1e-100),
    ("kleinian-spirals", "a b (a a B)", 1e-10),
    ("kleinian-spirals", "(b)", 1e-10),
    ("rabbit", "1 (1 2 2)", 1e-10),
    ("rabbit", "(2)", 1e-10),
]
GOLDEN = [{"scale": ["1/phi", 0.5], "translate": [x, y]} for x in (-1, 1) for y in (0, 0.5)]


def timed(folder: Path, name: str, *settings: str) -> partial:
    return partial(cost, render_command(SCENES / f"{name}.yaml", folder, *settings))


def noise(scene: object, view: dict) -> float:
    """Between two seeds, against that of as many independent points."""
    first, second = (
        ifsrender.render(ifsrender.load(scene, overrides={"view": view, "render.seed": seed}))
        for seed in (1, 2)
    )
    return float(np.sqrt(np.sum((first.density - second.density) ** 2) / 2 * first.samples))


def run(folder: Path) -> None:
    sets = {
        "Kleinian spirals": timed(folder, "kleinian-spirals"),
        "Kleinian gasket": timed(folder, "kleinian-spirals", "params.ta=2"),
        "the rabbit": timed(folder, "rabbit"),
    }
    fern, *others = best(timed(folder, "fern"), *sets.values())
    for name, each in zip(sets, others, strict=True):
        compare_times(f"Time against the fern's: {name}", each.seconds, fern.seconds)
    for name, address, width in ZOOMS:
        view = f"view={{address: {address}, width: {width}}}"
        zoomed, whole = best(timed(folder, name, view), timed(folder, name, "view=null"))
        compare_times(f"A view {width:g} wide at {address}: {name}", zoomed.seconds, whole.seconds)
    for name, scene, center in [
        ("golden overlap", {"system": {"maps": GOLDEN}}, [0.2, 0.41]),
        ("the fern's stem", SCENES / "fern.yaml", [0, 0.8]),
    ]:
        ratio = noise(scene, {"center": center, "width": 1e-6})
        report(f"Noise against independent points, 1e-6 wide: {name}", f"{ratio:.2f}x")
