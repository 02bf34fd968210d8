"""A tiling's outlines: a pen, drawn along where the film passes from one tile to another."""

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Plane
from ifsrender.constructions.tiling.colors import MARK
from ifsrender.film.film import Film
from ifsrender.film.pen import pen_marks
from ifsrender.scene.colors import rgba
from ifsrender.shapes import Layer, around
from ifsrender.srgb import contrasting, srgb_to_linear
from ifsrender.styles.style import Shown, StyleRenderer, tinted
from ifsrender.systems.colors import palette_of

_DARK = 0.01  # linear: black does not show on a fill below this


class OutlineStyle(StyleRenderer):
    """Lines around the tiles, filled or not. It finds them by the marks in their colours."""

    has_edges = True

    @property
    def is_filled(self) -> bool:
        """Whether tiles are painted: by default, unless the style is ink or the palette is flat."""
        assert self.scene.tiling
        if self.scene.tiling.fill is not None:
            return self.scene.tiling.fill
        return not (self.scene.style and self.scene.style.ink) and self._own_ink() is None

    @property
    def width(self) -> float:
        """The lines' width in pixels."""
        style = self.scene.style
        outline = self.scene.tiling and self.scene.tiling.outline
        of_outline = outline.width if outline else None
        of_ink = style.ink.width if style and style.ink else None
        return self.pen(of_outline or of_ink)

    @property
    def ink(self) -> Plane:
        """The lines' colour, in linear RGB."""
        outline = self.scene.tiling and self.scene.tiling.outline
        own = self._own_ink()
        if outline and outline.color:
            name = outline.color
        elif self.is_filled:
            name = "black" if self._palette().max() > _DARK else "white"
        elif own is not None:
            return own
        else:
            name = contrasting(rgba(self.scene.image.background))
        return srgb_to_linear(np.array(rgba(name)[:3], np.float32))

    def _palette(self) -> Plane:
        return tinted(self.scene.color, palette_of(self.scene.color).astype(np.float32), 1)

    def _own_ink(self) -> Plane | None:
        """The palette's colour, if it has only one."""
        palette = self._palette()
        return None if np.ptp(palette, axis=0).any() else palette[0]

    def styled_layers(self, layers: list[Layer]) -> list[Layer]:
        lines = [
            around(each, self.width)._replace(colors=np.broadcast_to(self.ink, each.colors.shape))
            for each in layers
        ]
        return layers + lines if self.is_filled else lines

    def shown(self, film: Film) -> Shown:
        from scipy.ndimage import maximum_filter, minimum_filter  # slow to import

        # A lone cell that no sample hit is no gap.
        is_tile = minimum_filter(maximum_filter(film.density > 0, 3), 3)
        cover = (is_tile & self.is_filled).astype(np.float32)
        color = tinted(self.scene.color, film.color).copy()
        ink = self.ink[:, None]
        is_unknown = is_tile & (film.density == 0)
        edges = _edges(film.color, is_unknown) | _edges(film.color.mT, is_unknown.T).T

        # Lay the ink over the fill.
        for cells, part, _ in pen_marks(edges, self.width * film.supersample / 2):
            kept = (1 - part) * cover[cells]
            covered = part + kept
            cover[cells] = covered
            color[:, *cells] = (part * ink + kept * color[:, *cells]) / np.maximum(covered, 1e-9)
        return Shown(self.covering(film, cover, color))


def _edges(color: Plane, is_unknown: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The cells on an edge, going down each column: one that two tiles share, or a tile's last."""
    differs = np.zeros((len(is_unknown) + 2, is_unknown.shape[1]), bool)  # from the cell above
    for plane in color:
        differs[1:-2] |= np.abs(np.diff(plane, axis=0)) > MARK / 2
    differs[1:-2] &= ~(is_unknown[1:] | is_unknown[:-1])
    above = differs[:-2]
    below = differs[1:-1]
    further = differs[2:]
    return below & (above | ~further)
