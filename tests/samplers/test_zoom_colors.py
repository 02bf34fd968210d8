"""In a zoom, colours follow the pieces in view."""

import numpy as np
import pytest

from tests.limit_sets.oracles import grandmas_generators, group_of, julia
from tests.support import SQUARE, render

RABBIT = -0.122561 + 0.744862j


def reds(system, center, width, side=48, **color):
    """Of the lit pixels, on a palette from blue to red."""
    view, color = {"center": center, "width": width}, {"palette": ["blue", "red"]} | color
    result = render(system, side, view=view, color=color, tonemap=["flat"])
    return np.where(result.density > 0, result.pixels[..., 0], np.nan)


def spread(levels):
    return np.diff(np.nanquantile(levels, [0.05, 0.95]))[0]


@pytest.mark.parametrize(
    ("system", "center", "width"),
    [
        (SQUARE, [0.3, 0.6], 1e-6),
        (SQUARE, [0.5, 0.5], 1e-60),
        (group_of(grandmas_generators(2, 2)), [0, 0], 1e-4),
        (julia(RABBIT), complex(1 - np.sqrt(1 - 4 * RABBIT)) / 2, 1e-5),
    ],
    ids=["square", "where four pieces meet", "cusp", "pinch"],
)
def test_a_zoom_has_many_colours(system, center, width):
    assert spread(reds(system, center, width, 400)) > 50


def test_a_written_mix_keeps_the_colours_of_the_whole():
    assert spread(reds(SQUARE, [0.3, 0.6], 1e-6, mix=0.5)) <= 1


def test_they_change_smoothly_with_the_zoom():
    means = [
        reds(SQUARE, [0.3, 0.6], width)[22:26, 22:26].mean()
        for width in np.geomspace(0.2, 2e-3, 60)
    ]
    assert np.abs(np.diff(means)).max() < 25  # of 255, for a step of 8%
