"""The sampler for limit sets. It cuts and fills by size, however slowly the maps shrink."""

import math
from collections import deque
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Points, Records
from ifsrender.engine.orbits import tails
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import LEAST_MASS, PIECE, matrices
from ifsrender.engine.stratified import FINEST_DETAIL, Wanted
from ifsrender.engine.words import Runs, carried
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import Splats, consecutive_runs
from ifsrender.graph import GridSquares
from ifsrender.limit_sets.witnesses import ROOM, SizeCutter, radius_of
from ifsrender.limit_sets.word_cut import WordCut
from ifsrender.maps import affine
from ifsrender.maps.maps import Maps
from ifsrender.projections.camera import Camera
from ifsrender.randomness import stream
from ifsrender.samplers.pieces.allocation import longest_pooled_run, whole_numbers
from ifsrender.samplers.pieces.cut import FEWEST_PLACES, MOST_PLACES, Cut
from ifsrender.samplers.pieces.sampler import CELLS_A_PIECE, PieceSampler
from ifsrender.samplers.sampler import Pass, SamplerOptions

_FINENESS = 4  # leaves along a cell's side
_PLACES = 2**16
_SURVEY_POINTS, _SURVEY_RADIUS = 2**17, 32

_RADIUS = 3.0  # cells
_COARSEST = 1 / 6  # of half the view, for the radius of a piece
_WIDEST_SQUARE = 128  # cells: a square's points leave gaps in a wider one
_BEYOND = 8  # times the size of the view and of the sets, which counts as infinity
FAINT_SHARE = 1e-6  # of a piece's mass: it lights what the weights starve
_LEAST_DENSITY = 0.25  # by size, the thin parts of a set would still be faint
_SHORTEST_RUN = 2**12
_CARRIED_UNIT = 2**19
_ALLOWED = 0.05  # cells


# Points that are spread over a set by size, however slowly its maps shrink.


class BySize:
    """Where maps compose, each set is cut into leaves, which get points by their size."""

    def __init__(self, packed: PackedGraph) -> None:
        self.packed, self._leaves = packed, cache(self._cut)

    def points(
        self, vertex: int, count: int, radius: float, ends: Floats, random: np.random.Generator
    ) -> Floats:
        """In the order of address, for pieces of up to this radius in cells."""
        level = math.ceil(np.log2(np.clip(min(_FINENESS * radius, count), 1, 2**12)))
        leaves = self._leaves(vertex, level)
        claims = leaves["area"] + 1e-9
        counts = whole_numbers(claims * (count / claims.sum()), random)
        counts[np.argmax(counts)] += count - counts.sum()
        tips = ends[
            np.repeat(leaves["vertex"], counts), :, random.integers(ends.shape[2], size=count)
        ].T
        if row := self.packed.tree.address_row:
            tips[row] = np.arange(count) / count
        plain = np.tile([0.0, 0, 0, 1], (len(ends), 1))
        runs = Runs(
            tips.astype(np.float32, "C"),
            leaves,
            consecutive_runs(counts),
            plain,
            np.zeros(len(leaves)),
        )
        return carried(self.packed, runs)

    def _cut(self, vertex: int, level: int) -> Records:
        *_, leaves = self._cutter.rounds_in_disc(np.array([vertex]), 2.0**-level, _PLACES)
        return leaves

    @cached_property
    def _cutter(self) -> SizeCutter:
        return SizeCutter(self.packed)


def points_of_squares(
    squares: GridSquares, chosen: Ints, counts: Ints, random: np.random.Generator
) -> Floats:
    """So many of each chosen square's, spread evenly."""
    rows, _, each = squares.points.shape
    steps = np.arange(counts.sum()) + np.repeat(
        random.random(len(counts)) + counts - np.cumsum(counts), counts
    )
    places = np.minimum(steps * np.repeat(each / counts, counts), each - 1).astype(np.int64)
    return squares.points.reshape(rows, -1).take(places + np.repeat(each * chosen, counts), axis=1)


