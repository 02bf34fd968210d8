"""The plane, seen on the Riemann sphere or as the projective disc. `m` turns the globe.

Its last number is 1 for the sphere, whose far side is hidden, and 0 for the disc, where the far
side is the same as the near one.
"""

import math

from ifsrender.jit.declarations import Doubles
from ifsrender.maps.loops import Batch, placed


def project(m: Doubles, batch: Batch) -> None:
    axes, lens, count, xs, ys, _, across, down = batch
    is_sphere, behind = m[11] > 0, math.nan if m[11] > 0 else -1.0
    for k in range(count):
        u, v = xs[k] * axes[3], ys[k] * axes[3]
        w = (1 - u * u - v * v) / 2 if is_sphere else 1.0
        side = 1.0 if m[8] * u + m[9] * v + m[10] * w >= 0 else behind
        scale = side / math.sqrt(u * u + v * v + w * w)
        across[k], down[k] = placed(
            lens,
            (m[0] * u + m[1] * v + m[2] * w) * scale + m[3],
            (m[4] * u + m[5] * v + m[6] * w) * scale + m[7],
        )
