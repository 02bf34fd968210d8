"""The mass to the left of each point of a line: for Cantor's measure, the devil's staircase."""

from dataclasses import replace

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film
from ifsrender.orbits.listing import fill_with_points
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.projections.camera import Camera
from ifsrender.rendering.styles.plotting import ByWeights, Curves, Plotted
from ifsrender.rendering.subjects import subject_of
from ifsrender.rendering.subjects.attractor import Attractor
from ifsrender.rendering.view import camera_for
from ifsrender.samplers.pieces.weighing import mass_to_the_left

_SAMPLES = 2**22
_ALL = 1 - 1e-6


class DistributionPlot(Plotted):
    def curves(self, masses: Floats, film: Film) -> Curves:
        assert self.scene.style and self.scene.style.distribution
        before = np.zeros(len(masses)) if film.mass_in_view > _ALL else self._mass_before(film)
        values = np.cumsum(np.column_stack([before - before.min(), masses]), axis=1)
        places = np.arange(values.shape[1]) / film.supersample
        return Curves(
            places, values, values.max(), before.min(), self.scene.style.distribution.width
        )

    def _mass_before(self, film: Film) -> Floats:
        """Of each panel's measure, to the left of the view."""
        count, subject = film.panel_count, subject_of(self.scene)
        assert isinstance(subject, Attractor)
        if isinstance(subject, ByWeights) and subject.was_by_size:
            message = "needs new samples for this set, whose picture is not by its weights"
            raise SceneError(Problem(("style",), f"{message}; render it instead"))
        camera = camera_for(self.scene.view, self.scene.image, count)
        weigh = mass_to_the_left if subject.packed.graph.boxes else _sampled_to_the_left
        return count * np.array([weigh(subject.packed, camera, panel) for panel in range(count)])


LOOK = DistributionPlot


def _sampled_to_the_left(packed: PackedGraph, camera: Camera, panel: int) -> float:
    graph, points = packed.graph, np.empty((_SAMPLES, 2))
    own = [each for each in graph.shown if each.panel == panel]
    fill_with_points(PackedGraph(replace(graph, shown=own)), points, 0, panel)
    return float(np.mean(camera.to_cells(points)[:, 0] < 0)) / graph.panel_count
