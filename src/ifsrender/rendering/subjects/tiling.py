"""The plane, tiled. Which tiles there are depends on the view."""

from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.projections.camera import Camera
from ifsrender.rendering.subjects.attractor import memory_of, sampled
from ifsrender.rendering.subjects.subject import Subject, Work, check_flat
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import warn
from ifsrender.systems.compiling import colored, compile_system
from ifsrender.systems.constructions.tilings import Tiles
from ifsrender.systems.divergence import check_converges


class Tiled(Subject):
    def __init__(self, scene: Scene) -> None:
        assert scene.tiling
        check_flat(scene.view)
        self.tiling, self.compiled = scene.tiling, compile_system(scene)
        check_converges(self.compiled)
        self.tiles = Tiles(self.compiled.definition, colored(scene, self.compiled))
        self.extent = self.tiles.extent(self.tiling, scene.view.plane_turn)
        self.memory = memory_of(self.tiles.graph)

    def work(self, scene: Scene, camera: Camera) -> Work:
        graph, caution = self.tiles.tiled(self.tiling, camera, scene.color)
        if caution:
            warn(scene, caution)
        return sampled(PackedGraph(graph), scene, camera)


SUBJECT = Tiled
