"""The sampler for limit sets. It cuts and fills by size, however slowly the maps shrink.

The points that it fills pieces with also serve to find a limit set's extent.
"""

import math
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
from ifsrender.projections.projection import Facet
from ifsrender.randomness import stream
from ifsrender.samplers.pieces.allocation import longest_pooled_run, whole_numbers
from ifsrender.samplers.pieces.cut import FEWEST_PLACES, MOST_PLACES, Cut
from ifsrender.samplers.pieces.sampler import CELLS_A_PIECE, PieceSampler
from ifsrender.samplers.sampler import Pass, SamplerOptions

_FINENESS = 4  # leaves along a cell's side
_MOST_LEAVES = 2**16  # in the cut of one set
_SURVEY_POINTS, _SURVEY_RADIUS = 2**17, 32  # for `points_all_over`; the radius is in cells

_RADIUS = 3.0  # cells: of the pieces that a cut aims for
_COARSEST = 1 / 6  # of half the view, for the radius of a piece
_WIDEST_SQUARE = 128  # cells: a square's points leave gaps in a wider one
_BEYOND = 8  # times the size of the view and of the sets, which counts as infinity
FAINT_SHARE = 1e-6  # of a piece's mass: it lights what the weights starve
_LEAST_DENSITY = 0.25  # by size, the thin parts of a set would still be faint
_SHORTEST_RUN = 2**12  # the least that `_longest_run` may be
_CARRIED_UNIT = 2**19  # points in a unit, where they are carried in float64
_ALLOWED_ERROR = 0.05  # cells, by which carrying may misplace a point


# Points that are spread over a set by size.


class _BySize:
    """Where maps compose, each set is cut into leaves, which get points by their size."""

    def __init__(self, packed: PackedGraph) -> None:
        self.packed = packed
        self._leaves = cache(self._cut)

    def points(
        self, vertex: int, count: int, radius: float, ends: Floats, random: np.random.Generator
    ) -> Floats:
        """`count` points (rows, count) of a set, in its own coordinates and in order of address.

        They are fine enough for pieces of up to `radius` cells. `ends` (vertices, rows, any number)
        are points of every set, with which the addresses end.
        """
        # Share the points among the leaves by size.
        level = math.ceil(np.log2(np.clip(min(_FINENESS * radius, count), 1, 2**12)))
        leaves = self._leaves(vertex, level)
        claims = leaves["area"] + 1e-9
        counts = whole_numbers(claims * (count / claims.sum()), random)
        counts[np.argmax(counts)] += count - counts.sum()

        # Each is a random point of its leaf's set, taken through the leaf's map.
        picks = random.integers(ends.shape[2], size=count)
        tips = ends[np.repeat(leaves["vertex"], counts), :, picks].T
        if row := self.packed.tree.address_row:
            tips[row] = np.arange(count) / count
        axes = np.tile([0.0, 0, 0, 1], (len(ends), 1))
        runs = Runs(
            tips.astype(np.float32, "C"),
            leaves,
            consecutive_runs(counts),
            axes,
            np.zeros(len(leaves)),
        )
        return carried(self.packed, runs)

    def _cut(self, vertex: int, level: int) -> Records:
        """The set's leaves, with a radius of 2^−level if there is room for so many."""
        rounds = self._cutter.rounds_in_disc(np.array([vertex]), 2.0**-level, _MOST_LEAVES)
        return list(rounds)[-1]

    @cached_property
    def _cutter(self) -> SizeCutter:
        return SizeCutter(self.packed)


def _points_of_squares(
    squares: GridSquares, chosen: Ints, counts: Ints, random: np.random.Generator
) -> Floats:
    """`counts` of stored chosen square's points, spread evenly over it: shape (rows, count)."""
    rows, _, stored = squares.points.shape
    offsets = random.random(len(counts)) + counts - np.cumsum(counts)
    steps = np.arange(counts.sum()) + np.repeat(offsets, counts)
    within = np.minimum(steps * np.repeat(stored / counts, counts), stored - 1).astype(np.int64)
    firsts = np.repeat(stored * chosen, counts)
    return squares.points.reshape(rows, -1).take(within + firsts, axis=1)


