"""The connectedness locus."""

from functools import partial

from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.rendering.subjects.subject import Subject, Work, check_flat
from ifsrender.samplers.parameters.connectedness import ConnectednessPainter
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.connectedness import Connectedness
from ifsrender.systems.coloring import palette_of


class Locus(Subject):
    def __init__(self, scene: Scene) -> None:
        check_flat(scene.view)
        self.extent = Rectangle((0.0, 0.0), 2.0, 2.0, scene.view.plane_turn)

    def work(self, scene: Scene, camera: Camera) -> Work:
        assert isinstance(scene.system, Connectedness)
        painter = partial(ConnectednessPainter, camera, scene.system.depth, palette_of(scene.color))
        return Work(painter, camera.cell_count)


SUBJECT = Locus
