"""A scene's sets in full, upright and uncoloured, and their dimension by the best means."""

import warnings
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ifsrender.analysis.dimension import Dimension, by_counting_boxes, by_formula
from ifsrender.analysis.transfer_operator import by_transfer_operator
from ifsrender.errors import RenderWarning
from ifsrender.graph import Graph, Graphs
from ifsrender.limit_sets.build import build_limit_set
from ifsrender.planning.plan import plan
from ifsrender.samplers.accumulator import lit_cells
from ifsrender.scene.model import CONSTRUCTIONS, Color, Image, Sampling, Scene, View
from ifsrender.scene.provenance import locating
from ifsrender.subjects.attractor import Attractor
from ifsrender.subjects.view import is_point
from ifsrender.systems.compiler import Compiled, component_of
from ifsrender.systems.components import components
from ifsrender.systems.extinction import is_surely_empty, may_end
from ifsrender.systems.lines import direction_of_line
from ifsrender.systems.symmetry import expanded
from ifsrender.threads import core_count

_COUNTING_SIDE = 2048  # pixels along the picture in which boxes are counted
_SAMPLES_A_PIXEL = 24
_FEW_LEVELS = 0.1  # added to the error of a superIFS's box count
_MOST_COMPONENTS = 16  # that are each measured alone


class _Unweighted(Attractor):
    """The attractor as a set: drawn by size where it can be, so that no part is starved."""

    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        """A map of weight 0 is left out of the set, so then the weights do matter."""
        is_all_used = bool(compiled.graph.equations.share.all())
        return build_limit_set(scene, compiled, ignores_weights=is_all_used)


class WholeSets:
    """A scene's sets, apart from its view, style and construction. `whole_sets` makes one."""

    def __init__(self, scene: Scene, compiled: Compiled) -> None:
        self.scene = scene
        self.compiled = compiled

    @cached_property
    def attractor(self) -> Attractor:
        with locating(self.scene):
            return _Unweighted(self._square(_COUNTING_SIDE), self.compiled)

    def dimension(self, threads: int | None = None) -> Dimension:
        """The dimension by a formula, by the transfer operator, or else by counting boxes."""
        graph = self.compiled.graph
        found = (
            by_formula(graph)
            or by_transfer_operator(self.attractor.graphs, threads or core_count())
            or self._counted(threads)
        )
        is_on_line = not self.compiled.restarts and direction_of_line(graph) is not None
        return found._replace(at_most=1 if is_on_line else graph.equations.maps.dimension)

    def _counted(self, threads: int | None) -> Dimension:
        """The box count of the whole, or the dimension of a digraph's component if that is more.

        A small component may be the thickest, and a picture of the whole would not show it.
        """
        graph = self.compiled.graph
        found = [_widened(by_counting_boxes(self._lit_pixels(threads)), graph)]
        parts = components(graph.equations)
        definition = self.compiled.definition
        may_hide = (definition.set_names or definition.condensed) and not graph.variability
        if may_hide and 1 < len(parts) <= _MOST_COMPONENTS and not self.compiled.restarts:
            for vertices in parts:
                own = component_of(self.compiled, vertices)
                if own and not own.is_lost.any():
                    found.append(WholeSets(self.scene, own).dimension(threads))
        best = max(found, key=lambda each: each.value)
        highest = max(each.value + each.error for each in found)
        return best._replace(error=max(best.error, highest - best.value))

    def _lit_pixels(self, threads: int | None) -> NDArray[np.bool_]:
        square = self._square(32 if is_point(self.attractor.extent) else _COUNTING_SIDE)
        # Nobody sees this picture, so its warnings would only confuse.
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            work = plan(square, self.attractor).work
            return lit_cells(work.sampler(), work.samples, threads)

    def _square(self, side: int) -> Scene:
        """The scene as a plain square picture of all the sets, `side` pixels wide."""
        view = self.scene.view
        return self.scene.model_copy(
            update={
                "view": View().model_copy(
                    update={"projection": view.projection, "orbit": view.orbit}
                ),
                "image": Image.model_validate({"size": side, "supersample": 1}),
                "render": Sampling.model_validate({"samples": _SAMPLES_A_PIXEL * side**2}),
                "color": Color(),
                **dict.fromkeys([*CONSTRUCTIONS, "style", "figure"]),
            }
        )


def _widened(counted: Dimension, graph: Graph) -> Dimension:
    """A box count, with its error widened for what one picture cannot show."""
    value, _, error, assumes, _ = counted
    if graph.variability:
        error += _FEW_LEVELS
        assumes += ". A picture has only a few of a superIFS's random levels"
        if may_end(graph.variability):
            assumes += ", and this is given survival"
    if graph.equations.maps.dimension == 3:
        error = 3 - value if value + error >= 2 else error
        assumes += ". It is that of the set's shadow, which is at most 2"
    return counted._replace(error=error, assumes=assumes)


def whole_sets(scene: Scene, compiled: Compiled | None) -> WholeSets | None:
    """The scene's sets, or None unless the system has an attractor.

    For a realization that dies out, they are those that it would have had if it had lived.
    """
    if not (compiled and scene.system.has_attractor):
        return None
    variability = compiled.definition.variability
    if is_surely_empty(variability) or (
        variability and variability.is_dead and variability.screens
    ):
        return None
    if variability and variability.is_dead:
        spared = replace(compiled.definition, variability=replace(variability, is_dead=False))
        compiled = compiled._replace(definition=spared)
    compiled = expanded(compiled, is_set_wanted=True)
    return None if compiled.is_lost.any() else WholeSets(scene, compiled)
