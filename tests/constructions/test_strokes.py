"""Caps and joins, by the area that they add."""

from pathlib import Path

import numpy as np
import pytest

from tests.support import GASKET, render

VIEW = {"bounds": [-0.5, -0.5, 1.5, 1.5]}  # a unit is 50 pixels
CAPS = {"butt": 0, "square": 2 * 50, "round": np.pi * 25}
JOINS = {"miter": 25, "bevel": 12.5, "round": np.pi * 25 / 4}


def area(system, line, depth, **keys):
    draw = {"depth": depth, "initiator": {"line": line}, "width": 10} | keys
    result = render(
        system, 100, view=VIEW, image={"supersample": 6}, draw=draw, color={"palette": "white"}
    )
    return result.pixels[..., 0].sum() / 255


@pytest.mark.parametrize("join", JOINS)
@pytest.mark.parametrize("cap", CAPS)
def test_a_right_angle_within_a_line_or_between_two_pieces(cap, join):
    exact = pytest.approx(1000 - 25 + CAPS[cap] + JOINS[join], abs=1.5)
    assert area(GASKET, [[1, 0], [0, 0], [0, 1]], 0, cap=cap, join=join) == exact
    arms = {"maps": [{"scale": 1}, {"rotate": 90}]}
    assert area(arms, [[0, 0], [1, 0]], 1, cap=cap, join=join) == exact


def test_a_closed_line_has_no_ends():
    square = [[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]
    assert area(GASKET, square, 0, cap="butt", join="miter") == pytest.approx(60**2 - 40**2, abs=1)


def test_an_svg_has_them_too(write):
    draw = {"depth": 0, "initiator": {"line": [[0, 0], [1, 0]]}, "cap": "square", "join": "bevel"}
    render(GASKET, 100, view=VIEW, draw=draw).save("a.svg")
    text = Path("a.svg").read_text()
    assert 'stroke-linecap="square" stroke-linejoin="bevel"' in text
    assert 'd="M25.0 75.0L75.0 75.0"' in text
