"""Finishing a pass whose units are no longer known, without losing the passes before it.

Each cell of the stored sums holds some whole passes, and an unknown share of one more. That pass is
drawn again, and the two are compared. Within a patch that was done, or was not, the share is the
same from cell to cell, so it can be measured and made up. Where that leaves more than noise, as on
a patch's edge, the new pass stands alone. So no seam stands out of the noise of one pass.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.film.color_channels import Ranked
from ifsrender.film.sums import Sums
from ifsrender.samplers.sampler import Pass, Sampler
from ifsrender.samplers.workers import Workers, in_order

_UNUSED_NUMBER = 2**31  # of a pass
_PATCH, _NEAR = 9, 5  # cells across which a share is measured, and a misfit
_SURE = 3.0  # standard errors
_MISFIT = 3.0  # times the variance that noise explains
_UNSEEN = 0.005  # of a cell's mass: so small an error counts as noise
_LEAST_STEP, _PLAIN = 0.2, 0.07  # of a pass: an edge, and the noise of a cell that tells its share
_MOST_REPLACED = 0.75  # of the lit cells: with more, the old passes would hardly be in the picture
_TINY = 1e-9  # a rank or weight that is just enough to keep a cell lit


def mended(
    strips: Iterable[tuple[int, Floats]], passes: list[Pass], sampler: Sampler, workers: Workers
) -> Sums | None:
    """The sums of `passes`, from strips that hold all but the last, and any part of that.

    The strips are as `Stored.strips` gives them. None if too little of them could be kept.
    """
    last = passes[-1]
    sums = Sums(sampler.channels, sampler.camera.shape)
    panels = sampler.panels_of(last)
    earlier = sum(each.samples for each in passes[:-1] if sampler.panels_of(each) == panels)
    is_in_hand = np.zeros(sampler.camera.shape, bool)
    for panel in panels:
        is_in_hand[panel.slices] = True

    def draw(some: list[Pass]) -> None:
        for started in in_order(sampler, some, workers):
            sums.add(started.deposit())

    # Draw the last pass again, in two halves whose difference tells the noise.
    half = last._replace(number=_UNUSED_NUMBER, samples=last.samples // 2)
    draw([half])
    first_half = sums.cells["mass"].copy()
    draw([half._replace(number=_UNUSED_NUMBER + 1, samples=last.samples - half.samples)])
    draw([each for each in passes if not each.samples])  # a solid's surface, for its ranks

    # Blend each strip of old sums into the new. Panels outside the last pass keep theirs.
    replaced = lit = 0.0
    for top, old in strips:
        rows = slice(top, top + len(old))
        new = sums.numbers[rows]
        in_hand = is_in_hand[rows]
        kept = 1.0 - in_hand
        added = np.ones(in_hand.shape)
        if earlier:
            masses = old[..., 3] * in_hand, new[..., 3] * in_hand, first_half[rows]
            kept, added, alone = _weights(*masses, earlier / last.samples)
            kept = np.where(in_hand, kept, 1)
            is_lit = in_hand & (old[..., 3] + new[..., 3] > 0)
            replaced += alone[is_lit].sum()
            lit += is_lit.sum()
        if isinstance(sums.channels, Ranked):  # old ranks may be of another cut, so new ones win
            is_only_old = (new[..., 0] <= 0) & (old[..., 3] > 0)
            new[is_only_old, 0] = _TINY
            new[is_only_old, 1] = old[is_only_old, 1]
            old, new = old[..., 3:], new[..., 3:]
            added = np.maximum(added, _TINY)  # the surface stays lit
        new[:] = kept[..., None] * old + added[..., None] * new
    return sums if replaced <= _MOST_REPLACED * lit else None


def _weights(old: Floats, new: Floats, half: Floats, before: float) -> tuple[Floats, ...]:
    """For each cell: the factors of its old and new sums, and how far the new stand alone.

    `old`, `new` and `half` are the masses that were stored, of the new pass, and of its first half.
    `before` is the worth of the whole passes, in new ones.
    """
    unit = new.max() or 1.0
    wanted = before + 1
    old, new, half = old / unit, new / unit, half / unit
    point = _ratio((2 * half - new) ** 2, new, _PATCH)  # the variance of a unit of mass
    is_missing = (old == 0) & (new > _SURE**2 * point)
    new = new * ~is_missing

    # The passes that each patch holds. Only plain evidence puts that beyond what it should be.
    held = _ratio(old, new, _PATCH)
    amount = _summed(new, _PATCH)
    error = _SURE * wanted * np.sqrt(np.divide(point, amount, out=amount * 0, where=amount > 0))
    held = np.clip(np.clip(held, before, wanted), held - error, held + error)
    held = np.where((amount > 0) & (held > 0), held, before)
    scale = np.clip(held, before, wanted) / held
    old = old * scale
    lacking = wanted - held * scale

    # The new pass stands alone where the two differ by more than noise, or at a patch's edge.
    variance = point * np.maximum(new, old / wanted) * wanted * (wanted + 1) + (_UNSEEN * old) ** 2
    squares = ((wanted - lacking) * new - old) ** 2
    is_lit = (old > 0) | (new > 0)
    # Where the new pass has no point at all, it has no say.
    misfits = (amount > 0) * squares / (variance + 1e-6 * squares + 1e-300)
    misfit = _ratio(misfits, is_lit.astype(float), _NEAR)
    is_edge = _spread(lacking, is_lit) > np.maximum(error, _LEAST_STEP)
    alone = np.maximum(np.clip(misfit / _MISFIT - 1, 0, 1), is_missing | is_edge)

    # A bright cell may tell for itself that it has all of the last pass, or none of it.
    lacks_pass = (old < (wanted - 0.5) * new).astype(float)
    fits = ((wanted - lacks_pass) * new - old) ** 2 < 4 * variance
    is_plain = fits & (variance < (_PLAIN * new) ** 2)
    lacking = np.where(is_plain & (alone > 0), lacks_pass, lacking)
    alone = alone * ~is_plain
    return (1 - alone) * scale, (1 - alone) * lacking + alone * wanted, alone


def _ratio(above: Floats, below: Floats, side: int) -> Floats:
    """The ratio of two arrays' sums over a square about each cell, or 0 where it has none."""
    above, below = _summed(above, side), _summed(below, side)
    return np.divide(above, below, out=np.zeros_like(above), where=below > 0)


def _spread(cells: Floats, is_lit: NDArray[np.bool_]) -> Floats:
    """The greatest less the least number in the lit cells near each cell."""
    from scipy.ndimage import maximum_filter

    high, low = (np.where(is_lit, each, -np.inf) for each in (cells, -cells))
    return maximum_filter(high, _NEAR) + maximum_filter(low, _NEAR)


def _summed(cells: Floats, side: int) -> Floats:
    """The sum over a square about each cell.

    It is not a running sum, in which a bright cell's rounding would drown faint ones.
    """
    from scipy.ndimage import correlate1d

    for axis in range(2):
        cells = correlate1d(cells, np.ones(side), axis, mode="constant")
    return cells
