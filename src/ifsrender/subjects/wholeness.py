"""Checking a picture that no bound proves whole: every map must take lit cells to lit cells."""

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.engine.survey import points_all_about
from ifsrender.errors import Problem
from ifsrender.film.film import Film
from ifsrender.graph import Graph, Graphs, Group
from ifsrender.limit_sets.group import inverses, least_elements, normalised
from ifsrender.maps.families.mobius import MOBIUS, from_2x2
from ifsrender.maps.maps import Maps
from ifsrender.projections.camera import Camera

_BLOCKS_ACROSS = 512
_HITS_A_BLOCK = 256  # on average, or else chance would leave some dark
_IMAGES = 2**13
_ROWS = 64  # of the film, whose lit cells are tried
_MOST_DARK, _FEWEST_DARK = 0.0005, 5
_ELEMENTS = 32  # of a group: longer words reach further into what is missing


def missing_parts(graphs: Graphs, camera: Camera, film: Film) -> Problem | None:
    with np.errstate(all="ignore"):
        dark, seen = _dark_points(graphs, camera, film)
    if dark < max(_FEWEST_DARK, _MOST_DARK * seen):
        return None
    message = (
        f"the picture lacks parts of the set, as the maps take {dark / seen:.1%} of it to dark "
        "places; raise the samples, or give a weight to each map to draw that measure"
    )
    return Problem(("system",), message)


def _dark_points(graphs: Graphs, camera: Camera, film: Film) -> tuple[int, int]:
    """Of points that must be lit: how many are far from any lit cell, and how many are in view."""
    is_lit, block = _lit_blocks(film)
    graph = graphs.plain
    maps = _group_maps(graphs.group, camera) if graphs.group else _keeping_maps(graph)
    if len(maps) and graph.projection.is_affine and graph.equations.maps.dimension == 2:
        cells = _images_of_lit(camera, film, maps, block)
    else:
        cells = _orbit_cells(graph, camera)
    cells = cells[np.all((cells >= 0) & (cells < film.density.shape[::-1]), axis=1)]
    column, row = (cells // block).astype(int).T
    is_near = np.pad(is_lit, 1)
    is_near = is_near[:-2] | is_near[1:-1] | is_near[2:]
    is_near = is_near[:, :-2] | is_near[:, 1:-1] | is_near[:, 2:]
    return int(np.sum(~is_near[row, column])), len(cells)


def _lit_blocks(film: Film) -> tuple[NDArray[np.bool_], int]:
    """Which square blocks of cells have any light, and their side."""
    is_lit, block = film.density > 0, 1
    most_lit = max((film.hits or 0) / _HITS_A_BLOCK, 1)
    while block < 2 or max(is_lit.shape) > _BLOCKS_ACROSS or np.count_nonzero(is_lit) > most_lit:
        rows, columns = is_lit.shape
        if rows % 2 or columns % 2:
            is_lit = np.pad(is_lit, [(0, rows % 2), (0, columns % 2)])
        is_lit = is_lit[::2] | is_lit[1::2]
        is_lit, block = is_lit[:, ::2] | is_lit[:, 1::2], 2 * block
    return is_lit, block


def _group_maps(group: Group, camera: Camera) -> Maps:
    """The elements that move the view least."""
    view = normalised(
        np.array([[camera.half.max() / camera.magnification, complex(*camera.center)], [0, 1]])
    )
    to_view = inverses(view) @ group.frame
    least = least_elements(to_view @ group.elements @ inverses(to_view))[:_ELEMENTS]
    return Maps.of(MOBIUS, from_2x2(view @ least @ inverses(view)))


def _keeping_maps(graph: Graph) -> Maps:
    """Maps that take every shown set into a shown one."""
    equations, shown = graph.equations, np.unique([each.vertex for each in graph.shown])
    if graph.panel_count > 1:
        return equations.maps[:0]
    edges = np.flatnonzero(np.isin(equations.source, shown) & np.isin(equations.target, shown))
    pairs = np.unique([equations.written[edges], equations.source[edges]], axis=1)
    _, firsts = np.unique(equations.written[edges], return_index=True)
    is_free = np.unique(pairs[0], return_counts=True)[1] == len(shown)
    return equations.maps[edges[firsts[is_free]]]


def _images_of_lit(camera: Camera, film: Film, maps: Maps, block: int) -> Floats:
    """In cells. Left out are those of cells that a map stretches to more than a block."""
    step = max(1, len(film.density) // _ROWS)
    rows, columns = np.nonzero(film.density[::step])
    if not len(rows):  # the set lies along rows that were skipped
        step, (rows, columns) = 1, np.nonzero(film.density)
    count = min(len(rows) * len(maps), _IMAGES)
    pairs = np.random.default_rng(0).integers(len(rows) * len(maps) or 1, size=count)
    chosen, numbers = np.divmod(pairs, len(maps))
    cells = np.column_stack([columns[chosen], step * rows[chosen]]) + 0.5 - camera.half
    to_plane = np.linalg.inv(camera.linear).T
    images, *aside = (
        camera.to_cells(maps.apply(numbers, camera.center + (cells + each) @ to_plane))
        for each in ([0, 0], [0.5, 0.5], [0.5, -0.5], [-0.5, 0.5], [-0.5, -0.5])
    )
    return images[np.abs(aside - images).max(axis=(0, 2)) < block]


def _orbit_cells(graph: Graph, camera: Camera) -> Floats:
    """Where a lit cell does not tell which maps may follow, orbits of equal weights stand in."""
    points, found = points_all_about(graph, _IMAGES), []
    for each in graph.shown:
        cells = camera.to_cells(graph.projection.seen(points[each.vertex].T, camera.rotation))
        is_in_panel = np.all((cells >= 0) & (cells < 2 * camera.half), axis=1)
        found.append(cells[is_in_panel] + camera.panels[each.panel][:2])
    return np.vstack(found)
