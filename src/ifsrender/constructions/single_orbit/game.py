"""An orbit's points and colours, from the maps that it takes in turn."""

from dataclasses import replace

import numpy as np

from ifsrender.arrays import Floats, Ints, Plane
from ifsrender.engine.survey import finite, points_of_sets
from ifsrender.engine.tree import FAR
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Equations, Graph
from ifsrender.maps import affine
from ifsrender.scene.model import Scene
from ifsrender.systems.colors import coloring
from ifsrender.systems.compiler import compile_definition, compile_system
from ifsrender.systems.definition import overlaid

MIDDLE_COLOR = np.full(3, 0.5)  # which an orbit starts with

_TELLING_LETTERS = 256  # of a sequence's first: enough to tell which set it may start in


class Game:
    """A system as one orbit sees it. A *letter* is a written map, counted from 0."""

    def __init__(self, scene: Scene) -> None:
        assert scene.chaos_game
        self.section = scene.chaos_game
        self.compiled = compile_system(scene)
        self.definition = definition = self.compiled.definition
        has_two_sets = definition.equations.vertex_count > 1 and not definition.set_names
        if has_two_sets or definition.finals or definition.condensed:
            advice = "use type: ifs or digraph, without final, condensation or inverse: both"
            message = f"needs a plain list of maps, or a digraph; {advice}"
            raise SceneError(Problem(("chaos_game",), message))
        self.edges = definition.equations  # one for each letter
        self.projection = self.compiled.graph.projection
        shares = self.compiled.weighed.share[definition.own_edges]
        self.coloring = coloring(scene, definition, shares, Graph(self.edges, definition.shown, 0))

        # Each set's index among those shown, and its panel; −1 if it is not shown.
        self.shown_as, self.panel_of = np.full((2, self.edges.vertex_count), -1)
        for index, each in enumerate(definition.shown):
            self.shown_as[each.vertex], self.panel_of[each.vertex] = index, each.panel
        self.panel_count = int(self.panel_of.max()) + 1

    def start(self, letters: Ints) -> Floats:
        """The first point: the given one, or else one of a set that these letters may start in."""
        path = ("chaos_game", "start")
        dimension = self.edges.maps.dimension
        if given := self.section.start:
            if len(given) > dimension:
                message = "has three coordinates, but the maps are 2-D; give two"
                raise SceneError(Problem(path, message))
            return np.array((*given, 0.0)[:dimension])
        compiled = self.compiled
        if self.definition.set_names:  # the first set may be one that the shown ones do not need
            first = overlaid([int(self.edges.source[letters[0]])])
            compiled = compile_definition(replace(self.definition, shown=first), self.projection)
        if not compiled.is_lost.any():
            graph = compiled.graph
            is_named = self.definition.set_names
            vertex = graph.shown[0].vertex if is_named else _set_before(graph.equations, letters)
            of_sets = points_of_sets(graph.equations, graph.warm_up, 64, graph.projection)
            if (points := finite(of_sets[vertex])).size:
                return points[:, 0]
        raise SceneError(Problem(path, "is missing, and there is no attractor to start on; add it"))

    def check_kept(self, points: Floats, steps_before: int = 0) -> None:
        """Refuse an orbit (count, dimension) that runs off."""
        # A globe shows infinity, which is a very distant point.
        far = np.inf if self.projection.reaches_infinity else FAR
        if -far < points.min() and points.max() < far:
            return
        step = steps_before + int(np.argmin(np.abs(points).max(axis=1) < far))
        message = (
            f"the orbit runs off or has no value at step {step:,}; "
            "change start or sequence, or draw fewer points"
        )
        raise SceneError(Problem(("chaos_game",), message))

    def rgb(self, colors: Floats, sets: Ints) -> Plane:
        """Linear RGB (count, 3) for points of these sets, from their colours (count, 3)."""
        of_shown = self.coloring.of_shown
        if len(of_shown) == 1:
            shown = affine.apply(of_shown[0], colors)
        else:
            own = of_shown[self.shown_as[sets]]
            shown = np.einsum("nij,nj->ni", own[..., :3], colors) + own[..., 3]
        return self.coloring.rgb(shown.T.astype(np.float32)).T


def _set_before(equations: Equations, letters: Ints) -> int:
    """The first of the sets from which a walk can take most of the letters."""
    starts = ends = np.unique(equations.source)
    leads_on = np.isin(equations.target, starts)
    for letter in letters[:_TELLING_LETTERS]:
        is_own = leads_on & (equations.written == letter)
        leads_to = np.full(equations.vertex_count, -1)
        leads_to[equations.source[is_own]] = equations.target[is_own]
        can_go = leads_to[ends] >= 0
        if len(starts) == 1 or not can_go.any():
            break
        starts, ends = starts[can_go], leads_to[ends][can_go]
    return int(starts[0])
