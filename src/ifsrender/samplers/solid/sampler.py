"""A 3-D set's surface, and then its measure."""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import product

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import matrices
from ifsrender.engine.survey import points_of_sets
from ifsrender.film.channels import CELL_BYTES
from ifsrender.film.color_channels import BLENDED, Ranked
from ifsrender.film.deposits import Deposit, Patch, Unbinned
from ifsrender.film.film import Depth
from ifsrender.film.splats import Splats
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera, Window
from ifsrender.samplers.pieces.allocation import power_of_two_above
from ifsrender.samplers.pieces.cut import Cut, MergingCutter
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.sampler import Pass, SamplerOptions, Unit
from ifsrender.samplers.solid.perspective import Eye, cut_in_perspective, rough_cut_from
from ifsrender.samplers.solid.surface import (
    LEVEL_OF_PATH,
    MET,
    WAITING,
    Body,
    Tile,
    centred_maps,
    search_surface,
    stand_ins,
)

_SURFACE = -1  # in place of a pass's panel
_TILE = 256
_TRIAL, _TRIALS = 48, 6  # the side of a window, and their count
_EXACT_STEPS, _CLOUDY_STEPS, _MOST_STEPS = 200, 400, 10_000  # for each cell
_FILLED_STEPS = 50  # in place of the cloudy ones, where a gap in a cloud shows only more of its set
_CLOUD_POINTS = 2**14
_HEAVY_OVERLAP = 1.5  # of the pieces' volumes to the whole's: the outskirts then stay dusty
_DEEPEST = 2**12
_FAINT_SHARE = 1e-20  # of a sample: the mass of a cell of the surface, which no sample may hit


