"""A picture whose colour is a function of place."""

from collections.abc import Callable

import numpy as np

from ifsrender.arrays import Floats, Records
from ifsrender.projections.camera import Camera
from ifsrender.samplers.strips import StripPainter

# From a panel's number and points (..., 2) in the view, to premultiplied linear RGBA (..., 4).
Colors = Callable[[int, Floats], Floats]


class RegionPainter(StripPainter):
    strip_cells = 2**16

    def __init__(self, camera: Camera, colors: Colors) -> None:
        super().__init__(camera)
        self.colors = colors

    def paint(self, cells: Records, panel: int, top: int) -> None:
        rows, columns = np.indices(cells.shape)
        offsets = np.stack([columns, rows + top], axis=-1) + (0.5 - self.camera.half)
        rgba = self.colors(
            panel, self.camera.center + offsets @ np.linalg.inv(self.camera.linear).T
        )
        cells["rgb"], cells["mass"] = rgba[..., :3], rgba[..., 3]
