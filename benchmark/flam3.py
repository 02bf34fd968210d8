"""Points a second beside flam3-render: the same maps, weights, view, size and threads."""

import shutil
import sys
from pathlib import Path

import numpy as np
from llvmlite import binding

import ifsrender
from benchmark.measure import (
    AVX2,
    SCENES,
    SIDE,
    THREADS,
    Case,
    Cost,
    compare_rates,
    cost,
    gasket,
    ours,
    rates,
)
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.maps.family import Family
from ifsrender.planning.plan import plan


def transform(family: Family, matrix: np.ndarray) -> str:
    if family is MOBIUS:
        names = (f"mobius_{part}_{letter}" for letter in "abcd" for part in ("re", "im"))
        values = " ".join(f'{name}="{v}"' for name, v in zip(names, matrix.flat, strict=False))
        return f'mobius="1" {values} coefs="1 0 0 1 0 0"'
    return f'linear="1" coefs="{" ".join(map(str, matrix[:2, [0, 1, 3]].T.flat))}"'


def flame(scene: Path, samples: float) -> str:
    job = plan(ifsrender.load(scene, overrides={"image.size": SIDE, "image.supersample": 1}))
    equations, (x, y) = job.work.graph.equations, job.camera.center
    maps, last = equations.maps, len(equations.share) - 1
    transforms = "".join(
        f'<xform weight="{share}" color="{n / last}" {transform(maps.family[n], maps.matrix[n])}/>'
        for n, share in enumerate(equations.share)
    )
    return (
        f'<flame size="{SIDE} {SIDE}" center="{x} {y}" scale="{job.camera.magnification}" '
        f'quality="{samples / SIDE**2}" supersample="1" filter="0" estimator_radius="0" '
        f'temporal_samples="1" passes="1" palette="10" brightness="4">{transforms}</flame>'
    )


def flam3_render(text: str, folder: Path, **settings: object) -> Cost:
    """Writes flam3.png."""
    if not shutil.which("flam3-render"):
        sys.exit("flam3-render is missing: install flam3-utils, or choose other parts with ONLY=")
    (folder / "in.flame").write_text(text)
    files = {"in": folder / "in.flame", "out": folder / "flam3.png"}
    return cost(["flam3-render"], nthreads=THREADS, verbose=0, **files, **settings)


def run(folder: Path) -> None:
    for name, scene in [("fern", SCENES / "fern.yaml"), ("Apollonian gasket", gasket(folder))]:
        cases = {
            name: ours(scene, folder, many=4e9),
            f"{name}, chaos": ours(scene, folder, "render.method=chaos", many=1e9),
        }
        if name == "fern" and "+avx2" in binding.get_host_cpu_features().flatten():
            cases[f"{name}, AVX2 alone"] = ours(scene, folder, many=4e9, **AVX2)
        theirs, *own = rates(
            Case(lambda n, scene=scene: flam3_render(flame(scene, n), folder), 16 * SIDE**2),
            *cases.values(),
        )
        for label, rate in zip(cases, own, strict=True):
            compare_rates(f"Points a second against flam3: {label}", rate, theirs)
