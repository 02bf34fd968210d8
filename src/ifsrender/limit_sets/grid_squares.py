"""Sets whose maps do not compose, laid out in small squares.

A root jumps at its cut, so a word of roots parts a set into slivers, which a few witnesses would
miss. But it seldom parts a small square.
"""

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.engine.orbits import tails
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.survey import down_a_cusp, followed, tree_of_images
from ifsrender.graph import PROBE_STEP, Graph, GridSquares
from ifsrender.limit_sets.cusps import CycleEnd
from ifsrender.limit_sets.witnesses import charts_of, images
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.randomness import stream

_GRID = 64  # squares along a side
_SPAN = 2.5  # of the grid, about the unit disc
_FINE = 16  # parts along a square's side, among which its points are shared evenly
_FEWEST_POINTS, _MOST_POINTS = 2**18, 2**22  # of all the sets, from which squares are made
_POINTS_A_PART = 12
_POINTS_A_SQUARE, _ALL_POINTS = 1024, 2**21  # the most that are kept
_PROBES = 4  # points of a square, whose images tell where it goes
_WORTH_OF_A_TIP = 0.005  # as a seed, against 1 for one that stands for the whole set
_MOST_CUSPS = 4  # of each set, that get seeds of their own
_LINK = np.dtype([("parent", "i8"), ("edge", "i8"), ("child", "i8"), ("share", "f8")])


def laid_out(graph: Graph, middle: Floats, ends: list[list[CycleEnd]]) -> tuple[GridSquares, float]:
    """The grid squares of the graph's sets, and an estimate of the sets' dimension.

    `middle` is about where the sets are and how large, and `ends` are each set's `cycle_ends`.
    """
    layout = _Layout(graph, middle, ends, _FEWEST_POINTS)
    if (wanted := _POINTS_A_PART * layout.parts_met()) > 2 * _FEWEST_POINTS:
        layout = _Layout(graph, middle, ends, min(2 * wanted, _MOST_POINTS))
    return layout.squares(), layout.dimension()


