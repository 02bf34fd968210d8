"""What is known of the measure that is drawn: its dimension, and its multifractal spectrum.

A typical address ends up in a closed component, one that has copies of no other. So those settle
the dimension. Rare addresses stay in the others, so every component has a say in the spectrum.
"""

from dataclasses import fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ifsrender.analysis.dimension import ROUNDED_SIMILARITY, SEPARATE, Dimension
from ifsrender.analysis.lyapunov import lyapunov_dimension
from ifsrender.analysis.set_dimension import overlap_class
from ifsrender.analysis.special_sets import ratios_of
from ifsrender.analysis.spectrum import Curve, Levels, Point, Similarities, spectrum_of
from ifsrender.arrays import Floats, Ints
from ifsrender.graph import Equations
from ifsrender.maps import affine
from ifsrender.systems.compiler import Compiled
from ifsrender.systems.components import components
from ifsrender.systems.weights import time_on_sets

MEASURE_KEYS = ("measure_dimension", "multifractal_spectrum", "spectrum_note")

_MOST_Q = 10
_FEW_ENTRIES = 20_000  # in a graph's matrices and edges; with more, only whole q are taken
_MOST_ENTRIES = 500_000
_SAME = 1e-12  # of the sets' size: maps that differ by less are one
_ROUNDING = 1e-9  # of a dimension


class _Figure(NamedTuple):
    """The dimension of some sets' measure."""

    value: float
    error: float = 0.0
    is_lyapunov: bool = False
    is_flattened: bool = False  # a map on the way to the shown sets may have lowered it


class _Part:
    """A strongly connected component, with only the edges that stay in it.

    In a superIFS it has one set, and an edge for each map of each member, which is there by that
    member's `chance`. `own.share` includes the chance, and `log_share` does not.
    """

    def __init__(self, own: Equations, chance: Floats) -> None:
        self.own = replace(own, share=own.share * chance)
        self.log_share = np.log(own.share)
        self.log_chance = np.log(chance)

    @cached_property
    def log_ratio(self) -> Floats | None:
        """Of each map, if all are similarities in one metric, or are so but for rounding."""
        maps = self.own.maps.affine
        if affine.is_similarity(maps, ROUNDED_SIMILARITY).all():
            with np.errstate(divide="ignore"):
                return np.log(affine.singular_values(maps)).mean(axis=1)
        return None if (ratios := ratios_of(maps)) is None else np.log(ratios)

    def dimension(self) -> _Figure | None:
        """That of a closed component, if pieces are separate; None unless typical words shrink."""
        own = self.own
        flow = time_on_sets(own.target, own.source, own.share)[own.target] * own.share
        entropy = abs(float(flow @ self.log_share))
        if self.log_ratio is None:
            found = lyapunov_dimension(own, flow, entropy)
            return found and _Figure(*found, is_lyapunov=True)
        exponent = -float(flow @ self.log_ratio)
        if not exponent > 0:
            return None
        is_rounded = np.isfinite(exponent) and ratios_of(own.maps.affine) is None
        return _Figure(entropy / exponent, is_rounded * ROUNDED_SIMILARITY * entropy / exponent**2)


def measure_facts(
    drawn: Compiled, sets: Compiled, usual: Dimension, facts: dict[str, Any]
) -> dict[str, Any]:
    """The report's entries for `MEASURE_KEYS`, of the measure of `drawn`.

    `sets` are the same sets, but perhaps with fewer pieces, where symmetries repeat some. `usual`
    is their dimension without regard to overlap, and `facts` has their `set_facts`.
    """
    dimension, spectrum, note = None, None, "the maps are not all affine"
    if drawn.is_lost.any():
        note = "orbits do not settle"
    elif drawn.graph.variability and drawn.graph.variability.branching:
        note = "its random pieces may be missing, or be condensation sets"
    elif drawn.graph.equations.maps.is_affine:
        measure = _Measure(drawn, sets, usual, facts)
        dimension = measure.dimension()
        points, note = measure.spectrum()
        spectrum = [each._asdict() for each in points] if points else None
    return dict(zip(MEASURE_KEYS, [dimension, spectrum, note], strict=True))


