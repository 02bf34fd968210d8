"""A scene's shapes as a sheet, for formats that keep them as shapes."""

import numpy as np

from ifsrender.drawing import Layer, Sheet
from ifsrender.maps import affine
from ifsrender.rendering.exposing import tinted
from ifsrender.rendering.view import pixel_camera
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.writing import dump


def sheet_of(scene: Scene, layers: list[Layer], panel_count: int) -> Sheet:
    layers = [layer._replace(colors=tinted(scene.color, layer.colors, 1)) for layer in layers]
    camera, globe = pixel_camera(scene.view, scene.image, panel_count), None
    if scene.view.globe:
        disc = affine.from_parts(camera.linear, camera.to_cells(np.zeros(2)))
        globe = rgba(scene.view.globe), disc
    return Sheet(
        size=scene.image.size,
        panels=camera.panels,
        layers=[layer._replace(points=camera.to_cells(layer.points)) for layer in layers],
        background=rgba(scene.image.background),
        globe=globe,
        title=scene.title,
        description=scene.description,
        source=dump(scene),
    )
