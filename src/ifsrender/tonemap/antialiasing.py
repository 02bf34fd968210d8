"""JWildfire's antialiasing: a share of the hits land a little way from where they fell."""

import math

import numpy as np

from ifsrender.arrays import Plane

_FURTHEST = 12  # cells
_RAREST = 1e-4  # the chance of the longest jump that is allowed for
_SAMPLES = 256  # of the jump's length, and of its direction


class Antialiasing:
    """Moves `amount` of the hits by exp(radius·√E) − 1 cells each, where E is exponential.

    `border` is the count of cells that `scattered` needs around a strip.
    """

    def __init__(self, amount: float, radius: float) -> None:
        # Even steps of √E, each with its chance, in all directions.
        roots = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * math.sqrt(-math.log(_RAREST))
        chances = roots * np.exp(-(roots**2))
        lengths = np.minimum(np.expm1(radius * roots), _FURTHEST)[:, None]
        angles = (np.arange(_SAMPLES) + 0.5) / _SAMPLES * math.tau
        self.border = math.ceil(lengths.max())

        # A hit starts anywhere in its cell, so a jump ends in one of two cells along each axis.
        offsets = np.arange(self.border + 1)[:, None, None]
        down, across = (
            np.maximum(1 - np.abs(lengths * part - offsets), 0)
            for part in (np.sin(angles), np.cos(angles))
        )
        shares = np.einsum("ila,jla,l->ij", down, across, chances / chances.sum() / _SAMPLES)
        self.shares = (amount * shares).astype(np.float32)  # by the rows and columns moved
        self.staying = 1 - amount + self.shares[0, 0]
        self.shares[0, 0] = 0

    def scattered(self, hits: Plane, color: Plane, seed: int) -> tuple[Plane, Plane]:
        """Each cell's hits and mean colour afterwards. The result is without the border.

        Hits move whole, by chance. A mere blur would light many more cells where they are few.
        """
        inner = np.s_[..., self.border : -self.border, self.border : -self.border]
        arriving = self._arriving(hits)
        arriving_color = np.array([self._arriving(hits * each) for each in color])
        random = np.random.default_rng(seed)
        stayed = np.floor(hits[inner] * self.staying + random.random(arriving.shape, np.float32))
        arrived = random.poisson(arriving).astype(np.float32)
        sums = stayed * color[inner] + arrived * arriving_color / np.maximum(arriving, 1e-30)
        return stayed + arrived, sums / np.maximum(stayed + arrived, 1)

    def _arriving(self, cells: Plane) -> Plane:
        """What each inner cell gets from the others, on average."""

        def both_sides(plane: Plane, step: int) -> Plane:
            """The sum of the rows that are `step` above and below each inner one."""
            first, end = self.border, len(plane) - self.border
            above = plane[first - step : end - step]
            return above + plane[first + step : end + step] if step else above

        rows, columns = (side - 2 * self.border for side in cells.shape)
        total = np.zeros((rows, columns), np.float32).T
        for down, shares in enumerate(self.shares):
            folded = both_sides(cells, down).T
            for across in np.flatnonzero(shares):
                total += shares[across] * both_sides(folded, int(across))
        return total.T
