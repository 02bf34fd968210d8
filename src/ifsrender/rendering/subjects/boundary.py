"""A tile's boundary, as the sets that its neighbour graph gives."""

from ifsrender.graph import Graph
from ifsrender.rendering.subjects.attractor import Attractor
from ifsrender.scene.model import Scene
from ifsrender.systems.compiling import Compiled
from ifsrender.systems.constructions.boundaries import boundary_of


class Bounding(Attractor):
    def graph_of(self, scene: Scene, compiled: Compiled) -> Graph:
        return boundary_of(compiled.graph, scene.color)

    @property
    def usual_style(self) -> str:
        return "ink"


SUBJECT = Bounding
