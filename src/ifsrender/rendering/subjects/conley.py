"""Conley attractors with their basins and dual repellers, or the chain-recurrent set."""

from functools import partial

import numpy as np
from scipy.ndimage import minimum_filter

from ifsrender.arrays import Complexes, Floats, Ints
from ifsrender.errors import Problem, SceneError
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.projections.globe import Globe
from ifsrender.rendering.subjects.attractor import orbit_among
from ifsrender.rendering.subjects.subject import Subject, Work
from ifsrender.samplers.regions import RegionPainter
from ifsrender.scene.dynamics import Conley
from ifsrender.scene.limits import MAX_CONLEY_ATTRACTORS
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import warn
from ifsrender.srgb import looked_up
from ifsrender.systems.coloring import palette_of, spread
from ifsrender.systems.compiling import compile_system
from ifsrender.systems.constructions.conley.landscape import Landscape, Pair
from ifsrender.systems.constructions.conley.placing import grid_for

# The place on the palette and the cover of a basin, an attractor and a repeller; then of the
# chain-recurrent parts of those two.
_PLACES = np.array([0.3, 0, 1, 0, 1])[:, None]
_COVERS = np.array([0.2, 0.5, 0.5, 1, 1])[:, None]
_DOT = 1 / 128  # of the grid's side: the radius to which a tiny component is widened
_SOLID = 1 / 6  # likewise: a recurrent square this wide may be the grid's fault
_RIM = 0.008  # of a panel's shorter side: it stands for infinity


class Decomposed(Subject):
    def __init__(self, scene: Scene) -> None:
        assert scene.conley
        self.compiled = compile_system(scene)
        self.compiled.definition.check_plain("conley")
        self.grid = grid = grid_for(scene.conley, self.compiled, max(scene.image.size))
        self.projection, landscape = (
            scene.view.seen_through,
            Landscape(self.compiled.definition, grid),
        )
        palette = palette_of(scene.color)
        if scene.conley.show == "recurrent":
            self.kinds = [landscape.component + 1]
            places = spread(landscape.component_count)
            self.colors = np.pad(_opaque(places, palette), [(1, 0), (0, 0)])
        else:
            self.kinds = [_kinds(each, landscape) for each in _pairs(scene.conley, landscape)]
            self.colors = _opaque(_PLACES, palette) * _COVERS
        drawn_as = _with_dots(landscape)
        self.kinds = [each[drawn_as] for each in self.kinds]
        finest = landscape.recurrent[: grid.side**2].reshape(grid.side, grid.side)
        self.has_solid_part = minimum_filter(finest, int(_SOLID * grid.side)).any()
        self.panel_count, self.memory = len(self.kinds), sum(each.nbytes for each in self.kinds)

        recurrent = grid.middles(np.flatnonzero(landscape.recurrent))
        survey = partial(np.array, [recurrent.real, recurrent.imag])
        self.orbit = orbit_among(scene.view, self.projection, survey)
        center, side = (grid.center, 2 * grid.half) if self.projection.is_flat else (0j, 2.0)
        self.extent = Rectangle(
            (center.real, center.imag), side, side, scene.view.plane_turn, self.orbit or (0.0, 0.0)
        )

    def with_defaults(self, scene: Scene) -> Scene:
        if self.has_solid_part:
            message = (
                "finds a solid region chain-recurrent; unless the maps tile it or only turn it, "
                "the grid has run components together, so raise conley.grid or narrow conley.bounds"
            )
            warn(scene, Problem(("conley",), message))
        return with_keys(super().with_defaults(scene), "conley", grid=self.grid.side)

    def work(self, scene: Scene, camera: Camera) -> Work:
        return Work(
            partial(RegionPainter, camera, partial(self._colors, camera)), camera.cell_count
        )

    def _colors(self, camera: Camera, panel: int, spots: Floats) -> Floats:
        if isinstance(self.projection, Globe):
            points = _as_complex(self.projection.under(spots, camera.turn))
            colors = self.colors[self.kinds[panel][self.grid.cells_at(np.nan_to_num(points))]]
            return np.where(np.isnan(points)[..., None], 0, colors)
        points = _as_complex(spots)
        cells, rim = self.grid.cells_at(points), 2 * _RIM * camera.half.min()
        inside = (camera.half - np.abs(camera.to_cells(spots) - camera.half)).min(axis=-1)
        is_rim = inside < 2 * rim
        cells[is_rim] = self.grid.at_infinity(points[is_rim] - complex(*camera.center))
        return self.colors[self.kinds[panel][cells]] * (inside > rim)[..., None]


SUBJECT = Decomposed


def _pairs(conley: Conley, landscape: Landscape) -> list[Pair]:
    if conley.around:
        grid = landscape.grid
        cells = [
            grid.infinity if isinstance(each, str) else grid.cells_at(np.array([complex(*each)]))
            for each in conley.around
        ]
        return [landscape.pair_around(np.concatenate(cells))]
    if (pairs := landscape.all_pairs(MAX_CONLEY_ATTRACTORS)) is None:
        message = (
            f"finds over {MAX_CONLEY_ATTRACTORS} attractors, from {landscape.component_count:,} "
            "chain components; choose one with around, or use show: recurrent"
        )
        raise SceneError(Problem(("conley",), message))
    return pairs


def _kinds(pair: Pair, landscape: Landscape) -> Ints:
    """Each cell's row of `_PLACES` and `_COVERS`."""
    return (pair.attractor + 2 * pair.repeller + 2 * landscape.recurrent).astype(np.int8)


def _with_dots(landscape: Landscape) -> Ints:
    """The cell whose colour each takes. A fixed point may be a single cell, which nobody sees."""
    grid, component = landscape.grid, landscape.component
    radius, drawn_as = _DOT * grid.side, np.arange(grid.cell_count)
    is_tiny = np.bincount(component + 1)[component + 1] < np.pi * radius**2
    cells = np.flatnonzero(is_tiny & landscape.recurrent)
    steps = np.arange(-int(radius), int(radius) + 1)
    shifts = (steps + 1j * steps[:, None]).ravel()
    for shift in shifts[np.abs(shifts) < radius]:
        drawn_as[grid.cells_at(grid.middles(cells, shift))] = cells
    return np.where(landscape.recurrent, np.arange(grid.cell_count), drawn_as)


def _as_complex(points: Floats) -> Complexes:
    return np.ascontiguousarray(points).view(complex)[..., 0]


def _opaque(places: Floats, palette: Floats) -> Floats:
    return np.pad(looked_up(places, palette), [(0, 0), (0, 1)], constant_values=1)
