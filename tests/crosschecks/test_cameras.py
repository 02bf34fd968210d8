"""Random affine flames in space through random cameras, against a plain chaos game."""

import numpy as np

from tests.crosschecks.seeds import members
from tests.support import render

COUNT, SIDE, REACH = 100_000, 8, 2


def turned(first, second, degrees):
    """Two coordinates after a turn from the first axis towards the second."""
    both = (first + 1j * second) * np.exp(1j * np.radians(degrees))
    return both.real, both.imag


@members(4)
def test_a_flame_in_space_is_seen_as_apophysis_would(random):
    # Two maps of space, one of the plane, and two final maps of which the last is taken by half.
    linear, offset = random.uniform(-0.35, 0.35, (5, 3, 3)), random.uniform(-1, 1, (5, 3))
    linear[3:] += np.eye(3) * 0.8
    linear[2, 2], linear[2, :2, 2], offset[2, 2] = [0, 0, 1], 0, 0
    maps = [
        {"matrix": linear[n, :size, :size].tolist(), "translate": offset[n, :size].tolist()}
        for n, size in enumerate([3, 3, 2, 3, 3])
    ]
    system = {"maps": maps[:3], "final": [maps[3], maps[4] | {"opacity": 0.5}], "restarts": True}
    pitch, yaw, roll = random.uniform(-180, 180, 3).tolist()
    perspective, height, blur = random.uniform([-0.4, -1, 0], [0.4, 1, 4]).tolist()
    camera = {"pitch": pitch, "yaw": yaw, "roll": roll}
    camera |= {"perspective": perspective, "z": height, "blur": blur}

    points = np.zeros((COUNT, 3))
    choices = [*random.integers(3, size=(15, COUNT)), np.full(COUNT, 3)]
    for chosen in choices:
        points = np.einsum("nij,nj->ni", linear[chosen], points) + offset[chosen]
    points[::2] = points[::2] @ linear[4].T + offset[4]
    x, y, z = (points - [0, 0, height]).T
    y, x = turned(y, x, yaw)
    z, x = turned(z, x, roll)
    y, z = turned(y, z, pitch)
    spread = turned(blur / 10 * z * random.random(COUNT), 0, random.uniform(0, 360, COUNT))
    x, y = (np.array([x, y]) + spread) / (1 - perspective * z)
    expected = np.histogram2d(y, x, SIDE, [[-REACH, REACH]] * 2)[0] / COUNT

    view = {"bounds": [-REACH, -REACH, REACH, REACH], "flip": True, "camera": camera}
    result = render(system, SIDE, 4 * COUNT, view=view)
    found = result.density / result.density.sum() * result.mass_in_view
    assert np.abs(found - expected).sum() < 0.03
