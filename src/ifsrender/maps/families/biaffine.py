"""Maps that are affine in x and in y. They do not compose."""

from ifsrender.jit.declarations import Doubles


def apply(m: Doubles, xs: Doubles, ys: Doubles, zs: Doubles, count: int) -> None:
    a, b, p, e, c, d, q, f = m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7]
    for k in range(count):
        x, y = xs[k], ys[k]
        xs[k], ys[k] = a * x + b * y + p * x * y + e, c * x + d * y + q * x * y + f
