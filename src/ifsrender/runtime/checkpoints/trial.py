"""Whether sums that another release or processor made are of the picture that this one draws."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.film.color_channels import Ranked
from ifsrender.film.sums import Sums
from ifsrender.projections.camera import Window
from ifsrender.samplers.sampler import Pass, Sampler
from ifsrender.samplers.workers import Workers, in_order

_FEWEST_SAMPLES, _MOST_SAMPLES = 2**22, 2**28  # of each trial render
_SAMPLES_A_CELL = 4
_FEWEST_WALKED = 2**26  # an orbit may stay in one part of the picture, so it takes thousands
_BLOCKS = 256  # along a panel's longer side, and then 64 and 16
_TOLERANCE = 0.03  # of the mass, beyond the noise
_TOLERANCE_BY_SIZE = 0.2  # mass that goes by the size of pieces depends on the cut
_TOLERANCE_OF_A_SEAM = 0.001  # where two origins' units share a pass
_STRAY_CELLS = 8  # that may be missing, beyond chance
_STRAY_MASS = 1e-3  # the part that may lie where the trial has none, beyond chance


class _Sketch(NamedTuple):
    """What is compared of a film."""

    passes: list[Pass]
    blocks: list[Floats]  # of each panel: sums of mass, and of colour if that is a sum
    is_lit: NDArray[np.bool_]
    ranks: Floats | None  # of some cells, if colour goes by rank


class Trial:
    """Two short renders to judge stored sums by. Their difference shows their noise."""

    def __init__(self, sampler: Sampler, workers: Workers, stored_samples: int) -> None:
        wanted = _SAMPLES_A_CELL * sampler.camera.cell_count
        self.sampler = sampler
        self.workers = workers
        fewest = _FEWEST_WALKED if sampler.wastes_points else _FEWEST_SAMPLES
        self.samples = min(stored_samples, max(fewest, min(wanted, _MOST_SAMPLES)))
        self.first, self.second = self._drawn(0), self._drawn(1)

    def agrees(self, sums: Sums, passes: list[Pass], is_joined: bool = False) -> bool:
        """Whether the sums could be those of these passes.

        If units of two origins were joined in one pass, any difference may be a seam.
        """
        judged = self._sketch(sums, passes)
        tolerance = _TOLERANCE_BY_SIZE if self.sampler.least_density else _TOLERANCE
        tolerance = _TOLERANCE_OF_A_SEAM if is_joined else tolerance
        return all(
            self._excess(judged, number) <= tolerance
            and not (self._has_gaps(judged, panel) or self._has_strays(judged, number))
            for number, panel in enumerate(self.sampler.camera.panels)
        )

    def has_same_ranks(self, sums: Sums) -> bool:
        """Whether the sums' ranks, if they have any, are those that are drawn today.

        Ranks are pieces' numbers or depths in cells, so another cut or bound moves them.
        """
        stored, fresh = self._sketch(sums, []).ranks, self.first.ranks
        if stored is None or fresh is None:
            return True
        both = (stored > 0) & (fresh > 0)
        if not both.any():
            return True
        return bool(np.median(np.abs(stored - fresh)[both]) < 0.5)

    def _drawn(self, request: int) -> _Sketch:
        sampler = self.sampler
        passes = list(sampler.passes(request, self.samples))
        sums = Sums(sampler.channels, sampler.camera.shape)
        for started in in_order(sampler, passes, self.workers):
            sums.add(started.deposit())
        return self._sketch(sums, passes)

    def _sketch(self, sums: Sums, passes: list[Pass]) -> _Sketch:
        panels = self.sampler.camera.panels
        is_ranked = isinstance(sums.channels, Ranked)
        side = -(-max(panels[0].width, panels[0].height) // _BLOCKS)
        summed = sums.numbers[..., 3:] if is_ranked else sums.numbers
        blocks = [_in_blocks(summed[each.slices], side) for each in panels]
        ranks = sums.cells["rank"][::side, ::side].copy() if is_ranked else None
        return _Sketch(passes, blocks, sums.cells["mass"] > 0, ranks)

    def _samples_of(self, sketch: _Sketch, panel: Window) -> int:
        return sum(each.samples for each in sketch.passes if panel in self.sampler.panels_of(each))

    def _excess(self, judged: _Sketch, number: int) -> float:
        """The part of a panel's mass or colour that is out of place, at the worst scale."""
        panel = self.sampler.camera.panels[number]
        samples = self._samples_of(judged, panel)
        stored = judged.blocks[number]
        first, second = (
            each.blocks[number] * (samples / self._samples_of(each, panel))
            for each in (self.first, self.second)
        )
        if not (total := max(stored[..., -1].sum(), first[..., -1].sum())):
            return 0.0
        excess = 0.0
        for _ in range(3):
            apart = np.abs(stored - (first + second) / 2).sum(axis=(0, 1)).max() / total
            noise = np.abs(first - second).sum(axis=(0, 1)).max() / total
            # The stored points may be the chaos game's, which are noisier than the trial's.
            noise += np.sqrt(np.count_nonzero(stored[..., -1]) / samples) if samples else 0
            excess = max(excess, apart - noise)
            stored, first, second = (_in_blocks(each, 4) for each in (stored, first, second))
        return excess

    def _has_gaps(self, judged: _Sketch, panel: Window) -> bool:
        """Whether `judged` misses more of what both renders light than chance explains."""
        stored, first, second = (
            each.is_lit[panel.slices] for each in (judged, self.first, self.second)
        )
        missed = np.count_nonzero(first & second & ~_widened(stored))
        by_chance = np.count_nonzero(first & stored & ~_widened(second))
        has_enough = self._samples_of(judged, panel) >= self._samples_of(self.first, panel) // 2
        return bool(has_enough and stored.any() and missed > 4 * by_chance + _STRAY_CELLS)

    def _has_strays(self, judged: _Sketch, number: int) -> bool:
        """Whether `judged` has more mass where both renders have none than chance explains."""
        stored, first, second = (
            each.blocks[number][..., -1] for each in (judged, self.first, self.second)
        )
        strays = stored[~_widened(first + second > 0)].sum() / (stored.sum() or 1)
        by_chance = first[~_widened(second > 0)].sum() / (first.sum() or 1)
        return bool(strays > 4 * by_chance + _STRAY_MASS)


def _in_blocks(cells: Floats, side: int) -> Floats:
    """The sums over squares of `side` cells."""
    rows = [cells[top : top + side].sum(axis=0) for top in range(0, len(cells), side)]
    return np.add.reduceat(rows, range(0, cells.shape[1], side), axis=1)


def _widened(is_lit: NDArray[np.bool_]) -> NDArray[np.bool_]:
    from scipy.ndimage import maximum_filter  # slow to import

    return maximum_filter(is_lit, 3)
