"""The density of a measure on a line, as a function."""

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.film.film import Film
from ifsrender.rendering.styles.plotting import Curves, Plotted
from ifsrender.rendering.view import pixel_camera


class DensityPlot(Plotted):
    def usual_shape(self) -> float:
        return 0.6

    def curves(self, masses: Floats, film: Film) -> Curves:
        assert self.scene.style and self.scene.style.graph
        style = self.scene.style.graph
        camera = pixel_camera(self.scene.view, self.scene.image, film.panel_count)
        values = masses.reshape(len(masses), -1, film.supersample).sum(axis=2)
        values *= np.hypot(*camera.linear[0])
        places, top = np.arange(values.shape[1]) + 0.5, style.top or values.max()
        return Curves(places, values, top, width=style.width, is_filled=style.fill)


LOOK = DensityPlot
