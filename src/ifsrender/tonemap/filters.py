"""Filters that reduce film cells to pixels. A radius means what it does in a flame."""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Plane

_Curve = Callable[[Floats], Floats]


def _cubic(b: float, c: float) -> _Curve:
    """The cubic of Mitchell and Netravali, "Reconstruction filters in computer graphics"."""
    near = [12 - 9 * b - 6 * c, 12 * b + 6 * c - 18, 0, 6 - 2 * b]
    far = [-b - 6 * c, 6 * b + 30 * c, -12 * b - 48 * c, 8 * b + 24 * c]
    return lambda x: np.where(x < 1, np.polyval(near, x), np.polyval(far, x))


def _windowed(*cosines: float) -> _Curve:
    return lambda x: np.sinc(x) * sum(a * np.cos(n * np.pi * x) for n, a in enumerate(cosines))


def _lanczos(lobes: int) -> _Curve:
    return lambda x: np.sinc(x) * np.sinc(x / lobes) ** 2


def _quadratic(x: Floats) -> Floats:
    return np.where(x < 0.5, 0.75 - x**2, (x - 1.5) ** 2 / 2)


def _sinepow(power: int) -> tuple[float, _Curve]:
    """JWildfire's flat-topped filters."""
    exponent = power / np.log(10)
    return 1, lambda x: np.arccos(np.minimum(4 * x**exponent - 1, 1))


# Each has the distance at which it ends, and its weight at a distance.
SHAPES: dict[str, tuple[float, _Curve]] = {
    "box": (0.5, np.ones_like),
    "point": (0, np.ones_like),  # each pixel's top left cell alone
    "gaussian": (1.5, lambda x: np.exp(-2 * x**2)),
    "triangle": (1, lambda x: 1 - x),
    "hermite": (1, lambda x: (2 * x - 3) * x**2 + 1),
    "bell": (1.5, _quadratic),
    "quadratic": (1.5, _quadratic),
    "bspline": (2, _cubic(1, 0)),
    "mitchell": (2, _cubic(1 / 3, 1 / 3)),
    "mitchell_smooth": (2, _cubic(0.42, 0.29)),
    "catrom": (2, _cubic(0, 1 / 2)),
    "blackman": (1, _windowed(0.42, 0.5, 0.08)),
    "hanning": (1, _windowed(0.5, 0.5)),
    "hamming": (1, _windowed(0.54, 0.46)),
    "lanczos2": (2, _lanczos(2)),
    "lanczos3": (3, _lanczos(3)),
    **{f"sinepow{power}": _sinepow(power) for power in (5, 10, 15)},
}


class Filter(NamedTuple):
    """A separable filter: the name of one of `SHAPES`, and the radius that it is scaled by."""

    shape: str = "box"
    radius: float = 1.0  # in pixels

    def taps(self, side: int) -> Plane:
        """The weights, which add up to 1, of a pixel's `side` cells and of any on either hand."""
        if self.shape == "point":
            return np.eye(side, dtype=np.float32)[0]
        return self._weights(self._distances(side), side)

    def _distances(self, side: int) -> Floats:
        """In radii, from a pixel's centre to each cell in reach along a line."""
        count = int(2 * SHAPES[self.shape][0] * side * self.radius) + 1
        count += (count - side) % 2
        return np.abs(np.arange(count) - (count - 1) / 2) / max(side * self.radius, 1e-9)

    def _weights(self, distances: Floats, side: int) -> Plane:
        end, curve = SHAPES[self.shape]
        is_cut = (distances > end) & (self.shape != "gaussian")
        count = len(distances)
        weights = np.where(is_cut, 0, curve(distances)) if count > 2 else np.ones_like(distances)
        return np.pad(weights / weights.sum(), max(side - count, 0) // 2).astype(np.float32)

    def overhang(self, side: int) -> int:
        """The count of cells that the filter reaches beyond each side of a pixel."""
        return (len(self.taps(side)) - side) // 2

    def reduced(self, cells: Plane, side: int) -> Plane:
        """Pixels from cells, over the last two axes. Those must have a border of `overhang`."""
        taps = self.taps(side)
        for _ in range(2):
            end = cells.shape[-2] - len(taps) + 1
            parts = (tap * cells[..., n : n + end : side, :] for n, tap in enumerate(taps))
            cells = reduce(np.add, parts).swapaxes(-1, -2)
        return cells

    def reduced_radially(self, cells: Plane, side: int) -> Plane:
        """Like `reduced`, but a cell weighs by its distance in the plane, as in JWildfire."""
        if self.shape in ("gaussian", "point"):  # which is the same
            return self.reduced(cells, side)
        along = self._distances(side)
        weights = self._weights(np.hypot.outer(along, along), side)
        rows, columns = (count - len(weights) + 1 for count in cells.shape[-2:])
        parts = (
            weights[i, j] * cells[..., i : i + rows : side, j : j + columns : side]
            for i, j in np.argwhere(weights)
        )
        return reduce(np.add, parts)


def with_border(cells: Plane, rows: range, border: int) -> Plane:
    """These rows and `border` cells all round. Beyond the film's edges is its mirror image."""
    height = cells.shape[-2]
    taken = np.arange(rows.start - border, rows.stop + border) % (2 * height)
    strip = cells[..., np.minimum(taken, 2 * height - 1 - taken), :]
    return np.pad(strip, [(0, 0)] * (cells.ndim - 1) + [(border, border)], "symmetric")
