"""The orbit of a file of letters as a density: a point for each letter, in level memory."""

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pydantic import TypeAdapter

from ifsrender.arrays import Floats, Ints
from ifsrender.constructions.initiators import as_seen
from ifsrender.constructions.single_orbit.game import MIDDLE_COLOR, Game
from ifsrender.constructions.single_orbit.letter_file import LetterFile
from ifsrender.constructions.single_orbit.names import Names, skipping
from ifsrender.constructions.single_orbit.rules import Rules, place_in_file
from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.errors import SceneError
from ifsrender.film.deposits import Deposit, Hits
from ifsrender.film.splats import consecutive_runs, palette_rows
from ifsrender.jit.compiler import kernel
from ifsrender.jit.declarations import helper
from ifsrender.maps import affine
from ifsrender.maps.maps import Maps
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.samplers.sampler import Pass, Sampler, Unit
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import located, warn
from ifsrender.scene.sequences import SequenceFile
from ifsrender.scene.stages import StageEntry
from ifsrender.subjects.attractor import orbit_among, orbit_for
from ifsrender.subjects.extent import extent
from ifsrender.subjects.subject import Subject, Work
from ifsrender.systems.compiler import colored

_INSET = 2**-20  # cells
_NO_RIMS = np.zeros((2, 3))
_WIDEST_SPREAD = 5.0  # pixels
_BYTES_A_POINT = 80  # of a unit that is waiting, at the most


class Leg(NamedTuple):
    """Consecutive steps of the orbit."""

    letters: Ints
    points: Floats  # (letters, dimension): where each letter leaves the orbit
    colors: Floats  # (letters, 1 or 3): and with what colour


class OrbitDensity(Subject):
    """Where the orbit of a file's letters goes, and how often."""

    def __init__(self, scene: Scene, source: SequenceFile) -> None:
        self.game = game = Game(scene)
        self.compiled, self.panel_count = game.compiled, game.panel_count
        self.file = LetterFile(source, Names(game.definition))
        rules = Rules(scene, game.definition, place_in_file)
        self.count, self._skipped = self.file.census(rules)
        self.start = game.start(next(self.file.parts()))

        # The attractor frames it, so that the pictures of two files can be compared.
        rotate = scene.view.plane_rotation
        if game.compiled.is_lost.any():
            first = next(self.legs()).points
            self.orbit = orbit_among(scene.view, game.projection, first.transpose)
            self.extent = self._own_extent(rotate)
        else:
            packed = PackedGraphs(colored(scene, game.compiled))
            self.orbit = orbit_for(scene.view, packed)
            self.extent = extent(packed, rotate, self.orbit or (0.0, 0.0))

    def with_defaults(self, scene: Scene) -> Scene:
        """The letters are only so many: a pixel's are counted together, and few are spread."""
        if self._skipped:
            warn(scene, skipping(self._skipped))
        if "supersample" not in scene.image.model_fields_set:
            scene = with_keys(scene, "image", supersample=1)
        spacing = math.sqrt(math.prod(scene.image.size) / self.count)  # pixels, were they even
        if spacing > 1 and "tonemap" not in scene.model_fields_set:
            radius = min(1 + spacing / 3, _WIDEST_SPREAD)  # at which neighbours about touch
            spreading = {"density_estimation": {"radius": round(radius, 1)}}
            stages = [TypeAdapter(StageEntry).validate_python(spreading), *scene.tonemap]
            scene = scene.model_copy(update={"tonemap": stages})
        return super().with_defaults(scene)

    def work(self, scene: Scene, camera: Camera) -> Work:
        return Work(partial(_OrbitSampler, self, scene, camera), self.count)

    def legs(self, rims: Floats = _NO_RIMS) -> Iterator[Leg]:
        """The whole orbit, a block of the file at a time. It keeps off the `rims`."""
        coloring = self.game.coloring
        point, color = self.start, MIDDLE_COLOR[: 3 if coloring.palette is None else 1]
        done = 0
        for letters in self.file.parts():
            points = _orbit(self.game.edges.maps, letters, point, rims)
            self.game.check_kept(points, done + 1)
            colors = _orbit(coloring.color_transforms, letters, color, _NO_RIMS)
            point, color, done = points[-1], colors[-1], done + len(letters)
            yield Leg(letters, points, colors)

    def _own_extent(self, rotate: float) -> Rectangle:
        """The rectangle that the orbit fills, where there is no attractor."""
        projection, orbit = self.game.projection, self.orbit or (0.0, 0.0)
        if projection.domain:
            return projection.domain._replace(rotate=rotate, orbit=orbit)
        low, high = np.full(2, np.inf), np.full(2, -np.inf)
        for each in self.legs():
            spots = affine.rotation(rotate) @ projection.seen(each.points, affine.orbit(*orbit)).T
            low, high = np.fmin(low, spots.min(axis=1)), np.fmax(high, spots.max(axis=1))
        return Rectangle.between(low, high, rotate, orbit)


