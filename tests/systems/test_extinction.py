"""Random fractals that die out, empty sets, and condensation in a superIFS."""

import math

import numpy as np
import pytest

import ifsrender
from ifsrender.planning.plan import plan
from tests.support import GASKET, SQUARE, UNIT_VIEW, info, load, refusal, render

HALVES = [
    {"maps": ["x/2", "x/2 + 1/2"], "weight": 0.64},
    {"maps": ["x/2"], "weight": 0.16},
    {"maps": ["x/2 + 1/2"], "weight": 0.16},
    {"maps": [], "weight": 0.04},
]
UNIT_SQUARE = {"polygon": [[0, 0], [1, 0], [1, 1], [0, 1]]}
TRUNK = {"line": [[0, 0], [0, 1]]}
FORK = [{"scale": 0.6, "rotate": turn, "translate": [0, 1]} for turn in (30, -40)]


def superifs(members, **keys):
    return {"type": "superifs", "V": "inf", "members": members} | keys


def percolation(keep, **keys):
    return superifs([{"maps": [each | {"keep": keep} for each in SQUARE["maps"]]}], **keys)


def lit(system, side, view=UNIT_VIEW, **keywords):
    """The pixels that have more mass than rounding could spill."""
    density = render(system, side, 60_000, view=view, **keywords).density
    return density > 2e-4 * density.sum() / np.count_nonzero(density) * side


def squares(system, depth, level):
    """The squares of this level that hold a piece of the construction at this depth."""
    dot = {"points": [[0.5, 0.5]]}
    (layer,) = plan(load(system, draw={"depth": depth, "initiator": dot})).subject.layers
    return cells(layer.points[:, 0], level)


def cells(points, level):
    return {tuple(each) for each in (points * 2**level).astype(int).tolist()}


def test_the_dimension_is_given_survival():
    found = info(superifs(HALVES))
    assert found["dimension"]["value"] == pytest.approx(math.log2(1.6))
    assert "survival" in found["dimension"]["assumes"]
    assert found["survival"]["chance"] == pytest.approx(15 / 16)  # q = (0.2 + 0.8 q)²
    assert info(percolation(0.7))["dimension"]["value"] == pytest.approx(2 + math.log2(0.7))


@pytest.mark.parametrize(
    ("system", "why"),
    [
        (percolation(0.25), "is critical"),
        (percolation(0.2), "subcritical"),
        (percolation(0.27, V=2), "V = 2"),
    ],
)
def test_a_process_that_is_sure_to_die_has_no_dimension_and_no_picture(system, why):
    found = info(system)
    assert (found["dimension"], found["bounds"], found["survival"]["chance"]) == (None, None, 0)
    assert why in found["survival"]["reason"]
    assert why in refusal(render, system)
    assert "has no pieces at depth 64" in refusal(
        render, system | {"realization": 1}, draw={"depth": 64}
    )


def test_a_chance_near_1_is_not_told_as_1():
    assert "chance 1 - 1e-08" in info(percolation(0.99))["survival"]["reason"]


def test_a_realization_that_dies_names_one_that_lives():
    systems = (percolation(0.3, realization=number) for number in range(1, 50))
    dead = next(each for each in systems if not info(each)["survival"]["realization_lives"])
    message = refusal(render, dead)
    assert "system.realization" in message
    assert "dies out" in refusal(ifsrender.points, load(dead), 10)
    assert lit(dead | {"realization": int(message.split()[-2])}, 16).any()
    assert info(dead)["dimension"]["value"] == pytest.approx(math.log2(1.2))


def test_a_deep_zoom_finds_the_same_set_by_address_at_any_size():
    view = {"address": "(1 4 2)", "width": 1e-40}
    fine, coarse = (render(percolation(0.5), side, view=view).density for side in (32, 16))
    assert 0 < np.count_nonzero(fine) < 0.7 * fine.size
    assert fine[15:17, 15:17].any()
    summed = fine.reshape(16, 2, 16, 2).sum(axis=(1, 3))
    assert np.abs(summed / summed.sum() - coarse / coarse.sum()).sum() < 0.03


def test_an_address_into_a_dead_piece_is_refused():
    assert "dies out" in refusal(render, percolation(0.3), view={"address": "1 " * 40})


def test_all_screens_leave_out_those_that_die():
    with pytest.warns(ifsrender.RenderWarning) as caught:
        planned = plan(load(percolation(0.4, V=64, screen="all"), 256))
    assert 30 < planned.work.graph.panel_count < 64
    assert "in the end" in str(caught[0].message)
    assert "leaves out the screens" in str(caught[1].message)


# A digraph's empty sets.


def with_empty(**keys):
    whole = [{"of": "B", "scale": 0.9}, *(each | {"of": "A"} for each in GASKET["maps"])]
    return {"type": "digraph", "sets": {"E": [], "A": whole, "B": [{"of": "E"}]}} | keys


def test_copies_of_empty_sets_are_no_part_of_a_set():
    assert np.array_equal(lit(with_empty(), 16), lit(GASKET, 16))
    assert render(with_empty(), color={"by": "ifs"}).density.any()
    found = info(with_empty())
    assert found["empty_sets"] == ["E", "B"]
    assert found["weights"] == pytest.approx([0, 1 / 3, 1 / 3, 1 / 3, 0])
    assert found["dimension"]["value"] == pytest.approx(math.log2(3))
    aimed = plan(load(with_empty(), view={"address": "3", "width": 0.1}))
    assert aimed.camera.center == pytest.approx([1, 0])


