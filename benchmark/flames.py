"""Whether flames look as flam3-render draws them. FLAMES names a file or folder of real ones.

With PAIRS=folder, each pair of pictures is kept there: flam3's on the left.
"""

import os
import re
import subprocess
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from PIL import Image

import ifsrender
from benchmark.flam3 import flam3_render
from benchmark.measure import SCENES, report
from ifsrender.importers.formats import entries_of
from tests.flames import VARIATIONS, blocks, flame_of_variation, resized, unlikeness

CORPUS = Path(os.environ.get("FLAMES", SCENES.parents[1] / "shared" / "corpus"))
WIDTH, QUALITY, GENOMES = 256, 100, 24
# Both programs get these for what flam3 does not read.
FOR_FLAM3 = {"linear3D": "linear", "hemisphere": "bubble"} | {
    f"{part}_{letter}".title(): f"mobius_{part}_{letter}"
    for part in ("re", "im")
    for letter in "abcd"
}


def files() -> list[Path]:
    return [CORPUS] if CORPUS.is_file() else sorted(CORPUS.rglob("*.flam[e3]"))


def flames_in(text: str) -> list[str]:
    flames = []
    for each in re.findall(r"<flame\s.*?</flame>", text, re.DOTALL):
        flame = ElementTree.fromstring(re.sub(r"&(?!\w+;)", "&amp;", each))
        flame.attrib.pop("version", None)
        for child in flame:
            child.attrib = {FOR_FLAM3.get(key, key): value for key, value in child.items()}
        flames.append(ElementTree.tostring(flame, "unicode"))
    return flames


def genomes(count: int) -> list[str]:
    def genome(seed: int) -> str:
        settings = os.environ | {"seed": str(seed), "isaac_seed": str(seed), "tries": "1"}
        return subprocess.run("flam3-genome", env=settings, capture_output=True, text=True).stdout

    return [flames_in(genome(seed))[0] for seed in range(1, count + 1)]


def theirs(text: str, folder: Path, seed: int) -> np.ndarray:
    flam3_render(text, folder, seed=seed, isaac_seed=seed)
    return np.asarray(Image.open(folder / "flam3.png").convert("RGB"))


def compare(
    title: str, flames: dict[str, str], folder: Path, width: int = WIDTH, quality: int = QUALITY
) -> None:
    scores = {}
    for name, text in flames.items():
        first, second = (theirs(resized(text, width, quality), folder, seed) for seed in (1, 2))
        samples = {"render.samples": quality * first[..., 0].size}
        try:
            ours = ifsrender.render(ifsrender.load(folder / "in.flame", overrides=samples)).pixels
        except ifsrender.SceneError as error:
            print(f"{name}: {error}")
            ours = np.zeros_like(first)
        scores[name] = unlikeness(*map(blocks, (ours, first, second)))
        if pairs := os.environ.get("PAIRS"):
            Image.fromarray(np.hstack([first, ours])).save(Path(pairs, f"{name}.png"))
    worst = ", ".join(
        f"{name} {scores[name]:.2f}" for name in sorted(scores, key=scores.get)[:-9:-1]
    )
    alike = sum(score <= 1 for score in scores.values())
    detail = f"of the allowed distance: median {np.median([*scores.values()]):.2f}; {worst}"
    report(f"Look as in flam3: {title}", f"{alike}/{len(scores)}", detail)


def renders(path: Path, name: str) -> bool:
    try:
        small = {"image.size": 128, "render.samples": 10**6}
        return ifsrender.render(ifsrender.load(path, entry=name, overrides=small)).pixels.any()
    except ifsrender.SceneError as error:
        print(error)
        return False


def run(folder: Path) -> None:
    with warnings.catch_warnings(action="ignore"):
        if done := [renders(path, entry.name) for path in files() for entry in entries_of(path)]:
            report("Corpus flames that render", f"{sum(done)}/{len(done)}")
            corpus = {
                f"{path.stem}-{number}": text
                for path in files()
                for number, text in enumerate(flames_in(path.read_text("utf-8")), 1)
            }
            compare("the corpus", corpus, folder)
        made = {f"genome-{seed}": text for seed, text in enumerate(genomes(GENOMES), 1)}
        compare("from flam3-genome", made, folder)
        alone = {name: flame_of_variation(name) for name in VARIATIONS}
        compare("each variation", alone, folder, width=64, quality=200)
