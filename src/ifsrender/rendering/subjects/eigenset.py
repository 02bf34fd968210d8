"""An eigenset, as the segments that it is made of."""

from ifsrender.rendering.subjects.shapes import Shapes
from ifsrender.rendering.subjects.subject import check_flat
from ifsrender.scene.model import Scene
from ifsrender.scene.systems.eigenset import Eigenset
from ifsrender.systems.constructions.eigensets import layers_of


class Rays(Shapes):
    def __init__(self, scene: Scene) -> None:
        assert isinstance(scene.system, Eigenset)
        check_flat(scene.view)
        super().__init__(scene.view, layers_of(scene.system, scene.color))


SUBJECT = Rays
