"""How far things move across the film between two moments, which tells how many sub-frames to draw.

It is only an estimate: too much costs time, and too little leaves a streak in steps.
"""

from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Graph
from ifsrender.projections.camera import Camera
from ifsrender.shapes import Layer

_POINTS = 512
_MOST_CORNERS = 2**16  # of shapes
_MOST_LETTERS = 64  # of each point's address
_QUANTILE = 0.98  # a few points of a curved map may fly off at any speed
_FEWEST_IN_VIEW = 16


class Pose(NamedTuple):
    """What is known of where things are at one moment."""

    camera: Camera
    graph: Graph | None = None
    layers: list[Layer] | None = None


def travel(first: Pose, second: Pose) -> float | None:
    """In cells: of the subject, seen by one camera. None if its points cannot be paired."""
    with np.errstate(all="ignore"):
        if not (spots := _of_shapes(first, second) or _of_sets(first, second)):
            return None
        old, new = map(first.camera.to_cells, spots)
        apart = np.linalg.norm(new - old, axis=1)
        is_known, half = np.isfinite(apart), first.camera.half
        in_view = is_known & np.any([(abs(each - half) <= half).all(1) for each in (old, new)], 0)
    chosen = apart[in_view if in_view.sum() >= _FEWEST_IN_VIEW else is_known]
    return float(np.quantile(chosen, _QUANTILE)) if len(chosen) else None


def travel_of_view(first: Camera, second: Camera) -> float:
    """In cells: of the point that is furthest moved in the picture, as the view alone changes."""
    shift = first.center - second.center
    if first.digits and second.digits:
        shift = (first.digits.center - second.digits.center).astype(float)
    corners = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]) * first.half
    moved = (corners @ np.linalg.inv(first.linear).T + shift) @ second.linear.T
    return float(np.linalg.norm(moved - corners, axis=1).max())


def _of_shapes(first: Pose, second: Pose) -> list[Floats] | None:
    """The shapes' corners at both moments, in the view plane."""
    if not (first.layers and second.layers):
        return None
    both = first.layers, second.layers
    spots = [np.vstack([each.points.reshape(-1, 2) for each in layers]) for layers in both]
    step = 1 + len(spots[0]) // _MOST_CORNERS
    return [each[::step] for each in spots] if len(spots[0]) == len(spots[1]) else None


def _of_sets(first: Pose, second: Pose) -> list[Floats] | None:
    """The points of the same addresses at both moments, in the view plane."""
    if not (first.graph and second.graph and _are_alike(first.graph, second.graph)):
        return None
    addresses = _addresses(first.graph)
    spots = []
    for graph, camera in (first.graph, first.camera), (second.graph, second.camera):
        maps = graph.equations.maps
        points = np.full((_POINTS, maps.dimension), 0.4)
        for key, edges in enumerate(reversed(addresses)):
            points = maps.apply(edges, points, key)
        spots.append(graph.projection.seen(points, camera.rotation))
    return spots


def _are_alike(first: Graph, second: Graph) -> bool:
    old, new = first.equations, second.equations
    has_same_edges = np.array_equal([old.target, old.source], [new.target, new.source])
    return has_same_edges and old.maps.dimension == new.maps.dimension


def _addresses(graph: Graph) -> list[Ints]:
    """Random addresses in the shown sets: for each letter, from the first, every point's edge."""
    # A tone map brings out faint parts, so light maps are taken more often than their shares.
    equations = graph.equations.weighted(np.sqrt(graph.equations.share))
    random = np.random.default_rng(0)
    shown = [0] if graph.variability else [each.vertex for each in graph.shown]
    vertices = random.choice(shown, _POINTS)
    sums = np.cumsum(equations.share)
    letters = []
    for _ in range(min(max(graph.warm_up, 16), _MOST_LETTERS)):
        edges = np.searchsorted(sums, vertices + random.random(_POINTS), side="right")
        edges = edges.clip(equations.first_edge[vertices], equations.first_edge[vertices + 1] - 1)
        letters.append(edges)
        vertices = equations.source[edges]
    return letters