class _Layout:
    """About `count` points of the sets, sorted into the squares of each set's own grid.

    A point's code numbers its set, its square and its fine part of that square, from the highest
    digits down. A square's name is that code without the fine part.
    """

    def __init__(
        self, graph: Graph, middle: Floats, ends: list[list[CycleEnd]], count: int
    ) -> None:
        self._tree = PackedGraph(graph).tree
        self._targets = graph.equations.target
        clouds = self._scattered(middle, ends, count)
        self._charts = np.array([charts_of(MOBIUS, _remotest(each)[None])[0] for each in clouds])
        codes = np.concatenate([self._codes(*each) for each in enumerate(clouds)])
        order = np.argsort(codes, kind="stable")
        self._points = np.hstack(clouds)[:, order]
        self._fine = codes[order]
        self._names, self._first, self._counts = _runs(self._fine // _FINE**2)
        self._vertex = self._names // _GRID**2

    def parts_met(self) -> int:
        """How many fine parts hold a point."""
        return len(_runs(self._fine)[0])

    def dimension(self) -> float:
        """The box-counting dimension, from two sizes of box."""
        coarse, fine = (len(_runs(self._fine // side**2)[0]) for side in (_FINE // 2, _FINE // 8))
        return float(np.clip(np.log(fine / coarse) / np.log(4), 0.1, 2))

    def squares(self) -> GridSquares:
        """The squares that hold points, each with the same number of them."""
        # Each fine part has a claim of 1, which its points share.
        crowds = _runs(self._fine)[2]
        claims = np.append(0, np.cumsum(np.repeat(1 / crowds, crowds)))
        low = claims[self._first]
        fullness = np.diff(claims[np.append(self._first, -1)])

        # Pick each square's points at even steps of its claims.
        count = min(_POINTS_A_SQUARE, max(64, _ALL_POINTS // len(low)))
        places = low[:, None] + fullness[:, None] * (np.arange(count) + 0.5) / count
        points = self._points[:, np.searchsorted(claims, places) - 1]
        links = self._links()
        return GridSquares(
            self._vertex,
            points,
            self._probes(points[:2, :, np.linspace(0, count - 1, _PROBES).astype(int)]),
            fullness,
            np.clip(np.minimum(self._counts, count) / fullness, 1.5, 10),
            self._neighbours(),
            links,
            np.searchsorted(links["parent"], np.arange(len(low) + 1)),
        )

    def _scattered(self, middle: Floats, ends: list[list[CycleEnd]], count: int) -> list[Floats]:
        """Each set's points (rows, count), from the tree of images.

        No branch of that tree gets far down a cusp, so some start there.
        """
        seeds = []
        for points, set_ends in zip(tails(self._tree, stream(0)), ends, strict=True):
            cusps = [each.cycle for each in set_ends if each.is_neutral][:_MOST_CUSPS]
            starts = np.hstack(
                [points[:, :1], *(down_a_cusp(self._tree, each, points) for each in cusps)]
            )
            worths = np.append(1.0, np.full(starts.shape[1] - 1, _WORTH_OF_A_TIP))
            seeds.append(np.vstack([starts, worths]))
        return tree_of_images(self._tree, seeds, 4 * float(np.linalg.norm(middle)), count)

    def _codes(self, vertex: int, points: Floats) -> Ints:
        """The codes of these points of a set. They are in Morton's order, so a square's adjoin."""
        spots = images(MOBIUS, self._charts[vertex, None], points[None, :2])[0]
        steps = np.clip(np.nan_to_num(spots / _SPAN + 0.5), 0, 1 - 1e-9) * _GRID * _FINE
        return vertex * (_GRID * _FINE) ** 2 + _interleaved(steps.astype(np.int64))

    def _square_of(self, names: Ints) -> Ints:
        """The index of the square with each name, or −1 if it holds no point."""
        found = np.minimum(np.searchsorted(self._names, names), len(self._names) - 1)
        return np.where(self._names[found] == names, found, -1)

    def _probes(self, points: Floats) -> Floats:
        """Each square's points (2, squares, count), and then those a step to either side."""
        charts = self._charts[self._vertex]
        own = points.transpose(1, 0, 2)
        step = _SPAN / _GRID * PROBE_STEP * np.array([[0.8], [0.6]])
        spots = images(MOBIUS, charts, own)
        undone = MOBIUS.inverted(charts)
        aside = [images(MOBIUS, undone, spots + each) for each in (step, -step)]
        return np.concatenate([own, *aside], axis=2).transpose(1, 0, 2)

    def _neighbours(self) -> Ints:
        """The 3×3 squares about each square, with itself in place of those that are empty."""
        grid = np.indices((_GRID, _GRID)).reshape(2, -1)
        steps = grid[:, np.argsort(_interleaved(grid))[self._names % _GRID**2], None]
        steps = np.clip(steps + np.indices((3, 3)).reshape(2, 1, 9) - 1, 0, _GRID - 1)
        found = self._square_of(self._vertex[:, None] * _GRID**2 + _interleaved(steps))
        return np.where(found < 0, np.arange(len(found))[:, None], found)

    def _links(self) -> Records:
        """The squares that each edge takes each square into, by a point of each fine part."""
        owner = np.repeat(np.arange(len(self._names)), self._counts)
        parts = []
        is_new = np.diff(self._fine, prepend=-1) > 0
        for edge, target in enumerate(self._targets):
            is_of_source = self._vertex[owner] == self._tree.edges["source"][edge]
            taken = np.flatnonzero(is_new & is_of_source)
            moved = followed(self._tree, [edge], self._points[:, taken])
            parents = self._square_of(self._codes(target, moved) // _FINE**2)
            pairs = (owner[taken] * len(self._names) + parents)[parents >= 0]
            pairs, counts = np.unique(pairs, return_counts=True)
            part = np.zeros(len(pairs), _LINK)
            part["child"], part["parent"] = np.divmod(pairs, len(self._names))
            part["edge"] = edge
            part["share"] = counts / np.bincount(part["child"], counts)[part["child"]]
            parts.append(part)
        links = np.concatenate(parts)
        return links[np.argsort(links["parent"], kind="stable")]


def _runs(ordered: Ints) -> tuple[Ints, Ints, Ints]:
    """Each distinct value, where it starts, and how often it comes."""
    starts = np.flatnonzero(np.diff(ordered, prepend=-1))
    return ordered[starts], starts, np.diff(starts, append=len(ordered))


def _remotest(points: Floats) -> Floats:
    """The x and y of a sample of the points, with the farthest to each side."""
    ends = np.concatenate([points[:2].argmin(axis=1), points[:2].argmax(axis=1)])
    return np.hstack([points[:2, ends], points[:2, :: 1 + points.shape[1] // 2**13]])


def _interleaved(steps: Ints) -> Ints:
    """Morton codes: the bits of the columns `steps[0]` and the rows `steps[1]`, in turn."""
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        steps = (steps | steps << shift) & mask
    return steps[0] << 1 | steps[1]
