"""How near a written scene comes to a known system, by none of the fitter's own measures."""

import numpy as np
from scipy.ndimage import maximum_filter
from scipy.optimize import linear_sum_assignment
from scipy.spatial import KDTree

from tests.fitting.systems import orbit


def maps_in_pixels(scene):
    """The maps of a loaded scene, in the pixels of its own view and size."""
    width, height = scene.image.size
    (x, y), scale = scene.view.center, width / scene.view.width
    chart = np.array(
        [[scale, 0, width / 2 - scale * x], [0, -scale, height / 2 + scale * y], [0, 0, 1]]
    )
    squares = np.array([[*_rows(each), [0, 0, 1]] for each in scene.system.maps])
    return (chart @ squares @ np.linalg.inv(chart))[:, :2]


def _rows(written):
    if written.coefficients:
        a, b, c, d, e, f = written.coefficients
        return [a, b, e], [c, d, f]
    shift = np.array(written.translate or (0, 0))
    if written.matrix:
        return np.column_stack([written.matrix, shift])
    angle, center = np.radians(written.rotate or 0), np.array(written.center or (0, 0))
    turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
    linear = turn * (1 if written.scale is None else written.scale)
    return np.column_stack([linear, center - linear @ center + shift])


def score(mask, maps):
    """The harmonic mean of the shares of each picture's pixels that are in or next to one of
    the other's. What the maps draw outside the frame counts against them."""
    cells = np.floor(orbit(maps)[:, ::-1]).astype(int)
    low = np.minimum(cells.min(axis=0), 0)
    high = np.maximum(cells.max(axis=0) + 1, mask.shape)
    given = np.pad(mask, np.column_stack([-low, high - mask.shape]))
    drawn = np.zeros_like(given)
    drawn[tuple((cells - low).T)] = True
    a, b = maximum_filter(drawn, 3)[given].mean(), maximum_filter(given, 3)[drawn].mean()
    return 2 * a * b / (a + b) if a else 0.0


def are_the_same(true, found):
    """Whether the maps pair off to within a pixel, up to the symmetries of the true set A.

    A map g is f after a symmetry just when g(A) is f(A), so those two are compared.
    """
    if len(true) != len(found):
        return False
    points = orbit(true, steps=50)
    quarters = np.floor(4 * points).astype(int) @ [1, 2**20]
    points = points[np.unique(quarters, return_index=True)[1]]
    ours, theirs = ([points @ f[:, :2].T + f[:, 2] for f in maps] for maps in (true, found))
    apart = np.array([[not _are_within_a_pixel(a, b) for b in theirs] for a in ours])
    return not apart[linear_sum_assignment(apart)].any()


def _are_within_a_pixel(a, b):
    if np.abs([a.min(axis=0) - b.min(axis=0), a.max(axis=0) - b.max(axis=0)]).max() > 1:
        return False
    # A twentieth of a pixel is fine enough, and spares the trees a flat piece's many points.
    a, b = (
        np.unique(np.round(20 * each) @ [1, 1j]).view(float).reshape(-1, 2) / 20 for each in (a, b)
    )
    gaps = (KDTree(p).query(q, distance_upper_bound=2)[0] for p, q in [(a, b), (b, a)])
    return all(each.max() <= 1 for each in gaps)
