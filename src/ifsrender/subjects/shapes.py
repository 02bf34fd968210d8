"""What the subjects that are made of shapes share."""

from functools import partial

from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.samplers.shapes.painter import (
    ShapePainter,
    all_miss,
    extent_of,
    with_ends,
    with_widths,
)
from ifsrender.scene.model import Scene, View
from ifsrender.shapes import Layer
from ifsrender.subjects.subject import Subject, Work


class Shapes(Subject):
    """A subject of points, lines or polygons, which SVG and PDF keep as shapes.

    A subclass makes its layers in the view plane, and passes them to this constructor. With
    `is_curved`, shapes that pass close to a pole may be left out of the default view.
    """

    has_edges = True

    def __init__(self, view: View, layers: list[Layer], is_curved: bool = False) -> None:
        self.layers, self.memory = layers, sum(layer.points.nbytes for layer in layers)
        domain = view.seen_through.domain
        usual = domain or Rectangle((0.0, 0.0), 2.0, 2.0)
        usual = usual._replace(rotate=view.plane_rotation, orbit=self.orbit or (0.0, 0.0))
        self.extent = usual if domain else extent_of(layers, usual, is_curved)

    def work(self, scene: Scene, camera: Camera) -> Work:
        layers = with_widths(self.layers, camera, scene.draw.width if scene.draw else None)
        if scene.draw:
            layers = with_ends(layers, camera, scene.draw.cap, scene.draw.join)
        painter, misses = partial(ShapePainter, layers, camera), partial(all_miss, layers, camera)
        return Work(painter, camera.cell_count, vectors=lambda: layers, misses_view=misses)
