"""Covering a set with copies of itself: finding maps, choosing some, and fitting them together.

A map earns a *reward* from 0 to 1 at each of the ground's points, which falls as its cost there
rises. A collage earns the best of its maps' rewards at each point, and pays a price for each map.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.fitting.ground import Ground
from ifsrender.fitting.matching import MAX_NORM, Matching, costs_of, matched
from ifsrender.fitting.polish import Flags, nearest_similarities, shrunk
from ifsrender.maps import affine

_POINTS = 1024  # at which collages are compared
_FAR = 1e3  # the cost at a point that no map covers
_CLUSTERS, _TURNS = 40, 20  # a hunt starts from this many places, each turned this many ways
_AFFINE_PRICE = 1.25  # as a multiple of a similarity's

# A hunt's stages: rounds of matching, points of the copy, wanted points, and the maps that go on.
_STAGES = ((5, 32, 48, 160), (8, 64, 96, 32), (12, 192, 256, 8), (10, 512, 512, 8))


class Copies(NamedTuple):
    """Some maps, with what each costs at each point."""

    maps: Floats
    is_similarity: Flags
    costs: NDArray[np.float32]

    def only(self, which: NDArray[np.int64] | Flags | slice | list[int]) -> "Copies":
        return Copies(self.maps[which], self.is_similarity[which], self.costs[which])

    def joined(self, *others: "Copies") -> "Copies":
        return Copies(*(np.concatenate(parts) for parts in zip(self, *others, strict=True)))

    def least_costs(self) -> NDArray[np.float32]:
        return np.asarray(self.costs.min(axis=0, initial=_FAR))

    def worth(self, price: float) -> float:
        """The mean reward of the collage of them all, less their prices."""
        return float(_rewards(self.least_costs()).mean() - _prices(self, price).sum())


def copies_of(ground: Ground, maps: Floats, is_similarity: Flags) -> Copies:
    """The maps, with their costs."""
    return Copies(maps, is_similarity, costs_of(ground, maps, ground.points[:_POINTS], _POINTS))


def hunted(
    ground: Ground, kept: Copies, is_similarity: bool, max_norm: float, random: Generator
) -> Copies:
    """A few maps that would add most to the collage `kept`, sifted from many guesses."""
    least = kept.least_costs()
    is_wanted = least >= min(np.quantile(least, 0.99), random.uniform(0.3, 1) * least.mean() + 0.5)
    wanted = np.column_stack([ground.points[:_POINTS], least])[is_wanted]
    maps = shrunk(_guesses(ground, wanted[:, :2], is_similarity, random), max_norm, ground.centre)
    return _sifted(ground, maps, is_similarity, wanted, max_norm, _STAGES)


def _sifted(
    ground: Ground,
    maps: Floats,
    is_similarity: bool,
    wanted: Floats,
    max_norm: float,
    stages: tuple[tuple[int, int, int, int], ...],
) -> Copies:
    """The few maps that do most for the wanted points, as ever fewer are matched ever better."""
    for rounds, copy_size, wanted_count, survivors in stages:
        some = wanted[:wanted_count]
        maps = matched(ground, maps, is_similarity, some, Matching(rounds, copy_size, max_norm))
        rewards = _rewards(costs_of(ground, maps, some[:, :2], copy_size))
        gains = np.maximum(rewards - _rewards(some[:, 2]), 0.01 * rewards).sum(axis=1)
        maps = _distinct(maps[np.argsort(-gains, kind="stable")], ground)[:survivors]
    return copies_of(ground, maps, np.full(len(maps), is_similarity))


def quotients(ground: Ground, collage: Copies, is_similarity: bool) -> Copies:
    """Larger maps of which the collage's may be words: f g⁻¹ and g⁻¹ f, and square roots."""
    square = np.tile(np.eye(3), (len(collage.maps), 1, 1))
    square[:, :2] = collage.maps
    square = square[abs(np.linalg.det(square)) > 1e-3][:12]
    inverses = np.linalg.inv(square)
    maps = np.concatenate(
        [*(square[:, None] @ inverses), *(inverses[:, None] @ square), *_roots(square)]
    )
    maps = maps[affine.norm(maps[:, :2]) < MAX_NORM, :2]
    if is_similarity:
        maps = nearest_similarities(maps, ground.centre)
    wanted = np.column_stack([ground.points[:_POINTS], np.full(len(ground.points[:_POINTS]), _FAR)])
    return _sifted(ground, maps, is_similarity, wanted, MAX_NORM, _STAGES[1:])


def chosen(offered: Copies, first: int, price: float, most: int) -> Copies:
    """A collage of at `most` so many of the offered maps, by local search from the `first` few."""
    rewards, prices = _rewards(offered.costs), _prices(offered, price)

    @cache
    def worth(members: tuple[int, ...]) -> float:
        which = list(members)
        return float(rewards[which].max(axis=0, initial=0).mean() - prices[which].sum())

    def extended(members: tuple[int, ...]) -> tuple[int, ...]:
        so_far = rewards[list(members)].max(axis=0, initial=0)
        worths = np.maximum(rewards, so_far).mean(axis=1) - prices
        return (*members, int(worths.argmax()))

    members = tuple(range(first)) or extended(())
    for _ in range(2 * most + 8):
        fewer = [members[:index] + members[index + 1 :] for index in range(len(members))]
        moves = [each for each in fewer if each] + [extended(members)] * (len(members) < most)
        if max(map(worth, moves), default=-np.inf) <= worth(members) + 1e-5:
            moves = [extended(each) for each in fewer]
        best = max(moves, key=worth)
        if worth(best) <= worth(members) + 1e-5:
            break
        members = best
    return offered.only(list(members))


