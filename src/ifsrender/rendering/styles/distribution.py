"""The mass to the left of each point of a line: for Cantor's measure, the devil's staircase."""

import warnings

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import RenderWarning
from ifsrender.film.film import Film
from ifsrender.projections.camera import Camera
from ifsrender.rendering.renderer import Renderer
from ifsrender.rendering.styles import look_of
from ifsrender.rendering.styles.plotting import Curves, Plotted
from ifsrender.rendering.subjects import subject_of
from ifsrender.rendering.subjects.attractor import Attractor
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.rendering.view import camera_for
from ifsrender.samplers.pieces.weighing import mass_to_the_left
from ifsrender.scene.model import with_keys

_SAMPLES = 10_000_000
_SIDE = 512
_BEYOND = 20  # a set without bounds may reach far past its extent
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
        """Of each panel's measure, to the left of the view."""
        count, subject = film.panel_count, subject_of(self.scene)
        camera = camera_for(self.scene.view, self.scene.image, count)
        if (
            isinstance(subject, Attractor)
            and subject.packed.graph.boxes
            and not subject.packed.traced
        ):
            return count * np.array(
                [mass_to_the_left(subject.packed, camera, each) for each in range(count)]
            )
        return count * self._sampled_before(subject, camera)

    def _sampled_before(self, subject: Subject, camera: Camera) -> Floats:
        """From the left half of a small picture, whose middle is the view's edge."""
        edge = camera.center - np.linalg.solve(camera.linear, [camera.half[0], 0])
        width = _BEYOND * (subject.extent.width + np.hypot(*edge - subject.extent.center))
        wide = with_keys(self.scene, "view", center=tuple(edge.tolist()), width=width, bounds=None)
        wide = with_keys(
            with_keys(wide, "render", samples=_SAMPLES), "image", size=(_SIDE, _SIDE), supersample=2
        )
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            picture = Renderer(1).render(
                wide.model_copy(update={"style": None, "figure": None}), subject
            )
        film = picture.film
        halves = (
            each._replace(width=each.width // 2) for each in look_of(picture.scene).panels(film)
        )
        return film.mass_in_view * np.array(
            [film.density[each.slices].sum(dtype=float) for each in halves]
        )


LOOK = DistributionPlot
