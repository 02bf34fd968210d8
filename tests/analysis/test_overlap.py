"""The neighbour graph, and the dimensions of the set itself, against published values."""

from itertools import product
from math import log

import numpy as np
import pytest

from tests.support import GASKET, SQUARE, fixture, info

PHI = (1 + 5**0.5) / 2
TRIBONACCI = -0.4196433776070806 + 0.6062907292071994j


def least_root(*coefficients):
    return min(each.real for each in np.roots(coefficients) if not each.imag and each.real > 0)


MULTINACCI = least_root(1, 1, 1, -1)  # its gasket is in Broomhead, Montaldi and Sidorov


def digits(scale, *offsets):
    return {"maps": [{"scale": scale, "translate": each} for each in offsets]}


def corners(ratio, *centers):
    return {"maps": [{"scale": ratio, "center": each} for each in centers]}


def lattice(matrix, *offsets):
    return {"maps": [{"matrix": np.linalg.inv(matrix), "translate": each} for each in offsets]}


LEVY = {"maps": [{"scale": "(1 + i)/2"}, {"scale": "(1 - i)/2", "center": 1}]}
HEIGHWAY = {"maps": [{"scale": "(1 + i)/2"}, {"scale": "(-1 + i)/2", "translate": 1}]}
RAUZY_TILE = {
    "maps": [
        {"scale": TRIBONACCI**k, "translate": shift}
        for k, shift in [(1, 0), (2, 1), (3, 1 + TRIBONACCI)]
    ]
}
GOSPER = digits(1 / (2.5 + 0.75**0.5 * 1j), 0, *np.exp(1j * np.pi * np.arange(6) / 3).tolist())
SPONGE = corners("1/3", *(each for each in product((0, 0.5, 1), repeat=3) if each.count(0.5) < 2))


def holds(figure, value, places=6):
    return abs(figure["value"] - value) <= figure["error"] + 0.51 * 10**-places


@pytest.mark.parametrize(
    ("system", "value", "count"),
    [
        ("twindragon", 1.523627, 6),
        (lattice([[1, -2], [0.5, 1]], 0, 1), 1.523627, 6),
        (lattice([[0, -2], [1, 1]], 0, 1), 1.210761, 6),
        (HEIGHWAY, 1.523627, None),
        (LEVY, 1.934007, None),
        (RAUZY_TILE, 1.093364, None),
        (GOSPER, 2 * log(3) / log(7), 6),
        (SQUARE, 1, 8),
        ("penrose-tiling", 1, None),
        (corners(0.5, *product((0, 1), repeat=3)), 2, 26),
        (lattice([[2, 0], [0, 3]], *product(range(2), range(3))), 1, 8),
    ],
    ids=[
        "twindragon",
        "sheared",
        "tame",
        "Heighway",
        "Lévy",
        "Rauzy",
        "Gosper",
        "square",
        "Penrose",
        "cube",
        "2x3",
    ],
)
def test_the_boundary_of_a_tile(system, value, count):
    found = info(system)
    assert holds(found["boundary_dimension"], value)
    assert (found["overlap"]["class"], found["overlap"]["connected"]) == ("just-touching", True)
    assert count in (None, found["overlap"]["neighbours"])
    assert holds(found["hausdorff_dimension"], found["ambient_dimension"])


@pytest.mark.parametrize(
    ("system", "value", "kind", "connected"),
    [
        (GASKET, log(3) / log(2), "just-touching", True),
        (corners("1/3", 0, 1), log(2) / log(3), "disjoint", False),
        (corners(0.499, 0, 1, 1j), log(3) / -log(0.499), "disjoint", False),
        (SPONGE, log(20) / log(3), "just-touching", True),
        ("koch-snowflake", log(4) / log(3), "just-touching", True),
        (corners(0.25, 0, "1/3", 1), log(3) / log(4), "just-touching", False),
        (corners("1/phi", 0, 1, 1j), 1.93064, "overlapping", True),
        (
            corners(MULTINACCI, 0, 1, 1j),
            log(least_root(3, 0, 0, -3, 1)) / log(MULTINACCI),
            "overlapping",
            True,
        ),
        (digits("1/3", 0, 1, 3), log(PHI**2) / log(3), "overlapping", False),
        (corners(0.5, 0, 0, 1, 1j), log(3) / log(2), "overlapping", True),
        (digits("1/phi", -1, 1), 1, "overlapping", True),
        (digits(-0.71, -1, 1), 1, "overlapping", True),
        (
            {"maps": [{"scale": 1 / 9}, {"scale": 1 / 3}, {"scale": 1 / 3, "center": 1}]},
            log(2) / log(3),
            "overlapping",
            False,
        ),
        (
            {"maps": [{"mobius": [0, 1, 1, 1]}, {"mobius": [0, 1, 1, 2]}]},
            0.531280506,
            "disjoint",
            False,
        ),
    ],
)
def test_the_set_itself(system, value, kind, connected):
    found = info(system)
    assert holds(found["hausdorff_dimension"], value, 5)
    assert found["box_dimension"] == found["hausdorff_dimension"]
    assert (found["overlap"]["class"], found["overlap"]["connected"]) == (kind, connected)
    assert found["boundary_dimension"] is None


