"""Tiles that are polygons are found, with their exact corners."""

import re
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from ifsrender.constructions.tiling.polygons import polygons_of
from tests.support import GASKET, ROOT, SQUARE, graph_of, render

PINWHEEL = {
    "maps": [
        {"from": [0, 2, "i"], "to": corners}
        for corners in [
            ["0.4 + 0.8i", 0, "i"],
            ["1.2 + 0.4i", 2, 1],
            ["1.2 + 0.4i", "0.4 + 0.8i", 1],
            ["0.2 + 0.4i", 1, "0.4 + 0.8i"],
            ["0.2 + 0.4i", 1, 0],
        ]
    ]
}
THIN = {"maps": [{"scale": 0.5, "center": each} for each in (0, 50, "51 + i", "1 + i")]}
TURN = np.exp(1j * np.pi / 10)


def corners(system):
    graph = graph_of(system)
    found = polygons_of(graph.equations, graph.warm_up)
    return found and [np.sort_complex(np.round(each @ [1, 1j], 9)) for each in found]


@pytest.mark.parametrize(
    ("system", "exact"),
    [
        ("chair-tiling", [[0, 1, 1 + 0.5j, 0.5 + 0.5j, 0.5 + 1j, 1j]]),
        ("penrose-tiling", [[0, 1 / TURN, TURN], [0, TURN**-3, TURN**3]]),
        (PINWHEEL, [[0, 2, 1j]]),
        (THIN, [[0, 50, 51 + 1j, 1 + 1j]]),
    ],
    ids=["chair", "Penrose", "pinwheel", "thin"],
)
def test_corners_are_exact(system, exact):
    for found, each in zip(corners(system), exact, strict=True):
        assert found == pytest.approx(np.sort_complex(np.round(each, 9)))


@pytest.mark.parametrize("system", ["twindragon-tiling", GASKET, {"maps": SQUARE["maps"][:2]}])
def test_other_sets_are_not_taken_for_polygons(system):
    assert corners(system) is None


def test_an_svg_has_each_tile_and_its_outline(write):
    tiling = {"word": [1, 4], "outline": 2}
    render(SQUARE, 100, view={"bounds": [0.5, 0.5, 2.5, 2.5]}, tiling=tiling).save("a.svg")
    fills, lines = ElementTree.parse("a.svg").iter("{http://www.w3.org/2000/svg}g")
    assert (len(fills), len(lines), lines.get("stroke-width")) == (9, 9, "2")
    places = {float(each) for path in fills for each in re.findall(r"[-\d.]+", path.get("d"))}
    assert places == {-25, 25, 75, 125}


def test_fractal_tiles_go_into_a_pdf_as_pixels_and_into_no_svg(run):
    outcome = run(
        ROOT / "scenes/twindragon-tiling.yaml",
        "--size",
        32,
        "--samples",
        1e5,
        "-o",
        "a.svg",
        "-o",
        "a.pdf",
    )
    assert outcome.err == "a.svg: cannot hold tiles that are not polygons; write a PNG or a PDF\n"
    assert b"/Image" in Path("a.pdf").read_bytes()
