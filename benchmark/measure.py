"""Timing whole processes."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

SCENES = Path(__file__).parents[1] / "scenes"
IFSRENDER = [sys.executable, "-m", "ifsrender"]
SIDE = 2048
THREADS = 2
ROUNDS = 4
AVX2 = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": "+avx2,+fma"}

# A process inherits its parent's peak memory, so the parent has to be a small one.
_LAUNCHER = """
import os, sys, time
silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
start = time.perf_counter()
child = os.posix_spawnp(sys.argv[1], sys.argv[1:], os.environ, file_actions=silence)
_, ending, usage = os.wait4(child, 0)
print(os.waitstatus_to_exitcode(ending), time.perf_counter() - start, usage.ru_maxrss)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


class Case(NamedTuple):
    """A program that can be timed at any count of samples, and the larger count to try."""

    run: Callable[[float], Cost]
    many: float


def cost(command: list, status: int = 0, **environment: object) -> Cost:
    """The time of one run of a command, and its peak memory."""
    variables = os.environ | {name: str(value) for name, value in environment.items()}
    launcher = [sys.executable, "-S", "-c", _LAUNCHER, *map(str, command)]
    told = subprocess.run(launcher, env=variables, capture_output=True, text=True, check=True)
    ending, seconds, peak = map(float, told.stdout.split())
    if ending != status:
        sys.exit(f"failed: {' '.join(map(str, command))}\n{told.stderr[-1000:]}")
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024))


def best(*runs: Callable[[], Cost], rounds: int = ROUNDS) -> list[Cost]:
    """Each one's fastest run. They take turns, so that a busy spell slows them all alike."""
    return [
        min(costs) for costs in zip(*([run() for run in runs] for _ in range(rounds)), strict=True)
    ]


def rates(*cases: Case) -> list[float]:
    """Points a second, from two sample counts, so that start-up and saving cancel."""
    runs = (partial(case.run, case.many * part) for case in cases for part in (1 / 8, 1))
    few, many = np.reshape([each.seconds for each in best(*runs)], (-1, 2)).T
    return (7 / 8 * np.array([case.many for case in cases]) / (many - few)).tolist()


def render_command(scene: Path, folder: Path, *settings: str, threads: int = THREADS) -> list:
    keys = [word for setting in settings for word in ("--set", setting)]
    return [*IFSRENDER, scene, "-o", folder / "ours.png", "--threads", threads, *keys]


def ours(
    scene: Path,
    folder: Path,
    *settings: str,
    many: float = 8e9,
    threads: int = THREADS,
    **environment: str,
) -> Case:
    """At 2048², in colour, without supersampling."""
    picture = f"image.size={SIDE}", "image.supersample=1", "color.by=map"
    command = render_command(scene, folder, *picture, *settings, threads=threads)
    return Case(lambda samples: cost([*command, "--samples", samples], **environment), many)


def written(folder: Path, name: str, scene: dict) -> Path:
    (folder / f"{name}.yaml").write_text(json.dumps(scene))
    return folder / f"{name}.yaml"


def gasket(folder: Path, as_formula: bool = False) -> Path:
    """The Apollonian gasket between three equal circles, as a plain IFS."""
    rows = [["sqrt(3) - 1", w, f"-1/{w}", "sqrt(3) + 1"] for w in ("1", "w", "w^2")]
    formulas = [{"formula": "(({})*z + {})/(({})*z + {})".format(*row)} for row in rows]
    maps = formulas if as_formula else [{"mobius": row} for row in rows]
    scene = {"params": {"w": "exp(2i*pi/3)"}, "system": {"maps": maps, "probabilities": "uniform"}}
    return written(folder, f"gasket-{as_formula}", scene)


def report(measure: str, figure: str, detail: str = "") -> None:
    print(f"{measure:66} {figure:>9}   {detail}", flush=True)


def compare_rates(measure: str, rate: float, base: float) -> None:
    report(measure, f"{rate / base:.2f}x", f"{rate / 1e6:,.1f} M/s against {base / 1e6:,.1f} M/s")


def compare_times(measure: str, seconds: float, base: float) -> None:
    report(measure, f"{seconds / base:.2f}x", f"{seconds:.2f} s against {base:.2f} s")
