"""The chaos game as a sampler: for systems that have no proven bound, and on request."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from ifsrender.buffers import Empty, Recycler
from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.engine.points import ORBIT_POINTS, RESTARTED_STEPS, chaos_points
from ifsrender.film.channels import CELL_BYTES
from ifsrender.film.deposits import Deposit, Hits, Patch, Unbinned
from ifsrender.film.splats import Splats, consecutive_runs
from ifsrender.film.sums import Sums
from ifsrender.projections.camera import Camera, Window
from ifsrender.randomness import stream
from ifsrender.samplers.long_walk import MOST_CHUNKS, LongWalk
from ifsrender.samplers.pilot import is_single_enough
from ifsrender.samplers.sampler import Pass, Sampler, Unit, channels_for, color_rows
from ifsrender.stopping import check_stop

_PASS_SAMPLES = 2**30
_CHUNK = 2**20
_CACHED_POINTS = 2**18
_TRIAL_POINTS = 2**14
# A long render bins in each unit, so that neither one thread nor a network has to take every point.
_SAMPLES_A_BINNED_CELL = 16
_FEWEST_BINNED_UNITS = 16
_MOST_BINNED_CELLS = 2**22
_LONG_SAMPLES = 2**26  # so many of a flame repay a pilot, and the compiling of more loops
_SAMPLES_A_COUNTED_CELL = 8  # with fewer, spilling `Counts` takes longer than they save


class ChaosGameSampler(Sampler):
    """Draws the points of orbits wherever they fall. Each *chunk* of points starts new orbits.

    A unit is one chunk, whose points are added to the film one by one; or in a long render of a
    small film, several chunks that it bins itself. A long render of a flame is a `LongWalk`.
    """

    wastes_points = True
    why_lacking = "only the chaos game can draw it"

    def __init__(self, graphs: PackedGraphs, camera: Camera, seed: int) -> None:
        self.graphs, self.camera, self.seed = graphs, camera, seed
        self.packed = packed = graphs.chaos
        if packed.restarts:
            self.sets, self.chunk = len(packed.graph.shown), ORBIT_POINTS * RESTARTED_STEPS
        else:  # units are cut by the plain graph's sets, as every release has cut them
            self.sets, self.chunk = len(graphs.plain.graph.shown), _CHUNK
        self.channels, self.colors = channels_for(packed.coloring), color_rows(packed)
        self.shown = packed.shown_pieces(camera.center, camera.rotation, as_affine=True)
        self.panel_of_set = np.array([each.panel for each in packed.graph.shown])
        self.project = packed.graph.projection.project
        self._bytes_a_point = 4 * (packed.tree.rows + 2)  # at the most
        self.axes = packed.graph.projection.axes(camera)

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        quota, most = self._quota(samples), max(1, _PASS_SAMPLES // self.sets)
        for number, done in enumerate(range(0, quota, most)):
            yield Pass(request, samples, 0, number, min(most, quota - done) * self.sets)

    def units(self, pass_: Pass) -> Iterator[Unit]:
        shown = self.sets
        cells = self.camera.shape[0] * self.camera.shape[1]
        # Each chunk has its number, and its count of points of every shown set.
        each = pass_.samples // shown
        most = max(1, self.chunk // shown)
        chunks = [
            (number, min(most, each - done)) for number, done in enumerate(range(0, each, most))
        ]
        precision = (32,) if self._narrows(pass_) else ()
        empty = Recycler().empty
        run = -(-_SAMPLES_A_BINNED_CELL * cells // self.chunk)  # chunks in a unit that bins
        if self._is_long(pass_) and run > 2:  # orbits come in powers of two
            run += -run % MOST_CHUNKS
        if (
            cells <= _MOST_BINNED_CELLS
            and pass_.request_samples >= _FEWEST_BINNED_UNITS * run * self.chunk
        ):
            for first in range(0, len(chunks), run):
                own = chunks[first : first + run]
                samples = shown * sum(count for _, count in own)
                binning = partial(self._binned, pass_, own, empty)
                yield Unit(binning, samples, CELL_BYTES * cells, (own, *precision))
        else:
            for number, count in chunks:
                work = partial(self._unbinned, pass_, number, count, empty)
                memory = self._bytes_a_point * count * shown
                yield Unit(work, count * shown, memory, (number, *precision))

    def trial(self) -> float:
        """About how much of the mass is in view."""
        small = replace(self.camera, linear=self.camera.linear / self.camera.half[:, None] / 2)
        small = replace(small, panels=[Window(0, 0, 1, 1)] * len(self.camera.panels), shape=(1, 1))
        count = -(-_TRIAL_POINTS // self.sets)
        pass_ = Pass(0, count * self.sets, 0, 0, 0)
        cells = ChaosGameSampler(self.graphs, small, 0)._binned(pass_, [(0, count)]).cells
        return float(cells["mass"][0, 0]) / pass_.request_samples

    def _quota(self, samples: int) -> int:
        return max(1, round(samples / self.sets))

    def _is_long(self, pass_: Pass) -> bool:
        return pass_.request_samples >= _LONG_SAMPLES and LongWalk.suits(self.packed)

    @cached_property
    def _long_walk(self) -> LongWalk:
        return LongWalk(self.packed, self.camera)

    def _narrows(self, pass_: Pass) -> bool:
        """Whether its orbits are walked in float32."""
        return self._is_long(pass_) and self._is_single

    @cached_property
    def _is_single(self) -> bool:
        return is_single_enough(self._long_walk)

    def _hits(self, pass_: Pass, number: int, count: int, empty: Empty) -> Iterator[Hits]:
        """Of a long render: `count` points, from the chunk with this number on."""
        key = stream(self.seed, pass_.request, pass_.number, number)
        return self._long_walk.hits(key, count, self._narrows(pass_), empty)

    def _binned(self, pass_: Pass, chunks: list[tuple[int, int]], empty: Empty = np.empty) -> Patch:
        window = Window(0, 0, *self.camera.shape[::-1])
        if self._is_long(pass_):
            sums = Sums(self.channels, self.camera.shape)
            for first in range(0, len(chunks), MOST_CHUNKS):
                numbers, counts = zip(*chunks[first : first + MOST_CHUNKS], strict=True)
                for hits in self._hits(pass_, numbers[0], sum(counts), empty):
                    sums.add([hits])
            return Patch(sums.cells, window)
        patch = self.channels.blank(window)
        for chunk in chunks:
            for each in self._splats(pass_, *chunk):
                self.channels.add(self._scattered([each], empty), patch.cells)
        return patch

    def _unbinned(self, pass_: Pass, number: int, count: int, empty: Empty) -> Deposit:
        if not self._is_long(pass_):
            return self._scattered(self._splats(pass_, number, count), empty)
        hits = list(self._hits(pass_, number, count, empty))
        if pass_.request_samples < _SAMPLES_A_COUNTED_CELL * self.camera.cell_count:
            return [each._replace(words=each.words[:0]) for each in hits]
        return hits

    def _scattered(self, splats: Iterable[Splats], empty: Empty) -> Deposit:
        return self.channels.scattered(Unbinned(self.project, splats), self.camera.shape[1], empty)

    def _splats(self, pass_: Pass, number: int, count: int) -> Iterator[Splats]:
        """The chunk with this number, which has `count` points of each shown set."""
        key = stream(self.seed, pass_.request, pass_.number, number)
        each = -(-count * self.sets // len(self.shown))
        weight = pass_.request_samples / self._quota(pass_.request_samples) * (count / each)
        batch = max(1, _CACHED_POINTS // len(self.shown))
        raster_from_view = self.packed.graph.projection.raster(self.camera)
        axes = np.tile(self.axes, (len(self.packed.axes), 1))
        for made in chaos_points(
            self.packed, each, self.axes, self.camera.magnification, key, batch
        ):
            check_stop()
            weights = weight * self.shown["mass"] / np.maximum(made.kept, 1e-9)
            runs = consecutive_runs(np.full(len(self.shown), made.each), weights)
            runs["start"] = made.starts
            for panel, window in enumerate(self.camera.panels):
                own = self.panel_of_set == panel
                yield Splats(
                    made.points,
                    self.colors,
                    self.shown[own],
                    runs[own],
                    axes,
                    raster_from_view,
                    window,
                )
