"""Our own speed in one case against another."""

from functools import partial
from pathlib import Path

from benchmark.measure import (
    SCENES,
    best,
    compare_rates,
    compare_times,
    cost,
    gasket,
    ours,
    rates,
    render_command,
    written,
)

CORNERS = [[0, 0], [1, 0], [0.5, 0.866]]


def triangle(ratio: float, **keys: object) -> list[dict]:
    return [{"scale": ratio, "center": corner, **keys} for corner in CORNERS]


def run(folder: Path) -> None:
    # All three are Sierpinski triangles of ratio about 1/2, so they cover the film alike.
    kinds = {
        "a digraph": {
            "type": "digraph",
            "sets": {"A": triangle(0.5, of="B"), "B": triangle(0.5, of="A")},
        },
        "a V = 2 superIFS": {
            "type": "superifs",
            "members": [{"maps": triangle(0.51)}, {"maps": triangle(0.49)}],
        },
    }
    systems = [{"maps": triangle(0.5)}, *kinds.values()]
    scenes = (written(folder, f"kind-{n}", {"system": each}) for n, each in enumerate(systems))
    plain, *others = rates(*(ours(scene, folder) for scene in scenes))
    for name, rate in zip(kinds, others, strict=True):
        compare_rates(f"Points a second of {name} against a plain IFS", rate, plain)

    fern = (ours(SCENES / "fern.yaml", folder, threads=threads) for threads in (2, 1))
    compare_rates("Two threads against one", *rates(*fern))

    for name, scene in [
        ("fern", SCENES / "fern.yaml"),
        ("formulas", gasket(folder, as_formula=True)),
    ]:
        walks = (ours(scene, folder, "render.method=chaos", many=1e9, threads=n) for n in (2, 1))
        compare_rates(f"The chaos game on two threads against one: {name}", *rates(*walks))

    whole = render_command(SCENES / "sierpinski.yaml", folder, "render.samples=2e9")
    # The point with the address 1, 2, 3, 1, 2, 3, …
    zoomed = [*whole, "--set", "view.center=[5/14, sqrt(3)/14]", "--set", "view.width=1e-12"]
    times = (each.seconds for each in best(partial(cost, zoomed), partial(cost, whole)))
    compare_times("Time for a view 1e-12 wide against the whole set", *times)

    both = (gasket(folder, as_formula) for as_formula in (False, True))
    walks = (ours(scene, folder, "render.method=chaos", many=1e9) for scene in both)
    compare_rates("Speed of a built-in map against its formula, both by chaos", *rates(*walks))
