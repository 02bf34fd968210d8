"""The search for maps whose attractor is a mask.

It goes in rounds of independent *attempts*. Each drops some maps from a good collage, hunts for
others, chooses a new collage, and judges that by its attractor. An attempt depends only on its seed
and on earlier rounds, so the answer is the same on any number of threads.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from ifsrender.arrays import Floats
from ifsrender.fitting.collage import Copies, chosen, copies_of, hunted, quotients, settled
from ifsrender.fitting.ground import Mask, ground_of
from ifsrender.fitting.matching import MAX_NORM
from ifsrender.fitting.polish import (
    Fit,
    are_similarities,
    improved,
    judged,
    nearest_similarities,
    shrunk,
)
from ifsrender.fitting.stalks import stalks_for
from ifsrender.threads import side_by_side

__all__ = ["Fit", "Options", "search"]

_ATTEMPTS = 4  # in a round
_ROUNDS = 70  # at most, at an effort of 1
_MOST_MAPS = 12  # unless a count is asked for
_POOL_SIZE = 160
_DROPS_TRIED = 3  # of the maps that are missed least
_STALKS_TRIED = 3
_ALL_BUT_A_STALK = 0.97  # the least score of a fit that lacks only a thin part
_LEAST_GAIN = 1e-4  # in mismatch
_COLLAGE_PRICE = 0.008  # of a map, in mean reward
_MAP_PRICE, _AFFINE_PRICE = 0.003, 0.0008  # in mismatch


@dataclass(frozen=True)
class Options:
    """What to look for, and how hard."""

    maps: int | None = None  # how many, or None for the fewest that fit
    similarities: bool = False  # whether to use nothing else
    effort: float = 1  # a multiple of the usual count of rounds
    seed: int = 0
    threads: int = 1
    start: Floats | None = None  # maps to begin from, whose count is kept


def search(
    mask: Mask, options: Options, on_best: Callable[[Fit, float], object] = lambda *_: None
) -> Fit:
    """The best fit found to a mask, which must have a lit pixel.

    After each round, `on_best` gets the best fit so far and the share of the work that is done.
    """
    state = _Search(np.ascontiguousarray(mask, bool), options)
    rounds = max(round(_ROUNDS * options.effort), 1)
    stale = 0
    for number in range(rounds):
        before = _loss(state.best)
        state.play_round(number)
        stale = 0 if _loss(state.best) < before - _MAP_PRICE / 2 else stale + 1
        on_best(state.best, number / rounds)
        if stale >= options.effort * _patience(state.best):
            break
    fit = state.finished()
    on_best(fit, 1.0)
    return fit


def _loss(fit: Fit) -> float:
    """What the search makes least: the mismatch, and a price for each map."""
    affine_count = int(np.count_nonzero(~fit.is_similarity))
    return fit.mismatch + _MAP_PRICE * len(fit.maps) + _AFFINE_PRICE * affine_count


def _patience(fit: Fit) -> int:
    """How many rounds without progress end the search. The better the fit, the fewer."""
    if fit.likeness.score > 0.998 and fit.mismatch < 0.012:
        return 2 + len(fit.maps) // 2
    return 12 if fit.likeness.score > 0.99 else 35


class _Search:
    """What the rounds hand on: the best fit, the best collage, and a pool of promising maps."""

    def __init__(self, mask: Mask, options: Options) -> None:
        self.mask, self.options, self.ground = mask, options, ground_of(mask)
        self.count = options.maps if options.start is None else len(options.start)
        self.best = self._first_fit()
        self.collage = self.pool = self._copies(self.best).only([])

    def play_round(self, number: int) -> None:
        results: dict[int, tuple[Fit, Copies]] = {}

        def attempt(index: int) -> None:
            random = np.random.default_rng([self.options.seed, number, index])
            results[index] = self._attempt(index, random)

        side_by_side(attempt, range(_ATTEMPTS), self.options.threads)
        fits, collages = zip(*(results[index] for index in range(_ATTEMPTS)), strict=True)
        self.best = min([self.best, *fits], key=_loss)
        self.collage = max([self.collage, *collages], key=lambda each: each.worth(_COLLAGE_PRICE))
        pool = self.collage.joined(*collages, self.pool)
        firsts = np.unique(pool.maps.reshape(-1, 6).round(2), axis=0, return_index=True)[1]
        self.pool = pool.only(np.sort(firsts)[:_POOL_SIZE])

    def finished(self) -> Fit:
        """The best fit, polished, and with no map more general than it need be."""
        fit = improved(self.mask, self.ground, self.best, 25)
        return self._with_similarities(self._with_stalk(self._pruned(fit)))

    def _first_fit(self) -> Fit:
        """The user's maps, polished, or else maps that only shrink the set to a point."""
        centre = self.ground.centre
        if self.options.start is None:
            maps = np.tile(np.column_stack([np.eye(2) / 2, centre / 2]), (self.count or 1, 1, 1))
            return judged(self.mask, maps, are_similarities(maps))
        maps = shrunk(np.array(self.options.start, float), 0.98, centre)
        if self.options.similarities:
            maps = nearest_similarities(maps, centre)
        return judged(self.mask, maps, are_similarities(maps))

    def _copies(self, fit: Fit) -> Copies:
        return copies_of(self.ground, fit.maps, fit.is_similarity)

    def _attempt(self, index: int, random: Generator) -> tuple[Fit, Copies]:
        """A new collage and its fit. Even attempts build on the best collage, odd on the fit."""
        ground, most = self.ground, self.count or _MOST_MAPS
        base = self._copies(self.best) if index % 2 and len(self.pool.maps) else self.collage

        # Drop some maps, most likely those that fit their own part worst.
        faults = np.quantile(base.costs, 0.02, axis=1) + 0.1
        order = np.argsort(faults * random.exponential(size=len(faults)))
        dropped = random.choice([0, 1, 1, 2, 2, 3, len(order) // 2, len(order)])
        kept = base.only(order[: max(len(order) - dropped, 0)])

        # Hunt for others, and choose.
        price = 1e-4 if self.count else _COLLAGE_PRICE * random.choice([0.3, 1, 2])
        offered = kept.only([])
        for _ in range(2):
            is_similarity = self.options.similarities or random.random() < 0.35
            max_norm = random.choice([0.5, 0.65, 0.78, MAX_NORM])
            offered = offered.joined(hunted(ground, kept, is_similarity, max_norm, random))
            kept = chosen(kept.joined(offered), len(kept.maps), price, most)
        if index < 2:
            is_similarity = self.options.similarities or bool(kept.is_similarity.mean() > 0.5)
            offered = kept.joined(offered, self.pool, quotients(ground, kept, is_similarity))
            afresh = chosen(offered, 0, price, most)
            kept = chosen(offered, len(kept.maps), price, most)
            kept = max(kept, afresh, key=lambda each: each.worth(price))

        # Fit the maps together, and judge them.
        closed = settled(ground, kept, 3, reach=random.choice([3.0, 100.0]))
        closed = chosen(closed, len(closed.maps), price, most)
        collage = max(kept, closed, key=lambda each: each.worth(price))
        members = np.arange(self.count or len(closed.maps)) % len(closed.maps)
        fit = judged(self.mask, closed.maps[members], closed.is_similarity[members])
        if _loss(fit) < 1.5 * _loss(self.best) + 0.01:
            fit = improved(self.mask, ground, fit, 4)
        return fit, collage

    def _pruned(self, fit: Fit) -> Fit:
        """The fit, without the maps that are not worth their price, or that a stalk beats."""
        while self.count is None and len(fit.maps) > 1:
            others = ~np.eye(len(fit.maps), dtype=bool)
            fewer = [judged(self.mask, fit.maps[each], fit.is_similarity[each]) for each in others]
            likeliest = sorted(fewer, key=_loss)[:_DROPS_TRIED]
            tried = [likeliest[0], *map(self._spread, likeliest)]
            smaller = min((improved(self.mask, self.ground, each, 8) for each in tried), key=_loss)
            smaller = self._with_similarities(self._with_stalk(smaller))
            if _loss(smaller) >= _loss(fit) - _LEAST_GAIN:
                break
            fit = smaller
        return fit

    def _with_stalk(self, fit: Fit) -> Fit:
        """The fit, with a flat map more if that is worth its price."""
        if self.count or self.options.similarities or fit.likeness.score < _ALL_BUT_A_STALK:
            return fit
        is_similarity = np.append(fit.is_similarity, False)
        longer = (
            judged(self.mask, np.concatenate([fit.maps, [stalk]]), is_similarity)
            for stalk in stalks_for(self.mask, self.ground, fit.maps)
        )
        likeliest = sorted(longer, key=_loss)[:_STALKS_TRIED]
        tried = [*likeliest, *map(self._spread, likeliest)]
        return min(
            [fit, *(improved(self.mask, self.ground, each, 15) for each in tried)], key=_loss
        )

    def _spread(self, fit: Fit) -> Fit:
        """The fit, with its maps grown over what is left bare.

        They may become affine, since two similarities often stand in for one affine map.
        """
        is_similarity = fit.is_similarity & self.options.similarities
        collage = copies_of(self.ground, fit.maps, is_similarity)
        for reach in (100.0, 3.0):
            collage = settled(self.ground, collage, 4, reach)
        return judged(self.mask, collage.maps, is_similarity)

    def _with_similarities(self, fit: Fit) -> Fit:
        """The fit, with similarities for all its maps, or else for each in turn, if as good."""
        similar = nearest_similarities(fit.maps, self.ground.centre)
        is_close = abs(similar - fit.maps)[:, :, :2].max(axis=(1, 2)) < 0.03
        for group in (is_close, *np.diag(is_close)):
            if (group & ~fit.is_similarity).any():
                maps = np.where(group[:, None, None], similar, fit.maps)
                simpler = judged(self.mask, maps, fit.is_similarity | group)
                fit = min(fit, improved(self.mask, self.ground, simpler, 8), key=_loss)
        return fit
