"""The pieces sampler for sets that have witnesses: it cuts, and draws, by size."""

from collections import deque
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Points, Records
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import Splats
from ifsrender.maps import affine
from ifsrender.orbits.carrying import Runs, carried
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.pieces import LEAST_MASS, PIECE, matrices
from ifsrender.orbits.stratified import FINEST_DETAIL, Wanted
from ifsrender.orbits.tracing import Tracer, radius_of
from ifsrender.orbits.witnessing import ROOM
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.by_size import BySize, points_of_squares
from ifsrender.samplers.pieces.cut import FEWEST_PLACES, MOST_PLACES, Cut
from ifsrender.samplers.pieces.pools import longest_pooled_run
from ifsrender.samplers.pieces.sampler import CELLS_A_PIECE, PieceSampler
from ifsrender.samplers.pieces.word_cut import WordCut
from ifsrender.samplers.sampler import Manner, Pass

_RADIUS = 3.0  # cells
_COARSEST = 1 / 6  # of half the view, for the radius of a piece
_WIDEST_SQUARE = 128  # cells: a square's points leave gaps in a wider one
_BEYOND = 8  # times the size of the view and of the sets, which counts as infinity
TRACE = 1e-6  # of a piece's mass: it lights what the weights starve
_LEAST_DENSITY = 0.25  # by size, the thin parts of a set would still be faint
_SHORTEST_RUN = 2**12
_CARRIED_UNIT = 2**19
_ALLOWED = 0.05  # cells


