"""The first points of one orbit, as dots."""

import numpy as np

from ifsrender.drawing import Layer
from ifsrender.maps import affine
from ifsrender.rendering.subjects.attractor import orbit_among
from ifsrender.rendering.subjects.shapes import Shapes
from ifsrender.scene.model import Scene
from ifsrender.systems.compiling import compile_system
from ifsrender.systems.constructions.games import colors_of, maps_in_turn, orbit_of
from ifsrender.systems.constructions.initiators import as_seen

_ALL_IN_VIEW = 1000  # points: of more, those that pass close to a pole may be left out


class Played(Shapes):
    def __init__(self, scene: Scene) -> None:
        assert scene.chaos_game
        game, self.compiled = scene.chaos_game, compile_system(scene)
        self.compiled.definition.check_plain("chaos_game")
        chosen = maps_in_turn(game, self.compiled.weighed.share, scene.render.seed)
        points, projection = orbit_of(game, self.compiled, chosen), self.compiled.graph.projection
        self.orbit = orbit_among(scene.view, projection, lambda: np.transpose(points))
        dots = as_seen(points[:, None], projection, affine.orbit(*self.orbit or (0, 0)))
        colors, self.panel_count = colors_of(scene, self.compiled, chosen), len(game.points)
        layers = [
            Layer("points", panel, dots[:count], colors[:count], game.width or 0.0)
            for panel, count in enumerate(game.points)
        ]
        is_curved = not self.compiled.weighed.maps.is_affine
        super().__init__(scene.view, layers, is_curved and len(points) > _ALL_IN_VIEW)


SUBJECT = Played
