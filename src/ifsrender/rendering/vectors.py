"""A drawing to an SVG file."""

from pathlib import Path

import numpy as np

from ifsrender.drawing import Layer
from ifsrender.errors import Problem
from ifsrender.maps import affine
from ifsrender.output.atomic import writing
from ifsrender.output.svg import ground, write_svg
from ifsrender.rendering.view import pixel_camera
from ifsrender.scene.colors import palette_table, rgba
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import located
from ifsrender.scene.writing import dump
from ifsrender.srgb import srgb_to_linear


def check_has_shapes(scene: Scene, name: str | Path) -> None:
    if not scene.has_shapes:
        message = f"has no shapes to put in {name}; add draw: {{depth: 5}}, or write a PNG"
        raise located(scene, Problem((), message))


def save_svg(name: str | Path, scene: Scene, layers: list[Layer] | None, panel_count: int) -> None:
    check_has_shapes(scene, name)
    if layers is None:  # the film came from a file or a worker
        from ifsrender.rendering.plan import plan

        layers = plan(scene).layers or []
    if scene.color.by == "density":
        ink = srgb_to_linear(palette_table(scene.color.palette)[-1]).astype(np.float32)
        layers = [layer._replace(colors=layer.colors * ink) for layer in layers]
    camera = pixel_camera(scene.view, scene.image, panel_count)
    grounds = [ground(rgba(scene.image.background))]
    if scene.view.globe:
        disc = affine.from_parts(camera.linear, camera.to_cells(np.zeros(2)))
        grounds.append(ground(rgba(scene.view.globe), disc))
    placed = [layer._replace(points=camera.to_cells(layer.points)) for layer in layers]
    texts = {"title": scene.title, "desc": scene.description, "metadata": dump(scene)}
    with writing(name) as file:
        write_svg(file, scene.image.size, camera.panels, placed, grounds, texts)
