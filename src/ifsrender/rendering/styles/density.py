"""The measure, through the tone map."""

from ifsrender.drawing import Layer, around
from ifsrender.rendering.styles.look import Look

_SEAM = 1.0  # pixels


class Density(Look):
    is_toned = True

    def traced(self, layers: list[Layer]) -> list[Layer]:
        """Viewers would let the ground show through the seams between tiles."""
        seams = [around(each, _SEAM) for each in layers] if self.scene.tiling else []
        return seams + layers


LOOK = Density
