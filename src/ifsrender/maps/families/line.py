"""Affine maps of one coordinate: a place on the palette."""

from ifsrender.jit.declarations import Doubles


def apply(m: Doubles, xs: Doubles, ys: Doubles, zs: Doubles, count: int) -> None:
    gain, tint = m[0], m[3]
    for k in range(count):
        xs[k] = gain * xs[k] + tint


def compose(outer: Doubles, inner: Doubles, out: Doubles) -> None:
    out[0], out[3] = outer[0] * inner[0], outer[0] * inner[3] + outer[3]
