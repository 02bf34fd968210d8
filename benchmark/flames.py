"""Whether flames look as flam3-render draws them. FLAMES names a file or folder of real ones.

With PAIRS=folder, each pair of pictures is kept there: the other program's on the left.
FLAME_WIDTH=128 is four times as quick.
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
from benchmark.measure import SCENES, report
from benchmark.programs import FLAM3, Program
from ifsrender.importers.formats import entries_of
from tests.flames import VARIATIONS, blocks, flame_of_variation, our_picture, resized, unlikeness

CORPUS = Path(os.environ.get("FLAMES", SCENES.parents[1] / "shared" / "corpus"))
WIDTH, QUALITY, GENOMES = int(os.environ.get("FLAME_WIDTH", 256)), 100, 24
# Both programs get these for what flam3 does not read.
FOR_FLAM3 = {"linear3D": "linear", "hemisphere": "bubble"} | {
    f"{part}_{letter}".title(): f"mobius_{part}_{letter}"
    for part in ("re", "im")
    for letter in "abcd"
}


def files() -> list[Path]:
    """Those in today/ are left to benchmark/dialects.py."""
    found = [CORPUS] if CORPUS.is_file() else sorted(CORPUS.rglob("*.flam[e3]"))
    return [path for path in found if path.parent != CORPUS / "today"]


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


def compare(
    title: str,
    flames: dict[str, str],
    folder: Path,
    program: Program = FLAM3,
    width: int = WIDTH,
    quality: int = QUALITY,
) -> dict[str, float]:
    """Report how alike our pictures and the program's are, and give each flame's `unlikeness`."""
    measure = f"Look as in {program.name}: {title}"
    if program.missing or not flames:
        report(measure, "skipped", program.missing or "there are none")
        return {}
    texts = [program.as_drawn(resized(text, width, quality)) for text in flames.values()]
    scores = {}
    for name, text, pair in zip(flames, texts, program.pairs(texts), strict=True):
        if pair and pair[0].any():
            ours = _our_picture(name, text, folder)
            ours = np.zeros_like(pair[0]) if ours is None else ours
            scores[name] = unlikeness(*map(blocks, (ours, *pair)))
            if kept := os.environ.get("PAIRS"):
                Image.fromarray(np.hstack([pair[0], ours])).save(Path(kept, f"{name}.png"))
    if scores:
        alike = sum(score <= 1 for score in scores.values())
        worst = sorted(scores, key=scores.get, reverse=True)[: max(8, len(scores) - alike)]
        listed = ", ".join(f"{name} {scores[name]:.2f}" for name in worst)
        detail = f"of the allowed distance: median {np.median([*scores.values()]):.2f}; {listed}"
        report(measure, f"{alike}/{len(scores)}", detail)
    if left := [name for name in flames if name not in scores]:
        report(f"Not compared, as {program.name} drew nothing", str(len(left)), ", ".join(left))
    return scores


def _our_picture(name: str, text: str, folder: Path) -> np.ndarray | None:
    (path := folder / "ours.flame").write_text(text, "utf-8")
    try:
        return our_picture(path)
    except (ifsrender.SceneError, ifsrender.RenderError) as error:
        print(f"{name}: {error}")
        return None


def renders(path: Path, name: str | None = None) -> bool:
    try:
        small = {"image.size": 128, "render.samples": 10**6}
        return ifsrender.render(ifsrender.load(path, entry=name, overrides=small)).pixels.any()
    except (ifsrender.SceneError, ifsrender.RenderError) as error:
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
