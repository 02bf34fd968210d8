"""The plainest of the maps that make the same copy of a set.

If g takes the set to itself, f∘g makes the copy that f makes, and a search finds any one of them.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps import affine

Judge = Callable[[Floats], float]  # the score of some maps against the picture

_DIRECTIONS = 2880
_HULL_DIRECTIONS = 180
_HULL_STEPS = 48
_ASYMMETRY = 0.02  # by which a symmetry may change the hull's reach, in the root mean square
_MOST_TRIED = 12  # turns, and as many reflections
_NEARLY_SIMILAR = 0.04
_SYMMETRY_LOSS = 0.15  # of the score, when the whole set is turned or reflected
_SWAP_LOSS = 0.02  # of the score, when one map is exchanged. Rounding wins it back
_FLAT = 2.0  # pixels: a copy that is thinner may be a segment


def hull_of(maps: Floats) -> Floats:
    """Corners of the attractor's convex hull, anticlockwise. Some repeat."""
    corners, directions = affine.fixed_points(maps), _directions(_HULL_DIRECTIONS)
    for _ in range(_HULL_STEPS):
        images = (corners @ maps[:, :, :2].swapaxes(1, 2) + maps[:, None, :, 2]).reshape(-1, 2)
        corners = images[np.argmax(directions @ images.T, axis=1)]
    return corners


def plainest(maps: Floats, judge: Judge) -> Floats:
    """Maps with the same copies that shear, reflect and turn the least. They act on pixels."""
    hull = hull_of(maps)
    least = judge(maps) - _SYMMETRY_LOSS
    symmetries = [
        each
        for each in _symmetries_of(hull)
        if judge(affine.compose(each, affine.compose(maps, affine.inverse(each)))) >= least
    ]
    middle = (hull.min(axis=0) + hull.max(axis=0)) / 2
    maps = maps.copy()
    for number, own in enumerate(maps.copy()):
        fuss = _fuss(_evened(own, middle))
        others = [_evened(affine.compose(own, each), middle) for each in symmetries]
        others = sorted((each for each in others if _fuss(each) < fuss), key=_fuss)
        if not affine.is_similarity(own, 1e-6):
            others = [*_flattened(own, hull), *others]
        least = judge(maps) - _SWAP_LOSS if others else 0
        for other in others[:3]:
            maps[number] = other
            if affine.norm(other) < 1 and judge(maps) >= least:
                break
            maps[number] = own
    return maps


def _fuss(one: Floats) -> tuple[bool, bool, int]:
    """What there is to say of a map: whether it is no similarity, reflects, and how it turns."""
    (a, b), (c, d) = one[:, :2]
    reflects = bool(a * d < b * c)
    turn = math.atan2(abs(c + b), abs(a - d)) if reflects else abs(math.atan2(c - b, a + d))
    return not affine.is_similarity(one, 1e-6), reflects, round(math.degrees(turn) / 3)


def _evened(one: Floats, middle: Floats) -> Floats:
    """The nearest similarity that takes `middle` to the same place, if the map is nearly one."""
    if not affine.is_similarity(one, _NEARLY_SIMILAR):
        return one
    left, sizes, right = np.linalg.svd(one[:, :2])
    linear = sizes.mean() * left @ right
    return affine.from_parts(linear, affine.apply(one, middle) - linear @ middle)


def _flattened(one: Floats, hull: Floats) -> Iterator[Floats]:
    """If a map's copy is a segment, as a stem is: the map that projects the set straight to it."""
    along, across = np.linalg.svd(one[:, :2])[0].T
    copy = affine.apply(one, hull)
    if np.ptp(copy @ across) < _FLAT < np.ptp(hull @ along):
        linear = np.outer(along, along) * np.ptp(copy @ along) / np.ptp(hull @ along)
        start = along * (copy @ along).min() + across * (copy @ across).mean()
        yield affine.from_parts(linear, start - linear @ hull[np.argmin(hull @ along)])


def _symmetries_of(hull: Floats) -> Iterator[Floats]:
    """Affine maps, other than the identity, that nearly take a convex polygon to itself."""
    if np.ptp(hull, axis=0).max() < _FLAT:
        return

    # Where the polygon's moments are those of a disc, they are turns and reflections.
    middle, moments = _moments(hull)
    values, axes = np.linalg.eigh(moments)
    stretch = axes * np.sqrt(values) @ axes.T
    rounding = np.linalg.inv(stretch)
    reach = (_directions(_DIRECTIONS) @ rounding @ (hull - middle).T).max(axis=1)

    # Those shift the reach by direction, or reverse it. A transform compares all shifts at once.
    waves, power = np.fft.rfft(reach), float(reach @ reach)
    for products, sign in ((waves * waves.conj(), 1), (waves * waves, -1)):
        misses = 2 - 2 * np.fft.irfft(products, _DIRECTIONS) / power
        is_least = (misses < np.roll(misses, 1)) & (misses <= np.roll(misses, -1))
        shifts = np.flatnonzero(is_least & (misses < _ASYMMETRY**2))
        for shift in shifts[np.argsort(misses[shifts])][:_MOST_TRIED]:
            if shift or sign < 0:
                turn = affine.rotation(360 * shift / _DIRECTIONS) * [1, sign]
                yield affine.about(stretch @ turn @ rounding, middle, (0, 0))


def _moments(hull: Floats) -> tuple[Floats, Floats]:
    """The centroid and covariance of a filled polygon, or of its ends if it has no area."""
    inside = (hull.min(axis=0) + hull.max(axis=0)) / 2
    starts = hull - inside
    ends = np.roll(starts, -1, axis=0)
    areas = (starts[:, 0] * ends[:, 1] - starts[:, 1] * ends[:, 0]) / 2
    if areas.sum() < _FLAT * np.abs(starts).max() + 1:
        return inside, np.eye(2)
    shares = areas / areas.sum()
    centroid = shares @ (starts + ends) / 3
    squares = sum(each.T * shares @ each for each in (starts, ends, starts + ends)) / 12
    return inside + centroid, squares - np.outer(centroid, centroid)


def _directions(count: int) -> Floats:
    angles = np.arange(count) * math.tau / count
    return np.column_stack([np.cos(angles), np.sin(angles)])
