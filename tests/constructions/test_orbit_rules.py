"""Orbits that keep to transitions, forbidden words and digraphs, and that name their maps."""

from itertools import product

import numpy as np
import pytest

import ifsrender
from ifsrender.errors import RenderWarning
from ifsrender.planning.plan import plan
from tests.support import GASKET, SQUARE, load, refusal, with_maps

NAMED = with_maps(SQUARE, name=list("ATCG"))
NO_REPEAT = GASKET | {"transitions": (1 - np.eye(3)).tolist()}
NO_121 = GASKET | {"forbid": [[1, 2, 1]]}
# A is [0, 1] on the x-axis, and B the same at a height of 1.
LINES = {
    "type": "digraph",
    "sets": {
        "A": [
            {"of": "A", "scale": 0.5, "weight": 1},
            {"of": "B", "scale": 0.5, "translate": [0.5, -0.5], "weight": 3},
        ],
        "B": [
            {"of": "A", "scale": 0.5, "translate": [0, 1], "weight": 1},
            {"of": "B", "scale": 0.5, "translate": [0.5, 0.5], "weight": 1},
        ],
    },
}
ONE_WAY = LINES | {"sets": LINES["sets"] | {"B": [{"of": "B", "scale": 0.5, "center": [1, 1]}]}}


def layers(system, **game):
    return plan(load(system, chaos_game=game)).work.vectors()


def orbit(system, **game):
    return layers(system, **game)[0].points[:, 0]


def corners_taken(system, **game):
    """The sequence as digits, from the corner that each step of a gasket went half way to."""
    points = orbit(system, **game)
    return "".join(map(str, 1 + np.rint(2 * points[1:] - points[:-1]).astype(int) @ [1, 2]))


@pytest.mark.parametrize("sequence", ["random", "champernowne"])
@pytest.mark.parametrize(("system", "banned"), [(NO_REPEAT, ["11", "22", "33"]), (NO_121, ["121"])])
def test_a_made_sequence_has_just_the_allowed_words(system, banned, sequence):
    taken = corners_taken(system, sequence=sequence, points=5000)
    for word in map("".join, product("123", repeat=4)):
        assert (word in taken) == all(each not in word for each in banned)


def test_a_random_sequence_goes_by_weights_times_transitions():
    system = with_maps(GASKET, weight=[1, 2, 1]) | {"transitions": [[0, 1, 6], [1] * 3, [1] * 3]}
    taken = corners_taken(system, sequence="random", points=20_000)
    assert taken.count("12") / taken.count("1") == pytest.approx(1 / 4, abs=0.025)


def test_an_orbit_starts_where_its_first_map_may_be_taken():
    """The address of a point after map 1 must not go on with 1, so it is not within 1/4 of 0."""
    for first in ("123", "213", "312"):
        points = orbit(NO_REPEAT, sequence=first, points=2)
        corner = [[0, 0], [1, 0], [0, 1]][int(first[0]) - 1]
        assert np.abs(points[1] - corner).sum() >= 1 / 4


def test_a_walk_gives_each_of_a_digraphs_sets_its_panel_and_its_measure():
    a, b = layers(LINES | {"layout": "grid"}, sequence="random", points=20_000)
    assert (a.panel, b.panel) == (0, 1) and len(a.points) + len(b.points) == 20_000
    assert np.allclose(a.points[..., 1], 0) and np.allclose(b.points[..., 1], 1)
    assert np.mean(a.points[..., 0] > 0.5) == pytest.approx(3 / 4, abs=0.02)
    assert np.mean(b.points[..., 0] > 0.5) == pytest.approx(1 / 2, abs=0.02)


def test_only_the_shown_sets_have_dots():
    assert np.allclose(orbit(LINES | {"show": "B"}, points=100)[:, 1], 1)
    assert np.allclose(orbit(ONE_WAY | {"show": "B"}, points=100), 1)


