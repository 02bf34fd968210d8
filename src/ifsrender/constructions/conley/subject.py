"""`conley`: attractors with their basins and dual repellers, or the chain-recurrent set."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.ndimage import minimum_filter

from ifsrender.arrays import Complexes, Floats, Ints, Records
from ifsrender.constructions.conley.cell_graph import Landscape, Pair
from ifsrender.constructions.conley.grid import Grid, ProjectiveGrid, SphereGrid
from ifsrender.documents.limits import MAX_CONLEY_ATTRACTORS, MAX_GRID_IMAGES
from ifsrender.engine.survey import finite, points_of_sets
from ifsrender.errors import Problem, SceneError
from ifsrender.maps.families.projective import PROJECTIVE
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.projections.extent import bulk
from ifsrender.projections.projection import Projection
from ifsrender.samplers.sampler import StripPainter
from ifsrender.scene.constructions import Conley
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import warn
from ifsrender.srgb import looked_up
from ifsrender.subjects.attractor import orbit_among
from ifsrender.subjects.subject import Subject, Work
from ifsrender.systems.colors import palette_of, spread
from ifsrender.systems.compiler import Compiled, compile_system

# From a panel's number and points (..., 2) in the view, to premultiplied linear RGBA (..., 4).
_Colors = Callable[[int, Floats], Floats]

_FEWEST, _MOST = 128, 512  # cells along a side, by default
_USUAL_IMAGES = 2**21  # of a cell under a map: the default grid has about this many at most
_SURVEY_SIDE = 64  # cells along a side of the rough grid that finds the components
_ROOM = 1.05  # about what the survey finds

# The palette position and the cover of a basin, an attractor and a repeller; then of the
# chain-recurrent parts of those two.
_ON_PALETTE = np.array([0.3, 0, 1, 0, 1])[:, None]
_COVERS = np.array([0.2, 0.5, 0.5, 1, 1])[:, None]
_DOT = 1 / 128  # of the grid's side: the radius to which a tiny component is widened
_SOLID = 1 / 6  # likewise: a recurrent square this wide may be the grid's fault
_RIM = 0.008  # of a panel's shorter side: it stands for infinity


class _RegionPainter(StripPainter):
    """Paints a picture whose colour is a function of the point in the view."""

    strip_cells = 2**16

    def __init__(self, camera: Camera, colors: _Colors) -> None:
        super().__init__(camera)
        self.colors = colors

    def paint(self, cells: Records, panel: int, top: int) -> None:
        rows, columns = np.indices(cells.shape)
        offsets = np.stack([columns, rows + top], axis=-1) + (0.5 - self.camera.half)
        rgba = self.colors(
            panel, self.camera.center + offsets @ np.linalg.inv(self.camera.linear).T
        )
        cells["rgb"], cells["mass"] = rgba[..., :3], rgba[..., 3]


# Which space a system acts on, and where in it the grid is finest.


def _grid_for(conley: Conley, compiled: Compiled, pixels: int) -> Grid:
    """The grid on the system's space, finest about its bounded chain components.

    `pixels` is the picture's longer side.
    """
    maps = compiled.definition.equations.maps
    projection = compiled.graph.projection
    if maps.dimension == 3:
        raise SceneError(Problem(("conley",), "is for 2-D systems; remove it"))

    # Choose the space, and how many cells it gets.
    kind = ProjectiveGrid if PROJECTIVE in {*maps.families, projection.family} else SphereGrid
    images = kind.chart_count * len(maps)
    usual = min(max(_FEWEST, pixels), _MOST, max(_FEWEST, int((_USUAL_IMAGES / images) ** 0.5)))
    side = conley.grid or usual
    finest = int((MAX_GRID_IMAGES / images) ** 0.5)
    if max(side, _SURVEY_SIDE) > finest:
        advice = f"make it at most {finest}" if finest >= _SURVEY_SIDE else "use fewer maps"
        raise SceneError(Problem(("conley", "grid"), f"is too fine for {len(maps)} maps; {advice}"))

    # The scene or its projection may settle where the first chart lies.
    if conley.bounds:
        return kind(*_square_about(np.array(conley.bounds).view(complex)), side)
    if projection.reaches_infinity:
        return kind(0j, 1.0, side)

    # Otherwise, fit it to the attractor and to what a rough grid finds.
    known = _about_attractor(compiled)
    center, half = _square_about(known) if len(known) else (0j, 1.0)
    if half <= 1e-9 * max(1.0, abs(center)):
        half = 1.0
    survey = Landscape(compiled.definition, kind(center, 2 * half, _SURVEY_SIDE))
    if len(known := np.append(known, _bounded_components(survey))):
        center, found = _square_about(known)
        half = max(half, found)
    return kind(center, _ROOM * half, side)


def _about_attractor(compiled: Compiled) -> Complexes:
    """Two corners of a box, if the chaos game has a set to show."""
    if compiled.is_lost.any():
        return np.zeros(0, complex)
    points = finite(points_of_sets(compiled.graph.equations, compiled.graph.warm_up, 4096)[0])
    return np.array(bulk(points) if points.size else []).view(complex).ravel()


def _bounded_components(landscape: Landscape) -> Complexes:
    """The middles of the cells of the chain components that do not meet infinity."""
    grid = landscape.grid
    unbounded = landscape.component[grid.infinity]
    is_bounded = landscape.recurrent & ~np.isin(landscape.component, unbounded)
    return grid.middles(np.flatnonzero(is_bounded))


def _square_about(points: Complexes) -> tuple[complex, float]:
    """The centre and the half side of the least upright square about these points."""
    low = complex(points.real.min(), points.imag.min())
    high = complex(points.real.max(), points.imag.max())
    return (low + high) / 2, max((high - low).real, (high - low).imag) / 2


class ConleyDecomposition(Subject):
    """A panel for each Conley attractor with its basin and repeller, or one of chain components.

    All is worked out on a grid before the view is known. For each panel, `kinds` gives each cell of
    the grid its row of `colors`, which are premultiplied linear RGBA.
    """

    def __init__(self, scene: Scene) -> None:
        assert scene.conley
        self.compiled = compile_system(scene)
        self.compiled.definition.check_plain("conley")
        self.grid = grid = _grid_for(scene.conley, self.compiled, max(scene.image.size))
        self.projection = scene.view.seen_through
        landscape = Landscape(self.compiled.definition, grid)

        # Sort each panel's cells into kinds, and colour those.
        palette = palette_of(scene.color)
        if scene.conley.show == "recurrent":
            self.kinds = [landscape.component + 1]
            on_palette = spread(landscape.component_count)
            self.colors = np.pad(_opaque(on_palette, palette), [(1, 0), (0, 0)])
        else:
            self.kinds = [_kinds(each, landscape) for each in _pairs(scene.conley, landscape)]
            self.colors = _opaque(_ON_PALETTE, palette) * _COVERS
        drawn_as = _with_dots(landscape)
        self.kinds = [each[drawn_as] for each in self.kinds]
        finest = landscape.recurrent[: grid.side**2].reshape(grid.side, grid.side)
        self.has_solid_part = minimum_filter(finest, int(_SOLID * grid.side)).any()
        self.panel_count = len(self.kinds)
        self.memory = sum(each.nbytes for each in self.kinds)

        # Choose the default view.
        recurrent = grid.middles(np.flatnonzero(landscape.recurrent))
        survey = partial(np.array, [recurrent.real, recurrent.imag])
        self.orbit = orbit_among(scene.view, self.projection, survey)
        usual = self.projection.domain or _seen_square(grid, self.projection)
        self.extent = usual._replace(
            rotate=scene.view.plane_rotation, orbit=self.orbit or (0.0, 0.0)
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
            partial(_RegionPainter, camera, partial(self._colors, camera)), camera.cell_count
        )

    def _colors(self, camera: Camera, panel: int, spots: Floats) -> Floats:
        """The colours at points of the view plane. A flat view gets a rim that shows infinity."""
        if not self.projection.is_affine:
            points = _as_complex(self.projection.inverse(spots, camera.rotation))
            colors = self.colors[self.kinds[panel][self.grid.cells_at(np.nan_to_num(points))]]
            return np.where(np.isnan(points)[..., None], 0, colors)
        points = _as_complex(spots)
        cells = self.grid.cells_at(points)
        rim = 2 * _RIM * camera.half.min()
        inside = (camera.half - np.abs(camera.to_cells(spots) - camera.half)).min(axis=-1)
        is_rim = inside < 2 * rim
        cells[is_rim] = self.grid.at_infinity(points[is_rim] - complex(*camera.center))
        return self.colors[self.kinds[panel][cells]] * (inside > rim)[..., None]


def _seen_square(grid: Grid, projection: Projection) -> Rectangle:
    """The part of the view plane in which the grid is finest."""
    if projection.is_affine:
        return Rectangle((grid.center.real, grid.center.imag), 2 * grid.half, 2 * grid.half)
    middles = grid.middles(np.arange(grid.side**2))
    spots = projection.seen(np.column_stack([middles.real, middles.imag]), np.eye(3))
    return Rectangle.between(*bulk(finite(spots.T), reaches_infinity=False), rotate=0.0)


def _pairs(conley: Conley, landscape: Landscape) -> list[Pair]:
    """The attractors to show: the one that `around` chooses, or else all."""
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
    """Each cell's row of `_ON_PALETTE` and `_COVERS`."""
    return (pair.attractor + 2 * pair.repeller + 2 * landscape.recurrent).astype(np.int8)


def _with_dots(landscape: Landscape) -> Ints:
    """The cell whose colour each takes. A fixed point may be a single cell, which nobody sees."""
    grid = landscape.grid
    component = landscape.component
    radius = _DOT * grid.side
    drawn_as = np.arange(grid.cell_count)
    is_tiny = np.bincount(component + 1)[component + 1] < np.pi * radius**2
    cells = np.flatnonzero(is_tiny & landscape.recurrent)
    steps = np.arange(-int(radius), int(radius) + 1)
    shifts = (steps + 1j * steps[:, None]).ravel()
    for shift in shifts[np.abs(shifts) < radius]:
        drawn_as[grid.cells_at(grid.middles(cells, shift))] = cells
    return np.where(landscape.recurrent, np.arange(grid.cell_count), drawn_as)


def _as_complex(points: Floats) -> Complexes:
    return np.ascontiguousarray(points).view(complex)[..., 0]


def _opaque(on_palette: Floats, palette: Floats) -> Floats:
    """Linear RGBA for these positions on the palette."""
    return np.pad(looked_up(on_palette, palette), [(0, 0), (0, 1)], constant_values=1)
