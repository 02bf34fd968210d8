"""Orbits under random rules, and of random files, against plain enumeration and counting."""

import gzip
import textwrap
import warnings
from itertools import product

import numpy as np

from ifsrender.constructions.single_orbit import letter_file
from ifsrender.planning.plan import plan
from ifsrender.runtime.renderer import Renderer
from tests.crosschecks.seeds import members
from tests.oracles import ACGT, word_counts
from tests.support import GASKET, UNIT_VIEW, load, refusal


def dots(system, **game):
    return plan(load(system, chaos_game=game)).work.vectors()


@members(12)
def test_a_sequence_has_the_allowed_words_and_no_others(random):
    """No rule has map 3, so by way of that any allowed word may follow any other."""
    words = [random.integers(1, 3, random.integers(2, 5)).tolist() for _ in range(2)]
    matrix = np.ones((3, 3))
    pair = random.integers(1, 3, 2).tolist()
    matrix[pair[0] - 1, pair[1] - 1] = 0
    system = GASKET | {"forbid": words, "transitions": matrix.tolist()}
    banned = ["".join(map(str, word)) for word in [*words, pair]]
    every = list(map("".join, product("123", repeat=4)))
    for sequence in ("champernowne", "random"):
        points = dots(system, sequence=sequence, points=20_000)[0].points[:, 0]
        taken = "".join(map(str, 1 + np.rint(2 * points[1:] - points[:-1]).astype(int) @ [1, 2]))
        assert [word in taken for word in every] == [
            not any(each in word for each in banned) for word in every
        ]
    written = "".join(random.choice(list("123"), 40)) + banned[0]
    first = min(written.find(each) + len(each) for each in banned if each in written)
    assert f"letter {first} is" in refusal(dots, system, sequence=written)


@members(8)
def test_a_walk_gives_each_set_of_a_digraph_its_measure(random):
    """Set n is the interval [0, 1] at height n, and its left half has a random share."""
    count = int(random.integers(2, 5))
    shares = random.uniform(0.25, 0.75, count)

    def half(n, of, left, weight):
        return {"of": f"s{of}", "scale": 0.5, "translate": [left, n - of / 2], "weight": weight}

    sets = {
        f"s{n}": [half(n, (n + 1) % count, 0, p), half(n, int(random.integers(count)), 0.5, 1 - p)]
        for n, p in enumerate(shares.tolist())
    }
    system = {"type": "digraph", "sets": sets, "layout": "grid"}
    for n, layer in enumerate(dots(system, sequence="random", points=40_000)):
        x, y = layer.points[:, 0].T
        assert np.allclose(y, n)
        assert abs(np.mean(x < 0.5) - shares[n]) < 3 / np.sqrt(len(x))


@members(12)
def test_a_files_density_is_its_counts_of_words(random, tmp_path, monkeypatch):
    monkeypatch.setattr(letter_file, "_BLOCK", int(random.integers(16, 999)))
    runs = random.choice([1, 2, 80], (3, 300), p=[0.9, 0.08, 0.02])
    records = ["".join(np.repeat(random.choice(list("ACGTacgtN"), 300), each)) for each in runs]
    width, end = int(random.integers(1, 99)), random.choice(["\n", "\r\n"])
    lines = (line for each in records for line in [">a cat", *textwrap.wrap(each, width)])
    content = end.join(lines).encode()
    (tmp_path / "dna").write_bytes(gzip.compress(content) if random.random() < 0.5 else content)
    size, letters = int(random.integers(1, 8)), "".join(records).upper()
    game = {"sequence": {"file": str(tmp_path / "dna")}, "start": [1 / 3, 1 / 3]}
    with warnings.catch_warnings(record=True, action="always") as told:
        film = Renderer(1).render(load(ACGT, 2**size, chaos_game=game, view=UNIT_VIEW)).film
    assert [f"skipped {letters.count('N'):,} " in str(each.message) for each in told] == [True]
    found = np.rint(film.density / film.density.sum() * film.samples)
    assert np.array_equal(found, word_counts(letters.replace("N", ""), size))
