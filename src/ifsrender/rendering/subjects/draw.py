"""Every piece of a depth, as a copy of an initiator. A finite depth needs no attractor."""

from ifsrender.maps import affine
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.rendering.subjects.attractor import memory_of, orbit_for
from ifsrender.rendering.subjects.shapes import Shapes
from ifsrender.scene.constructions import Shape
from ifsrender.scene.model import Scene, with_keys
from ifsrender.systems.compiling import colored, compile_system
from ifsrender.systems.constructions.initiators import layers_of


class Drawn(Shapes):
    def __init__(self, scene: Scene) -> None:
        assert scene.draw
        shapes: list[Shape] = getattr(scene.system, "condensation", None) or []
        self.compiled = compile_system(
            with_keys(scene, "system", condensation=None) if shapes else scene
        )
        packed = PackedGraph(colored(scene, self.compiled))
        self.orbit = orbit_for(scene.view, packed)
        self.panel_count = packed.graph.panel_count * len(scene.draw.depth)
        turn = affine.orbit(*self.orbit or (0, 0))
        layers = layers_of(scene.draw, packed, self.compiled.definition, turn, shapes)
        super().__init__(scene.view, layers, not packed.graph.equations.maps.is_affine)
        self.memory += memory_of(packed.graph)


SUBJECT = Drawn