class SolidSampler(PieceSampler):
    """A first pass finds the surface, and the usual ones add the measure.

    A cell's rank is how near the surface is, and its colour is that of the surface.
    """

    why_lacking = "its pieces overlap too heavily"

    def __init__(
        self,
        packed: PackedGraph,
        camera: Camera,
        options: SamplerOptions,
        eye: Eye,
        even: Equations,
        *,
        is_filled: bool = False,
    ) -> None:
        """`even` are the graph's equations, with weights that spread mass evenly.

        With `is_filled`, the sets have volume, so that thinner clouds will do for their pieces.
        """
        super().__init__(packed, camera, options)
        self.eye, self.even, self.channels = eye, even, Ranked(packed.coloring.rgb)
        self._cloudy_steps = _FILLED_STEPS if is_filled else _CLOUDY_STEPS
        self._back = 2 * eye.radius * camera.magnification + 1  # so that every rank is above 0

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        if not request:
            yield Pass(request, samples, _SURFACE, 0, 0)
        yield from super().passes(request, samples)

    def units(self, pass_: Pass) -> Iterator[Unit]:
        if pass_.panel != _SURFACE:
            yield from super().units(pass_)
            return
        for panel, (_, _, width, height) in enumerate(self.camera.panels):
            for top, left in product(range(0, height, _TILE), range(0, width, _TILE)):
                tile = Window(left, top, min(_TILE, width - left), min(_TILE, height - top))
                work = partial(self._surface, self._body, panel, tile)
                yield Unit(work, 0, CELL_BYTES * _TILE**2, (panel, tile, self._back))

    def depth_of(self, cells: Records) -> Depth:
        ranks, unit = cells["rank"], 1 / self.camera.magnification
        some = np.concatenate([row[row > 0][::7].copy() for row in ranks])
        middle = float(np.median(some)) if len(some) else self._back
        beyond = np.empty(ranks.shape, np.float32)
        for row, own in zip(ranks, beyond, strict=True):  # the whole film is still in memory
            own[:] = np.where(row > 0, (middle - row) * unit, np.inf)
        return Depth(beyond, self.eye.distance - (middle - self._back) * unit)

    @cached_property
    def _boxes(self) -> Floats:
        """The sets' boxes. An edge leads to the mean realization's, so the members take that."""
        boxes, variability = self.packed.tree.boxes.copy(), self.packed.graph.variability
        if variability:
            boxes[1 : len(variability.chances) + 1] = boxes[0]
        return boxes

    @cached_property
    def _body(self) -> Body:
        """Pieces that overlap, or are needles, are too many to follow down to a cell.

        Then they are followed as far as a few trial windows allow, and drawn as clouds of points.
        """
        tree, warm_up = self.packed.tree._replace(boxes=self._boxes), self.packed.graph.warm_up
        count = int(power_of_two_above(np.array(max(_CLOUD_POINTS // tree.vertex_count, 256))))
        clouds = points_of_sets(self.even, 2 * warm_up, count) - tree.boxes[:, :3, None]
        nearness = self.eye.nearness / self.camera.magnification
        maps = centred_maps(tree, self.even)
        body = Body(
            tree,
            maps,
            stand_ins(self.even, maps),
            nearness,
            self.options.fade,
            np.ascontiguousarray(clouds),
        )
        windows = self._trial_windows()

        def is_affordable(least_mass: float, steps: int) -> bool:
            left = steps * len(windows) * _TRIAL**2
            for panel, window in windows:
                tried = body._replace(least_mass=least_mass)
                _, spent = self._search_tile(tried, panel, window, left)
                left -= spent
            return left > 0 or not windows

        if is_affordable(0.0, _EXACT_STEPS):
            return body
        # Find the least mass that pieces can be followed to, in ever finer steps.
        mass = 0.0 if is_affordable(0.0, self._cloudy_steps) else 1.0
        for factor in (2**16, 16, 2):
            while mass > 1e-200 and is_affordable(mass / factor, self._cloudy_steps):
                mass /= factor
        volumes = np.abs(np.linalg.det(self.even.maps.affine[..., :3]))
        self.may_lack_parts = bool(np.bincount(self.even.target, volumes).min() > _HEAVY_OVERLAP)
        return body._replace(least_mass=mass)

    def _trial_windows(self) -> list[tuple[int, Window]]:
        """A few small windows, each with its panel, in which some of the set is."""
        camera, windows = self.camera, []
        for panel in range(len(camera.panels))[:: -(-len(camera.panels) // _TRIALS)]:
            pieces = rough_cut_from(self.eye, self.packed, camera, panel).pieces
            for piece in pieces[:: -(-len(pieces) // _TRIALS) or 1]:
                middle = np.clip([piece["x"], piece["y"]], -camera.half, camera.half) + camera.half
                left, top = (middle - _TRIAL / 2).astype(int).tolist()
                windows.append((panel, Window(left, top, _TRIAL, _TRIAL)))
        return windows[:: -(-len(windows) // _TRIALS) or 1]

    def _search_tile(self, body: Body, panel: int, window: Window, budget: int) -> tuple[Tile, int]:
        """The nearest point of the body in each cell of a window, and the steps that it took."""
        left, top, width, height = window
        corner, spent = (left - self.camera.half[0], top - self.camera.half[1]), 0
        tile = Tile(
            corner,
            np.full((height, width), -np.inf),
            np.zeros((height, width)),
            np.zeros(2**14, MET),
        )
        path = np.empty(_DEEPEST, LEVEL_OF_PATH)
        waiting = np.empty(2 * _DEEPEST + 64 * int(self.even.degree.max()), WAITING)
        for first in self._first_levels(panel):
            path[0] = first
            spent += search_surface(body, self.packed.pruning, tile, path, waiting, budget - spent)
        return tile, spent

    def _surface(self, body: Body, panel: int, window: Window) -> Patch:
        tile, spent = self._search_tile(body, panel, window, _MOST_STEPS * _TILE**2)
        if spent >= _MOST_STEPS * _TILE**2:
            self.may_lack_parts = True
        own, is_hit = self.camera.panels[panel], tile.z > -np.inf
        patch = self.channels.blank(
            window._replace(left=own.left + window.left, top=own.top + window.top)
        )
        patch.cells["rank"] = np.where(is_hit, tile.z + self._back, 0)
        patch.cells["packed_color"], patch.cells["mass"] = tile.color, _FAINT_SHARE * is_hit
        return patch

    def _first_levels(self, panel: int) -> Records:
        """The top level of the search, for each set of the panel."""
        shown = self.packed.shown_pieces(panel=panel)
        raster_from_eye = np.eye(3) * self.camera.magnification
        raster_from_eye[:2, :2] = self.camera.linear
        transform = raster_from_eye @ self.eye.sheared(self.camera)
        levels = np.zeros(len(shown), LEVEL_OF_PATH)
        for name in ("color_transform", "vertex", "node"):
            levels[name] = shown[name]
        matrices(levels, "transform")[:] = transform
        matrices(levels, "transform")[..., 3] = affine.apply(
            transform, self._boxes[shown["vertex"], :3]
        )
        levels["stretch"], levels["mass"] = affine.norm(transform), 1
        return levels

    def _cut(self, pass_: Pass) -> Cut:
        return cut_in_perspective(
            self.packed, self.camera, self.eye, partial(self._cut_by, MergingCutter, pass_)
        )

    def _deposit(self, cover: Cut, splats: Splats) -> Deposit:
        """Bin only the points' mass, as the surface has given the colours."""
        project = self.packed.graph.equations.maps.closed_family.project
        summed = BLENDED.binned(Unbinned(project, [splats]), splats.window)
        summed.cells["rgb"] = 0
        return summed._replace(cells=summed.cells.view(self.channels.cell))
