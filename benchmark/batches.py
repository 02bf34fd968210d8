"""What a batch and a gallery save."""

import subprocess
from pathlib import Path

from benchmark.measure import IFSRENDER, compare_times, cost, report, written

SCENE_COUNT = 50


def run(folder: Path) -> None:
    (folder / "scenes").mkdir()
    scenes = []
    for number in range(SCENE_COUNT):
        maps = [{"scale": 0.7, "rotate": 20 + number, "translate": [x, 0]} for x in (0, 1)]
        scene = {"system": {"maps": maps}, "image": {"size": 256}}
        scenes.append(written(folder / "scenes", f"scene-{number}", scene))
    output = ["-o", folder / "out" / "{name}.png"]
    cost([*IFSRENDER, scenes[0], *output])  # fills the kernel cache
    batch = cost([*IFSRENDER, *scenes, *output]).seconds
    singly = sum(cost([*IFSRENDER, scene, *output]).seconds for scene in scenes)
    detail = f"{batch:.1f} s against {singly:.1f} s"
    report(
        f"Speed of a batch of {SCENE_COUNT} against as many commands",
        f"{singly / batch:.1f}x",
        detail,
    )

    gallery = [*IFSRENDER, "gallery", folder / "scenes", "-o", folder / "site"]
    first, again = (cost(gallery).seconds for _ in range(2))
    told = subprocess.run(gallery, capture_output=True, text=True, check=True).stderr
    compare_times("Time for their gallery against their batch", first, batch)
    detail = f"{again:.2f} s against {first:.1f} s; {told.rpartition(': ')[2].strip()}"
    report("Time for an unchanged gallery against its first build", f"{again / first:.2f}x", detail)
