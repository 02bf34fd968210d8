"""The mass to the left of each point of a line: for Cantor's measure, the devil's staircase."""

import warnings

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import RenderWarning, SceneError
from ifsrender.film.film import Film
from ifsrender.maps import affine
from ifsrender.rendering.renderer import Renderer
from ifsrender.rendering.styles import look_of
from ifsrender.rendering.styles.plotting import Curves, Plotted
from ifsrender.rendering.subjects import subject_of
from ifsrender.rendering.view import camera_for
from ifsrender.scene.model import with_keys

_SAMPLES = 10_000_000
_ALL = 1 - 1e-6


class DistributionPlot(Plotted):
    def curves(self, masses: Floats, film: Film) -> Curves:
        assert self.scene.style and self.scene.style.distribution
        before = np.zeros(len(masses)) if film.mass_in_view > _ALL else self._mass_before(film)
        values = np.cumsum(np.column_stack([before - before.min(), masses]), axis=1)
        places = np.arange(values.shape[1]) / film.supersample
        return Curves(
            places, values, 0.0, values.max(), before.min(), self.scene.style.distribution.width
        )

    def _mass_before(self, film: Film) -> Floats:
        """Of each panel, to the left of the view: from a small render that ends at its edge."""
        scene, count = self.scene, film.panel_count
        camera, subject = camera_for(scene.view, scene.image, count), subject_of(scene)
        edge = camera.center - np.linalg.solve(camera.linear, [camera.half[0], 0])
        along = affine.rotation(scene.view.plane_turn)[0]
        sets = subject.extent
        # Without bounds, a set may reach far beyond its extent.
        width = (sets.width + np.hypot(*edge - sets.center)) * (
            1 if subject.affine_sets() else 1000
        )
        center = edge - along * width / 2
        bounds = (*(center - width / 2).tolist(), *(center + width / 2).tolist())
        left = with_keys(scene, "view", bounds=bounds, center=None, width=None, stretch=True)
        left = with_keys(
            with_keys(left, "image", size=(8 * count, 8), supersample=1), "render", samples=_SAMPLES
        )
        try:
            with warnings.catch_warnings(action="ignore", category=RenderWarning):
                picture = Renderer(1).render(
                    left.model_copy(update={"style": None, "figure": None}), subject
                )
        except SceneError:  # nothing is there
            return np.zeros(count)
        sums = [
            picture.film.density[each.slices].sum(dtype=float)
            for each in look_of(picture.scene).panels(picture.film)
        ]
        return np.array(sums) * picture.film.mass_in_view * count


LOOK = DistributionPlot
