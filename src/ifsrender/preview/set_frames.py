"""The frame about each set, whose images show the maps on the page."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.survey import finite, points_of_sets
from ifsrender.errors import KeyPath
from ifsrender.graph import Graph
from ifsrender.maps import affine
from ifsrender.projections.extent import bulk
from ifsrender.subjects.subject import Subject

_POINTS = 2**13  # of all the sets together, where there are no tight boxes
_FEWEST_POINTS = 256  # of a set
_THINNEST = 1 / 8  # of a frame's length
_SLACK = 0.002  # of a frame's size: how far a side may move to have a short number

_SQUARE = np.array([[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]])


class SetFrame(NamedTuple):
    corners: Floats  # (4, 2): anticlockwise from the bottom left
    is_of_line: bool = False  # the set lies on the line through the middles of the short sides


# About the origin, so that turning or scaling a flame's map leaves its translation as it is.
UNIT_FRAME = SetFrame(_SQUARE)


def frames_of(subject: Subject) -> dict[str | None, SetFrame]:
    """The frames of the sets before any final map: a digraph's by name, and under None of all.

    A flame has none, as its orbits may fill the plane. Curved maps alone need none.
    """
    if not (compiled := subject.compiled):
        return {}
    definition, equations = compiled.definition, compiled.graph.equations
    has_affine = any(each.is_affine for each in equations.maps.families)
    if equations.maps.needs_restarts or equations.maps.dimension != 2 or not has_affine:
        return {}

    # The graph numbers its sets anew, so know each by the written maps at its edges.
    vertices: dict[str | None, set[int]] = defaultdict(set)
    own_count = len(definition.written) - definition.condensed
    edges = np.column_stack([equations.written, equations.source, equations.target]).tolist()
    for number, source, target in edges:
        if number < own_count and not (written := definition.written[number]).is_inverted:
            vertices[None].add(source)
            if name := set_at(written.path):
                vertices[name].add(target)
                vertices[getattr(written.map, "of", None)].add(source)

    ends = _ends_of_sets(compiled.graph)
    line = None if definition.finals else subject.line
    frames = {}
    for name, chosen in vertices.items():
        if (points := finite(np.hstack(list(ends[sorted(chosen)])))).size:
            frames[name] = _frame_between(points.min(axis=1), points.max(axis=1), line)
    return frames


def set_at(path: KeyPath) -> str | None:
    """The name of the digraph's set that has the map at this path."""
    return str(path[2]) if path[:2] == ("system", "sets") else None


def _ends_of_sets(graph: Graph) -> Floats:
    """Each set's least and greatest x and y, or NaN: shape (vertices, 2, 2)."""
    if graph.boxes and graph.has_tight_boxes and not graph.has_roomy_boxes:
        center, half = graph.boxes
        return np.stack([center - half, center + half], axis=-1)
    count = max(_POINTS // graph.equations.vertex_count, _FEWEST_POINTS)
    may_be_endless = not graph.equations.maps.is_affine
    with np.errstate(all="ignore"):
        sets = map(finite, points_of_sets(graph.equations, graph.warm_up, count, graph.projection))
        unknown = np.full((2, 2), np.nan)
        return np.array(
            [np.transpose(bulk(x, may_be_endless)) if x.size else unknown for x in sets]
        )


def _frame_between(low: Floats, high: Floats, line: float | None) -> SetFrame:
    """A box as a frame that has an area. `line` is the direction of a set that lies on one."""
    size = float((high - low).max())
    if size <= 1e-9 * np.abs(high).max() or size < 1e-60:
        return SetFrame(_SQUARE + high)
    low, high = (np.array([_short(x, _SLACK * size) for x in each]) for each in (low, high))
    middle, sides = (low + high) / 2, high - low
    if line is None:
        return SetFrame(middle + _SQUARE * np.maximum(sides, _THINNEST * size))
    along = _SQUARE * [1, _THINNEST] * np.hypot(*sides)
    return SetFrame(middle + along @ affine.rotation(line).T, is_of_line=True)


def _short(number: float, slack: float) -> float:
    """The number, or a near one with far fewer digits, so that corners snap to simple places."""
    rounded = round(float(number), -math.ceil(math.log10(20 * slack)))
    return rounded + 0.0 if abs(rounded - number) <= slack else float(number)