def points_all_over(packed: PackedGraph) -> Floats:
    """Of the shown sets, in the scene's coordinates: shape (2, count)."""
    witnesses, random = packed.witnesses, np.random.default_rng(0)
    assert witnesses
    shown = [each.vertex for each in packed.graph.shown]
    if squares := witnesses.squares:
        chosen = np.flatnonzero(np.isin(squares.vertex, shown))
        counts = np.ceil(squares.fullness[chosen]).astype(np.int64)
        return points_of_squares(squares, chosen, counts, random)[:2]
    by_size, ends, parts = BySize(packed), tails(packed.tree, stream(0)), []
    count = max(_SURVEY_POINTS // len(shown), 256)
    for vertex in shown:
        own = by_size.points(vertex, count, _SURVEY_RADIUS, ends, random)[:2].T
        to_plane = Maps.of(witnesses.family, witnesses.to_plane[[vertex]])
        parts.append(to_plane.apply(np.zeros(count, np.int64), own).T)
    return np.hstack(parts)


def shown_witnesses(packed: PackedGraph) -> Floats:
    """In the scene's coordinates: shape (2, count)."""
    witnesses = packed.witnesses
    assert witnesses
    shown = [each.vertex for each in packed.graph.shown]
    owners = np.repeat(shown, witnesses.points.shape[2])
    points = np.hstack(list(witnesses.points[shown])).T
    return Maps.of(witnesses.family, witnesses.to_plane).apply(owners, points).T


# The pieces sampler for sets that have witnesses: it cuts, and draws, by size.


class LimitSetSampler(PieceSampler):
    """A piece's points follow the shares if its `node` is its vertex.

    Otherwise they go by size, and the node is the count of vertices, plus its vertex or square.
    """

    def __init__(self, packed: PackedGraph, camera: Camera, options: SamplerOptions) -> None:
        super().__init__(packed, camera, options)
        assert packed.witnesses
        self.witnesses, self.projection = packed.witnesses, packed.graph.projection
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
        transform = matrices(pieces, "transform")
        transform[:] = self.witnesses.family.composed(self.facets[facet].transform, transform)
        pieces["facet"], pieces["reach_x"] = facet, np.inf
        return pieces

    def _cut_maps(self, panel: int) -> Cut | None:
        cutter, parts = SizeCutter(self.packed, self._far(), self.options.fade), []
        cells = int(4 * self.camera.half.prod())
        places = int(np.clip(cells // CELLS_A_PIECE, FEWEST_PLACES, MOST_PLACES))
        for number, (_, viewport, *_) in enumerate(self.facets):
            shown = self._shown(panel, number)
            *_, pieces = shown, *deque(cutter.rounds(shown, viewport, _RADIUS, places), 1)
            if radius_of(pieces) > max(_RADIUS, _COARSEST * viewport[:, 2].max()):
                return None
            parts.append(pieces)
        pieces = np.concatenate(parts)
        return Cut(self._weighed(pieces, pieces.copy()), False)

    def _cut_words(self, panel: int) -> Cut | None:
        viewport, shown = self.facets[0].viewport, self._shown(panel, 0)
        cutter = WordCut(self.packed, viewport, self._far(), self.options.fade)
        by_shares = cutter.in_sets(
            shown, viewport[:, 2].max() * (2 if self.witnesses.is_even else 1)
        )
        by_size = cutter.in_squares(shown)
        self.may_lack_parts |= cutter.has_gaps
        if len(by_size) and np.quantile(by_size["reach_x"], 0.75) > _WIDEST_SQUARE:
            return None
        return Cut(self._weighed(by_shares, by_size), False, cutter.words)

    def _far(self) -> float:
        viewport, (*center, size) = self.facets[0].viewport, self.witnesses.middle
        apart = (
            np.linalg.norm(self.camera.center - center) + size if self.projection.is_affine else 1
        )
        return float(_BEYOND * (viewport[:, 2].max() + apart * affine.norm(viewport)))

    def _weighed(self, by_shares: Records, by_size: Records) -> Records:
        """Two cuts of the view as one. The second has all of the mass, or else a trace."""
        mass, claims = by_shares["mass"].sum(), by_size["area"]
        claims = claims + FAINT_SHARE * claims.mean() + 1e-30 if len(claims) else claims
        by_size["node"] += self.packed.tree.vertex_count
        by_size["mass"] = max(mass, LEAST_MASS) * (claims / claims.sum())
        if self.witnesses.is_even:
            return by_size
        by_size["mass"] *= FAINT_SHARE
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
        return self.projection.is_affine and not self.witnesses.squares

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
        cell, edge = 1 / float(affine.norm(self.facets[0].viewport)), self.facets[0].edge
        allowed = np.full(len(splats.pieces), _ALLOWED * cell)
        given = Runs(splats.points, splats.pieces, splats.runs, splats.axes, allowed, cover.words)
        points = carried(self.packed, given)
        if len(self.facets) > 1:
            points[0, np.abs(points[:2]).max(axis=0) > edge] = np.nan
        points[:2] /= cell
        with np.errstate(over="ignore"):
            singles, axes = points.astype(np.float32), np.array([0, 0, 0, cell])
        pieces, runs = splats.pieces.copy(), splats.runs.copy()
        matrices(pieces, "transform")[:] = np.array([each.eye for each in self.facets])[
            pieces["facet"]
        ]
        matrices(pieces, "color_transform")[:], pieces["vertex"] = np.eye(3, 4), 0
        runs["start"] = np.cumsum(runs["count"]) - runs["count"]
        seen = splats._replace(points=singles, pieces=pieces, runs=runs, axes=axes[None])
        unbinned = Unbinned(self.projection.project, [seen])
        return self.channels.scattered(unbinned, self.camera.shape[1])

    def _memory(self, splats: Splats) -> int:
        if self._projects_at_once:
            return super()._memory(splats)
        return 4 * (len(splats.points) + 2) * int(splats.runs["count"].sum())
