"""What is known of the set itself, with its overlap counted. All else is None."""

from functools import cached_property
from typing import Any

import numpy as np

from ifsrender.analysis.affinity import affinity_within_flats
from ifsrender.analysis.dimension import Dimension
from ifsrender.analysis.growth import graph_dimension
from ifsrender.analysis.overlap import (
    are_disjoint,
    dimension_without_repeats,
    has_piece_within_another,
    is_connected,
    kneading_invariant,
)
from ifsrender.analysis.special_sets import carpet_dimensions, lengths_on_interval, ratios_of
from ifsrender.constructions.boundary import (
    are_tiles,
    boundary_equations,
    has_tiles,
    meeting_equations,
)
from ifsrender.systems.compiler import Compiled
from ifsrender.systems.definition import with_unions
from ifsrender.systems.lines import direction_of_line
from ifsrender.systems.neighbours import neighbours_of
from ifsrender.systems.weights import has_dimension_above

KEYS = (
    "hausdorff_dimension",
    "box_dimension",
    "boundary_dimension",
    "overlap",
    "kneading_invariant",
)

_ROUNDING = 1e-9  # of a dimension from a large graph
_MOST_SAMPLED_SETS = 600  # of a boundary whose affinity dimension is sampled


def set_facts(compiled: Compiled, dimension: Dimension) -> dict[str, Any]:
    """The report's entries for `KEYS`. `dimension` is the one that takes no account of overlap."""
    sets = _Sets(compiled, dimension)
    hausdorff, box = sets.dimensions()
    boundary = sets.boundary()
    overlap: dict[str, Any] = {
        "class": sets.kind,
        "connected": sets.is_connected(),
        "neighbours": None,
    }
    kneading = None
    if complete := sets.complete:
        overlap["neighbours"] = int(np.sum(~(complete.is_same | complete.is_larger)))
        if sets.is_plain:
            kneading = kneading_invariant(complete, compiled.definition.words)
    return dict(zip(KEYS, [hausdorff, box, boundary, overlap, kneading], strict=True))


def overlap_class(compiled: Compiled, dimension: Dimension) -> str:
    """The class of overlap alone, as `set_facts` would give it."""
    return _Sets(compiled, dimension).kind


def _figure(value: float, kind: str, error: float = 0.0) -> dict[str, Any] | None:
    """A dimension as the report has it, or None if it is not finite."""
    return {"value": float(value), "error": error, "kind": kind} if np.isfinite(value) else None


class _Sets:
    """A system's sets, with what each of their facts is worked out from.

    `neighbours` is the neighbour graph, and `complete` is the same if it is complete. `ratios` are
    the maps', if they are similarities in one metric. `lengths` is the pieces' total length over
    the set's, if that is an interval. Each is None otherwise.
    """

    def __init__(self, compiled: Compiled, dimension: Dimension) -> None:
        self.graph = with_unions(compiled.graph)
        self.dimension = dimension
        definition = compiled.definition
        self._restarts = compiled.restarts
        self.equations = equations = self.graph.equations
        has_only_written = len(equations.share) == len(definition.written)
        self.is_plain = equations.vertex_count == 1 and has_only_written
        self.is_understood = bool(self.graph.boxes) and not (
            self.graph.variability or definition.condensed
        )
        self.neighbours = self.ratios = self.lengths = None
        if self.is_understood and equations.maps.is_affine:
            assert self.graph.boxes
            self.neighbours = neighbours_of(equations, self.graph.boxes)
            self.ratios = ratios_of(equations.maps.affine)
            if equations.vertex_count == 1 and self._line is not None:
                self.lengths = lengths_on_interval(equations.maps.affine, self._line)
        self.complete = self.neighbours if self.neighbours and self.neighbours.is_complete else None

    @cached_property
    def kind(self) -> str:
        """The class of overlap."""
        if self.lengths:
            return "overlapping" if self.lengths > 1 + _ROUNDING else "just-touching"
        if self.neighbours and self.neighbours.is_same.any():
            return "overlapping"
        if self.complete and not len(self.complete.sets):
            return "disjoint"
        if self.complete:
            is_within = has_piece_within_another(self.equations, self.complete)
            return "overlapping" if is_within else "just-touching"
        if self.is_understood and are_disjoint(self.graph):
            return "disjoint"
        return "overlapping" if self.neighbours and self._has_too_much_volume() else "unknown"

    def is_connected(self) -> bool | None:
        shown = [each.vertex for each in self.graph.shown]
        if self.lengths:
            return True
        if len({each.label for each in self.graph.shown}) < len(shown):  # they are parts of one set
            return None
        if self.neighbours:
            return is_connected(self.equations, self.neighbours, shown)
        return False if self.kind == "disjoint" and self.equations.degree[shown].max() > 1 else None

    def dimensions(self) -> tuple[dict[str, Any] | None, dict[str, Any] | None]:
        """The Hausdorff dimension and the box dimension, where they are known."""
        equations = self.equations
        if self.lengths:
            return _figure(1, "interval"), _figure(1, "interval")
        is_affine = self.is_understood and equations.maps.is_affine
        if (
            is_affine
            and self.ratios is None
            and equations.vertex_count == 1
            and (both := carpet_dimensions(equations.maps.affine))
        ):
            return _figure(both[0], "Bedford-McMullen"), _figure(both[1], "Bedford-McMullen")
        found = None
        is_separate = self.kind in ("disjoint", "just-touching")
        if has_tiles(equations, self.neighbours):
            found = _figure(equations.maps.dimension, "tile")
        elif is_separate and self.ratios is not None:
            found = _figure(
                min(self._similar, equations.maps.dimension), "open set condition", _ROUNDING
            )
        elif is_separate and self.dimension.kind == "transfer operator":
            found = _figure(self.dimension.value, "open set condition", self.dimension.error)
        elif self.complete and self.ratios is not None:
            value = dimension_without_repeats(equations, self.complete, self.ratios)
            found = _figure(np.minimum(value, equations.maps.dimension), "finite type", _ROUNDING)
        return found, found

    def boundary(self) -> dict[str, Any] | None:
        """The dimension of a tile's boundary, where it is known."""
        if not (self.complete and has_tiles(self.equations, self.complete)):
            return None
        if are_tiles(self.equations, self.complete):
            parts = meeting_equations(self.equations, self.complete)
        elif found := boundary_equations(self.graph, self.complete):
            parts = found[0]
        else:
            return None
        if self.ratios is not None:
            ratios = np.append(self.ratios, 1)[parts.written]
            value = graph_dimension(parts.target, parts.source, ratios)
            return _figure(value, "neighbour graph", _ROUNDING)
        if parts.vertex_count > _MOST_SAMPLED_SETS:
            return None
        value, error = affinity_within_flats(parts, self.graph.warm_up)
        return _figure(value, "affinity", error)

    @cached_property
    def _line(self) -> float | None:
        """The direction in degrees of the line that the sets lie on, if they do."""
        return None if self._restarts else direction_of_line(self.graph)

    @cached_property
    def _similar(self) -> float:
        """The similarity dimension, or NaN."""
        if self.ratios is None:
            return np.nan
        return graph_dimension(self.equations.target, self.equations.source, self.ratios)

    def _has_too_much_volume(self) -> bool:
        """Whether the pieces are too large to fit side by side, so the open set condition fails."""
        is_on_line = self.ratios is not None and self._line is not None
        room = 1 if is_on_line else self.equations.maps.dimension
        return has_dimension_above(self.equations, room + 1e-4)
