"""Systems whose maps are known, and their pictures by a plain chaos game that shares no code
with the product. Maps are arrays (count, 2, 3) in pixels: x to the right and y down."""

from dataclasses import dataclass

import numpy as np

SIDE = 400
_FILLED = 0.92  # of the picture's side, by the set's longer one


@dataclass(frozen=True)
class Known:
    name: str
    maps: np.ndarray
    mask: np.ndarray


def orbit(maps, steps=100, walkers=20_000):
    """Points of the attractor, shape (steps × walkers, 2)."""
    random = np.random.default_rng(0)
    # Half by area and half by length, so that a flat piece is drawn in full too.
    long, short = np.linalg.svd(maps[:, :, :2], compute_uv=False).T
    areas = long * (short + 0.02)
    by_area, by_length = areas / areas.sum(), long**1.5 / np.sum(long**1.5)
    choices = np.array([random.choice(len(maps), 4096, p=p) for p in (by_area, by_length)])
    manner = np.arange(walkers) % 2
    # A fixed point is on the attractor, so no step need be left out.
    start = np.linalg.solve(np.eye(2) - maps[0, :, :2], maps[0, :, 2])
    x, y = np.full(walkers, start[0]), np.full(walkers, start[1])
    points = np.empty((steps, walkers, 2))
    for step in range(steps):
        chosen = choices[manner, random.integers(4096, size=walkers)]
        a, b, e, c, d, f = maps.reshape(-1, 6).T[:, chosen]
        x, y = a * x + b * y + e, c * x + d * y + f
        points[step, :, 0], points[step, :, 1] = x, y
    return points.reshape(-1, 2)


def lit(points, shape):
    """The pixels that hold a point."""
    column, row = np.floor(points).astype(int).T
    inside = (row >= 0) & (row < shape[0]) & (column >= 0) & (column < shape[1])
    mask = np.zeros(shape, bool)
    mask[row[inside], column[inside]] = True
    return mask


def framed(name, maps, side=SIDE):
    """The system, given with y up, in the middle of a square picture."""
    points = orbit(maps, steps=max(30, side**2 // 1600))
    low, high = points.min(axis=0), points.max(axis=0)
    scale = _FILLED * side / np.max(high - low) * np.array([1, -1])
    shift = side / 2 - scale * (low + high) / 2
    linear = maps[:, :, :2] * np.outer(scale, 1 / scale)
    offsets = scale * maps[:, :, 2] + shift - linear @ shift
    return Known(name, np.dstack([linear, offsets]), lit(points * scale + shift, (side, side)))


def _turn(degrees):
    cos, sin = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return np.array([[cos, -sin], [sin, cos]])


def random_system(member, seed=0, side=SIDE):
    """Odd members are affine and even ones similarities, of 2 to 6 maps in turn.

    The similarity dimension is from 1.1 to 1.8, and one ratio is up to twice another. Each map
    turns by any angle, reflects one time in four, and fixes any point of a square, so pieces
    overlap as they happen to. An affine map also stretches one direction up to 2.5 times as
    much as the one across it. Only the degenerate are drawn again: a map whose norm is over
    0.85, and a set that is a tenth as wide as it is long.
    """
    random = np.random.default_rng([seed, member])
    count, is_affine = 2 + member // 2 % 5, member % 2 == 1
    while True:
        dimension = random.uniform(1.1, 1.8)
        ratios = random.uniform(1, 2, count)
        ratios /= np.sum(ratios**dimension) ** (1 / dimension)
        maps = np.empty((count, 2, 3))
        for each, ratio in zip(maps, ratios, strict=True):
            stretch = np.sqrt(random.uniform(1, 2.5)) if is_affine else 1
            sides = np.diag([stretch, (-1 if random.random() < 0.25 else 1) / stretch])
            each[:, :2] = ratio * _turn(random.uniform(0, 360)) @ sides
            each[:, :2] = each[:, :2] @ _turn(random.uniform(0, 360))
            each[:, 2] = (np.eye(2) - each[:, :2]) @ random.uniform(-1, 1, 2)
        if np.linalg.norm(maps[:, :, :2], 2, axis=(1, 2)).max() > 0.85:
            continue
        narrow, wide = np.linalg.eigvalsh(np.cov(orbit(maps, 30, 500).T))
        if narrow > 0.1**2 * wide:
            kind = "affine maps" if is_affine else "similarities"
            return framed(f"{member}: {count} {kind}", maps, side)


def _similarity(ratio, degrees, x, y):
    return np.column_stack([ratio * _turn(degrees), [x, y]])


_ROOT = 0.5**0.5
CLASSICS = {
    "fern": [
        [[0.85, 0.04, 0], [-0.04, 0.85, 1.6]],
        [[0.2, -0.26, 0], [0.23, 0.22, 1.6]],
        [[-0.15, 0.28, 0], [0.26, 0.24, 0.44]],
        [[0, 0, 0], [0, 0.16, 0]],
    ],
    "maple": [
        [[0.14, 0.01, -0.08], [0, 0.51, -1.31]],
        [[0.43, 0.52, 1.49], [-0.45, 0.5, -0.75]],
        [[0.45, -0.49, -1.62], [0.47, 0.47, -0.74]],
        [[0.49, 0, 0.02], [0, 0.51, 1.62]],
    ],
    "gasket": [_similarity(1 / 2, 0, x, y) for x, y in [(0, 0), (2, 0), (1, 3**0.5)]],
    "carpet": [_similarity(1 / 3, 0, k % 3, k // 3) for k in range(9) if k != 4],
    "koch": [
        _similarity(1 / 3, *place) for place in [(0, 0, 0), (60, 2, 0), (-60, 3, 3**0.5), (0, 4, 0)]
    ],
    "heighway": [_similarity(_ROOT, 45, 0, 0), _similarity(_ROOT, 135, 1, 0)],
    "levy": [_similarity(_ROOT, 45, 0, 0), _similarity(_ROOT, -45, 0.5, 0.5)],
}


def classic(name, side=SIDE):
    return framed(name, np.array(CLASSICS[name], float), side)
