"""Functions near the sets, as a polynomial on each square of a grid that they meet.

See Falk and Nussbaum, "C^m eigenfunctions of Perron-Frobenius operators and a new approach to
numerical computation of Hausdorff dimension".
"""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ifsrender.analysis.conformal_maps import ConformalMaps
from ifsrender.analysis.growth import exponent_of, leading_eigenvalue
from ifsrender.arrays import Floats, Ints

# For each grid in turn: the squares across a set, and the nodes along a square.
_GRIDS = [(3, 3), (4, 4), (6, 5), (9, 6), (13, 7), (18, 8), (26, 8)]
_MOST_ENTRIES = 4_000_000  # of the interpolation matrix
_TRIES = 2  # grids, after which one that gives no value ends the search
_GROWTH_ROUNDS = 4  # of adding the squares that images of nodes fall in
_FARTHEST = 2**11  # squares from a set
_OUTSIDE = 1.2  # how far a polynomial is taken beyond its square, which ends at 1


class _Grid:
    """The squares that the sets meet, each with Chebyshev nodes at which a function is known.

    Points are complex, and each comes with its set's vertex. A square is named by one number, and
    `squares` holds the names in order.
    """

    def __init__(self, points: Floats, across: int, order: int) -> None:
        """`points` (vertices, 2, count) are of the sets. A square has order² nodes."""
        low, high = points.min(axis=2), points.max(axis=2)
        sizes = np.maximum((high - low).max(axis=1), 1e-9 * np.abs(high).max(axis=1) + 1e-30)
        self.side = 1.02 * sizes / across
        # A set on a line runs through the middles of squares.
        counts = np.ceil((high - low) / self.side[:, None] + 1e-3)
        self.corner = ((low + high) / 2 - counts * self.side[:, None] / 2) @ [1, 1j]
        self.steps = np.cos((np.arange(order) + 0.5) * np.pi / order)
        vertices = np.repeat(np.arange(len(points)), points.shape[2])
        self.squares = np.unique(self.names(vertices, (points[:, 0] + 1j * points[:, 1]).ravel()))

    def names(self, vertices: Ints, points: Any) -> Ints:
        """The name of the square that each point is in, whether or not the grid has it."""
        in_squares = np.nan_to_num((points - self.corner[vertices]) / self.side[vertices])
        x, y = (
            np.floor(each.clip(-_FARTHEST, _FARTHEST - 1)).astype(int) + _FARTHEST
            for each in (in_squares.real, in_squares.imag)
        )
        return (vertices * 2 * _FARTHEST + x) * 2 * _FARTHEST + y

    def nodes(self) -> tuple[Ints, Any]:
        """The vertex and the point of every node, square by square."""
        vertices, middles = self._middles(self.squares)
        within = (self.steps[:, None] + 1j * self.steps).ravel()
        nodes = middles[:, None] + self.side[vertices, None] / 2 * within
        return np.repeat(vertices, len(within)), nodes.ravel()

    def interpolation(self, vertices: Ints, points: Any) -> Any:
        """The sparse matrix from values at the nodes to values at these points."""
        from scipy.sparse import csr_array  # slow to import

        square = self._nearest(self.names(vertices, points))
        within = np.nan_to_num(
            (points - self._middles(self.squares[square])[1]) / self.side[vertices] * 2
        )
        order = len(self.steps)
        to_values = np.linalg.inv(chebvander(self.steps, order - 1))
        across, up = (
            chebvander(each.clip(-_OUTSIDE, _OUTSIDE), order - 1) @ to_values
            for each in (within.real, within.imag)
        )
        weights = (across[:, :, None] * up[:, None]).ravel()
        columns = (square[:, None] * order**2 + np.arange(order**2)).astype(np.int32).ravel()
        starts = np.arange(len(points) + 1, dtype=np.int32) * order**2
        return csr_array((weights, columns, starts), (len(points), len(self.squares) * order**2))

    def _nearest(self, names: Ints) -> Ints:
        """The index in `squares` of each named square, or else of its set's nearest one."""
        from scipy.spatial import KDTree

        found = np.searchsorted(self.squares, names).clip(max=len(self.squares) - 1)
        if (is_missing := self.squares[found] != names).any():
            apart = [8 * _FARTHEST, 1, 1]
            tree = KDTree(np.transpose(_parts(self.squares)) * apart)
            found[is_missing] = tree.query(np.transpose(_parts(names[is_missing])) * apart)[1]
        return found

    def _middles(self, names: Ints) -> tuple[Ints, Any]:
        vertices, x, y = _parts(names)
        return vertices, self.corner[vertices] + self.side[vertices] * (x + 0.5 + 1j * (y + 0.5))


def _parts(names: Ints) -> tuple[Ints, Ints, Ints]:
    """The vertex, column and row that each name stands for."""
    rest, y = np.divmod(names, 2 * _FARTHEST)
    vertices, x = np.divmod(rest, 2 * _FARTHEST)
    return vertices, x - _FARTHEST, y - _FARTHEST


def estimates_by_collocation(maps: ConformalMaps) -> Iterator[float]:
    """The dimension on ever finer grids. It converges very fast if poles are far from the sets."""
    s = np.nan
    for number, (across, order) in enumerate(_GRIDS):
        if number >= _TRIES and np.isnan(s):  # a pole is on the sets, and no grid will help
            return
        if not (eigenvalue := _on_grid(maps, _Grid(maps.points, across, order))):
            return
        s = exponent_of(eigenvalue, s, 1e-3) if s > 0 else exponent_of(eigenvalue, 1.0)
        yield s


def _on_grid(maps: ConformalMaps, grid: _Grid) -> Callable[[float], float] | None:
    """The leading eigenvalue for each s, unless that is too much work."""
    for left in range(_GROWTH_ROUNDS, -1, -1):
        vertices, nodes = grid.nodes()
        rows, edges = maps.pairs(vertices)
        if len(rows) * len(grid.steps) ** 2 > _MOST_ENTRIES:
            return None
        targets = maps.equations.target[edges]
        images, stretch = maps.images_and_stretch(edges, nodes[rows])
        # Nodes are a little off the sets, so their images may need further squares.
        grown = np.union1d(grid.squares, grid.names(targets, images))
        if not left or len(grown) == len(grid.squares):
            break
        grid.squares = grown
    at_images = grid.interpolation(targets, images)
    vector = np.ones(len(nodes))
    stretch = np.nan_to_num(stretch, posinf=0)

    def eigenvalue(s: float) -> float:
        sizes = stretch**s
        return leading_eigenvalue(
            lambda g: np.bincount(rows, sizes * (at_images @ g), len(g)).astype(float), vector
        )

    return eigenvalue
