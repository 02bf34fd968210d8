"""Weights that spread mass as evenly as theory allows.

For similarities a piece weighs r^s times its source's Perron number, with s the dimension
(McClure, "Directed-Graph Iterated Function Systems"). For other affine maps, Falconer's singular
value function takes the place of r^s.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Equations
from ifsrender.haste import effort
from ifsrender.maps import affine
from ifsrender.systems.components import components

# A flattened piece, such as the fern's stem, weighs as if it were this thick for its length.
_LEAST_THICKNESS = 1 / 16
_POINT_SIZE = 0.01  # a map onto one point weighs as if it scaled by this
# Far above the dimension of space, pieces overlap heavily and r^s only starves the small ones.
_EXCESS = 1.0
# At a component's own dimension, the smaller sets that it has copies of would get no mass.
_HEADROOM = 0.1
_FEW_EDGES = 32
_ROUNDING = 1e-14  # of a sum near 1


def even_weights(equations: Equations) -> Floats:
    """A weight for each edge, to be normalised. `share` says how often an edge occurs."""
    values = affine.singular_values(equations.maps.affine)
    values = np.where(
        values[:, :1] > 0, np.maximum(values, values[:, :1] * _LEAST_THICKNESS), _POINT_SIZE
    )

    # Find each component's exponent and Perron numbers, after those of the sets that it copies.
    exponent = np.zeros(equations.vertex_count)
    perron = np.ones(equations.vertex_count)
    for vertices in components(equations):
        part = Component(equations, vertices, values, equations.share)
        s = critical_exponent(part.shrinks, values.shape[1] + _EXCESS) if len(part.inner) else 0.0
        if len(part.exits):
            if len(part.inner):
                s += _HEADROOM
            s = max(s, *exponent[equations.source[part.exits]])
        exponent[vertices] = s
        if part.shrinks(s):
            perron[vertices] = part.perron_numbers(s, perron)
    sizes = _singular_value_function(values, exponent[equations.target, None])
    return np.maximum(sizes * perron[equations.source], 1e-300)


def evenly_weighted(equations: Equations) -> Equations:
    """The equations with the shares that `even_weights` gives, whatever shares they had."""
    plain = replace(equations, share=np.ones(len(equations.share)))
    return plain.weighted(even_weights(plain))


def has_dimension_above(equations: Equations, s: float) -> bool:
    """Whether the pieces' s-dimensional volumes add up to the whole's, or more."""
    values = affine.singular_values(equations.maps.affine)
    return not all(Component(equations, each, values).shrinks(s) for each in components(equations))


def _singular_value_function(values: Floats, s: Floats | float) -> Floats:
    """The product of the first s of each row's values, with a root of the last for a fraction."""
    dimension = values.shape[-1]
    powers = np.where(
        np.less_equal(s, dimension), np.clip(s - np.arange(dimension), 0, 1), s / dimension
    )
    return np.prod(values**powers, axis=-1)


def critical_exponent(shrinks: Callable[[float], bool], most: float) -> float:
    """The least s at which `shrinks` holds, approached from above; `most` if there is none."""
    low, high = 0.0, most
    for _ in range(effort(46, in_haste=16)):
        middle = (low + high) / 2
        low, high = (low, middle) if shrinks(middle) else (middle, high)
    return high


class Component:
    """A strongly connected component, with McClure's matrix A(s) over its own vertices.

    `values` are the singular values of every edge's map, and `occurrence` is how often each edge
    counts. A(s)[u, v] sums the singular value function over the edges that put v into u. Of the
    component's edges, `inner` copy its own sets, and `exits` copy others.
    """

    def __init__(
        self, equations: Equations, vertices: Ints, values: Floats, occurrence: Floats | None = None
    ) -> None:
        self.occurrence = np.ones(len(values)) if occurrence is None else occurrence
        self.equations = equations
        self.vertices = vertices
        self.values = values
        _, edges = equations.edges_of(vertices)
        stays = np.isin(equations.source[edges], vertices)
        self.inner, self.exits = edges[stays], edges[~stays]

    def shrinks(self, s: float) -> bool:
        """Whether A(s) has spectral radius below 1: just then is (I − A)⁻¹ · 1 positive."""
        try:
            if len(self.vertices) == 1 and len(self.inner) <= _FEW_EDGES:
                return self._sum_of_sizes(s) < 1 - _ROUNDING
            return bool(np.all(self._solve(s, np.ones(len(self.vertices))) > 0))
        except (np.linalg.LinAlgError, OverflowError):
            return False

    def perron_numbers(self, s: float, others: Floats) -> Floats:
        """The sets' relative s-dimensional measures, given those of the sets outside."""
        if not len(self.exits):
            # Just above the critical exponent, the solution is the Perron vector.
            vector = self._solve(s, np.ones(len(self.vertices)))
            return vector / vector.max()
        inflow = self._sizes(self.exits, s) * others[self.equations.source[self.exits]]
        rows = self._local(self.equations.target[self.exits])
        return self._solve(s, np.bincount(rows, inflow, len(self.vertices)).astype(float))

    def _solve(self, s: float, inflow: Floats) -> Floats:
        """The x for which x = A(s)·x + inflow."""
        matrix = np.eye(len(self.vertices))
        rows = self._local(self.equations.target[self.inner])
        columns = self._local(self.equations.source[self.inner])
        np.subtract.at(matrix, (rows, columns), self._sizes(self.inner, s))
        return np.asarray(np.linalg.solve(matrix, inflow), float)

    def _sum_of_sizes(self, s: float) -> float:
        """A(s) for a single set. For a few edges, plain floats are far quicker than arrays."""
        dimension = self.values.shape[1]
        if s > dimension:
            return sum(times * math.prod(row) ** (s / dimension) for times, row in self._rows)
        whole = min(int(s), dimension - 1)
        return sum(
            times * math.prod(row[:whole]) * row[whole] ** (s - whole) for times, row in self._rows
        )

    @cached_property
    def _rows(self) -> list[tuple[float, list[float]]]:
        """Each inner edge's occurrence and singular values."""
        occurrence, values = self.occurrence[self.inner], self.values[self.inner]
        return list(zip(occurrence.tolist(), values.tolist(), strict=True))

    def _sizes(self, edges: Ints, s: float) -> Floats:
        sizes = _singular_value_function(self.values[edges], s)
        return self.occurrence[edges] * sizes

    def _local(self, vertices: Ints) -> Ints:
        return np.searchsorted(self.vertices, vertices)


def weights_of_walk(equations: Equations, chances: Floats) -> Floats:
    """The weights that a forward walk gives, which leaves a set by its edges' `chances`.

    The graph must be strongly connected.
    """
    chances = chances / np.bincount(equations.source, chances)[equations.source]
    return chances * time_on_sets(equations.source, equations.target, chances)[equations.source]


def walk_of_weights(equations: Equations) -> Floats:
    """The chances of the forward walk that gives the equations' shares."""
    time_on_set = time_on_sets(equations.target, equations.source, equations.share)
    return equations.share * time_on_set[equations.target] / time_on_set[equations.source]


def time_on_sets(start: Ints, end: Ints, chances: Floats) -> Floats:
    """The long-run share of time on each set, of a walk that steps from `start` to `end`."""
    count = int(start.max()) + 1
    balance = -np.eye(count)
    np.add.at(balance, (end, start), chances)
    balance[0] = 1  # one balance equation is spare; the shares of time sum to 1 instead
    return np.maximum(np.linalg.solve(balance, np.eye(count)[0]), 1e-300)
