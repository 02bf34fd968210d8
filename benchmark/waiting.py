"""The shipped scenes as whole commands, against `python -c "import numba"`."""

import sys
from functools import partial
from pathlib import Path

import ifsrender
from benchmark.measure import IFSRENDER, SCENES, THREADS, best, compare_times, cost, report

NUMBA = partial(cost, [sys.executable, "-c", "import numba"])
RETRIED = 8  # the slowest of a first run, in which some compile their kernels


def slowest(kind: str, commands: dict[str, list], target: float) -> None:
    first = {name: cost(command).seconds for name, command in commands.items()}
    ratios, unit = {}, min(NUMBA().seconds for _ in range(3))
    for name in sorted(first, key=first.get, reverse=True):
        if len(ratios) >= RETRIED and first[name] < target * unit:
            break
        numba, own = best(NUMBA, partial(cost, commands[name]), rounds=2)
        ratios[name] = own.seconds / numba.seconds, own.seconds, numba.seconds
    worst, *others = sorted(ratios, key=ratios.get, reverse=True)
    compare_times(f"The slowest {kind} against import numba: {worst}", *ratios[worst][1:])
    over = [
        f"{name} {ratios[name][0]:.1f}x" for name in [worst, *others] if ratios[name][0] > target
    ]
    report(f"Of {len(commands)}, those over {target}x", str(len(over)), ", ".join(over))


def run(folder: Path) -> None:
    scenes = sorted(SCENES.iterdir())
    moving = [each for each in scenes if ifsrender.load(each).animate]
    stills, threads = [each for each in scenes if each not in moving], ["--threads", THREADS]

    def renders(files: list[Path], name: str) -> dict[str, list]:
        return {each.stem: [*IFSRENDER, each, "-o", folder / name, *threads] for each in files}

    slowest("still", renders(stills, "still.png"), 8)
    slowest("info", {each.stem: [*IFSRENDER, "info", each] for each in scenes}, 6)
    slowest("animation", renders(moving, "moving.webp"), 60)
    batch = cost([*IFSRENDER, *stills, "-o", folder / "batch" / "{name}.png", *threads])
    gallery = cost([*IFSRENDER, "gallery", *stills, "-o", folder / "site", *threads])
    compare_times("A gallery of the stills against their batch", gallery.seconds, batch.seconds)
