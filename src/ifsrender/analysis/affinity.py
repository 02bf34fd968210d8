"""Falconer's affinity dimension: the s at which the words' singular value functions stop growing.

That function is made of how a word stretches lengths, areas and volumes. It is sampled by a
population of words, each of which carries one vector for each of the two that s lies between.
"""

import math
from dataclasses import replace
from functools import partial
from itertools import permutations, product
from typing import NamedTuple

import numpy as np

from ifsrender.analysis.growth import HIGHEST, POPULATION, STEPS, noisy_root, rate_of
from ifsrender.analysis.special_sets import ratios_of
from ifsrender.arrays import Floats, Ints
from ifsrender.engine.survey import points_of_sets
from ifsrender.graph import Equations
from ifsrender.jit.compiler import kernel
from ifsrender.maps import affine
from ifsrender.systems.components import components, needed_part
from ifsrender.systems.weights import Component, critical_exponent

_FLAT = 1e-7  # of the largest offset: a set that is thinner in some direction is flat
_NEARLY_KEPT = 0.2  # the sine of the angle by which the maps may turn a direction that they keep
_MIXTURES = 4  # random sums of cycles, in which kept directions are sought
_CANCELLED = 1e-12  # a determinant that is this part of its terms is 0, but for rounding
_PAST_A_CORNER = 0.05  # how far past the next whole s a root is still sought

# For each of a word's two vectors: the one that all words start with, or None for any.
_Start = tuple[Floats | None, ...]


def affinity(part: Component) -> tuple[float, float]:
    """One component's affinity dimension, and its error.

    The error is 0 for similarities in any one metric, and for triangular maps (Falconer and Miao).
    """
    equations = part.equations
    linear = equations.maps.affine[..., :-1]
    dimension = linear.shape[1]
    if (ratios := ratios_of(equations.maps.affine[part.inner])) is not None:
        values = np.ones((len(linear), dimension))
        values[part.inner] = ratios[:, None]
        return critical_exponent(Component(equations, part.vertices, values).shrinks, HIGHEST), 0.0
    if (found := diagonals_of(linear[part.inner])) is None:
        return _Words(part).root()

    # Triangular maps: try the diagonal in each order.
    diagonals = np.ones((len(linear), dimension))
    diagonals[part.inner] = found
    orders = map(list, permutations(range(dimension)))
    tries = (Component(equations, part.vertices, diagonals[:, order]) for order in orders)
    return max(critical_exponent(each.shrinks, HIGHEST) for each in tries), 0.0


def affinity_within_flats(equations: Equations, warm_up: int) -> tuple[float, float]:
    """The affinity dimension and its error. A component that lies in lines has at most theirs."""
    values = affine.singular_values(equations.maps.affine)
    found = []
    for part in (Component(equations, each, values) for each in components(equations)):
        if len(part.inner):
            inner = replace(
                equations, share=np.isin(np.arange(len(values)), part.inner).astype(float)
            )
            own = needed_part(inner, part.vertices.tolist())[0]
            points = points_of_sets(own.weighted(own.share), 4 * warm_up, 64)
            spreads = np.linalg.svd(points - points[..., :1], compute_uv=False)
            thinnest = _FLAT * np.abs(equations.maps.affine[..., -1]).max()
            rank = np.sum(spreads > thinnest, axis=1).max()
            found.append(min(affinity(part), (float(rank), 0.0)) if rank else (0.0, 0.0))
    return max(found)


def diagonals_of(linear: Floats) -> Floats | None:
    """The sizes on the matrices' diagonals, if one basis makes them all triangular.

    Flat maps get exact zeros.
    """
    if (basis := affine.triangular_basis(linear)) is None:
        return None
    diagonals = np.abs(np.diagonal(basis.T @ linear @ basis, axis1=1, axis2=2))
    ranks = sum(each.any(axis=(1, 2)) for each in actions_of(linear)[1:])
    diagonals[np.argsort(np.argsort(-diagonals)) >= np.reshape(ranks, (-1, 1))] = 0
    return diagonals


