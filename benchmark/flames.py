"""Imported flames against flam3-render. FLAMES=path tries a file of your own."""

import os
import re
import warnings
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import png
from scipy.ndimage import binary_dilation

import ifsrender
from benchmark.flam3 import flam3_render
from benchmark.measure import report
from ifsrender.scene.sources import entries_of
from tests.oracles import distance
from tests.support import FIXTURES

SIDE, SAMPLES_A_PIXEL, BLOCK = 256, 300, 4
BRIGHTNESS = 0.05  # so that nothing clips


def their_density(text: str, folder: Path) -> np.ndarray:
    """The flame in white with no filters, and flam3's logarithm undone."""
    flame = ElementTree.fromstring(re.sub(r"&(?!\w+;)", "&amp;", text))
    width, height = map(float, flame.get("size").split())
    for child in list(flame):
        if child.tag in ("palette", "color", "colors"):
            flame.remove(child)
        if "linear3D" in child.attrib:  # flam3 knows only the flat names
            child.set("linear", child.attrib.pop("linear3D"))
        child.attrib.pop("flatten", None)
    ElementTree.SubElement(flame, "palette", count="256", format="RGB").text = "F" * 6 * 256
    settings = {
        "size": f"{SIDE} {round(SIDE * height / width)}",
        "scale": float(flame.get("scale")) * SIDE / width,
        **{"quality": SAMPLES_A_PIXEL, "brightness": BRIGHTNESS, "background": "0 0 0"},
        **dict.fromkeys(["supersample", "temporal_samples", "gamma", "vibrancy"], 1),
        **dict.fromkeys(["filter", "estimator_radius", "gamma_threshold"], 0),
    }
    flame.attrib |= {key: str(value) for key, value in settings.items()}
    flam3_render(ElementTree.tostring(flame, "unicode"), folder, bpc=16)
    columns, _, rows, facts = png.Reader(bytes=(folder / "flam3.png").read_bytes()).read()
    red = np.array(list(rows)).reshape(-1, columns, facts["planes"])[..., 0]
    return np.expm1(red / 65535 / (BRIGHTNESS * 268 / 256))


def blocks(density: np.ndarray) -> np.ndarray:
    rows = np.add.reduceat(density, np.arange(0, density.shape[0], BLOCK), axis=0)
    return np.add.reduceat(rows, np.arange(0, density.shape[1], BLOCK), axis=1)


def run(folder: Path) -> None:
    path = Path(os.environ.get("FLAMES", FIXTURES / "flames.flame"))
    text = re.sub(r"<!--.*?-->", "", path.read_text("utf-8"), flags=re.DOTALL)
    flames = re.findall(r"<flame\s.*?</flame>", text, re.DOTALL)
    for entry, flame in zip(entries_of(path), flames, strict=True):
        theirs = their_density(flame, folder)
        overrides = {"image.size": theirs.shape[::-1], "render.samples": SAMPLES_A_PIXEL * SIDE**2}
        with warnings.catch_warnings(action="ignore"):
            scene = ifsrender.load(path, entry=entry.name, overrides=overrides)
            ours = ifsrender.render(scene).density
        near_ours = theirs[binary_dilation(ours > 0, np.ones((3, 3)))].sum() / theirs.sum()
        near_theirs = ours[binary_dilation(theirs > 0, np.ones((3, 3)))].sum()
        detail = f"L1 distance {distance(blocks(ours), blocks(theirs)):.3f}"
        share = f"{min(near_ours, near_theirs):.2%}"
        report(f"Mass within a pixel of flam3's: {entry.name[:25]}", share, detail)
