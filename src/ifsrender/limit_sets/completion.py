"""Completing a group's picture with the points that the group's own symmetry demands.

Near the edge of discreteness, a speck of a piece may trail a long spiral that no witness shows. But
some copy of that spiral is large enough to be cut. So the cut's points go through the elements that
distort the view least, and those that land in empty cells are drawn too, and go through them in
turn. Where there is no cut, or it misses most of the set, such points are the whole picture.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from ifsrender.arrays import Complexes, Floats, Points
from ifsrender.engine.splitter import PIECE, matrices
from ifsrender.film.deposits import Deposit, Unbinned
from ifsrender.film.splats import Splats, consecutive_runs
from ifsrender.graph import Group
from ifsrender.limit_sets.closure import Closure
from ifsrender.limit_sets.group import (
    farey_words,
    inverses,
    least_elements,
    normalised,
    slow_powers,
    squared_norms,
)
from ifsrender.limit_sets.sampler import FAINT_SHARE, LimitSetSampler
from ifsrender.limit_sets.witnesses import radius_of
from ifsrender.maps import affine
from ifsrender.maps.families.mobius import MOBIUS, to_2x2
from ifsrender.projections.projection import Facet
from ifsrender.samplers.chaos_game import ChaosGameSampler
from ifsrender.samplers.sampler import Pass, Sampler, Unit

_FINEST_GRID = 8192  # cells across a closure's first chart
_FEW = 5e-4  # of the cut's cells: so few missing ones are not worth drawing
_BRIGHTNESS = 0.5  # of a missing cell, beside the mean of the cut's
_POINTS_A_UNIT = 2**20
_DOUBLINGS = 48  # of the power of a cusp's element
_MOST_STEPS = 3000  # in the search for the element that enlarges the view most
_ROUNDING = 1e-15


class GroupSampler(Sampler):
    """Draws a group's limit set: the units of `base`, and then the points that those lack.

    `base` is the cut by size if that has most of the set. Otherwise the closure's points are the
    whole picture, or, where weights are given, a faint layer over the cut or the chaos game.

    `points` has the rows x and y, in cells of the facet, and then the colour.
    """

    def __init__(self, chaos_game: ChaosGameSampler, by_size: LimitSetSampler | None) -> None:
        self.camera = chaos_game.camera
        packed = chaos_game.graphs.plain
        group = chaos_game.graphs.unpacked.group
        assert group
        self.group = group
        self.projection = packed.graph.projection
        self.channels = chaos_game.channels
        self.colors = chaos_game.colors._replace(opacity=0)
        self.view = _View(self.group, self.projection.facets(self.camera, MOBIUS)[0])
        self.base: Sampler | None = by_size
        self.points: Points = np.zeros((packed.tree.rows, 0), np.float32)
        self.mass = 0.0  # of all the points

        if not (by_size and self._complete(by_size)):
            # There is no cut to complete, so find the whole set from the group alone.
            self.base = None if self.group.is_even else by_size or chaos_game
            side = self.view.side(1)
            closure = Closure(side, min(3 * side // 2, _FINEST_GRID // 2))
            spots = self._in_view(self._closed(closure))
            # Many lie just on a line between cells, where rounding would move them out of theirs.
            cells = (spots + 1 + 1j).view(float) * side / 2
            spots += 0.02 * (0.5 - cells % 1).view(complex) * 2 / side

            # These points have no address, so their colour runs from left to right.
            color_transform = packed.coloring.of_shown[0, : packed.tree.rows - 2]
            colors = np.outer(color_transform[:, 0], (spots.real + 1) / 2) + color_transform[:, 3:]
            self._keep(spots, colors)
            self.mass = max(chaos_game.trial(), 1e-12) * (FAINT_SHARE if self.base else 1.0)
        if self.base:
            self.least_density = self.base.least_density
            self.wastes_points = self.base.wastes_points

    def _complete(self, by_size: LimitSetSampler) -> bool:
        """Keep the points that the cut lacks. False if it lacks too many to build on."""
        pieces = by_size.pieces_by_size()
        film_side = self.view.side(1)
        if not len(pieces):
            return False

        # Seed a grid with the cut's points. Those that closing it adds are missing.
        side = self.view.side(np.clip(radius_of(pieces) / 3, 1, max(2, film_side / 1024)))
        closure = Closure(side, side // 2)
        closure.seed(pieces, by_size.witnesses.points, self.view.scale, self.view.rounding)
        seeds = len(closure.points)
        drawn = len(self._in_view(closure.points))
        missing = self._in_view(self._closed(closure)[seeds:])
        # A cut takes a lattice row by row, so one that has lost some rows is uneven elsewhere too.
        if len(missing) > max(drawn * (_FEW if self.group.has_lattice else 1), film_side / 8):
            return False
        if len(missing) > _FEW * drawn:
            from scipy.spatial import KDTree  # slow to import

            # Each takes the colour of the nearest piece.
            spots = missing / self.view.scale
            cells = np.column_stack([spots.real, spots.imag]) @ self.view.facet.viewport[:, :2].T
            _, nearest = KDTree(np.column_stack([pieces["x"], pieces["y"]])).query(cells)
            rows = len(self.points) - 2
            color_transforms = matrices(pieces, "color_transform")[nearest, :rows]
            colors = color_transforms[..., :rows].sum(axis=2) / 2 + color_transforms[..., 3]
            self._keep(missing, colors.T)

            # Their mass is taken from the cut's.
            worth = _BRIGHTNESS * len(missing)
            self.mass = by_size.give_up(worth / (drawn + worth))
        return True

    def _closed(self, closure: Closure) -> Complexes:
        """The closure's points, after closing it unless the zoom is too deep for float64."""
        if self.view.rounding * self.view.side(1) < 0.1:
            closure.close(*self.view.elements_and_points())
        self.may_lack_parts = closure.is_full
        return closure.points

    def _in_view(self, spots: Complexes) -> Complexes:
        across, up = self.view.half
        return spots[(np.abs(spots.real) < across) & (np.abs(spots.imag) < up)]

    def _keep(self, spots: Complexes, colors: Floats) -> None:
        """Set `points` from spots in the view's coordinate and their colours (rows, count)."""
        in_cells = spots / (self.view.scale * self.view.cell)
        self.points = np.vstack([in_cells.real, in_cells.imag, colors], dtype=np.float32)

    def passes(self, request: int, samples: int) -> Iterator[Pass]:
        return self.base.passes(request, samples) if self.base else super().passes(request, samples)

    def hits(self, samples: int, mass_in_view: float) -> float:
        return self.base.hits(samples, mass_in_view) if self.base else samples

    def units(self, pass_: Pass) -> Iterator[Unit]:
        if self.base:
            yield from self.base.units(pass_)
        count = self.points.shape[1]
        ends = [*range(0, count, _POINTS_A_UNIT), count]
        for first, end in pairwise(ends):
            work = partial(self._deposit, slice(first, end), self.mass * pass_.samples / count)
            samples = pass_.samples * end // count - pass_.samples * first // count
            memory = 4 * (len(self.points) + 2) * (end - first)
            spots = self.points[:2, first:end]
            yield Unit(work, 0 if self.base else samples, memory, (spots,))

    def _deposit(self, chosen: slice, weight: float) -> Deposit:
        """Project these of the points, each with this weight, as one run of one piece."""
        points = np.ascontiguousarray(self.points[:, chosen])
        piece = np.zeros(1, PIECE)
        matrices(piece, "transform")[:] = self.view.facet.eye
        matrices(piece, "color_transform")[:] = np.eye(3, 4)
        splats = Splats(
            points,
            self.colors,
            piece,
            consecutive_runs(np.array([points.shape[1]]), weight),
            np.array([[0, 0, 0, self.view.cell]]),
            affine.from_parts(self.camera.linear, self.camera.half),
            self.camera.panels[0],
        )
        unbinned = Unbinned(self.projection.project, [splats])
        return self.channels.scattered(unbinned, self.camera.shape[1])


