"""Undoing a map of the plane that has no known inverse, by Newton's method along a set.

A formula may take several points to one. The inverse that is meant is the *branch* that takes the
image of a set back to that set, followed outwards from there in small steps.
"""

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints
from ifsrender.maps.maps import Maps
from ifsrender.stopping import check_stop

_GUIDES = 1024  # points of each call, by which the branch is followed; the rest start from those
_WAVES = 12  # in which guides are reached, the nearest first
_NEIGHBOURS = 8  # of a guide, which must all lead to the same preimage of it

_NEWTON_STEPS = 8
_SHRINKING = 0.3  # a correction that is more than this part of the last may be leaving the branch
_MOST_STRIDES = 64
_SHORTEST_STRIDE = 2.0**-14  # of the way

# These are parts of a coordinate, plus the set's size or a hundredth of it.
_NUDGE = 1e-7  # for a derivative
_SOLVED = 1e-7  # a correction this small leaves a far smaller error
_SAME = 1e-5


class BranchError(ValueError):
    """The map has no one inverse here. The message says why, with the map as its subject."""


class Branch:
    """The inverse of one map that takes the image of some `points` (count, 2) back to them.

    It remembers where it has been, so give `undo` nested sets, the smallest first. Both raise
    `BranchError` if the inverse is not unique.
    """

    def __init__(self, map_: Maps, points: Floats) -> None:
        self.map = map_
        self.size = float(np.ptp(points, axis=0).max() or np.abs(points).max() or 1.0)
        self.middle = points.mean(axis=0)
        points = _some_of(points)
        images = map_.apply(np.zeros(len(points), np.int64), points)
        # A map of the x-axis is undone along it, whatever it does to y.
        self.is_on_axis = np.abs([points[:, 1], images[:, 1]]).max() < 1e-12 * self.size
        with np.errstate(all="ignore"):
            self._images, self._preimages = self._image(points), points
            turns = _determinant(self._derivative(points, self._images))
            signs = np.unique(np.sign(turns[np.isfinite(turns) & (turns != 0)]))
            if len(signs) != 1:
                raise BranchError("folds or flattens the set, so it has no inverse there")
            self.sign = signs[0]  # it changes across a fold, where two branches meet
            self._check_unique(self._images, points)

    def undo(self, points: Floats) -> Floats:
        """The preimages of points (count, 2). They are NaN where the branch has none."""
        found = np.full_like(points, np.nan)
        is_given = np.isfinite(points).all(axis=1)
        if not is_given.any():
            return found
        with np.errstate(all="ignore"):
            dead_ends = self._reach(_some_of(points[is_given]))
            # Each point starts from the nearest guide, unless that was itself out of reach.
            _, nearest = self._nearest(np.vstack([self._images, dead_ends]), points[is_given])
            is_near = nearest < len(self._images)
            chosen = np.flatnonzero(is_given)[is_near]
            found[chosen] = self._followed(nearest[is_near], points[chosen])
        return found

    def _reach(self, guides: Floats) -> Floats:
        """Extend the branch to these points, the nearest first. Return those out of its reach."""
        known = len(self._images)
        missed = []
        for waves_left in range(_WAVES, 0, -1):
            distance, nearest = self._nearest(self._images, guides)
            wave, rest = np.split(np.argsort(distance), [-(-len(guides) // waves_left)])
            missed.append(self._add(nearest[wave], guides[wave]))
            guides = guides[rest]
        # A point may yet be reached from a neighbour that came after it.
        dead_ends = np.vstack(missed)
        for _ in range(_WAVES):
            count = len(dead_ends)
            dead_ends = self._add(self._nearest(self._images, dead_ends)[1], dead_ends)
            if len(dead_ends) == count:
                break
        self._check_unique(self._images[known:], self._preimages[known:])
        return dead_ends

    def _add(self, starts: Ints, guides: Floats) -> Floats:
        """Remember the guides that can be reached from these known ones. Return the others."""
        found = self._followed(starts, guides)
        is_found = np.isfinite(found).all(axis=1)
        self._images = np.vstack([self._images, guides[is_found]])
        self._preimages = np.vstack([self._preimages, found[is_found]])
        return guides[~is_found]

    def _check_unique(self, images: Floats, preimages: Floats) -> None:
        """Neighbours disagree where the set overlaps itself, or goes round a branch point."""
        count = min(_NEIGHBOURS, len(self._images))
        starts = self._nearest(self._images, images, count)[1].ravel()
        images, preimages = (np.repeat(each, count, axis=0) for each in (images, preimages))
        apart = np.abs(self._followed(starts, images) - preimages)
        differs = (apart > _SAME * (np.abs(preimages) + self.size)).any(axis=1)
        if differs.any():
            x, y = images[np.argmax(differs)]
            raise BranchError(f"takes two points to [{x:.3g}, {y:.3g}], so it has no one inverse")

    def _followed(self, starts: Ints, ends: Floats) -> Floats:
        """The preimages of `ends`, by strides along the line from each one's known start."""
        origins, points = self._images[starts], self._preimages[starts]
        done, stride = np.zeros(len(ends)), np.ones(len(ends))
        for _ in range(_MOST_STRIDES):
            going = np.flatnonzero((done < 1) & (stride >= _SHORTEST_STRIDE))
            if not len(going):
                break
            check_stop()
            part = np.minimum(done[going] + stride[going], 1)
            goals = origins[going] * (1 - part[:, None]) + ends[going] * part[:, None]
            moved, is_solved = self._newton(points[going], goals)
            points[going[is_solved]] = moved[is_solved]
            done[going[is_solved]] = part[is_solved]
            stride[going] *= np.where(is_solved, 2, 0.25)
        points[done < 1] = np.nan
        return points

    def _newton(self, points: Floats, goals: Floats) -> tuple[Floats, NDArray[np.bool_]]:
        """The points, moved in place to the goals' preimages, and which of them went straight."""
        is_solved = np.zeros(len(points), bool)
        going, last = np.arange(len(points)), np.full(len(points), np.inf)
        for _ in range(_NEWTON_STEPS):
            at = points[going]
            images = self._image(at)
            by_x, by_y = derivative = self._derivative(at, images)
            miss, turn = goals[going] - images, _determinant(derivative)
            step = np.column_stack([_determinant((miss, by_y)), _determinant((by_x, miss))])
            step /= turn[:, None]
            points[going] = at + step

            length = np.hypot(*(step / (np.abs(at) + self.size)).T)
            is_on_branch = np.isfinite(turn) & (turn * self.sign > 0)
            is_small = length <= _SOLVED
            is_solved[going[is_on_branch & is_small]] = True
            goes_on = is_on_branch & ~is_small & (length < _SHRINKING * last)
            going, last = going[goes_on], length[goes_on]
            if not len(going):
                break
        return points, is_solved

    def _nearest(self, known: Floats, points: Floats, count: int = 1) -> tuple[Floats, Ints]:
        """The distance from each point to the nearest known ones, and their numbers.

        Far out, distances are relative, so that a vast y does not hide a difference in x.
        """
        from scipy.spatial import KDTree  # slow to import

        known, points = (np.arcsinh((each - self.middle) / self.size) for each in (known, points))
        distances, numbers = KDTree(known).query(points, count)
        return distances, numbers

    def _image(self, points: Floats) -> Floats:
        images = self.map.apply(np.zeros(len(points), np.int64), points)
        if self.is_on_axis:
            images[:, 1] = points[:, 1]
        return images

    def _derivative(self, points: Floats, images: Floats) -> tuple[Floats, Floats]:
        """How the images move with x, and with y.

        Each nudge is away from 0, so that it never crosses an axis, where roots have their cuts.
        """
        nudges = np.copysign(_NUDGE * (np.abs(points) + self.size / 100), points)
        by_x, by_y = (
            (self._image(points + nudges * axis) - images) / (nudges @ axis)[:, None]
            for axis in np.eye(2)
        )
        return by_x, by_y


def _determinant(columns: tuple[Floats, Floats]) -> Floats:
    first, second = columns
    return first[:, 0] * second[:, 1] - first[:, 1] * second[:, 0]


def _some_of(points: Floats) -> Floats:
    return points[np.linspace(0, len(points) - 1, min(len(points), _GUIDES)).astype(int)]
