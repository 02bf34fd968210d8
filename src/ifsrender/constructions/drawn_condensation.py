"""The condensation sets that `draw` shows at each step: whose they are, and their colours."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.graph import Coloring
from ifsrender.scene.constructions import Shape
from ifsrender.scene.maps import Tinted
from ifsrender.scene.model import Color, Scene, with_keys
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.scene.systems.superifs import SuperIfs
from ifsrender.srgb import linear_to_srgb
from ifsrender.systems.colors import map_colors
from ifsrender.systems.definition import Definition


def without_shapes(scene: Scene) -> Scene:
    """The scene whose maps carry the shapes. A superIFS keeps its own, which tell what lives."""
    system = scene.system
    if not (isinstance(system, Ifs) and system.condensation):
        return scene
    first, *others = system.maps
    if any(isinstance(each.color, str) for each in system.condensation):
        # Colours must still mix as RGB, which they do if any map names its own.
        rgb = np.rint(255 * linear_to_srgb(map_colors(scene.color, [first, *others])[0]))
        first = first.model_copy(update={"color": "#" + bytes(rgb.astype(np.uint8)).hex()})
    return with_keys(scene, "system", maps=[first, *others], condensation=None)


def shapes_by_vertex(
    scene: Scene, packed: PackedGraph, definition: Definition
) -> list[list[Shape]]:
    """Each vertex's condensation set. In a superIFS, only the members have any."""
    system, equations = scene.system, packed.graph.equations
    if not (isinstance(system, SuperIfs) and definition.condensed):
        return [getattr(system, "condensation", None) or []] * equations.vertex_count
    by_path = {
        path: shape
        for number in range(len(system.members))
        for path, shape in system.shapes_of(number).items()
    }
    shapes: list[list[Shape]] = [[]]
    for own in np.split(equations.written, equations.first_edge[1:-1])[1:]:
        paths = dict.fromkeys(definition.written[number].path for number in own)
        shapes.append([by_path[path] for path in paths if path in by_path])
    return shapes


def own_color(shape: Shape, color: Color, coloring: Coloring) -> Floats | None:
    """A shape's `color` as the colour transforms take it, shape (3,), if it has one that counts."""
    own = getattr(shape, "color", None)
    if own is None or color.by != "map":
        return None
    if coloring.palette is not None:
        return np.full(3, own)
    (rgb,) = map_colors(color, [Tinted.model_construct(color=own)])
    return linear_to_srgb(rgb) if coloring.blends_srgb else rgb
