"""Colours for tiles, such that no two that touch are alike."""

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.engine.survey import points_of_sets
from ifsrender.graph import Graph
from ifsrender.maps import affine
from ifsrender.projections.camera import Camera
from ifsrender.srgb import looked_up
from ifsrender.systems.weights import evenly_weighted

_COLORS = 7  # that are used, unless a tile touches all of them
_CELLS_A_TILE = 16  # along its side, on the grid where neighbours are found
_VOXELS_A_TILE = 5  # the same in space; few, as near tiles may be seen side by side
_PALE = 0.22  # the part of white in a further colour
_GOLDEN = (5**0.5 - 1) / 2  # its multiples keep far apart, modulo 1
_POINTS_A_CELL = 4
_POOL = 2**16  # points of each set, which its tiles share
MARK = 2e-6  # a step in colour that nobody sees, but float32 keeps
_MARKS = 32  # such steps in each channel


def told_apart(
    graph: Graph, vertices: Ints, pairs: Ints, palette: Floats, is_crowded: bool = False
) -> Floats:
    """Linear RGB for each tile, unlike that of any that it is paired with.

    Each of a digraph's sets has its own band of the palette. If it `is_crowded`, some tiles have
    very many neighbours, and the further colours that they need are paler, or between the usual.
    """
    numbers = _numbered(pairs, len(vertices))
    sets = graph.equations.vertex_count
    count = _COLORS if is_crowded else max(_COLORS, numbers.max() + 1)
    turn, numbers = np.divmod(numbers, count)
    between = (3 * numbers + turn * _GOLDEN) % count / count
    on_palette: Floats = np.where(turn, between, numbers / (count - 1))
    paleness = _PALE * (turn % 2)[:, None]
    if sets == 1:
        return looked_up(on_palette[:, None], palette) * (1 - paleness) + paleness
    band = 1 / (3 * sets - 2)
    brightness = 0.35 + 0.65 * (1 - numbers * 3 % count / count if count % 3 else 1 - on_palette)
    colors = looked_up((band * (3 * vertices + on_palette))[:, None], palette) * brightness[:, None]
    return colors * (1 - paleness) + paleness


def touching_in_view(graph: Graph, maps: Floats, vertices: Ints, camera: Camera) -> Ints:
    """Pairs (count, 2) of tiles with points in the same or adjacent cells of a grid on the view."""
    assert graph.boxes

    # Take the tiles to the cells of a coarse grid.
    shrink = min(
        1.0, np.clip(_CELLS_A_TILE * np.sqrt(len(maps)), 256, 1536) / (2 * camera.half.max())
    )
    linear = camera.linear * shrink
    half = camera.half * shrink
    maps = affine.compose(affine.from_parts(linear, half - linear @ camera.center), maps)

    # Scatter points over each tile, by its area.
    areas = 4 * np.abs(np.linalg.det(maps[..., :2])) * graph.boxes.half.prod(axis=1)[vertices]
    counts = np.clip(_POINTS_A_CELL * areas, 16, _POOL).astype(int)
    counts = np.ceil(counts * min(1, 2**22 / counts.sum())).astype(int)
    tiles = np.repeat(np.arange(len(maps)), counts)
    pool = points_of_sets(graph.equations, graph.warm_up, _POOL)
    points = pool[vertices[tiles], :, np.arange(len(tiles)) % _POOL]
    return touching_on_grid(affine.apply(maps[tiles], points), tiles, 2 * half)


def touching_in_space(graph: Graph, maps: Floats, vertices: Ints) -> Ints:
    """The same for tiles in space, on a grid in which their patch is about as wide every way."""
    side = np.clip(_VOXELS_A_TILE * np.cbrt(len(maps)), 10, 128)
    count = int(np.clip(16 * side**3 / len(maps), 16, min(_POOL, 2**21 / len(maps))))
    pool = points_of_sets(evenly_weighted(graph.equations), 2 * graph.warm_up, count)
    points = affine.apply(maps[:, None], pool.mT[vertices]).reshape(-1, 3)
    points = points @ np.linalg.eigh(np.cov(points.T)).eigenvectors
    spans = np.ptp(points, axis=0)
    cells = (points - points.min(axis=0)) / (spans + 1e-6 * spans.max() + 1e-300) * side
    return touching_on_grid(cells, np.repeat(np.arange(len(maps)), count), np.full(3, side))


def touching_on_grid(cells: Floats, tiles: Ints, size: Floats) -> Ints:
    """Pairs of tiles that have points in the same or adjacent cells of a grid of this size.

    `cells` (count, dimension) are where the points are, and `tiles` whose they are.
    """
    is_seen = np.all((cells >= 0) & (cells < size), axis=1)
    places = cells[is_seen].astype(int).T
    tiles = tiles[is_seen]

    # Let one tile own each cell, and pair every point with the owners about it.
    owner = np.full(np.ceil(size).astype(int) + 1, -1)
    owner[*places] = tiles
    count = tiles.max(initial=0) + 1
    others = (owner[*(places + np.c_[list(step)])] for step in np.ndindex((2,) * len(size)))
    codes = np.concatenate(
        [(tiles * count + each)[(each >= 0) & (each != tiles)] for each in others]
    )
    return np.column_stack(np.divmod(np.unique(codes), count))


def _numbered(pairs: Ints, count: int) -> Ints:
    """A colour's number for each tile, which no tile that it is paired with has.

    They are given greedily, most crowded tile first, and among the usual colours by chance.
    """
    touching: list[set[int]] = [set() for _ in range(count)]
    for first, second in pairs.tolist():
        touching[first].add(second)
        touching[second].add(first)
    numbers = [-1] * count
    chances = np.random.default_rng(0).random(count)
    for tile in sorted(range(count), key=lambda tile: -len(touching[tile])):
        taken = {numbers[other] for other in touching[tile]}
        free = [number for number in range(_COLORS + len(taken)) if number not in taken]
        usual = [number for number in free if number < _COLORS] or free[:1]
        numbers[tile] = usual[int(chances[tile] * len(usual))]
    return np.array(numbers)


def marked(colors: Floats) -> Floats:
    """The colours, each changed too little to see, so that a film tells alike tiles apart."""
    marks = np.random.default_rng(0).permutation(max(len(colors), _MARKS**3))[: len(colors), None]
    return colors * (1 - _MARKS * MARK) + MARK * (1 + marks // _MARKS ** np.arange(3) % _MARKS)
