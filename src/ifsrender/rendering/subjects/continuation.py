"""An attractor, continued outwards."""

from ifsrender.graph import Graph
from ifsrender.rendering.subjects.attractor import Attractor
from ifsrender.scene.model import Scene
from ifsrender.systems.compiling import Compiled, colored
from ifsrender.systems.constructions.blow_ups import BlowUps


class Continued(Attractor):
    def graph_of(self, scene: Scene, compiled: Compiled) -> Graph:
        assert scene.continuation
        blow_ups = BlowUps(compiled.definition, colored(scene, compiled), "continuation")
        return blow_ups.continued(scene.continuation, scene.color)


SUBJECT = Continued