class TracedSampler(PieceSampler):
    """A piece's points follow the shares if its `node` is its vertex.

    Otherwise they go by size, and the node is the count of vertices, plus its vertex or square.
    """

    is_as_released = False

    def __init__(self, packed: PackedGraph, camera: Camera, manner: Manner) -> None:
        super().__init__(packed, camera, manner)
        assert packed.graph.witnesses
        self.witnesses, self.projection = packed.graph.witnesses, packed.graph.projection
        self.facets = self.projection.facets(camera, self.witnesses.family)
        self.least_density = _LEAST_DENSITY * self.witnesses.is_even
        self.by_size = BySize(packed)
        self._cuts = lru_cache(maxsize=1)(
            self._cut_words if self.witnesses.squares else self._cut_maps
        )

    @property
    def can_cut(self) -> bool:
        return self._cuts(0) is not None

    def pieces_by_size(self) -> Records:
        """Of the first panel."""
        pieces = self._cut(Pass(0, 0, 0, 0, 0)).pieces
        return pieces[pieces["node"] >= self.packed.tree.vertex_count]

    def give_up(self, part: float) -> float:
        """Take this part of the mass from the first panel's pieces by size, and return that."""
        pieces = self._cut(Pass(0, 0, 0, 0, 0)).pieces
        is_by_size = pieces["node"] >= self.packed.tree.vertex_count
        given = part * pieces["mass"][is_by_size].sum()
        pieces["mass"][is_by_size] *= 1 - part
        return float(given)

    def _cut(self, pass_: Pass) -> Cut:
        return self._cuts(pass_.panel) or Cut(np.zeros(0, PIECE), False)

    def _shown(self, panel: int, facet: int) -> Records:
        pieces = self.packed.shown_pieces(panel=panel)
        place = matrices(pieces, "place")
        place[:] = self.witnesses.family.composed(self.facets[facet].place, place)
        pieces["facet"], pieces["reach_x"] = facet, np.inf
        return pieces

    def _cut_maps(self, panel: int) -> Cut | None:
        tracer, parts = Tracer(self.packed, self._far(), self.manner.fade), []
        cells = int(4 * self.camera.half.prod())
        places = int(np.clip(cells // CELLS_A_PIECE, FEWEST_PLACES, MOST_PLACES))
        for number, (_, lens, *_) in enumerate(self.facets):
            shown = self._shown(panel, number)
            *_, pieces = shown, *deque(tracer.rounds(shown, lens, _RADIUS, places), 1)
            if radius_of(pieces) > max(_RADIUS, _COARSEST * lens[:, 2].max()):
                return None
            parts.append(pieces)
        pieces = np.concatenate(parts)
        return Cut(self._weighed(pieces, pieces.copy()), False)

    def _cut_words(self, panel: int) -> Cut | None:
        lens, shown = self.facets[0].lens, self._shown(panel, 0)
        cutter = WordCut(self.packed, lens, self._far(), self.manner.fade)
        by_shares = cutter.in_sets(shown, lens[:, 2].max() * (2 if self.witnesses.is_even else 1))
        by_size = cutter.in_squares(shown)
        self.may_lack_parts |= cutter.has_gaps
        if len(by_size) and np.quantile(by_size["reach_x"], 0.75) > _WIDEST_SQUARE:
            return None
        return Cut(self._weighed(by_shares, by_size), False, cutter.words)

    def _far(self) -> float:
        lens, (*center, size) = self.facets[0].lens, self.witnesses.middle
        apart = np.linalg.norm(self.camera.center - center) + size if self.projection.is_flat else 1
        return float(_BEYOND * (lens[:, 2].max() + apart * affine.norm(lens)))

    def _weighed(self, by_shares: Records, by_size: Records) -> Records:
        """Two cuts of the view as one. The second has all of the mass, or else a trace."""
        mass, claims = by_shares["mass"].sum(), by_size["area"]
        claims = claims + TRACE * claims.mean() + 1e-30 if len(claims) else claims
        by_size["node"] += self.packed.tree.vertex_count
        by_size["mass"] = max(mass, LEAST_MASS) * (claims / claims.sum())
        if self.witnesses.is_even:
            return by_size
        by_size["mass"] *= TRACE
        return np.concatenate([by_shares, by_size])

    def _longest_run(self, cover: Cut) -> int:
        """Cusps make many sets, whose points would cost far more if each piece drew its own."""
        if not self._projects_at_once:
            return super()._longest_run(cover)
        return max(longest_pooled_run(len(np.unique(cover.pieces["node"]))), _SHORTEST_RUN)

    def _draw(self, ends: Floats, wanted: Wanted, key: np.uint64) -> Points:
        pieces, counts, shrink, axes = wanted
        points = np.empty((self.packed.tree.rows, counts.sum()), np.float32)
        is_plain = pieces["node"] < self.packed.tree.vertex_count
        for kind, draw in ((is_plain, super()._draw), (~is_plain, self._draw_by_size)):
            if kind.any():
                own = draw(ends, Wanted(pieces[kind], counts[kind], shrink[kind], axes), key)
                if kind.all():
                    return own
                points[:, np.repeat(kind, counts)] = own
        return points

    def _draw_by_size(self, ends: Floats, wanted: Wanted, key: np.uint64) -> Points:
        (pieces, counts, shrink, axes), random = wanted, np.random.default_rng(key)
        if squares := self.witnesses.squares:
            chosen = pieces["node"] - self.packed.tree.vertex_count
            points = points_of_squares(squares, chosen, counts, random)
        else:
            each = zip(
                pieces["vertex"].tolist(), counts, FINEST_DETAIL / shrink / 2 / ROOM, strict=True
            )
            points = np.hstack([self.by_size.points(*own, ends, random) for own in each])
        for row in range(2):
            points[row] -= np.repeat(axes[pieces["vertex"], row], counts)
        points[:2] /= np.repeat(axes[pieces["vertex"], 3], counts)
        return points.astype(np.float32)

    @property
    def _projects_at_once(self) -> bool:
        return self.projection.is_flat and not self.witnesses.squares

    def _groups(
        self, pieces: Records, counts: Ints, is_unpooled: NDArray[np.bool_]
    ) -> Iterator[tuple[Ints, Ints, Ints]]:
        if self._projects_at_once:
            yield from super()._groups(pieces, counts, is_unpooled)
            return
        low, high = np.zeros(2, np.int64), (2 * self.camera.half).astype(np.int64)
        for own in filter(len, (np.flatnonzero(is_unpooled), np.flatnonzero(~is_unpooled))):
            unit = (np.cumsum(counts[own]) - 1) // _CARRIED_UNIT
            yield from (
                (group, low, high) for group in np.split(own, np.flatnonzero(np.diff(unit)) + 1)
            )

    def _deposit(self, cover: Cut, splats: Splats) -> Deposit:
        if self._projects_at_once:
            return super()._deposit(cover, splats)
        cell, edge = 1 / float(affine.norm(self.facets[0].lens)), self.facets[0].edge
        allowed = np.full(len(splats.pieces), _ALLOWED * cell)
        given = Runs(splats.points, splats.pieces, splats.runs, splats.axes, allowed, cover.words)
        points = carried(self.packed, given)
        if len(self.facets) > 1:
            points[0, np.abs(points[:2]).max(axis=0) > edge] = np.nan
        points[:2] /= cell
        with np.errstate(over="ignore"):
            singles, axes = points.astype(np.float32), np.array([0, 0, 0, cell])
        pieces, runs = splats.pieces.copy(), splats.runs.copy()
        matrices(pieces, "place")[:] = np.array([each.eye for each in self.facets])[pieces["facet"]]
        matrices(pieces, "shade")[:], pieces["vertex"] = np.eye(3, 4), 0
        runs["start"] = np.cumsum(runs["count"]) - runs["count"]
        seen = splats._replace(points=singles, pieces=pieces, runs=runs, axes=axes[None])
        unbinned = Unbinned(self.projection.project, [seen])
        return self.channels.scattered(unbinned, self.camera.shape[1])

    def _memory(self, splats: Splats) -> int:
        if self._projects_at_once:
            return super()._memory(splats)
        return 4 * (len(splats.points) + 2) * int(splats.runs["count"].sum())
