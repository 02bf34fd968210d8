"""A change of coordinates moves the picture with it, and keeps what `info` says of the set."""

from functools import partial

import numpy as np
import pytest

from tests.crosschecks import families
from tests.crosschecks.affine_systems import as_superifs, conjugated, moved, outline, written
from tests.crosschecks.pictures import View, check_moved, mobius_image, view_of
from tests.crosschecks.reports import check_same_claims, check_same_overlap
from tests.crosschecks.seeds import each_of, members
from tests.limit_sets.oracles import group_of, julia, preimages
from tests.support import info


def check_moved_affinely(view, system, other, change):
    new = View(moved(change, view.center), view.width * np.linalg.norm(change[:2, :2], 2) / 1.1)
    there, back = (partial(moved, each) for each in (change, np.linalg.inv(change)))
    check_moved((view, view.lit(system)), (new, new.lit(other)), there, back)


def check_moved_on_the_sphere(system, other, change):
    view, new = View(0, 3.6), View(0, 6)
    there, back = (partial(mobius_image, each) for each in (change, np.linalg.inv(change)))
    check_moved((view, view.lit(system)), (new, new.lit(other)), there, back)


@each_of(
    families.self_similar,
    families.self_affine,
    families.with_a_stem,
    families.on_a_grid,
    families.one_way_digraph,
    families.digraph_on_a_grid,
    families.lattice_tile,
)
@members(2)
def test_an_affine_system_in_other_coordinates(family, random):
    pieces, change = family(random), families.affine_change(random)
    changed = conjugated(pieces, change)
    check_moved_affinely(view_of(pieces), written(pieces), written(changed), change)
    first, second = info(written(pieces)), info(written(changed))
    check_same_overlap(first, second)

    points, (left, bottom, right, top) = outline(changed), second["bounds"]
    slack = 1e-9 * np.abs(points).max()
    assert left - slack <= points.real.min() <= points.real.max() <= right + slack
    assert bottom - slack <= points.imag.min() <= points.imag.max() <= top + slack


@each_of(families.on_a_grid, families.digraph_on_a_grid, families.lattice_tile)
@members(3)
def test_size_direction_and_place_change_no_claim(family, random):
    pieces = family(random)
    changed = conjugated(pieces, families.similar_change(random))
    check_same_claims(info(written(pieces)), info(written(changed)))


@members(4)
def test_a_superifs_in_other_coordinates(random):
    (systems, screens), change = families.superifs(random), families.affine_change(random)
    changed = [conjugated(each, change) for each in systems]
    view = view_of([piece for each in systems for piece in each])
    check_moved_affinely(view, *(as_superifs(each, screens) for each in (systems, changed)), change)


@each_of(families.schottky_group, families.quasifuchsian_group, families.group_near_the_edge)
@members(2)
def test_a_group_on_the_turned_sphere(family, random):
    generators, change = family(random), families.mobius_change(random)
    changed = change @ generators @ np.linalg.inv(change)
    check_moved_on_the_sphere(group_of(generators), group_of(changed), change)


@each_of(families.quasicircle, families.basilica_or_rabbit, families.julia_dust)
@members(1)
@pytest.mark.filterwarnings("ignore:.*shrink too slowly")
def test_a_julia_set_that_reaches_infinity(family, random):
    """Its cut may come to the limit of work, and say so. The picture must be whole all the same."""
    c, degree = family(random)
    pole = preimages(c, 10, degree)[-1]
    change = np.array([[0, 1], [1, -pole]])
    system = julia(c, degree)
    changed = [
        {"formula": f"1/({each['formula'].replace('z', f'1/z + ({pole})')} - ({pole}))"}
        for each in system["maps"]
    ]
    check_moved_on_the_sphere(system, {"maps": changed}, change)
