"""Views 1e-99 wide, against exact measures; and noise where pieces overlap."""

from fractions import Fraction
from itertools import product
from pathlib import Path

import numpy as np
import pytest
import yaml

from tests.oracles import distance
from tests.support import FERN, SQUARE, refusal, render

WIDTH = Fraction(1, 10**99)


def masses(shares, center, side):
    """In each pixel along an axis, where an interval's parts get these shares of its mass."""

    def below(x):
        total, mass = Fraction(0), Fraction(1, sum(shares))
        for _ in range(345):
            digit, x = divmod(x * len(shares), 1)
            total, mass = total + mass * sum(shares[:digit]), mass * shares[digit] / sum(shares)
        return total

    edges = [below(center + WIDTH * (Fraction(k, side) - Fraction(1, 2))) for k in range(side + 1)]
    return (np.diff(edges) / (edges[-1] - edges[0])).astype(float)


def product_maps(x_shares, y_shares):
    across, up = len(x_shares), len(y_shares)
    return [
        {
            "scale": [f"1/{across}", f"1/{up}"],
            "translate": [f"{i}/{across}", f"{j}/{up}"],
            "weight": p * q,
        }
        for (i, p), (j, q) in product(enumerate(x_shares), enumerate(y_shares))
    ]


def deep(system, center=("2/7", "5/11"), side=16, **view):
    return render(system, side, 1e6, view={"center": list(center), "width": 1e-99} | view)


def expected(x_shares, y_shares):
    return np.outer(
        masses(y_shares, Fraction(5, 11), 16)[::-1], masses(x_shares, Fraction(2, 7), 16)
    )


@pytest.mark.parametrize(
    "shares", [([3, 7], [3, 2]), ([2, 1, 4], [1, 2, 2]), ([3, 7], [1, 2, 2])], ids=str
)
def test_exact_measures(shares):
    assert distance(deep({"maps": product_maps(*shares)}).density, expected(*shares)) < 0.03


@pytest.mark.parametrize("kind", ["digraph", "superifs"])
def test_the_other_kinds_of_system(kind):
    maps = product_maps([2, 1, 4], [1, 2, 2])
    sets = {name: [each | {"of": other} for each in maps] for name, other in ("AB", "BA")}
    keys = {"sets": sets, "show": ["A"]} if kind == "digraph" else {"members": [{"maps": maps}] * 2}
    assert distance(deep({"type": kind} | keys).density, expected([2, 1, 4], [1, 2, 2])) < 0.03


def test_a_turned_map_with_roots_repeats_its_picture():
    """The first map fixes 1/3 + i/7, where no other piece is, and 12 of its turns make a circle."""
    turning = {"scale": "sqrt(3)/4", "rotate": 30, "center": ["1/3", "1/7"]}
    system = {"maps": [turning, {"scale": 0.3, "center": [2, 0]}, {"scale": 0.3, "center": [0, 2]}]}
    near, far = (deep(system, ("1/3", "1/7"), width=f"(sqrt(3)/4)^{n}") for n in (12, 264))
    assert distance(near.density, far.density) < 0.03


def test_a_picture_holds_the_digits_to_render_it_again(run, write):
    scene = {
        "params": {"r": "1/3"},
        "system": {"maps": [{"scale": "r"}, {"scale": "r", "center": "1 + i"}]},
    }
    write(
        yaml.safe_dump(
            scene
            | {"view": {"bounds": ["1/4 - 1e-99", "1/4 - 1e-99", "1/4 + 1e-99", "1/4 + 1e-99"]}}
        )
    )
    assert run("scene.yaml", "--size", "32", "--samples", "1e5", "-o", "a.png") == (0, b"", "")
    assert run("a.png", "-o", "-").out == Path("a.png").read_bytes()


def test_the_limits_are_told():
    assert "past the deepest zoom" in refusal(deep, SQUARE, width=1e-125)
    view = {"center": [0.3, 0.3], "width": 1e-20}
    assert "only attractors of affine maps" in refusal(render, SQUARE, method="chaos", view=view)


GOLDEN = {
    "maps": [{"scale": ["1/phi", 0.5], "translate": [x, y]} for x in (-1, 1) for y in (0, 0.5)]
}


@pytest.mark.parametrize(
    ("system", "view"),
    [(GOLDEN, {"center": [0.2, 0.41], "width": 1e-6}), (FERN, {"center": [0, 0.8], "width": 1e-5})],
    ids=["golden", "stem"],
)
def test_overlap_is_at_most_three_times_as_noisy_as_independent_points(system, view):
    first, second = (render(system, 64, 4e6, seed=seed, view=view).density for seed in (1, 2))
    assert np.sum((first - second) ** 2) / 2 < 3**2 / 4e6
    if system is GOLDEN:  # the product of a measure on x and length on y
        assert first.sum(axis=1) == pytest.approx(1 / 64, rel=0.04)


def test_merging_has_no_bias():
    view = {"center": [0.2, 0.41], "width": 1e-5}
    line = {"maps": [{"scale": ["1/phi", 0], "translate": [x, 0.41]} for x in (-1, 1)]}
    whole, alone = (render(each, 32, 2e6, view=view) for each in (GOLDEN, line))
    assert distance(whole.density.sum(axis=0), alone.density.sum(axis=0)) < 0.01
    assert whole.mass_in_view == pytest.approx(alone.mass_in_view * 1e-5, rel=0.01, abs=0)