def settled(ground: Ground, collage: Copies, sweeps: int, reach: float) -> Copies:
    """The collage, with each map in turn matched to the points that the others leave to it."""
    maps, costs = collage.maps.copy(), collage.costs.copy()
    points = ground.points[:_POINTS]
    for index in list(range(len(maps))) * sweeps:
        costs[index] = _FAR
        wanted = np.column_stack([points, costs.min(axis=0)])
        one, is_similarity = slice(index, index + 1), bool(collage.is_similarity[index])
        maps[one] = matched(ground, maps[one], is_similarity, wanted, Matching(4, 400, reach=reach))
        costs[one] = costs_of(ground, maps[one], points, _POINTS)
    return Copies(maps, collage.is_similarity, costs)


def _rewards(costs: NDArray[np.floating]) -> NDArray[np.floating]:
    return 1 / (1 + costs)


def _prices(copies: Copies, price: float) -> Floats:
    return np.where(copies.is_similarity, price, price * _AFFINE_PRICE)


def _guesses(ground: Ground, wanted: Floats, is_similarity: bool, random: Generator) -> Floats:
    """Maps that give the set the mean and spread of some cluster of the wanted points.

    That leaves only a turn and a reflection to chance, even for an affine map.
    """
    # A cluster is the points nearest to one of them, by a randomly stretched measure.
    wanted = wanted[:256]
    offsets = wanted - wanted[random.integers(len(wanted), size=_CLUSTERS), None]
    stretches = np.eye(2) + random.normal(0, 0.25, (_CLUSTERS, 2, 2))
    distances = np.square(offsets @ stretches).sum(axis=2)
    sizes = (len(wanted) * np.exp(random.uniform(-2.5, 0.3, _CLUSTERS))).astype(int)
    radii = np.sort(distances)[np.arange(_CLUSTERS), np.minimum(sizes + 2, len(wanted) - 1)]
    shares = (distances <= radii[:, None]).astype(float)
    shares /= shares.sum(axis=1, keepdims=True)
    means = shares @ wanted
    offsets = wanted - means[:, None]
    spreads = (offsets * shares[:, :, None]).transpose(0, 2, 1) @ offsets + 0.1 * np.eye(2)
    around = ground.points[:256] - ground.centre
    whole = around.T @ around / len(around) + 0.1 * np.eye(2)

    # Half the turns are followed by a reflection.
    angles = (np.arange(_TURNS) + random.random((_CLUSTERS, 1))) * 2 * np.pi / _TURNS
    cos, sin, hands = np.cos(angles), np.sin(angles), (-1) ** np.arange(_TURNS)
    turns = np.stack([cos, -sin * hands, sin, cos * hands], axis=-1).reshape(*angles.shape, 2, 2)
    if is_similarity:
        ratios = np.sqrt(np.trace(spreads, axis1=1, axis2=2) / np.trace(whole))
        linear = turns * ratios[:, None, None, None]
    else:
        whitening = np.linalg.inv(np.linalg.cholesky(whole))
        linear = np.linalg.cholesky(spreads)[:, None] @ turns @ whitening
    linear *= random.uniform(0.95, 1.25, (_CLUSTERS, 1, 1, 1))
    shifts = means[:, None] - linear @ ground.centre
    return np.concatenate([linear, shifts[..., None]], axis=-1).reshape(-1, 2, 3)


def _roots(maps: Floats) -> list[Floats]:
    """Both square roots of each of these 3×3 maps that does not reflect, with its fixed point."""
    linear, shifts = maps[:, :2, :2], maps[:, :2, 2:]
    areas = np.sqrt(abs(np.linalg.det(linear)))[:, None, None]
    traces = np.trace(linear, axis1=1, axis2=2)[:, None, None]
    root = (linear + areas * np.eye(2)) / np.sqrt(np.maximum(traces + 2 * areas, 1e-9))
    fixed = np.linalg.solve(np.eye(2) - linear, shifts)
    return [
        np.concatenate([np.dstack([each, fixed - each @ fixed]), maps[:, 2:]], axis=1)
        for each in (root, -root)
    ]


def _distinct(maps: Floats, ground: Ground) -> Floats:
    """The maps, in order, without most of those that nearly repeat an earlier one."""
    places = maps[:, :, :2] @ ground.centre + maps[:, :, 2]
    features = np.column_stack([maps[:, :, :2].reshape(-1, 4) / 0.05, places / 6])
    keys = np.round(features).astype(np.int64) @ 512 ** np.arange(6)
    return maps[np.sort(np.unique(keys, return_index=True)[1])]
