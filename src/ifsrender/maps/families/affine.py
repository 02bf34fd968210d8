"""Affine maps of the plane. They compose, and are bounded, as those of space are."""

from ifsrender.jit.declarations import Doubles
from ifsrender.maps.families.solid import bound, compose
from ifsrender.maps.loops import Batch, in_singles, placed

__all__ = ["apply", "bound", "compose", "project"]


def apply(m: Doubles, xs: Doubles, ys: Doubles, zs: Doubles, count: int) -> None:
    a, b, e, c, d, f = m[0], m[1], m[3], m[4], m[5], m[7]
    for k in range(count):
        xs[k], ys[k] = a * xs[k] + b * ys[k] + e, c * xs[k] + d * ys[k] + f


def project(m: Doubles, batch: Batch) -> None:
    axes, lens, count, xs, ys, _, across, down = batch
    e, f = placed(
        lens, m[0] * axes[0] + m[1] * axes[1] + m[3], m[4] * axes[0] + m[5] * axes[1] + m[7]
    )
    a, c = in_singles(lens, m[0] * axes[3], m[4] * axes[3])
    b, d = in_singles(lens, m[1] * axes[3], m[5] * axes[3])
    for k in range(count):
        across[k], down[k] = a * xs[k] + b * ys[k] + e, c * xs[k] + d * ys[k] + f