def points_all_over(packed: PackedGraph) -> Floats:
    """Points spread by size over the shown sets, in the scene's coordinates: shape (2, count)."""
    witnesses = packed.witnesses
    random = np.random.default_rng(0)
    assert witnesses
    shown = [each.vertex for each in packed.graph.shown]
    if squares := witnesses.squares:
        chosen = np.flatnonzero(np.isin(squares.vertex, shown))
        counts = np.ceil(squares.fullness[chosen]).astype(np.int64)
        return _points_of_squares(squares, chosen, counts, random)[:2]
    by_size = _BySize(packed)
    ends = tails(packed.tree, stream(0))
    parts = []
    count = max(_SURVEY_POINTS // len(shown), 256)
    for vertex in shown:
        own = by_size.points(vertex, count, _SURVEY_RADIUS, ends, random)[:2].T
        to_plane = Maps.of(witnesses.family, witnesses.to_plane[[vertex]])
        parts.append(to_plane.apply(np.zeros(count, np.int64), own).T)
    return np.hstack(parts)


def shown_witnesses(packed: PackedGraph) -> Floats:
    """The shown sets' witnesses, in the scene's coordinates: shape (2, count)."""
    witnesses = packed.witnesses
    assert witnesses
    shown = [each.vertex for each in packed.graph.shown]
    owners = np.repeat(shown, witnesses.points.shape[2])
    points = np.hstack(list(witnesses.points[shown])).T
    return Maps.of(witnesses.family, witnesses.to_plane).apply(owners, points).T


# The sampler.


def groups_anywhere(
    camera: Camera, counts: Ints, is_unpooled: NDArray[np.bool_]
) -> Iterator[tuple[Ints, Ints, Ints]]:
    """The pieces of each unit, where points are carried, and may fall anywhere in the panel."""
    low, high = np.zeros(2, np.int64), (2 * camera.half).astype(np.int64)
    for members in (np.flatnonzero(is_unpooled), np.flatnonzero(~is_unpooled)):
        if not len(members):
            continue
        unit = (np.cumsum(counts[members]) - 1) // _CARRIED_UNIT
        for group in np.split(members, np.flatnonzero(np.diff(unit)) + 1):
            yield group, low, high


def through_facets(
    packed: PackedGraph, facets: list[Facet], splats: Splats, words: Ints
) -> Unbinned:
    """The points of pieces whose transforms lead to facets, ready for the projection to bin."""
    # Carry the points to their facets' charts, in float64, and drop those of another facet.
    cell = 1 / float(affine.norm(facets[0].viewport))
    edge = facets[0].edge
    allowed = np.full(len(splats.pieces), _ALLOWED_ERROR * cell)
    given = Runs(splats.points, splats.pieces, splats.runs, splats.axes, allowed, words)
    points = carried(packed, given)
    if len(facets) > 1:
        points[0, np.abs(points[:2]).max(axis=0) > edge] = np.nan

    # Splat them from there, as pieces whose only map is their facet's `eye`.
    points[:2] /= cell
    with np.errstate(over="ignore"):
        singles = points.astype(np.float32)
    axes = np.array([0, 0, 0, cell])
    pieces, runs = splats.pieces.copy(), splats.runs.copy()
    eyes = np.array([facet.eye for facet in facets])
    matrices(pieces, "transform")[:] = eyes[pieces["facet"]]
    matrices(pieces, "color_transform")[:] = np.eye(3, 4)
    pieces["vertex"] = 0
    runs["start"] = np.cumsum(runs["count"]) - runs["count"]
    seen = splats._replace(points=singles, pieces=pieces, runs=runs, axes=axes[None])
    return Unbinned(packed.graph.projection.project, [seen])


class LimitSetSampler(PieceSampler):
    """The pieces sampler for sets that have witnesses: it cuts, and draws, by size.

    A piece's points follow the shares if its `node` is its vertex. Otherwise they go by size, and
    the node is the count of vertices, plus its vertex or square. Check `can_cut` before using it.
    """

    def __init__(self, packed: PackedGraph, camera: Camera, options: SamplerOptions) -> None:
        super().__init__(packed, camera, options)
        assert packed.witnesses
        self.witnesses = packed.witnesses
        self.projection = packed.graph.projection
        self.facets = self.projection.facets(camera, self.witnesses.family)
        self.least_density = _LEAST_DENSITY if self.witnesses.is_even else 0.0
        self.by_size = _BySize(packed)
        self._cuts = lru_cache(maxsize=1)(
            self._cut_words if self.witnesses.squares else self._cut_maps
        )

    @property
    def can_cut(self) -> bool:
        """Whether the first panel's pieces come out small enough to draw."""
        return self._cuts(0) is not None

    def pieces_by_size(self) -> Records:
        """The pieces of the first panel's cut whose points go by size."""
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
        """The panel's shown sets as whole pieces in a facet's chart, yet to be bounded."""
        pieces = self.packed.shown_pieces(panel=panel)
        transform = matrices(pieces, "transform")
        transform[:] = self.witnesses.family.composed(self.facets[facet].transform, transform)
        pieces["facet"] = facet
        pieces["reach_x"] = np.inf
        return pieces

    def _cut_maps(self, panel: int) -> Cut | None:
        """The cut of every facet, where maps compose. None if its pieces stay too large."""
        cutter = SizeCutter(self.packed, self._far(), self.options.fade)
        cells = int(4 * self.camera.half.prod())
        places = int(np.clip(cells // CELLS_A_PIECE, FEWEST_PLACES, MOST_PLACES))
        parts = []
        for number, facet in enumerate(self.facets):
            viewport = facet.viewport
            pieces = self._shown(panel, number)
            for finer in cutter.rounds(pieces, viewport, _RADIUS, places):
                pieces = finer  # only the last round is wanted
            if radius_of(pieces) > max(_RADIUS, _COARSEST * viewport[:, 2].max()):
                return None
            parts.append(pieces)
        pieces = np.concatenate(parts)
        return Cut(self._weighed(pieces, pieces.copy()), False)

    def _cut_words(self, panel: int) -> Cut | None:
        """The cut into words and grid squares. None if too many squares stay too large."""
        viewport = self.facets[0].viewport
        shown = self._shown(panel, 0)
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
        """The distance from the view's middle, in cells, that counts as infinity."""
        viewport = self.facets[0].viewport
        center, size = self.witnesses.middle[:2], self.witnesses.middle[2]
        apart = (
            np.linalg.norm(self.camera.center - center) + size if self.projection.is_affine else 1
        )
        return float(_BEYOND * (viewport[:, 2].max() + apart * affine.norm(viewport)))

    def _weighed(self, by_shares: Records, by_size: Records) -> Records:
        """Two cuts of the view as one. `by_size` is changed to have all the mass, or a trace."""
        mass = by_shares["mass"].sum()
        claims = by_size["area"]
        if len(claims):
            claims = claims + FAINT_SHARE * claims.mean() + 1e-30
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
        """The wanted points of each piece's set, by the shares or by size as its node says."""
        pieces, counts, shrink, axes = wanted
        points = np.empty((self.packed.tree.rows, counts.sum()), np.float32)
        is_plain = pieces["node"] < self.packed.tree.vertex_count
        for is_taken, draw in ((is_plain, super()._draw), (~is_plain, self._draw_by_size)):
            if is_taken.any():
                drawn = draw(
                    ends, Wanted(pieces[is_taken], counts[is_taken], shrink[is_taken], axes), key
                )
                if is_taken.all():
                    return drawn
                points[:, np.repeat(is_taken, counts)] = drawn
        return points

    def _draw_by_size(self, ends: Floats, wanted: Wanted, key: np.uint64) -> Points:
        pieces, counts, shrink, axes = wanted
        random = np.random.default_rng(key)
        if squares := self.witnesses.squares:
            chosen = pieces["node"] - self.packed.tree.vertex_count
            points = _points_of_squares(squares, chosen, counts, random)
        else:
            radii = FINEST_DETAIL / shrink / 2 / ROOM
            parts = [
                self.by_size.points(vertex, count, radius, ends, random)
                for vertex, count, radius in zip(
                    pieces["vertex"].tolist(), counts, radii, strict=True
                )
            ]
            points = np.hstack(parts)

        # Measure them in their sets' axes, in which float32 is enough.
        for row in range(2):
            points[row] -= np.repeat(axes[pieces["vertex"], row], counts)
        points[:2] /= np.repeat(axes[pieces["vertex"], 3], counts)
        return points.astype(np.float32)

    @property
    def _projects_at_once(self) -> bool:
        """Whether one map takes a piece's points to the film. If not, they are carried first."""
        return self.projection.is_affine and not self.witnesses.squares

    def _groups(
        self, pieces: Records, counts: Ints, is_unpooled: NDArray[np.bool_]
    ) -> Iterator[tuple[Ints, Ints, Ints]]:
        if self._projects_at_once:
            yield from super()._groups(pieces, counts, is_unpooled)
            return
        yield from groups_anywhere(self.camera, counts, is_unpooled)

    def _deposit(self, cover: Cut, splats: Splats) -> Deposit:
        if self._projects_at_once:
            return super()._deposit(cover, splats)
        unbinned = through_facets(self.packed, self.facets, splats, cover.words)
        return self.channels.scattered(unbinned, self.camera.shape[1])

    def _memory(self, splats: Splats) -> int:
        if self._projects_at_once:
            return super()._memory(splats)
        return 4 * (len(splats.points) + 2) * int(splats.runs["count"].sum())
