"""A picture is closed under its maps, and lights what a search of words or a chaos game lights."""

from functools import partial

import numpy as np

from tests.crosschecks import families
from tests.crosschecks.affine_systems import (
    as_superifs,
    moved,
    set_count,
    word_search,
    written,
)
from tests.crosschecks.pictures import SIDE, View, check_alike, check_within, mobius_image, view_of
from tests.crosschecks.seeds import each_of, members
from tests.limit_sets import oracles
from tests.limit_sets.oracles import closed_up, group_of, julia, preimages, share_near
from tests.oracles import chaos_game

AFFINE = each_of(
    families.self_similar,
    families.self_affine,
    families.with_a_stem,
    families.similar_digraph,
    families.affine_digraph,
    families.one_way_digraph,
    families.digraph_on_a_grid,
)
GROUPS = each_of(
    families.schottky_group,
    families.quasifuchsian_group,
    families.maskit_group,
    families.group_near_the_edge,
)
JULIA_SETS = each_of(families.quasicircle, families.basilica_or_rabbit, families.julia_dust)


def affine_image(view, lit, matrix):
    return view.pixels_of(moved(matrix, view.middles(lit)))


@AFFINE
@members(2)
def test_each_affine_set_is_the_union_of_its_pieces(family, random):
    pieces = family(random)
    sets = range(set_count(pieces))
    view = view_of(pieces, sets)
    lit = [view.lit(written(pieces, show)) for show in sets]
    unions = np.zeros_like(lit)
    for matrix, target, source in pieces:
        image = affine_image(view, lit[source], matrix)
        check_within(image, lit[target])
        unions[target] |= image
    for own, union in zip(lit, unions, strict=True):
        check_within(own, union)


@AFFINE
@members(3)
def test_a_zoom_lights_what_a_word_search_does(family, random):
    pieces = family(random)
    whole = view_of(pieces)
    view = whole.zoomed(random, word_search(pieces, *whole, whole.pixel), 1000)
    searched = view.pixels_of(word_search(pieces, *view, view.pixel / 2))
    check_alike(searched, view.lit(written(pieces)))


@members(6)
def test_a_superifs_screen_is_one_members_images_of_the_screens_below(random):
    systems, screens = families.superifs(random)
    view = view_of([piece for each in systems for piece in each])
    keys = {"realization": int(random.integers(1000)), "step": int(random.integers(-5, 5))}
    below = [view.lit(as_superifs(systems, screens, screen=n + 1, **keys)) for n in range(screens)]
    above = view.lit(as_superifs(systems, screens, **keys | {"step": keys["step"] + 1}))

    def is_made_by(pieces):
        images = [[affine_image(view, lit, each.matrix) for lit in below] for each in pieces]
        within = [[each for each in own if share_near(each, above) >= 0.998] for own in images]
        return all(within) and share_near(above, np.vstack(within).any(axis=0)) >= 0.998

    assert any(map(is_made_by, systems))


@members(4)
def test_curved_maps_light_what_a_chaos_game_does(random):
    system, maps = families.curved_system(random)
    x, y = chaos_game(maps, [1] * len(maps), steps=30, warm_up=40)
    view = View.around(x + 1j * y)
    played, lit = view.pixels_of(x + 1j * y), view.lit(system)
    check_within(played, lit)
    check_within(lit, played, 0.97)


@GROUPS
@members(2)
def test_a_limit_set_is_closed_and_has_all_that_a_word_search_finds(family, random):
    generators = family(random)
    view = View(1j, 4) if family is families.maskit_group else View(0, 3)
    lit = view.lit(group_of(generators))
    for letter in [*generators, *np.linalg.inv(generators)]:
        check_within(view.pixels_of(view.images(lit, partial(mobius_image, letter), view)), lit)
    points = oracles.word_search(generators, *view, SIDE)
    elements = [*generators, *oracles.slow_elements(generators)]
    searched = view.pixels_of(closed_up(elements, points, 4, view.pixel / 6))
    check_within(searched, lit)
    check_within(lit, searched, 0.97)


@GROUPS
@members(1)
def test_a_zoom_on_a_limit_set_has_all_that_a_word_search_finds(family, random):
    generators = family(random)
    view = View(0, 3).zoomed(random, oracles.word_search(generators, 0, 3, 30), 1e4)
    searched = view.pixels_of(oracles.word_search(generators, *view, SIDE))
    check_within(searched, view.lit(group_of(generators)))


@members(2)
def test_a_group_of_inversions_is_closed_and_has_what_a_chaos_game_lights(random):
    circles = list(zip(*families.mirror_circles(random), strict=True))
    generators = [{"inversion": {"center": center, "radius": radius}} for center, radius in circles]
    maps = [lambda z, c=c, r=r: c + r * r / np.conj(z - c) for c, r in circles]
    view = View(0, 2.3)
    lit = view.lit({"type": "group", "generators": generators})
    for map_ in maps:
        check_within(view.pixels_of(view.images(lit, map_, view)), lit)

    # A point is only ever sent into a circle, so that no step undoes the last.
    points, last = np.full(10**5, 9j), np.zeros(10**5, int)
    for _ in range(60):
        last = (last + random.integers(1, len(maps), len(last))) % len(maps)
        points = np.choose(last, [map_(points) for map_ in maps])
    check_within(view.pixels_of(points), lit)


@JULIA_SETS
@members(2)
def test_a_julia_set_is_closed_and_has_all_the_preimages_of_a_point(family, random):
    c, degree = family(random)
    view = View(0, 3.6)
    lit = view.lit(julia(c, degree))
    for turn in np.exp(2j * np.pi * np.arange(degree) / degree):
        images = view.images(lit, lambda z, turn=turn: turn * (z - c) ** (1 / degree), view)
        check_within(view.pixels_of(images), lit)
    searched = view.pixels_of(preimages(c, view.pixel / 2, degree))
    check_within(searched, lit)
    check_within(lit, searched, 0.97)
