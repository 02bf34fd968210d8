"""The pieces sampler: cut the view into small copies of the sets, and push points through each."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Points, Records
from ifsrender.engine.orbits import MOST_TAILS, tails
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.stratified import FINEST_DETAIL, Wanted, addressed
from ifsrender.film.channels import CELL_BYTES
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import Splats, consecutive_runs
from ifsrender.haste import effort
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera, Window
from ifsrender.randomness import stream
from ifsrender.samplers.pieces.allocation import (
    UNPOOLED,
    UNPOOLED_UNIT,
    Draw,
    allot,
    fill_pools,
    importance,
    power_of_two_above,
)
from ifsrender.samplers.pieces.cut import (
    FEWEST_PLACES,
    MOST_PLACES,
    Cut,
    Cutter,
    MergingCutter,
    is_all_in_view,
    needs_thinning,
)
from ifsrender.samplers.pieces.deep_zoom import first_pieces
from ifsrender.samplers.sampler import Pass, Sampler, SamplerOptions, Unit, channels_for, color_rows

_PASS_SAMPLES = 2**30
_RANDOM_PASS_SAMPLES = 2**28  # a thinned cut has noise of its own, which only new cuts average out
_SAMPLES_A_PIECE = 1024
_SAMPLES_A_TAIL, _FEWEST_TAILS = 64, 1024
_SAMPLES_A_PLACE, _FEWEST_OF_FEW = 48, 1024  # for a whole set that has few samples
CELLS_A_PIECE = 16
_TILE = 256
_SMALL_FILM = 2**19  # cells
_POOLED_UNIT = 2**24


class PieceSampler(Sampler):
    """Draws sets that have boxes. Each pass has fresh pools, and each unit has nearby pieces.

    The samplers of limit sets and of solids override its steps: `_cut`, `_draw` and `_deposit`.
    """

    def __init__(self, packed: PackedGraph, camera: Camera, options: SamplerOptions) -> None:
        self.packed, self.camera, self.options = packed, camera, options
        self.channels, self.colors = channels_for(packed.coloring), color_rows(packed)
        self._last_cut: tuple[Pass, Cut] | None = None

    def needs_thinning(self) -> bool:
        """Whether so many pieces overlap in the view that only a random choice can be kept."""
        shown = self.packed.shown_pieces(self.camera.center, self.camera.rotation, 0)
        return needs_thinning(self.packed, self.camera, shown)

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        for panel in range(len(self.camera.panels)):
            whole = Pass(request, samples, panel, 0, 0)
            most = _RANDOM_PASS_SAMPLES if self._first_cut(whole).is_random else _PASS_SAMPLES
            quota = self._quota(whole)
            for number, done in enumerate(range(0, quota, most)):
                yield whole._replace(number=number, samples=min(most, quota - done))

    def units(self, pass_: Pass) -> Iterator[Unit]:
        # Cut the view into pieces. A thinned cut is made afresh for each pass.
        cover = self._first_cut(pass_._replace(number=0, samples=0))
        if cover.is_random and pass_.number:
            cover = self._cut(pass_)
        if not len(cover.pieces):
            return

        # Allot the samples among them: a run of points for each.
        random = self._random(pass_, 1)
        worth = pass_.request_samples * pass_.samples / self._quota(pass_)
        claims = pass_.samples * importance(cover.pieces)
        chosen, counts, mass = allot(
            cover.pieces["mass"] * worth, claims, random, self._longest_run(cover)
        )
        pieces = cover.pieces.take(chosen)
        runs = consecutive_runs(counts, mass / counts)
        runs["rank"] = len(claims) + 1 - chosen

        # Fill a pool for each set that has many copies, as finely as its largest piece needs.
        shrink = FINEST_DETAIL / (1 + pieces["reach_x"] + pieces["reach_y"])
        most_tails = min(MOST_TAILS, max(pass_.request_samples // _SAMPLES_A_TAIL, _FEWEST_TAILS))
        draw = partial(self._draw, tails(self.packed.tree, _key(random), most=most_tails))
        pools = fill_pools(draw, Wanted(pieces, counts, shrink, self.packed.axes), random)
        runs["start"] = pools.starts

        # Make a unit of each group of nearby pieces. Those with no pool draw their own points.
        axes, panel = self.packed.axes, self.camera.panels[pass_.panel]
        for group, low, high in self._groups(pieces, counts, pools.starts == UNPOOLED):
            window = Window(*(panel[:2] + low).tolist(), *(high - low).tolist())
            raster_from_view = affine.from_parts(self.camera.linear, self.camera.half - low)
            own = Splats(
                pools.points,
                self.colors,
                pieces.take(group),
                runs[group],
                axes,
                raster_from_view,
                window,
            )
            work = partial(self._deposit, cover, own)
            if pools.starts[group[0]] == UNPOOLED:
                own_draw = partial(_with_own_points, own, shrink[group], draw, _key(random))
                work = partial(self._draw_and_deposit, cover, own_draw)
            covers = window, own.pieces["x"], own.pieces["y"], own.runs["count"], own.runs["rank"]
            yield Unit(work, int(counts[group].sum()), self._memory(own), covers)

    def panels_of(self, pass_: Pass) -> list[Window]:
        return [self.camera.panels[pass_.panel]]

    def hits(self, samples: int, mass_in_view: float) -> float:
        return samples  # only pieces that meet the view get any

    def _longest_run(self, cover: Cut) -> int:
        """The most points in one run."""
        return UNPOOLED_UNIT

    def _draw(self, ends: Floats, wanted: Wanted, key: np.uint64) -> Points:
        """The wanted points of the sets. `ends` are the points that end their addresses."""
        return addressed(self.packed.tree, wanted, ends, key, pruning=self.packed.pruning)

    def _groups(
        self, pieces: Records, counts: Ints, is_unpooled: NDArray[np.bool_]
    ) -> Iterator[tuple[Ints, Ints, Ints]]:
        """The pieces of each unit, and the corners of the panel's cells that they may touch."""
        corners = self._corners(pieces)
        for group in _neighbourhoods(corners, counts, is_unpooled):
            yield group, corners[:2, group].min(axis=1), corners[2:, group].max(axis=1)

    def _deposit(self, cover: Cut, splats: Splats) -> Deposit:
        project = self.packed.graph.equations.maps.closed_family.project
        points, window = Unbinned(project, [splats]), splats.window
        is_sparse = splats.runs["count"].sum() < window.width * window.height
        if is_sparse and self.camera.cell_count <= _SMALL_FILM:  # a patch would be mostly empty
            return self.channels.scattered(points, self.camera.shape[1])
        return self.channels.binned(points, window)

    def _draw_and_deposit(self, cover: Cut, splats: Callable[[], Splats]) -> Deposit:
        return self._deposit(cover, splats())

    def _memory(self, splats: Splats) -> int:
        return CELL_BYTES * splats.window.width * splats.window.height

    def _quota(self, pass_: Pass) -> int:
        """The part of the request's samples that goes to this pass's panel."""
        return max(1, (pass_.request_samples + pass_.panel) // len(self.camera.panels))

    def _random(self, pass_: Pass, purpose: int) -> np.random.Generator:
        return np.random.default_rng(
            stream(self.options.seed, pass_.request, pass_.panel, pass_.number, purpose)
        )

    def _first_cut(self, pass_: Pass) -> Cut:
        """`_cut`, remembered. The cycle of an `lru_cache` would keep the pieces too long."""
        if not (self._last_cut and self._last_cut[0] == pass_):
            self._last_cut = pass_, self._cut(pass_)
        return self._last_cut[1]

    def _cut(self, pass_: Pass) -> Cut:
        kind = Cutter if self.options.method == "auto-0.1" else MergingCutter
        return self._cut_by(kind, pass_, self.camera)

    def _cut_by(self, kind: type[Cutter], pass_: Pass, camera: Camera) -> Cut:
        by_samples = self._quota(pass_) // _SAMPLES_A_PIECE
        by_cells = int(4 * camera.half.prod()) // CELLS_A_PIECE
        if self.packed.coloring.lowest_wins:  # pieces rank by number, so all requests need one cut
            wanted = by_cells
        elif self.packed.graph.equations.maps.is_affine:
            wanted = by_samples
        else:  # only pieces of its own bring light into a cusp
            wanted = max(by_samples, by_cells)
        places = effort(int(np.clip(wanted, FEWEST_PLACES, MOST_PLACES)), in_haste=2**12)
        random = self._random(pass_, 0)
        start = first_pieces(self.packed, camera, pass_.panel, self.options.fade, random)
        if wanted == by_samples and is_all_in_view(self.packed, camera, start.pieces):
            # Nothing has to be culled, so more pieces would cost more than their points do.
            places = min(places, max(self._quota(pass_) // _SAMPLES_A_PLACE, _FEWEST_OF_FEW))
        cover = kind(self.packed, camera, places, self.options.fade)(start.pieces, random)
        return cover._replace(is_random=cover.is_random or start.is_random)

    def _corners(self, pieces: Records) -> Ints:
        """Left, top, right and bottom of the panel's cells that each piece may touch."""
        size = 2 * self.camera.half[:, None]
        middle = np.array([pieces["x"], pieces["y"]]) + size / 2
        reach = np.array([pieces["reach_x"], pieces["reach_y"]]) + 0.01
        low = np.clip(np.floor(middle - reach), 0, size - 1)
        return np.vstack([low, np.clip(np.ceil(middle + reach), low + 1, size)]).astype(np.int64)


def _with_own_points(splats: Splats, shrink: Floats, draw: Draw, key: np.uint64) -> Splats:
    runs = splats.runs.copy()
    runs["start"] = np.cumsum(runs["count"]) - runs["count"]
    points = draw(Wanted(splats.pieces, runs["count"].copy(), shrink, splats.axes), key)
    return splats._replace(points=points, runs=runs)


def _key(random: np.random.Generator) -> np.uint64:
    return random.integers(2**64, dtype=np.uint64)


def _neighbourhoods(corners: Ints, counts: Ints, is_unpooled: np.ndarray) -> Iterator[Ints]:
    """Groups of pieces that fill a small patch of film together, in a moment's work."""
    size = np.maximum(corners[2] - corners[0], corners[3] - corners[1])
    tile = np.maximum(_TILE, power_of_two_above(size))
    # One number tells the groups apart: the tile's size, the want of a pool, its row and column.
    name = ((tile * 2 + is_unpooled) << 32) + (corners[1] // tile << 16) + corners[0] // tile
    order = np.argsort(name, kind="stable")
    for group in np.split(order, np.flatnonzero(np.diff(name[order])) + 1):
        most = UNPOOLED_UNIT if is_unpooled[group[0]] else _POOLED_UNIT
        unit = (np.cumsum(counts[group]) - 1) // most
        yield from np.split(group, np.flatnonzero(np.diff(unit)) + 1)