class _View:
    """A view's own coordinate z, in which it is upright and reaches to 1 along its longer side."""

    def __init__(self, group: Group, facet: Facet) -> None:
        self.group, self.facet = group, facet
        viewport = facet.viewport
        cells = np.linalg.norm(viewport[:, :2], axis=1)  # for a unit of the facet, along each side
        reach = (viewport[:, 2] / cells).max()
        self.half = viewport[:, 2] / cells / reach  # the view's half-sides, in z
        self.cell = 1 / cells.max()  # a film cell's side, in the facet
        self.scale = complex(viewport[0, 0], -viewport[0, 1]) / cells[0] / reach  # facet to z
        from_group = np.diag([self.scale, 1]) @ to_2x2(facet.transform) @ group.frame
        self._to_group = inverses(normalised(from_group))
        self.rounding = _ROUNDING * float(squared_norms(self._to_group))  # the error to expect in z

    def side(self, cells: float) -> int:
        """The number of cells across a grid on the view, if each is so many film cells wide."""
        return min(round(2 / abs(self.scale) / self.cell / cells), _FINEST_GRID)

    def elements_and_points(self) -> tuple[Complexes, Complexes]:
        """The group's elements that distort z least, and some points of the set, both in z."""
        # The set looks the same here as where an element takes the view, to be as large as it can.
        steps = np.concatenate([self.group.elements, _powers(self.group.cusps)])
        to_group = self._to_group
        for _ in range(_MOST_STEPS):
            moved = steps @ to_group
            norms = squared_norms(moved)
            if not norms.min() < 0.999 * squared_norms(to_group):
                break
            to_group = moved[norms.argmin()]
        back = inverses(to_group)

        # Write the elements in that coordinate, and search for the least there.
        in_view = back @ self.group.elements @ to_group
        least = least_elements(in_view, _ROUNDING * float(squared_norms(to_group)))
        # In a cusp the least elements hardly move a point, and their powers do.
        powers = _powers(self.group.cusps @ back.T)
        side = self.side(1)
        moves = squared_norms(powers - np.eye(2))
        powers = powers[(moves > 1 / (8 * side) ** 2) & (moves < side**2)]
        powers = powers[np.argsort(squared_norms(powers), kind="stable")]
        top, bottom = back @ self.group.points.T
        slow = slow_powers(np.concatenate([least, in_view, farey_words(in_view[:4])]), side)

        # The best of each kind come first, since only the first few are tried on every point.
        elements = np.concatenate(
            [least[:6], in_view[:6], powers[:12], least[6:], powers[12:], in_view[6:24], slow]
        )
        return elements, top / (bottom + 1e-100)


def _powers(cusps: Complexes) -> Complexes:
    """Each cusp's element, to the powers ±1, ±2, ±4, …"""
    across = cusps[:, ::-1] * [-1, 1]
    times = np.outer([1, -1], 2.0 ** np.arange(_DOUBLINGS)).reshape(-1, 1, 1, 1)
    return (np.eye(2) + times * cusps[:, :, None] * across[:, None]).reshape(-1, 2, 2)