class _Measure:
    """The measure of a graph of affine maps. `overlap` is the class of its pieces."""

    def __init__(
        self, drawn: Compiled, sets: Compiled, usual: Dimension, facts: dict[str, Any]
    ) -> None:
        self.graph = drawn.graph
        self.is_condensed = bool(drawn.definition.condensed)
        self.equations = equations = _without_duplicates(drawn.graph.equations)
        self.ranks = np.linalg.matrix_rank(equations.maps.affine[..., :-1])

        # No measure has a larger dimension than its set.
        self.at_most = float(usual.at_most)
        if hausdorff := facts["hausdorff_dimension"]:
            self.at_most = min(self.at_most, hausdorff["value"])

        self.overlap = facts["overlap"]["class"]
        if not _have_same_pieces(equations, sets.graph.equations):
            merged = drawn._replace(graph=replace(drawn.graph, equations=equations))
            self.overlap = overlap_class(merged, usual)

        self.components = [np.array([0])] if self.graph.variability else components(equations)
        self.parts = [self._part(vertices) for vertices in self.components]

    def _part(self, vertices: Ints) -> _Part | None:
        """The component of these vertices, or None if it has no cycle."""
        equations = self.equations
        if variability := self.graph.variability:
            own = _edges(equations, np.flatnonzero(equations.target > 0))
            return _Part(replace(own, target=own.source), variability.chances[own.target - 1])
        _, edges = equations.edges_of(vertices)
        inner = edges[np.isin(equations.source[edges], vertices)]
        if not len(inner):
            return None
        own = _edges(equations, inner)
        target, source = np.searchsorted(vertices, [own.target, own.source])
        return _Part(replace(own, target=target, source=source), np.ones(len(inner)))

    def dimension(self) -> dict[str, Any] | None:
        """The least dimension of a set that holds all of the mass, as the report has it."""
        equations = self.equations

        # Work out the closed components, and hand their figures up to the sets that copy them.
        closed = []
        figures: dict[int, _Figure] = {}
        for vertices, part in zip(self.components, self.parts, strict=True):
            _, edges = equations.edges_of(vertices)
            if len(exits := edges[~np.isin(equations.source[edges], vertices)]):
                figure = _largest([self._copied(figures, edge) for edge in exits])
            elif part and (found := part.dimension()):
                figure = found
                closed.append(found.value)
            else:
                return None
            figures |= dict.fromkeys(vertices.tolist(), figure)
        shown = [0] if self.graph.variability else [each.vertex for each in self.graph.shown]
        figure = _largest([figures[vertex] for vertex in shown])

        kind, assumes = self._claim(figure)
        if kind == "entropy" and min(closed) < figure.value - _ROUNDING:
            assumes += f"; it is the largest of its parts', which go down to {min(closed):.6f}"
        value = min(figure.value, self.at_most)
        error = figure.error if figure.value - figure.error < self.at_most else 0.0
        return {"value": value, "error": error, "kind": kind, "assumes": assumes}

    def _copied(self, figures: dict[int, _Figure], edge: int) -> _Figure:
        """The figure of the piece along this edge, from that of its source."""
        figure, rank = figures[self.equations.source[edge]], float(self.ranks[edge])
        if rank == self.equations.maps.dimension:
            return figure
        return figure._replace(value=min(figure.value, rank), is_flattened=True)

    def _claim(self, figure: _Figure) -> tuple[str, str]:
        """The figure's kind, and what it assumes."""
        if figure.is_lyapunov:
            return "Lyapunov bound", "typical offsets; to within its error, always an upper bound"
        if not figure.value:
            return "entropy", "nothing: the mass is all in points"
        if figure.is_flattened:
            return "entropy bound", "that flat maps lose nothing more; always an upper bound"
        if self.is_condensed:
            return "entropy", "nothing: the mass is all in copies of the condensation set"
        if self.overlap in ("disjoint", "just-touching"):
            return "entropy", f"nothing: the pieces are {self.overlap}"
        if self.overlap == "overlapping" or figure.value > self.at_most + _ROUNDING:
            return "entropy bound", "that the pieces' overlap costs nothing; always an upper bound"
        typical = "a typical realization, and " if self.graph.variability else ""
        return "entropy bound", typical + SEPARATE

    def spectrum(self) -> tuple[list[Point] | None, str]:
        """The spectrum with a note of what it assumes, or None with the reason."""
        parts = [part for part in self.parts if part]
        entries = sum(part.own.vertex_count**2 + len(part.own.share) for part in parts)
        if reason := self._against_spectrum(parts, entries):
            return None, reason
        qs = np.linspace(-_MOST_Q, _MOST_Q, (8 if entries <= _FEW_ENTRIES else 2) * _MOST_Q + 1)
        if not (points := spectrum_of([self._curve(part) for part in parts], qs)):
            return None, "its equations could not be solved"
        if max(each.f for each in points) > self.at_most + 1e-5:
            return None, "the pieces overlap"

        is_separate = self.overlap in ("disjoint", "just-touching")
        note = f"the pieces are {self.overlap}" if is_separate else "assumes the open set condition"
        if self.graph.variability:  # a typical realization has no points where f is below 0
            return [each for each in points if each.f >= 0], f"{note}, and a typical realization"
        if len(parts) > 1:
            note += (
                "; tau is the least of the components', which are taken to lie apart, "
                "and across a corner of it f is only an upper bound"
            )
        return points, note

    def _against_spectrum(self, parts: list[_Part], entries: int) -> str | None:
        """Why no formula gives the spectrum, if none does."""
        variability = self.graph.variability
        if any(part.log_ratio is None for part in parts):
            return "the maps are not all similarities"
        if self.ranks.min() < self.equations.maps.dimension:
            return "a map flattens its set"
        if not self.graph.boxes:
            return "not every long word shrinks"
        if self.overlap == "overlapping":
            return "the pieces overlap"
        if variability and variability.screens > 1:
            return "a superIFS has a formula only for V = 1 and V = inf"
        return "the graph is too large" if entries > _MOST_ENTRIES else None

    def _curve(self, part: _Part) -> Curve:
        assert part.log_ratio is not None
        variability = self.graph.variability
        if variability and variability.screens == 1:
            member = self.equations.target[self.equations.target > 0] - 1
            return Levels(member, part.log_share, part.log_ratio, variability.chances).curve
        ends = part.own.target, part.own.source
        return Similarities(*ends, part.log_share, part.log_ratio, part.log_chance).curve