def actions_of(linear: Floats) -> list[Floats]:
    """How each map acts on points, lengths, areas and volumes.

    A flat map must give exactly 0, as a small power of a rounding error is not small.
    """

    def total(terms: Floats) -> Floats:
        sums = terms.sum(axis=0)
        return np.where(np.abs(sums) > _CANCELLED * np.abs(terms).sum(axis=0), sums, 0)

    def rolled(rows: int, columns: int) -> Floats:
        return np.roll(linear, (-rows, -columns), axis=(1, 2))

    actions = [np.ones((len(linear), 1, 1)), linear]
    if linear.shape[1] == 3:
        actions.append(total(np.array([rolled(1, 1) * rolled(2, 2), -rolled(1, 2) * rolled(2, 1)])))
        cofactors = actions[2][:, 0]
    else:
        cofactors = linear[:, 1, ::-1] * [1, -1]
    return [*actions, total((linear[:, 0] * cofactors).T)[:, None, None]]


class _Words:
    """The growth of a component's words, sampled, for maps that have no formula."""

    def __init__(self, part: Component) -> None:
        self.part = part
        self.actions = actions_of(part.equations.maps.affine[..., :-1])
        self.dimension = len(self.actions) - 1

    def root(self) -> tuple[float, float]:
        """The s at which growth stops, and its error.

        The function has a corner at each whole s, and with flat maps a jump. It is the least of the
        smooth ones between those, so its root is the least of theirs.
        """
        roots = []
        for whole in range(self.dimension + 1):
            value, error = self._root_after(whole)
            roots.append(np.maximum([value - error, value, value + error], whole))
            if value + error < whole + 1:
                break
        low, value, high = np.min(roots, axis=0).tolist()
        return value, max(value - low, high - value)

    def _root_after(self, whole: int) -> tuple[float, float]:
        """The root and error of the smooth function that holds from `whole` to `whole` + 1.

        Typical vectors fall into the direction that typical words stretch most. The sum may grow
        faster along another that the maps keep, so words are started there too.
        """
        most = whole + 1 + _PAST_A_CORNER if whole < self.dimension else 8.0 * whole
        typical, *others = product(*([None, *self._kept_directions(m)] for m in self._pair(whole)))
        best = noisy_root(partial(self._growth, whole, typical), whole, most)
        while others and best[0] < HIGHEST:
            # Just above the root, any start that still grows has a higher one.
            rates = [
                rate_of(self._growth(whole, each, sum(best), POPULATION, np.random.default_rng(0)))
                for each in others
            ]
            if max(rates) <= 0:
                break
            start = others.pop(np.argmax(rates))
            best = max(best, noisy_root(partial(self._growth, whole, start), whole, most))
        return best

    def _pair(self, whole: int) -> list[Floats]:
        """The two actions that an s after `whole` lies between."""
        return self.actions[whole : whole + 2] if whole < self.dimension else self.actions[::whole]

    def _kept_directions(self, action: Floats) -> list[Floats]:
        """The rows that all cycles through the first set keep, or nearly keep."""
        if action.shape[1] == 1:
            return []
        random = np.random.default_rng(0)
        mixtures = [self._mixed_cycles(action, random) for _ in range(_MIXTURES)]
        values, vectors = np.linalg.eig(mixtures[0].T)
        kept = []
        for row in vectors.real.T[values.imag == 0]:
            moved = row @ np.array(mixtures)
            aside = moved - np.outer(moved @ row, row)
            if np.linalg.norm(aside) <= _NEARLY_KEPT * np.linalg.norm(mixtures):
                kept.append(row)
        return kept

    def _mixed_cycles(self, action: Floats, random: np.random.Generator) -> Floats:
        """A random sum of the words that lead from the first set back to it, of norm 1."""
        part = self.part
        side = action.shape[1]
        ends = part.equations.target[part.inner], part.equations.source[part.inner]
        target, source = np.searchsorted(part.vertices, ends)
        paths = np.zeros((len(part.vertices), side, side))  # from the first set to each
        paths[0] = np.eye(side)
        cycles = np.zeros((side, side))
        for _ in range(2 * len(part.vertices)):
            longer = random.normal(size=(len(target), 1, 1)) * (paths[target] @ action[part.inner])
            paths[:] = 0
            np.add.at(paths, source, longer)
            paths /= np.abs(paths).max() + 1e-300
            cycles += paths[0]
        return cycles / (np.linalg.norm(cycles) + 1e-300)

    def _growth(
        self, whole: int, start: _Start, s: float, population: int, random: np.random.Generator
    ) -> Floats:
        """With `whole` and `start` fixed, this is the function that `noisy_root` takes."""
        part = self.part
        inner = self.part.inner
        ends = part.equations.target[inner], part.equations.source[inner]
        target, source = np.searchsorted(part.vertices, ends)
        degree = np.bincount(target)
        size = max(population // 128, population // int(degree.max()))
        powers = (whole + 1 - s, s - whole) if whole < self.dimension else (0.0, s / whole)

        # Every action is padded to 3×3. Flat maps may cut a set off, so words start in all of them.
        actions = np.zeros((len(inner), 2, 3, 3))
        words = _Population.of(size)
        for k, (action, row) in enumerate(zip(self._pair(whole), start, strict=True)):
            side = action.shape[1]
            actions[:, k, :side, :side] = action[inner]
            words.vectors[:, k, :side] = random.normal(size=(size, side)) if row is None else row
        if all(row is None for row in start):
            words.ends[:] = np.arange(size) % len(degree)

        edges = _Edges(np.append(0, np.cumsum(degree)), source, actions, np.array(powers))
        longer = _Population.of(size * int(degree.max()))
        logs = np.full(STEPS, -700.0)
        _grow(edges, words, longer, random.random((STEPS, size)), logs)
        return logs


class _Edges(NamedTuple):
    """The edges of one component, in the order of their targets, packed for `_grow`."""

    first: Ints  # of each set, and then their count
    source: Ints
    actions: Floats  # (edges, 2, 3, 3): on each of the two vectors
    powers: Floats  # of the two vectors' lengths, in a word's size


class _Population(NamedTuple):
    """Words, each known only by where it ends and by what it makes of two vectors."""

    ends: Ints  # the set that each word has come to
    vectors: Floats  # (words, 2, 3)
    totals: Floats  # the running sum of the words' sizes

    @staticmethod
    def of(count: int) -> "_Population":
        return _Population(np.zeros(count, np.int64), np.zeros((count, 2, 3)), np.zeros(count))


@kernel
def _grow(
    edges: _Edges, words: _Population, longer: _Population, chances: Floats, logs: Floats
) -> None:
    """Lengthen the words step by step, and write the logarithm of each step's growth in `logs`.

    It stops early if no word has a size. `longer` is scratch space for every extension of `words`.
    `chances` (steps, words) are uniform random numbers, which choose the survivors.
    """
    size = len(words.ends)
    for step in range(len(logs)):
        # Extend every word in every way.
        count = 0
        total = 0.0
        for word in range(size):
            for edge in range(edges.first[words.ends[word]], edges.first[words.ends[word] + 1]):
                exponent = 0.0
                for k in range(2):
                    v = words.vectors[word, k]
                    m = edges.actions[edge, k]
                    x = v[0] * m[0, 0] + v[1] * m[1, 0] + v[2] * m[2, 0]
                    y = v[0] * m[0, 1] + v[1] * m[1, 1] + v[2] * m[2, 1]
                    z = v[0] * m[0, 2] + v[1] * m[1, 2] + v[2] * m[2, 2]
                    length = math.sqrt(x * x + y * y + z * z)
                    unit = longer.vectors[count, k]
                    exponent += edges.powers[k] * math.log(length) if length else -math.inf
                    unit[0], unit[1], unit[2] = x / length, y / length, z / length
                if exponent > -math.inf:
                    total += math.exp(exponent)
                    longer.ends[count], longer.totals[count] = edges.source[edge], total
                    count += 1
        if not total:
            return
        logs[step] = math.log(total / size)

        # Keep as many as before, chosen by size.
        kept = 0
        for word in range(size):
            threshold = (word + chances[step, word]) * total / size
            while longer.totals[kept] < threshold and kept + 1 < count:
                kept += 1
            words.ends[word] = longer.ends[kept]
            for k in range(6):
                words.vectors[word, k // 3, k % 3] = longer.vectors[kept, k // 3, k % 3]