def test_showing_an_empty_set_is_told():
    assert "system.show: has only empty sets" in refusal(render, with_empty(show="B"))
    assert "are all empty" in refusal(render, {"type": "digraph", "sets": {"A": []}})
    with pytest.warns(ifsrender.RenderWarning, match="empty: 'B'"):
        render(with_empty(show=["A", "B"], layout="grid"))


def test_copies_of_empty_sets_keep_their_numbers_in_a_word_or_a_sequence():
    game = {"sequence": [3, 4], "points": 3, "start": 0}
    (layer,) = plan(load(with_empty(), chaos_game=game)).subject.layers
    assert layer.points[:, 0].tolist() == [[0, 0], [0.5, 0], [0.25, 0.5]]
    continued = plan(load(with_empty(), continuation={"word": [3]})).subject.extent
    assert continued.center == pytest.approx([0, 1], abs=0.01)
    for section in ({"chaos_game": {"sequence": [2, 1]}}, {"tiling": {"word": [2, 1]}}):
        assert "has 1, which copies an empty set" in refusal(render, with_empty(), **section)


def test_an_empty_sets_initiator_is_left_out_with_a_warning():
    draw = {"depth": 1, "initiators": {"A": UNIT_SQUARE, "E": TRUNK}}
    with pytest.warns(ifsrender.RenderWarning, match="initiators.E: is not drawn"):
        (layer,) = plan(load(with_empty(), draw=draw)).subject.layers
    assert layer.points.shape == (3, 4, 2)


# Condensation.


@pytest.mark.parametrize("screens", [2, "inf"])
def test_one_member_with_a_trunk_is_the_plain_tree(screens):
    view = {"bounds": [-2.01, -0.5, 1.99, 3.5]}
    plain = render({"maps": FORK, "condensation": TRUNK}, 24, 1e5, view=view).density
    random = render(superifs([{"maps": FORK}], V=screens, condensation=TRUNK), 24, 1e5, view=view)
    assert np.abs(plain - random.density).sum() < 0.03 * plain.sum()


def test_leaves_end_branches_and_have_their_own_dimension():
    """The tree is finite with the chance q = 1/4 + 3/4 q²."""
    members = [{"maps": FORK, "weight": 3}, {"condensation": {"points": [[0, 1]]}, "weight": 1}]
    found = info(superifs(members))
    assert found["survival"]["chance"] == 1
    assert found["survival"]["endless_chance"] == pytest.approx(2 / 3)
    assert found["dimension"]["value"] == pytest.approx(math.log(1.5) / -math.log(0.6))
    assert info(superifs(members, condensation=TRUNK))["dimension"]["value"] == 1
    assert info(superifs(members, V=3))["dimension"]["value"] == 0


@pytest.mark.parametrize("screens", [3, "inf"])
def test_the_default_tree_is_no_stump(screens):
    members = [{"maps": FORK, "weight": 3}, {"maps": [], "weight": 2}]
    scene = load(superifs(members, V=screens, condensation=TRUNK), draw={"depth": 12})
    trunks = np.concatenate([each.points for each in plan(scene).subject.layers])
    assert np.linalg.norm(trunks[:, 1] - trunks[:, 0], axis=1).min() == pytest.approx(0.6**12)


def test_draw_shows_each_members_own_shapes():
    members = [{"maps": SQUARE["maps"], "weight": 1}, {"condensation": UNIT_SQUARE, "weight": 0.5}]
    for realization in range(3):  # the leaves are squares that never overlap
        system = superifs(members, realization=realization)
        layers = plan(load(system, draw={"depth": 6})).subject.layers
        sides = np.concatenate([np.ptp(each.points[..., 0], axis=1) for each in layers])
        assert 0.8 < np.sum(sides**2) <= 1


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ([{"maps": []}], "no map that is ever kept"),
        ([{"maps": FORK}, {}], "needs maps or condensation"),
        ([{"maps": FORK, "condensation": TRUNK | {"weight": 1}}], "give all or none"),
    ],
)
def test_members_that_make_no_sense_are_refused(members, message):
    assert message in refusal(load, superifs(members))


@pytest.mark.parametrize("kind", ["ifs", "superifs"])
@pytest.mark.parametrize(("own", "wanted"), [("lime", [0, 1, 0]), (1, [0, 0, 1])])
def test_draw_gives_a_shape_its_own_colour(kind, own, wanted):
    maps = [each | {"color": 0} for each in FORK]
    system = {"maps": maps} if kind == "ifs" else superifs([{"maps": maps}])
    system["condensation"] = TRUNK | {"color": own}
    for mix, copies in ((0, wanted), (1, [1, 0, 0])):
        scene = load(system, draw={"depth": 1}, color={"palette": ["red", "blue"], "mix": mix})
        branches, trunk = plan(scene).subject.layers
        assert trunk.colors[0] == pytest.approx(wanted, abs=1e-3)
        assert branches.colors == pytest.approx(np.array([copies] * 2), abs=1e-3)