def _largest(figures: list[_Figure]) -> _Figure:
    """The figure of a sum of measures. Any whose error reaches above it widens its error."""
    best = max(figures)
    highest = max(each.value + each.error for each in figures)
    return best._replace(error=max(best.error, highest - best.value))


def _edges(equations: Equations, chosen: Ints) -> Equations:
    """Only these edges, with the sets' numbers and the shares as they were."""
    return Equations(*(getattr(equations, field.name)[chosen] for field in fields(Equations)))


def _without_duplicates(equations: Equations) -> Equations:
    """The same measure, with one edge for those that have the same ends and the same map."""
    maps = equations.maps.affine.copy()
    maps[..., -1] /= np.abs(maps[..., -1]).max() or 1
    steps = np.rint(maps.reshape(len(maps), -1) / _SAME + 0.318) + 0.0  # which turns −0 into 0
    names = np.column_stack([equations.target, equations.source, steps])
    _, firsts, copy_of = np.unique(names, axis=0, return_index=True, return_inverse=True)
    shares = np.bincount(firsts[copy_of.ravel()], equations.share).astype(float)
    return _edges(replace(equations, share=shares), np.sort(firsts))


def _have_same_pieces(first: Equations, second: Equations) -> bool:
    return np.array_equal([first.target, first.source], [second.target, second.source]) and (
        np.array_equal(first.maps.affine, second.maps.affine)
    )
