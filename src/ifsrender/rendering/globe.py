"""The sphere or the disc itself, as a ground for the set."""

import numpy as np

from ifsrender.arrays import Plane
from ifsrender.rendering.view import pixel_camera
from ifsrender.scene.model import Image, View


def globe_shade(view: View, image: Image, panel_count: int) -> Plane:
    """How much of the globe's colour each pixel gets."""
    camera = pixel_camera(view, image, panel_count)
    rows, columns = np.ogrid[: camera.panels[0].height, : camera.panels[0].width]
    across, down = columns + 0.5 - camera.half[0], rows + 0.5 - camera.half[1]
    (xx, xy), (yx, yy) = np.linalg.inv(camera.linear)
    radius = np.hypot(
        xx * across + xy * down + camera.center[0], yx * across + yy * down + camera.center[1]
    )
    cover = np.clip((1 - radius) * camera.magnification + 0.5, 0, 1)
    cover *= view.seen_through.shading(radius)
    shade = np.zeros(camera.shape, np.float32)
    for panel in camera.panels:
        shade[panel.slices] = cover
    return shade