@pytest.mark.parametrize("turn", [slice(None), slice(None, None, -1)])
def test_a_bedford_mcmullen_carpet(turn):
    cells = [[5, 0], [5, 2 / 3], [6, 1 / 3]]
    found = info(
        {"maps": [{"scale": [1 / 2, 1 / 3][turn], "translate": each[turn]} for each in cells]}
    )
    assert holds(found["hausdorff_dimension"], 1.349684)
    assert holds(found["box_dimension"], 1.369070)


@pytest.mark.parametrize(("ratio", "kind"), [(0.57, "unknown"), (0.63, "overlapping")])
def test_what_is_not_known_is_not_told(ratio, kind):
    found = info(corners(ratio, 0, 1, 1j))
    assert found["hausdorff_dimension"] is found["box_dimension"] is None
    assert found["overlap"] == {"class": kind, "connected": None, "neighbours": None}


def digraph(show, **sets):
    pieces = {
        name: [each | {"of": of} for of, own in copies for each in own["maps"]]
        for name, copies in sets.items()
    }
    return {"type": "digraph", "show": [show], "sets": pieces}


SAME = {"maps": [{"scale": 1}]}
HALVES, THIRDS = corners(0.5, 0, 1), corners("1/3", 0, 1)
CARPET = corners("1/3", *(each for each in product((0, 0.5, 1), repeat=2) if each != (0.5, 0.5)))
NINTHS = corners("1/3", *product((0, 0.5, 1), repeat=2))
FILLED_CARPET = digraph(
    "C", C=[("C", CARPET), ("S", corners("1/3", [0.5, 0.5]))], S=[("S", NINTHS)]
)
TWINDRAGON = digits(0.5 + 0.5j, 0, 1)
BESIDE_A_CARPET = {"maps": [{"translate": [1, 0]}]}


@pytest.mark.parametrize(
    ("system", "value"),
    [
        (fixture("filled-koch"), log(4, 3)),
        (FILLED_CARPET, 1),
        (
            digraph(
                "U", U=[("S", SAME), ("C", BESIDE_A_CARPET)], S=[("S", NINTHS)], C=[("C", CARPET)]
            ),
            log(8, 3),
        ),
        (digraph("U", U=[("T", TWINDRAGON)], T=[("T", TWINDRAGON)]), 1.523627),
        (SQUARE | {"transitions": np.ones((4, 4)).tolist()}, 1),
    ],
    ids=["filled Koch", "filled carpet", "square and carpet", "two tiles", "transitions"],
)
def test_the_boundary_where_components_differ_in_kind(system, value):
    found = info(system)
    assert holds(found["boundary_dimension"], value)
    assert (found["overlap"]["class"], found["hausdorff_dimension"]["value"]) == (
        "just-touching",
        2,
    )


@pytest.mark.parametrize(
    ("system", "value"),
    [
        (fixture("two-names"), None),
        (
            digraph(
                "U", U=[("A", SAME), ("B", SAME)], A=[("A", HALVES)], B=[("B", corners(0.25, 0, 1))]
            ),
            1,
        ),
        (
            digraph(
                "U",
                U=[("A", SAME), ("B", SAME), ("G", {"maps": [{"translate": [3, 0]}]})],
                A=[("A", THIRDS)],
                B=[("B", THIRDS)],
                G=[("G", GASKET)],
            ),
            log(3, 2),
        ),
    ],
    ids=["two names", "one within the other", "beside a larger set"],
)
def test_a_set_that_lies_in_another_overlaps_it(system, value):
    found = info(system)
    assert found["overlap"]["class"] == "overlapping"
    assert holds(found["hausdorff_dimension"], value) if value else not found["hausdorff_dimension"]


def test_kneading_invariants():
    assert info(GASKET)["kneading_invariant"] == [
        ["1 (2)", "2 (1)"],
        ["1 (3)", "3 (1)"],
        ["2 (3)", "3 (2)"],
    ]
    assert info({"maps": ["x/4", "1 - 3*x/4"]})["kneading_invariant"] == [["1 2 (1)", "2 2 (1)"]]
    assert info(corners(0.3, 0, 1))["kneading_invariant"] == []
    assert info(SQUARE)["kneading_invariant"] is None


def test_the_text_leads_with_the_best_number(run):
    golden = ["--set", "system.maps=[x/phi - 1, x/phi + 1]"]
    first, second = run("info", "gasket.yaml", *golden).out.decode().splitlines()[1:3]
    assert ("1.000000 (interval)" in first, "1.440420 (similarity)" in second) == (True, True)
    assert b"just-touching, 6 neighbours, the set is connected" in run("info", "gasket.yaml").out


@pytest.mark.parametrize("name", ["interpolation", "continuation", "mcclure-unequal-curves"])
def test_rounding_does_not_part_a_curve_nor_end_an_endless_row_of_neighbours(name):
    assert info(name)["overlap"] == {"class": "unknown", "connected": None, "neighbours": None}
