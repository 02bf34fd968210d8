"""The check that a picture with no proof is closed under its maps."""

from dataclasses import replace

import numpy as np
import pytest

import ifsrender
from ifsrender.planning.plan import plan
from ifsrender.subjects import attractor
from tests.limit_sets.oracles import grandmas_generators, group_of, julia
from tests.support import FERN, fixture, load, render, with_maps

BENT = {"maps": [f"z/2 + re(z)^2/20 + {each}" for each in ("0", "1", "1i")]}
ON_SPHERE = {"projection": "sphere"}


@pytest.mark.parametrize(
    ("system", "view"),
    [
        (julia(-1), {}),
        (julia(-1), ON_SPHERE),
        (group_of(grandmas_generators(2, 2)), {}),
        (BENT, {}),
        (BENT | {"forbid": [[1, 1, 2], [3, 2, 3]]}, {}),
        (julia(-1) | {"forbid": [[1, 1, 1]]}, {}),
    ],
    ids=[
        "Julia set",
        "on the sphere",
        "group",
        "not conformal",
        "long words",
        "long words, by size",
    ],
)
def test_a_whole_picture_passes_and_one_without_a_patch_does_not(system, view):
    scene = load(system, 256, 1e6, view=view)
    job, film = plan(scene), ifsrender.render(scene)._picture.film
    assert job.work.check(film) is None

    rows, columns = np.nonzero(film.density)
    row, column = rows[len(rows) // 3], columns[len(rows) // 3]
    holed = film.density.copy()
    holed[max(row - 20, 0) : row + 20, max(column - 20, 0) : column + 20] = 0
    assert "lacks parts of the set" in job.work.check(replace(film, density=holed)).message


def test_a_group_that_is_not_completed_is_caught(monkeypatch):
    monkeypatch.setattr(attractor, "GroupSampler", lambda game, by_size: by_size or game)
    with pytest.warns(ifsrender.RenderWarning, match="lacks parts of the set"):
        render(fixture("near-the-edge"), 1024, 3e7)


@pytest.mark.parametrize(
    "system",
    [FERN, "flame-rosette", with_maps(julia(-1), weight=[9, 1])],
    ids=["proven", "flame", "written weights"],
)
def test_what_is_proven_or_is_a_measure_is_not_checked(system):
    assert plan(load(system)).work.check is None
