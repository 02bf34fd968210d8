"""`chaos_game`: the first points of one orbit, driven by a sequence of maps, as dots.

See Barnsley and Vince, "Developments in fractal geometry", theorem 4.3.
"""

import numpy as np

from ifsrender.arrays import Floats, Ints, Plane
from ifsrender.constructions.initiators import as_seen
from ifsrender.engine.survey import finite, points_of_sets
from ifsrender.engine.tree import FAR
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Graph
from ifsrender.maps import affine
from ifsrender.scene.constructions import ChaosGame
from ifsrender.scene.model import Scene
from ifsrender.shapes import Layer
from ifsrender.subjects.attractor import orbit_among
from ifsrender.subjects.shapes import Shapes
from ifsrender.systems.colors import coloring
from ifsrender.systems.compiler import Compiled, compile_system

_ALL_IN_VIEW = 1000  # points: of more, those that pass close to a pole may be left out


def champernowne(letters: int, length: int) -> Ints:
    """All words of one letter, then of two, and so on, each lot in order. Letters count from 0."""
    if letters == 1:
        return np.zeros(length, np.int64)
    lots = [np.zeros(0, np.int64)]
    size = 1
    while (lacking := length - sum(map(len, lots))) > 0:
        words = np.arange(min(letters**size, lacking // size + 1))
        lots.append((words[:, None] // letters ** np.arange(size)[::-1] % letters).ravel())
        size += 1
    return np.concatenate(lots)[:length]


def _maps_in_turn(game: ChaosGame, shares: Floats, seed: int) -> Ints:
    """The map that each step takes, counted from 0."""
    steps = max(game.points) - 1
    if game.sequence == "champernowne":
        return champernowne(len(shares), steps)
    if game.sequence == "random":
        return np.random.default_rng(seed).choice(len(shares), steps, p=shares)
    if (highest := max(game.sequence)) > len(shares):
        message = f"has {highest}, but there are {len(shares)} maps; number them from 1"
        raise SceneError(Problem(("chaos_game", "sequence"), message))
    return np.resize(game.sequence, steps) - 1


def _orbit_of(game: ChaosGame, compiled: Compiled, chosen: Ints) -> Floats:
    """The points (count, dimension) that the chosen maps visit. None of them may run off."""
    points = compiled.weighed.maps.orbit(chosen, _start(game, compiled))
    # A globe shows infinity, which is a very distant point.
    far = np.inf if compiled.graph.projection.reaches_infinity else FAR
    is_kept = np.abs(points).max(axis=1) < far
    if not is_kept.all():
        step = int(np.argmin(is_kept))
        message = (
            f"the orbit runs off or has no value at step {step:,}; "
            "change start or sequence, or draw fewer points"
        )
        raise SceneError(Problem(("chaos_game",), message))
    return points


def _colors_of(scene: Scene, compiled: Compiled, chosen: Ints) -> Plane:
    """Each point's colour, which follows the same maps from the middle one."""
    definition = compiled.definition
    equations = compiled.weighed
    colors = coloring(scene, definition, equations.share, Graph(equations, definition.shown, 0))
    transformed = affine.apply(
        colors.of_shown[0], colors.color_transforms.orbit(chosen, np.full(3, 0.5))
    )
    return colors.rgb(transformed.T.astype(np.float32)).T


def _start(game: ChaosGame, compiled: Compiled) -> Floats:
    """The orbit's first point: the given one, or else a point of the attractor."""
    graph = compiled.graph
    path = ("chaos_game", "start")
    dimension = graph.equations.maps.dimension
    if game.start:
        if len(game.start) > dimension:
            raise SceneError(Problem(path, "has three coordinates, but the maps are 2-D; give two"))
        return np.array((*game.start, 0.0)[:dimension])
    if not compiled.is_lost.any():
        points = finite(points_of_sets(graph.equations, graph.warm_up, 64, graph.projection)[0])
        if points.size:
            return points[:, 0]
    raise SceneError(Problem(path, "is missing, and there is no attractor to start on; add it"))


class SingleOrbit(Shapes):
    """The first points of one orbit as dots, with a panel for each count in `chaos_game.points`."""

    def __init__(self, scene: Scene) -> None:
        assert scene.chaos_game
        game = scene.chaos_game
        self.compiled = compile_system(scene)
        self.compiled.definition.check_plain("chaos_game")
        chosen = _maps_in_turn(game, self.compiled.weighed.share, scene.render.seed)
        points = _orbit_of(game, self.compiled, chosen)
        projection = self.compiled.graph.projection
        self.orbit = orbit_among(scene.view, projection, lambda: np.transpose(points))
        dots = as_seen(points[:, None], projection, affine.orbit(*self.orbit or (0, 0)))
        colors = _colors_of(scene, self.compiled, chosen)
        self.panel_count = len(game.points)
        layers = [
            Layer("points", panel, dots[:count], colors[:count], game.width or 0.0)
            for panel, count in enumerate(game.points)
        ]
        is_curved = not (self.compiled.weighed.maps.is_affine and projection.is_affine)
        super().__init__(scene.view, layers, is_curved and len(points) > _ALL_IN_VIEW)
