"""Plots of a measure on a line: its distribution function and its density.

The picture's height stands for the function's values.
"""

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

_MARGIN = 0.04  # of the values' range, above and below it
_COLORS = 128  # along a curve
_LEVEL = 1e-3  # degrees by which the line may slant

_SAMPLES = 2**22  # to weigh what is left of the view, where there are no boxes
_ALL = 1 - 1e-6  # a view with this much of the mass has none to its left


class _Curves(NamedTuple):
    """A function's values in each panel, and how to draw them."""

    xs: Floats  # where each value is, in pixels from a panel's left
    values: Floats  # (panels, len(xs)), less `base`
    high: float  # the values from 0 to this are to be seen
    base: float = 0.0  # taken off the values, so that small changes in them keep their digits
    width: float | None = None  # of the line, in pixels
    is_filled: bool = False


class _ByWeights(Attractor):
    """An attractor drawn by fixed weights, which are balanced if it would have gone by size.

    A measure that is spread by size depends on the view, so it has no one plot.
    """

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


class _Plotted(OnALine):
    """The base of the plots. A subclass gives the `curves`, and this draws them."""

    has_edges = True

    def curves(self, masses: Floats, film: Film) -> _Curves:
        """The function to plot. `masses` (panels, columns) are parts of each panel's measure."""
        raise NotImplementedError

    def attractor(self) -> Subject:
        return _ByWeights(self.scene)

    def with_defaults(self, subject: Subject) -> Scene:
        scene = super().with_defaults(subject)
        line = subject.line or 0.0
        if scene.view.bounds:  # x and the values have no common unit
            scene = with_keys(scene, "view", stretch=True)
        if abs((line + scene.view.plane_rotation + 180) % 360 - 180) > _LEVEL:
            rotation = (line if scene.view.flip else -line) + 0.0
            message = f"needs the set's line to lie level; set view.rotate to {rotation:.8g}"
            raise SceneError(Problem(("style",), message))
        return scene

    def completed(self, view: View, sets: Rectangle) -> View:
        """The usual view, but by centre and width, as bounds would be taken for a value range."""
        whole = completed(view, sets)
        if view.is_complete or not (bounds := whole.bounds):
            return whole
        middle = (bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2
        return view.model_copy(update={"center": middle, "width": bounds[2] - bounds[0]})

    def aimed(self, camera: Camera, sets: Rectangle) -> Camera:
        """The camera, moved onto the line if the view's y is a range of values that misses it."""
        apart = (camera.linear @ (sets.center - camera.center)) * [0, 1]
        if abs(apart[1]) <= camera.half[1] * (1 + 1e-9) or camera.digits:
            return camera
        return replace(camera, center=camera.center + np.linalg.solve(camera.linear, apart))

    def shown(self, film: Film) -> Shown:
        camera = camera_for(self.scene.view, self.scene.image, film.panel_count)

        # Sum each panel's columns, and work out the function.
        profiles = [
            self.profile(film.density[each.slices], film.color[:, *each.slices])
            for each in camera.panels
        ]
        masses = np.array([each.mass for each in profiles]) * film.mass_in_view * film.panel_count
        curves = self.curves(masses, film)

        # Turn the values, and 0 for the foot of a fill, into rows of pixels.
        span = self._span(curves, camera)
        height = camera.panels[0].height / film.supersample
        rows = (1 - (np.append(curves.values, 0) - span.middle) / span.half) * height / 2
        curve_rows = rows[:-1].reshape(curves.values.shape).clip(-height, 2 * height)
        foot_row = rows[-1]

        # Make each panel's line, and the fill beneath it.
        layers = []
        for panel, ys in enumerate(curve_rows):
            columns = np.minimum(curves.xs * film.supersample, masses.shape[1] - 1).astype(int)
            colors = tinted(self.scene.color, profiles[panel].color[:, columns]).T
            points, colors = _in_batches(np.column_stack([curves.xs, ys]), colors)
            if curves.is_filled:
                feet = points[:, [-1, 0]] * [1, 0] + [0, foot_row]
                layers.append(Layer("polygon", panel, np.hstack([points, feet]), colors))
            width = curves.width or self.pen(None) * (0.5 if curves.is_filled else 1.5)
            layers.append(Layer("line", panel, points, colors, width))
        values = span._replace(middle=curves.base + span.middle)
        return Shown(_painted(layers, camera), layers, values)

    def _span(self, curves: _Curves, camera: Camera) -> Span:
        """The values that the height spans: the view's bounds if they fit, or the curves'."""
        view = self.scene.view
        half = curves.high / 2 or 0.5
        own = Span(camera.center[1] - curves.base, camera.half[1] / np.hypot(*camera.linear[1]))
        fits = abs(half - own.middle) + half <= 1.001 * own.half
        if view.bounds and fits and not (view.rotate or view.flip):
            return own
        return Span(half, half * (1 + 2 * _MARGIN))


def _in_batches(points: Floats, colors: Plane) -> tuple[Floats, Plane]:
    """A curve as parts (count, points, 2) of one colour length, and their colours (count, 3).

    The parts overlap, so that no seam shows between fills.
    """
    if np.ptp(colors, axis=0).max() < 1e-4:
        return points[None], colors[:1]
    length = -(-len(points) // _COLORS)
    taken = np.minimum(
        np.arange(0, len(points), length)[:, None] + np.arange(length + 2), len(points) - 1
    )
    return points[taken], colors[taken].mean(axis=1)


def _painted(layers: list[Layer], camera: Camera) -> Film:
    """A film of these shapes, whose points are in pixels of their panels."""
    side = camera.supersample
    painter = ShapePainter(
        layers, replace(camera, center=camera.half / side, linear=side * np.eye(2))
    )
    sums = Accumulator.blank(painter, camera.cell_count)
    with local_workers(1) as workers:
        for _ in sums.run(painter, workers):
            pass
    return sums.film(painter)


class DistributionPlot(_Plotted):
    """The mass to the left of each point: for Cantor's measure, the devil's staircase."""

    def curves(self, masses: Floats, film: Film) -> _Curves:
        assert self.scene.style and self.scene.style.distribution
        before = np.zeros(len(masses)) if film.mass_in_view > _ALL else self._mass_before(film)
        values = np.cumsum(np.column_stack([before - before.min(), masses]), axis=1)
        xs = np.arange(values.shape[1]) / film.supersample
        return _Curves(xs, values, values.max(), before.min(), self.scene.style.distribution.width)

    def _mass_before(self, film: Film) -> Floats:
        """The part of each panel's measure that is to the left of the view."""
        count = film.panel_count
        subject = self.subject()
        assert isinstance(subject, Attractor)
        if isinstance(subject, _ByWeights) and subject.was_by_size:
            message = "needs new samples for this set, whose picture is not by its weights"
            raise SceneError(Problem(("style",), f"{message}; render it instead"))
        camera = camera_for(self.scene.view, self.scene.image, count)
        weigh = mass_to_the_left if subject.packed.graph.boxes else _sampled_to_the_left
        return count * np.array([weigh(subject.packed, camera, panel) for panel in range(count)])


def _sampled_to_the_left(packed: PackedGraph, camera: Camera, panel: int) -> float:
    """The part of all the mass that is in this panel and left of the view, by sampling."""
    graph = packed.graph
    points = np.empty((_SAMPLES, 2))
    own = [each for each in graph.shown if each.panel == panel]
    fill_with_points(PackedGraph(replace(graph, shown=own)), points, 0, panel)
    return float(np.mean(camera.to_cells(points)[:, 0] < 0)) / graph.panel_count


class DensityPlot(_Plotted):
    """The measure's density as a function: each pixel column's mass over its width."""

    def usual_shape(self) -> float:
        return 0.6

    def curves(self, masses: Floats, film: Film) -> _Curves:
        assert self.scene.style and self.scene.style.graph
        style = self.scene.style.graph
        camera = pixel_camera(self.scene.view, self.scene.image, film.panel_count)
        values = masses.reshape(len(masses), -1, film.supersample).sum(axis=2)
        values *= np.hypot(*camera.linear[0])
        xs = np.arange(values.shape[1]) + 0.5
        top = style.top or values.max()
        return _Curves(xs, values, top, width=style.width, is_filled=style.fill)
