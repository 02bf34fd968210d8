"""The chaos game's transitions, opacities, final map and restarts, against exact masses."""

import numpy as np
import pytest

import ifsrender
from tests.oracles import distance
from tests.support import UNIT_VIEW, load, refusal, render, with_maps

QUARTERS = [{"scale": 0.5, "center": corner} for corner in ([0, 1], [1, 1], [0, 0], [1, 0])]
VARIED = [map_ | {"variations": "linear"} for map_ in QUARTERS]
WAYS = pytest.mark.parametrize(
    ("maps", "method"), [(QUARTERS, "auto"), (QUARTERS, "chaos"), (VARIED, "auto")]
)


def masses(system, method="auto", side=2):
    return render(system, side, 1_000_000, method, view=UNIT_VIEW).density


@WAYS
@pytest.mark.parametrize("seed", range(3))
def test_words_of_two_maps_have_the_masses_of_the_markov_chain(maps, method, seed):
    random = np.random.default_rng(seed)
    weights, opacity = random.uniform(0.2, 1, (2, 4))
    transitions = random.uniform(0.1, 1, (4, 4)) * (np.arange(16).reshape(4, 4) % 5 != seed)
    chances = transitions * weights / (transitions @ weights)[:, None]
    pairs = np.linalg.matrix_power(chances, 200)[0][:, None] * chances * opacity  # [first, last]
    exact = pairs.reshape(2, 2, 2, 2).transpose(2, 0, 3, 1).reshape(4, 4)
    system = with_maps({"maps": maps}, weight=weights.tolist(), opacity=opacity.tolist())
    drawn = masses(system | {"transitions": transitions.tolist()}, method, side=4)
    assert drawn == pytest.approx(exact / exact.sum(), abs=0.002)


@WAYS
@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_a_final_map_takes_its_share_of_every_piece(maps, method, share):
    plain = np.array([[0.1, 0.2], [0.3, 0.4]])
    system = with_maps({"maps": maps}, weight=plain.ravel().tolist())
    final = {"scale": -1, "center": [0.5, 0.5], "opacity": share}
    exact = share * plain[::-1, ::-1] + (1 - share) * plain
    assert masses(system | {"final": final}, method) == pytest.approx(exact, abs=0.002)


def test_classes_that_never_meet_keep_their_shares():
    transitions = np.kron(np.eye(2), np.ones((2, 2))).tolist()
    system = with_maps({"maps": QUARTERS, "transitions": transitions}, weight=[1, 1, 3, 3])
    assert masses(system, "chaos").sum(axis=1) == pytest.approx([0.25, 0.75], abs=0.005)


def test_a_lost_orbit_is_not_drawn_and_starts_again_in_the_square():
    away = {"scale": 1e30, "variations": "linear"}
    picture = render(
        {"maps": [{"variations": "linear"}, away]}, 4, 1_000_000, view={"bounds": [-1, -1, 1, 1]}
    )
    assert picture.mass_in_view == pytest.approx(1, abs=0.001)
    assert picture.density == pytest.approx(np.full((4, 4), 1 / 16), abs=0.002)


def test_restarts_draw_what_is_otherwise_refused():
    system = {"maps": [{"rotate": 50}, {"rotate": 7}]}
    assert "never settles" in refusal(render, system)
    assert render(system | {"restarts": True}).mass_in_view > 0.5


def test_a_system_that_loses_every_orbit_is_refused():
    assert "every orbit is lost" in refusal(
        render, {"maps": [{"translate": 1e20, "variations": "linear"}]}
    )


@pytest.mark.parametrize(
    "system",
    [
        lambda maps: {
            "type": "digraph",
            "sets": {
                "A": [maps[0] | {"of": "A"}, maps[1] | {"of": "B"}],
                "B": [each | {"of": "B"} for each in maps[1:]],
            },
        },
        lambda maps: {"type": "superifs", "members": [{"maps": maps[:3]}, {"maps": maps[1:]}]},
    ],
)
def test_variations_are_maps_of_digraphs_and_superifss(system):
    varied, plain = (
        masses(system(maps) | {"probabilities": "uniform"}, side=8) for maps in (VARIED, QUARTERS)
    )
    assert distance(varied, plain) < 0.03


def test_the_bytes_do_not_depend_on_the_threads():
    system = with_maps(
        {"maps": [map_ | {"variations": "julia"} for map_ in QUARTERS[:2]]}, opacity=[1, 0.5]
    )
    scene = load(system | {"transitions": [[1, 2], [3, 1]]}, 32, 11_000_000)
    one, three = (ifsrender.render(scene, threads=count) for count in (1, 3))
    assert np.array_equal(one.density, three.density)
    assert np.array_equal(one.pixels, three.pixels)
