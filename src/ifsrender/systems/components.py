"""Which sets are made of which: a graph's strongly connected components, and its needed part."""

from graphlib import TopologicalSorter

import numpy as np

from ifsrender.arrays import Ints
from ifsrender.graph import Equations

_FEW_SETS = 256  # squaring their matrix takes less time than importing SciPy


def components(equations: Equations) -> list[Ints]:
    """The strongly connected components' vertices, each after those that it has copies of."""
    count = equations.vertex_count
    if count == 1:
        return [np.array([0])]
    edges = (equations.target, equations.source)
    label = strong_parts(*edges, count)
    order: TopologicalSorter[int] = TopologicalSorter({int(each): () for each in label})
    for user, used in np.unique(label[np.array(edges)], axis=1).T.tolist():
        if user != used:
            order.add(user, used)
    return [np.flatnonzero(label == each) for each in order.static_order()]


def component_numbers(equations: Equations) -> Ints:
    """Each vertex's strongly connected component."""
    numbers = np.zeros(equations.vertex_count, np.int64)
    for number, vertices in enumerate(components(equations)):
        numbers[vertices] = number
    return numbers


def weighted_components(equations: Equations) -> list[Ints]:
    """The components, counting only the edges that have mass."""
    return components(needed_part(equations, list(range(equations.vertex_count)))[0])


def needed_part(equations: Equations, shown: list[int]) -> tuple[Equations, Ints]:
    """The edges that bring mass to the shown sets, and each old vertex's new number."""
    has_mass = equations.share > 0
    needed = np.zeros(equations.vertex_count, bool)
    frontier = np.array(shown)
    while len(frontier):
        needed[frontier] = True
        _, edges = equations.edges_of(frontier)
        sources = np.unique(equations.source[edges[has_mass[edges]]])
        frontier = sources[~needed[sources]]
    kept = has_mass & needed[equations.target]
    number = np.cumsum(needed) - 1
    part = Equations(
        target=number[equations.target[kept]],
        source=number[equations.source[kept]],
        share=equations.share[kept],
        written=equations.written[kept],
        maps=equations.maps[kept],
    )
    return part, number


def strong_parts(target: Ints, source: Ints, count: int) -> Ints:
    """A number for each vertex, the same within a strongly connected component."""
    if count <= _FEW_SETS:
        reaches = np.eye(count, dtype=np.float32)
        reaches[target, source] = 1
        for _ in range(count.bit_length()):
            reaches = np.minimum(reaches @ reaches, 1)
        return np.unique((reaches * reaches.T).argmax(axis=1), return_inverse=True)[1]
    from scipy.sparse import coo_array, csgraph

    adjacency = coo_array((np.ones(len(target)), (target, source)), shape=(count, count))
    return csgraph.connected_components(adjacency, connection="strong")[1]
