"""A dimension is at least that of a part or a shadow, 1 if connected, and at most the space's."""

import json
import re

import numpy as np
from scipy.ndimage import label

from tests.crosschecks import families
from tests.crosschecks.affine_systems import Piece, affine, conjugated, set_count, written
from tests.crosschecks.reports import ROUNDING
from tests.crosschecks.seeds import each_of, members
from tests.support import info

EXACTLY_1 = {"value": 1, "error": 0}


def check_at_least(larger, smaller):
    """Either may be unknown."""
    if larger and smaller:
        slack = 1.5 * (larger["error"] + smaller["error"]) + ROUNDING
        assert larger["value"] >= smaller["value"] - slack, (larger, smaller)


def check_holds(whole, part):
    for key in ("dimension", "hausdorff_dimension", "box_dimension"):
        check_at_least(whole[key], part[key])
    for each in (whole, part):
        check_at_least(each["dimension"], each["box_dimension"])
        check_at_least(each["box_dimension"], each["hausdorff_dimension"])
        check_at_least(each["hausdorff_dimension"], each["boundary_dimension"])


@each_of(
    families.with_a_stem,
    families.on_a_grid,
    families.carpet,
    families.one_way_digraph,
    families.digraph_on_a_grid,
    families.square_tile,
)
@members(2)
def test_a_subsystem_is_no_larger(family, random):
    """Each set keeps its first piece."""
    pieces = family(random)
    firsts = np.unique([each.target for each in pieces], return_index=True)[1]
    kept = [each for n, each in enumerate(pieces) if n in firsts or random.random() < 0.7]
    check_holds(info(written(pieces)), info(written(kept)))


@each_of(families.self_similar, families.on_a_grid, families.curve)
@members(1)
def test_a_shadow_is_no_larger(family, random):
    """In space, the new coordinate may depend on the others, but they do not on it."""
    flat, lifted = family(random), []
    for each in flat:
        linear = affine(each.matrix[:2, :2])
        linear[2] = *random.normal(0, 0.2, 2), random.uniform(0.01, 0.3)
        lifted.append(Piece(affine(linear, [*each.matrix[:2, 2], random.normal()])))
    lifted = conjugated(lifted, families.similar_change(random, 3))
    check_holds(info(written(lifted)), info(written(flat)))


@members(3)
def test_a_curve_has_a_dimension_of_at_least_one(random):
    report = info(written(conjugated(families.curve(random), families.affine_change(random))))
    assert report["overlap"]["connected"] is not False
    for key in ("dimension", "hausdorff_dimension", "box_dimension"):
        check_at_least(report[key], EXACTLY_1)


def covering_cells(pieces, most=1500):
    """The cells of a fine grid that hold the first set. Its maps take the square to cells."""
    counts = np.rint(1 / np.abs(pieces[0].matrix[:2, :2]).sum(axis=1)).astype(int)
    sets = np.ones((set_count(pieces), 1, 1), bool)
    while max(shape := sets.shape[1:] * counts) < most:
        finer = np.zeros((len(sets), *shape), bool)
        for matrix, target, source in pieces:
            middles = (2 * np.argwhere(sets[source]) + 1) / sets.shape[1:] - 1
            x, y = ((middles @ matrix[:2, :2].T + matrix[:2, 2] + 1) / 2 * shape).astype(int).T
            finer[target, x, y] = True
        sets = finer
    return sets[0]


@each_of(families.on_a_grid, families.digraph_on_a_grid, families.carpet)
@members(8)
def test_a_set_is_connected_just_if_the_cells_that_cover_it_are(family, random):
    pieces = family(random)
    report, parts = info(written(pieces)), label(covering_cells(pieces), np.ones((3, 3)))[1]
    assert report["overlap"]["connected"] in (parts == 1, None)
    if (
        report["overlap"]["connected"]
        and np.ptp(np.reshape(report["bounds"], (2, 2)), 0).max() > 0.01
    ):
        check_at_least(report["hausdorff_dimension"], EXACTLY_1)


@members(9)
def test_the_text_leads_with_no_more_than_the_dimension_of_the_space(random, run, write):
    """The pieces overlap heavily: on a line, in the plane, or in space."""
    room, count = random.integers(1, 4), random.integers(3, 6)
    dimension = max(room, 2)
    pieces = [
        Piece(
            affine(
                ratio * np.eye(dimension),
                random.normal(size=dimension) * (np.arange(dimension) < room),
            )
        )
        for ratio in random.uniform(1.05, 1.3, count) / count ** (1 / room)
    ]
    system = written(conjugated(pieces, families.similar_change(random, dimension)))
    text = run("info", write(json.dumps({"system": system}))).out.decode()
    assert float(re.search(r"imension\D+([\d.]+)", text)[1]) <= room
