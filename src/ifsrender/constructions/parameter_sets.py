"""The Mandelbrot set of λz and λz + 1, and the roots of polynomials of ±1 that lie in it.

See Barnsley and Vince, "Developments in fractal geometry", section 8.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.constructions.painting import StripPainter
from ifsrender.engine.sampler import Pass, Sampler, Unit
from ifsrender.film.deposits import Unbinned
from ifsrender.film.splats import ColorRows, Splats, consecutive_runs, palette_rows
from ifsrender.kernels.parameters import littlewood_roots, search_connected
from ifsrender.maps import affine
from ifsrender.maps.families.affine import OfPlane
from ifsrender.orbits.pieces import PIECE, matrices
from ifsrender.projections.camera import Camera
from ifsrender.systems.coloring import looked_up

_POLYNOMIALS_A_UNIT = 2**12


class ConnectednessPainter(StripPainter):
    strip_cells = 2**15

    def __init__(self, camera: Camera, depth: int | None, palette: Floats) -> None:
        super().__init__(camera)
        self.depth, self.palette = depth, palette

    def paint(self, cells: Records, panel: int, top: int) -> None:
        """Colour goes by |λ| from the outside in, and on with how hard the search was."""
        linear = np.linalg.inv(self.camera.linear).astype(float)
        corner = self.camera.center + linear @ (np.array([0.5, top + 0.5]) - self.camera.half)
        effort, detail = np.zeros(cells.shape), 4 / self.camera.magnification
        search_connected(
            affine.from_parts(linear, corner), self.depth or 0, detail, np.empty((256, 3)), effort
        )
        rows, columns = np.nonzero(effort)
        sizes = np.hypot(*(corner[:, None] + linear @ [columns, rows]))
        places = np.clip(1.5 * (1 - sizes) + 0.2 * np.log(effort[rows, columns]), 0, 1)
        cells["rgb"][rows, columns] = looked_up(places[:, None], self.palette)
        cells["mass"][rows, columns] = 1


class RootSampler(Sampler):
    """Half of the polynomials that start with 1 are solved; z → −z gives the other half."""

    def __init__(self, camera: Camera, degree: int, palette: Floats) -> None:
        self.camera, self.degree = camera, degree
        self.palette = palette_rows(palette)

    @staticmethod
    def count(degree: int) -> int:
        return degree * 2**degree

    def units(self, pass_: Pass) -> Iterator[Unit]:
        polynomials = 2 ** (self.degree - 1)
        size = min(polynomials, _POLYNOMIALS_A_UNIT)
        for first in range(0, polynomials, size):
            yield Unit(
                partial(self._splats, first, size), 2 * size * self.degree, 12 * size * self.degree
            )

    def _splats(self, first: int, size: int) -> Unbinned:
        roots = np.empty((3, size, self.degree), np.float32)
        littlewood_roots(first, np.empty((4, self.degree)), roots)
        halves, runs = np.zeros(2, PIECE), consecutive_runs(np.full(2, roots[0].size), 1.0)
        for half, sign in zip(matrices(halves, "place"), (1, -1), strict=True):
            half[:2, [0, 1, 3]] = affine.from_parts(sign * np.eye(2), -self.camera.center)
        halves["shade"][:, 0], runs["start"] = 1, 0
        splats = Splats(
            points=roots.reshape(3, -1),
            colors=ColorRows(2, self.palette),
            pieces=halves,
            runs=runs,
            axes=np.array([[0.0, 0, 0, 1]]),
            lens=affine.from_parts(self.camera.linear, self.camera.half),
            window=self.camera.panels[0],
            is_scattered=True,
        )
        return Unbinned(OfPlane.project, [splats])