def test_a_written_sequence_needs_no_strong_connection():
    expected = [[1, 1], [1, 1], [1, 0], [0.5, 0]]
    assert orbit(ONE_WAY, sequence=321, points=4) == pytest.approx(np.array(expected), abs=1e-9)


def test_pieces_that_an_endless_walk_cannot_reach_are_warned_of():
    with pytest.warns(RenderWarning, match="nothing may follow"):
        assert "3" not in corners_taken(GASKET | {"forbid": [[3, 1], [3, 2], [3, 3]]}, points=50)


@pytest.mark.parametrize(
    "sequence", ["GATTACA", "gatTACA", "GAT TACA", list("GATTACa"), [4, *"ATTACA"]]
)
def test_names_stand_for_numbers(sequence):
    by_number = orbit(NAMED, sequence=4122131, points=20)
    assert np.array_equal(orbit(NAMED, sequence=sequence, points=20), by_number)


def test_names_may_be_words_or_differ_only_in_case_and_digits_stay_numbers():
    system = with_maps(GASKET, name=["a", "A", "top"])
    assert corners_taken(system, sequence="A TOP, a", points=4) == "231"
    with pytest.warns(RenderWarning, match="not as the name '1'"):
        assert corners_taken(with_maps(GASKET, name=list("321")), sequence="112", points=4) == "112"


def test_other_letters_are_skipped_and_counted():
    with pytest.warns(RenderWarning, match="skipped 3 letters .*: 2 N, 1 -"):
        points = orbit(NAMED, sequence="GANN-T", points=9)
    assert np.array_equal(points, orbit(NAMED, sequence="GAT", points=9))


@pytest.mark.parametrize(
    ("system", "sequence", "words"),
    [
        (NO_REPEAT, 12332, "sequence: letter 4 is map 3, which may not follow map 3"),
        (NO_REPEAT, 121, "letter 1, when the sequence repeats, is map 1"),
        (NO_121, 331213, "letter 5 is map 1, which ends a word of system.forbid"),
        (NAMED | {"forbid": [["C", "G"]]}, "ACGT", "letter 3 is 'G', which ends a word"),
        (LINES, 12, "letter 2 is map 2, which is of 'B', but map 1 has left the orbit in 'A'"),
        (LINES | {"show": "B"}, 1, "no point in a set that is shown"),
        (ONE_WAY, "random", "no walk leads from 'A' to 'B'"),
        (GASKET | {"transitions": np.eye(3).tolist()}, "champernowne", "let no walk come back"),
        (NAMED, ["A", "N"], "'N', which is no map's name"),
        (NAMED, "randon", "write champernowne, random"),
        (NAMED, "genome.fasta", "write {file: genome.fasta}"),
        (with_maps(GASKET, name=list("AAC")), "AC", "cannot tell maps 1 and 2 apart"),
    ],
)
def test_what_breaks_the_rules(system, sequence, words):
    assert words in refusal(
        lambda: ifsrender.render(load(system, chaos_game={"sequence": sequence}))
    )


def test_a_cycles_few_dots_are_as_large_as_any_few():
    (cycle,), (few,) = layers(NAMED, sequence="GATTACA"), layers(NAMED, points=50)
    assert len(cycle.points) == 100_000
    assert cycle.width == few.width


def test_pasted_fasta_loses_its_headers(recwarn):
    pasted = orbit(NAMED, sequence=">a cat\nGATT\n>tag\nACA\n", points=8)
    assert np.array_equal(pasted, orbit(NAMED, sequence="GATTACA", points=8))
    assert not recwarn
    assert "start it with |" in refusal(orbit, NAMED, sequence=">a cat GATTACA")


def test_digits_that_are_other_maps_names_are_told_of(recwarn):
    layers(with_maps(GASKET, name="123"), sequence="1221", points=4)
    assert not recwarn
    with pytest.warns(RenderWarning, match="takes 1 as a map's number"):
        layers(with_maps(GASKET, name="012"), sequence="1221", points=4)
