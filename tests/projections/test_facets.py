"""Flat charts that cover a view of a globe."""

import numpy as np
import pytest

from ifsrender.maps.maps import Maps
from ifsrender.projections import PROJECTIONS
from ifsrender.projections.camera import Rectangle, aim


@pytest.mark.parametrize("name", ["sphere", "disc"])
@pytest.mark.parametrize(("center", "width"), [((0, 0), 2), ((0.3, -0.5), 1e-3), ((0.7, 0.7), 0.1)])
def test_each_point_in_view_is_in_one_facet_and_is_seen_where_it_was(name, center, width):
    globe = PROJECTIONS[name]
    camera = aim(Rectangle(center, width, width, 20, (50, -30)), (100, 100))
    seen = (
        np.random.default_rng(0).uniform(-50, 50, (500, 2)) @ np.linalg.inv(camera.linear).T
    ) + center
    seen = seen[np.hypot(*seen.T) < 1]
    rays = np.column_stack([seen, np.sqrt(1 - np.sum(seen**2, axis=1))]) @ camera.rotation
    points = rays[:, :2] / (rays[:, 2:] + (name == "sphere"))
    counts = np.zeros(len(points))
    for transform, _, eye, edge in globe.facets(camera, globe.family):
        spots = Maps.of(globe.family, transform[None]).apply(np.zeros(len(points), int), points)
        counts += np.abs(spots).max(axis=1) <= edge
        assert globe.seen(spots, eye[:, :3]) == pytest.approx(seen)
    assert np.all(counts == 1)