class _OrbitSampler(Sampler):
    """Follows the orbit as it yields its units, each of which finds the cells of one leg."""

    def __init__(self, subject: OrbitDensity, scene: Scene, camera: Camera) -> None:
        self.subject, self.game, self.scene, self.camera = subject, subject.game, scene, camera
        game = self.game

        # Each letter's panel, as the index of its first cell; −1 if its set is not shown.
        corners = [each.top * camera.shape[1] + each.left for each in camera.panels]
        self._corners = np.array([*corners, -1])[game.panel_of[game.edges.target]]
        # And the gain and offset that take its colour to an entry of the palette.
        self._palette = palette_rows(game.coloring.palette)
        of_shown = game.coloring.of_shown[game.shown_as[game.edges.target], 0]
        self._tints = np.ascontiguousarray(of_shown[:, [0, 3]]) * (len(self._palette) - 1)

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        """A part of the file is no estimate of the whole, so a pass has all of it."""
        return super().passes(request, self.subject.count)

    def units(self, pass_: Pass) -> Iterator[Unit]:
        try:
            for number, each in enumerate(self.subject.legs(self._rims())):
                count = len(each.letters)
                yield Unit(partial(self._hits, each), count, _BYTES_A_POINT * count, (number,))
        except SceneError as error:
            raise located(self.scene, *error.problems) from None

    def _rims(self) -> Floats:
        """Along x and y: the least and the greatest of the maps' fixed points, and an inset.

        A long run of one letter takes the orbit to the very rim of a set such as the square. Later
        maps take that to the edge of a piece, which may be a cell's too, and rounding would count
        it in the next cell. So the orbit is kept a millionth of a cell inside.
        """
        maps = self.game.edges.maps
        if not (self.game.compiled.graph.boxes and maps.is_affine and maps.dimension == 2):
            return _NO_RIMS
        fixed = affine.fixed_points(maps.affine)
        inset = _INSET * np.minimum(np.ptp(fixed, axis=0), 1 / self.camera.magnification)
        return np.column_stack([fixed.min(axis=0), fixed.max(axis=0), inset])

    def _hits(self, leg: Leg) -> Deposit:
        game, camera = self.game, self.camera
        letters, spots, colors = leg
        if spots.shape[1] > 2 or not game.projection.is_affine:
            spots = as_seen(spots[:, None], game.projection, camera.rotation)[:, 0]
        cell, step = np.empty((2, len(letters)), np.uint32)
        grid = _Grid(camera.center, camera.linear, camera.half, camera.shape[1], self._corners)
        count = _locate(np.ascontiguousarray(spots), letters, grid, cell, step)
        entry, table = step[:count], self._palette
        if len(table):
            _to_entries(entry, letters, colors, self._tints, len(table) - 1)
        else:  # each point has a colour of its own
            table = palette_rows(game.rgb(colors, game.edges.target[letters]).astype(float))
        runs = consecutive_runs(np.array([count]), 1.0)
        return [Hits(cell[:count], entry, np.zeros(0, np.float32), table, runs)]


# The loops. Cells are found in float64, as float32 would move the points that are near an edge.


class _Grid(NamedTuple):
    """A camera, as `_locate` takes it."""

    center: Floats
    linear: Floats
    half: Floats
    stride: int  # the film's width
    corners: Ints  # for each letter: the first cell of its panel, or −1


def _orbit(maps: Maps, letters: Ints, start: Floats, rims: Floats) -> Floats:
    """The point (letters, dimension) after each letter."""
    if not maps.is_affine or len(start) > 2:
        return np.ascontiguousarray(maps.orbit(letters, start)[1:])
    points = np.empty((len(letters), len(start)))
    _affine_orbit(np.ascontiguousarray(maps.matrix), letters, np.array(start), rims, points)
    return points


@helper
def _off_rims(place: float, low: float, high: float, inset: float) -> float:
    if abs(place - low) < inset:
        return low + inset
    return high - inset if abs(place - high) < inset else place


@kernel
def _affine_orbit(
    matrices: Floats, letters: Ints, start: Floats, rims: Floats, points: Floats
) -> None:
    """Fill `points`, on a line or in the plane. The point stays in registers between steps."""
    x, y = start[0], start[-1]
    if len(start) == 1:
        for k in range(np.uint64(len(letters))):
            letter = np.uint64(letters[k])
            x = matrices[letter, 0, 0] * x + matrices[letter, 0, 3]
            points[k, 0] = x
        return
    for k in range(np.uint64(len(letters))):
        letter = np.uint64(letters[k])
        x = _off_rims(x, rims[0, 0], rims[0, 1], rims[0, 2])
        y = _off_rims(y, rims[1, 0], rims[1, 1], rims[1, 2])
        x, y = (
            matrices[letter, 0, 0] * x + matrices[letter, 0, 3] + matrices[letter, 0, 1] * y,
            matrices[letter, 1, 1] * y + matrices[letter, 1, 3] + matrices[letter, 1, 0] * x,
        )
        points[k, 0], points[k, 1] = x, y


@kernel
def _locate(
    spots: Floats, letters: Ints, grid: _Grid, cell: NDArray[np.uint32], step: NDArray[np.uint32]
) -> int:
    """List the cell and the index of each spot that is in view, and return their count."""
    center, linear, half, stride, corners = grid
    width, height = 2 * half[0], 2 * half[1]
    count = np.uint64(0)
    for k in range(np.uint64(len(letters))):
        x, y = spots[k, 0] - center[0], spots[k, 1] - center[1]
        across = linear[0, 0] * x + linear[0, 1] * y + half[0]
        down = linear[1, 0] * x + linear[1, 1] * y + half[1]
        corner = corners[np.uint64(letters[k])]
        if corner >= 0 and 0 <= across <= width and 0 <= down <= height:
            cell[count] = corner + int(min(down, height - 1)) * stride + int(min(across, width - 1))
            step[count] = k
            count += np.uint64(1)
    return int(count)


@kernel
def _to_entries(
    steps: NDArray[np.uint32], letters: Ints, colors: Floats, tints: Floats, last: int
) -> None:
    """Replace each index of a step by its colour's entry of the palette, which ends at `last`."""
    for k in range(np.uint64(len(steps))):
        letter = np.uint64(letters[steps[k]])
        entry = tints[letter, 0] * colors[steps[k], 0] + tints[letter, 1]
        steps[k] = int(min(max(entry, 0.0), last) + 0.5)
