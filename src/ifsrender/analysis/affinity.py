"""Falconer's affinity dimension: the s at which the words' singular value functions stop growing.

That function is made of how a word stretches lengths, areas and volumes. It is sampled by a
population of words, each of which carries one vector for each of the two that s lies between.
"""

from dataclasses import replace
from functools import partial
from itertools import permutations, product

import numpy as np

from ifsrender.analysis.sampled_growth import HIGHEST, POPULATION, STEPS, noisy_root, rate_of
from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.orbits.survey import points_of_sets
from ifsrender.systems.structure import components, needed_part
from ifsrender.systems.weights import Component, critical_exponent

_FLAT = 1e-7
_NEARLY_KEPT = 0.2  # the sine of the angle by which the maps may turn a direction that they keep
_MIXTURES = 4

# For lengths, areas and volumes in turn: the vector that all words start with, or None for any.
_Start = tuple[Floats | None, ...]


def affinity(part: Component) -> tuple[float, float]:
    """With its error, which is 0 for triangular maps (Falconer and Miao)."""
    equations = part.equations
    linear = equations.maps.affine[..., :-1]
    dimension = linear.shape[1]
    if (basis := affine.triangular_basis(linear[part.inner])) is None:
        return _Words(part).root()
    diagonals = np.abs(np.diagonal(basis.T @ linear @ basis, axis1=1, axis2=2))
    orders = map(list, permutations(range(dimension)))
    tries = (Component(equations, part.vertices, diagonals[:, order]) for order in orders)
    return max(critical_exponent(each.shrinks, HIGHEST) for each in tries), 0.0


def affinity_within_flats(equations: Equations, warm_up: int) -> tuple[float, float]:
    """The affinity dimension and its error. A component that lies in lines has at most theirs."""
    values, found = affine.singular_values(equations.maps.affine), []
    for part in (Component(equations, each, values) for each in components(equations)):
        if len(part.inner):
            inner = replace(
                equations, share=np.isin(np.arange(len(values)), part.inner).astype(float)
            )
            own = needed_part(inner, part.vertices.tolist())[0]
            points = points_of_sets(own.weighted(own.share), 4 * warm_up, 64)
            spreads = np.linalg.svd(points - points[..., :1], compute_uv=False)
            rank = np.sum(
                spreads > _FLAT * np.abs(equations.maps.affine[..., -1]).max(), axis=1
            ).max()
            found.append(min(affinity(part), (float(rank), 0.0)) if rank else (0.0, 0.0))
    return max(found)


class _Words:
    def __init__(self, part: Component) -> None:
        self.part, linear = part, part.equations.maps.affine[..., :-1]
        self.dimension = linear.shape[1]
        # How each edge acts on points, lengths, areas and volumes.
        self.actions = [np.ones((len(linear), 1, 1)), linear, np.linalg.det(linear)[:, None, None]]
        if self.dimension == 3:
            self.actions.insert(
                2, np.cross(np.roll(linear, -1, axis=1), np.roll(linear, -2, axis=1))
            )

    def root(self) -> tuple[float, float]:
        """Typical vectors fall into the direction that typical words stretch most.

        The sum may grow faster along another that the maps keep, so words are started there too.
        """
        choices = [[None, *self._kept_directions(each)] for each in self.actions]
        start: _Start = (None,) * len(choices)
        best = noisy_root(partial(self._growth, start), 8.0 * self.dimension)
        for _ in range(self.dimension):
            # Just above the root, any start that still grows has a higher one.
            s = best[0] + best[1]
            whole = min(int(s), self.dimension - 1)
            own = [each if k in (whole, whole + 1) else [None] for k, each in enumerate(choices)]
            if len(starts := list(product(*own))) == 1:
                break
            rates = [rate_of(self._growth(each, s, np.random.default_rng(0))) for each in starts]
            if max(rates) <= 0:
                break
            start = starts[np.argmax(rates)]
            best = max(best, noisy_root(partial(self._growth, start), 8.0 * self.dimension))
        return best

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
        part, side = self.part, action.shape[1]
        ends = part.equations.target[part.inner], part.equations.source[part.inner]
        target, source = np.searchsorted(part.vertices, ends)
        paths = np.zeros((len(part.vertices), side, side))  # from the first set to each
        paths[0], cycles = np.eye(side), np.zeros((side, side))
        for _ in range(2 * len(part.vertices)):
            longer = random.normal(size=(len(target), 1, 1)) * (paths[target] @ action[part.inner])
            paths[:] = 0
            np.add.at(paths, source, longer)
            paths /= np.abs(paths).max() + 1e-300
            cycles += paths[0]
        return cycles / (np.linalg.norm(cycles) + 1e-300)

    def _growth(self, start: _Start, s: float, random: np.random.Generator) -> Floats:
        """Extend every word of the population in every way, and keep as many, chosen by size."""
        equations, dimension = self.part.equations, self.dimension
        is_inner = np.isin(np.arange(len(equations.share)), self.part.inner)
        size = max(64, POPULATION // int(equations.degree.max()))
        whole = min(int(s), dimension - 1)
        powers = (whole + 1 - s, s - whole) if s <= dimension else (0.0, s / dimension)

        # The words are along the last axis, where NumPy is fastest.
        ends: Ints = np.full(size, self.part.vertices[0])
        pair = [each.transpose(1, 2, 0).copy() for each in self.actions[whole : whole + 2]]
        vectors = [
            random.normal(size=(len(action), size)) if row is None else np.tile(row[:, None], size)
            for action, row in zip(pair, start[whole : whole + 2], strict=True)
        ]
        logs = np.empty(STEPS)
        for step in range(STEPS):
            # Extend.
            owner, edges = equations.edges_of(ends)
            vectors = [
                np.einsum("in,ijn->jn", v.take(owner, axis=1), m.take(edges, axis=2))
                for v, m in zip(vectors, pair, strict=True)
            ]
            lengths = [np.sqrt(np.einsum("in,in->n", each, each)) + 1e-150 for each in vectors]
            totals = np.cumsum(is_inner[edges] * lengths[0] ** powers[0] * lengths[1] ** powers[1])
            logs[step] = np.log(totals[-1] / size + 1e-300)

            # Choose.
            places = (np.arange(size) + random.random(size)) * totals[-1] / size
            kept = np.searchsorted(totals, places)
            vectors = [
                v.take(kept, axis=1) / n[kept] for v, n in zip(vectors, lengths, strict=True)
            ]
            ends = equations.source[edges[kept]]
        return logs
