"""A scene's shapes as a sheet, for formats that keep them as shapes."""

import numpy as np

from ifsrender.drawing import Layer, Sheet
from ifsrender.maps import affine
from ifsrender.rendering.exposing import tinted
from ifsrender.rendering.view import pixel_camera
from ifsrender.scene.colors import rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.writing import dump


def in_pixels(scene: Scene, layers: list[Layer], panel_count: int) -> list[Layer]:
    """A subject's shapes, as a sheet has them."""
    camera = pixel_camera(scene.view, scene.image, panel_count)
    return [
        each._replace(
            points=camera.to_cells(each.points), colors=tinted(scene.color, each.colors, 1)
        )
        for each in layers
    ]


def sheet_of(scene: Scene, layers: list[Layer], panel_count: int) -> Sheet:
    camera, globe = pixel_camera(scene.view, scene.image, panel_count), None
    if scene.view.globe:
        disc = affine.from_parts(camera.linear, camera.to_cells(np.zeros(2)))
        globe = rgba(scene.view.globe), disc
    return Sheet(
        size=scene.image.size,
        panels=camera.panels,
        layers=layers,
        background=rgba(scene.image.background),
        globe=globe,
        title=scene.title,
        description=scene.description,
        source=dump(scene),
    )
