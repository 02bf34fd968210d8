"""The roots of Littlewood's polynomials."""

from functools import partial

from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.rendering.subjects.subject import Subject, Work, check_flat
from ifsrender.samplers.parameters.roots import RootSampler
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.roots import Roots
from ifsrender.systems.coloring import palette_of


class AllRoots(Subject):
    def __init__(self, scene: Scene) -> None:
        check_flat(scene.view)
        self.extent = Rectangle((0.0, 0.0), 4.0, 3.0, scene.view.plane_turn)

    def work(self, scene: Scene, camera: Camera) -> Work:
        assert isinstance(scene.system, Roots)
        sampler = partial(RootSampler, camera, scene.system.degree, palette_of(scene.color))
        return Work(sampler, RootSampler.count(scene.system.degree))


SUBJECT = AllRoots
