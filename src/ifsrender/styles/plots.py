"""Plots of a measure on a line: its distribution function and its density."""

from collections import deque
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats, Plane
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.points import fill_with_points
from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.samplers.accumulator import Accumulator
from ifsrender.samplers.pieces.queries import mass_to_the_left
from ifsrender.samplers.shapes.painter import ShapePainter
from ifsrender.samplers.workers import local_workers
from ifsrender.scene.model import Scene, View, with_keys
from ifsrender.shapes import Layer, Span
from ifsrender.styles.bar import OnALine
from ifsrender.styles.style import Shown, tinted
from ifsrender.subjects.attractor import Attractor
from ifsrender.subjects.subject import Subject
from ifsrender.subjects.view import camera_for, completed, pixel_camera

_MARGIN = 0.04
_COLORS = 128  # along a curve
_LEVEL = 1e-3  # degrees

_SAMPLES = 2**22
_ALL = 1 - 1e-6


# Plotting a function of a set on a line. The picture's height stands for its values.


class Curves(NamedTuple):
    places: Floats  # in pixels from a panel's left
    values: Floats  # (panels, places), less `base`
    high: float  # the values from 0 to this are to be seen
    base: float = 0.0
    width: float | None = None
    is_filled: bool = False


class ByWeights(Attractor):
    """A measure that is spread by size depends on the view, so it has no one graph."""

    def __init__(self, scene: Scene) -> None:
        super().__init__(scene)
        limit_set = self.graphs.limit_set
        self.was_by_size = bool(limit_set and limit_set.witnesses.is_even)
        if self.was_by_size:
            assert self.compiled  # and its weights were balanced already
            definition = replace(self.compiled.definition, rule="balanced")
            super().__init__(self._weighed(scene), self.compiled._replace(definition=definition))

    def with_defaults(self, scene: Scene) -> Scene:
        return super().with_defaults(self._weighed(scene) if self.was_by_size else scene)

    @staticmethod
    def _weighed(scene: Scene) -> Scene:
        return with_keys(scene, "system", probabilities="balanced")


class Plotted(OnALine):
    has_edges = True

    def curves(self, masses: Floats, film: Film) -> Curves:
        """`masses` (panels, columns) are parts of each panel's whole measure."""
        raise NotImplementedError

    def attractor(self) -> Subject:
        return ByWeights(self.scene)

    def with_defaults(self, subject: Subject) -> Scene:
        scene, line = super().with_defaults(subject), subject.line or 0.0
        if scene.view.bounds:  # x and the values have no common unit
            scene = with_keys(scene, "view", stretch=True)
        if abs((line + scene.view.plane_rotation + 180) % 360 - 180) > _LEVEL:
            rotation = (line if scene.view.flip else -line) + 0.0
            message = f"needs the set's line to lie level; set view.rotate to {rotation:.8g}"
            raise SceneError(Problem(("style",), message))
        return scene

    def completed(self, view: View, sets: Rectangle) -> View:
        """Bounds that nobody wrote must not be taken for a range of values."""
        whole = completed(view, sets)
        if view.is_complete or not (bounds := whole.bounds):
            return whole
        middle = (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2
        return view.model_copy(update={"center": middle, "width": bounds[2] - bounds[0]})

    def aimed(self, camera: Camera, sets: Rectangle) -> Camera:
        """At the line, if the view's y is a range of values that misses it."""
        apart = (camera.linear @ (sets.center - camera.center)) * [0, 1]
        if abs(apart[1]) <= camera.half[1] * (1 + 1e-9) or camera.digits:
            return camera
        return replace(camera, center=camera.center + np.linalg.solve(camera.linear, apart))

    def shown(self, film: Film) -> Shown:
        camera = camera_for(self.scene.view, self.scene.image, film.panel_count)
        profiles = [
            self.profile(film.density[each.slices], film.color[:, *each.slices])
            for each in camera.panels
        ]
        masses = np.array([each.mass for each in profiles]) * film.mass_in_view * film.panel_count
        curves = self.curves(masses, film)
        span, height = self._span(curves, camera), camera.panels[0].height / film.supersample
        rows = (1 - (np.append(curves.values, 0) - span.middle) / span.half) * height / 2
        layers = []
        for panel, own in enumerate(
            rows[:-1].reshape(curves.values.shape).clip(-height, 2 * height)
        ):
            columns = np.minimum(curves.places * film.supersample, masses.shape[1] - 1).astype(int)
            colors = tinted(self.scene.color, profiles[panel].color[:, columns]).T
            points, colors = _in_batches(np.column_stack([curves.places, own]), colors)
            if curves.is_filled:
                feet = points[:, [-1, 0]] * [1, 0] + [0, rows[-1]]
                layers.append(Layer("polygon", panel, np.hstack([points, feet]), colors))
            width = curves.width or self.pen(None) * (0.5 if curves.is_filled else 1.5)
            layers.append(Layer("line", panel, points, colors, width))
        values = span._replace(middle=curves.base + span.middle)
        return Shown(_painted(layers, camera), layers, values)

    def _span(self, curves: Curves, camera: Camera) -> Span:
        """The view's own y, if it has bounds and the curves fit in them."""
        view, half = self.scene.view, curves.high / 2 or 0.5
        own = Span(camera.center[1] - curves.base, camera.half[1] / np.hypot(*camera.linear[1]))
        fits = abs(half - own.middle) + half <= 1.001 * own.half
        if view.bounds and fits and not (view.rotate or view.flip):
            return own
        return Span(half, half * (1 + 2 * _MARGIN))


def _in_batches(points: Floats, colors: Plane) -> tuple[Floats, Plane]:
    """Of one colour each. They overlap, so that no seam shows between fills."""
    if np.ptp(colors, axis=0).max() < 1e-4:
        return points[None], colors[:1]
    each = -(-len(points) // _COLORS)
    taken = np.minimum(
        np.arange(0, len(points), each)[:, None] + np.arange(each + 2), len(points) - 1
    )
    return points[taken], colors[taken].mean(axis=1)


def _painted(layers: list[Layer], camera: Camera) -> Film:
    side = camera.supersample
    painter = ShapePainter(
        layers, replace(camera, center=camera.half / side, linear=side * np.eye(2))
    )
    sums = Accumulator.blank(painter, camera.cell_count)
    with local_workers(1) as workers:
        deque(sums.run(painter, workers), 0)
    return sums.film(painter)


# The mass to the left of each point of a line: for Cantor's measure, the devil's staircase.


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
        count, subject = film.panel_count, self.subject()
        assert isinstance(subject, Attractor)
        if isinstance(subject, ByWeights) and subject.was_by_size:
            message = "needs new samples for this set, whose picture is not by its weights"
            raise SceneError(Problem(("style",), f"{message}; render it instead"))
        camera = camera_for(self.scene.view, self.scene.image, count)
        weigh = mass_to_the_left if subject.packed.graph.boxes else _sampled_to_the_left
        return count * np.array([weigh(subject.packed, camera, panel) for panel in range(count)])


def _sampled_to_the_left(packed: PackedGraph, camera: Camera, panel: int) -> float:
    graph, points = packed.graph, np.empty((_SAMPLES, 2))
    own = [each for each in graph.shown if each.panel == panel]
    fill_with_points(PackedGraph(replace(graph, shown=own)), points, 0, panel)
    return float(np.mean(camera.to_cells(points)[:, 0] < 0)) / graph.panel_count


# The density of a measure on a line, as a function.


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
