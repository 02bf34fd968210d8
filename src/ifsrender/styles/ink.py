"""The set in even ink: a round pen, drawn over every cell that the set meets."""

from dataclasses import replace

import numpy as np

from ifsrender.film.film import Film
from ifsrender.film.pen import pen_marks
from ifsrender.graph import Graphs
from ifsrender.maps.maps import joined
from ifsrender.scene.model import Scene
from ifsrender.styles.style import Shown, StyleRenderer, tinted
from ifsrender.subjects.attractor import Attractor
from ifsrender.subjects.subject import Subject
from ifsrender.systems.compiler import Compiled

_FAINT_SHARE = 1e-9  # of the mass
_EXPONENT = 1.5  # stands in for the dimension


def _with_faint_copy(graphs: Graphs) -> Graphs:
    """The graphs with a faint second copy of every set, whose pieces are weighted by their size.

    That lights what the written weights starve. Graphs with boxes or a limit set have no need of
    it, and come back unchanged, as do a superIFS's and a flame's.
    """
    graph = graphs.plain
    equations = graph.equations
    coloring = graph.coloring
    stretch = graph.typical_stretch
    if stretch is None or graph.boxes or graphs.limit_set or graph.variability or graphs.restarts:
        return graphs
    assert coloring
    count = equations.vertex_count
    even = equations.weighted(stretch.clip(0.05, 1) ** _EXPONENT)
    faint = [
        each._replace(vertex=each.vertex + count, mass=each.mass * _FAINT_SHARE)
        for each in graph.shown
    ]
    doubled = replace(
        graph,
        equations=equations.extended(replace(even, source=even.source + count)),
        shown=graph.shown + faint,
        warm_up=4 * graph.warm_up,  # weak maps are taken more often
        coloring=replace(
            coloring,
            color_transforms=joined(2 * [coloring.color_transforms]),
            of_shown=np.tile(coloring.of_shown, (2, 1, 1)),
        ),
        typical_stretch=np.tile(stretch, 2),
    )
    return graphs._replace(plain=doubled, chaos=None)


class InkStyle(StyleRenderer):
    """Every lit cell gets the same ink, however little mass it has."""

    has_edges = True

    def attractor(self) -> Subject:
        return _InkedAttractor(self.scene)

    def shown(self, film: Film) -> Shown:
        assert self.scene.style and self.scene.style.ink
        radius = self.pen(self.scene.style.ink.width) * film.supersample / 2
        cover = np.zeros_like(film.density)
        color = np.zeros_like(film.color)
        for panel in self.panels(film):
            window = panel.slices
            for cells, part, nearest in pen_marks(film.density[window] > 0, radius):
                cover[window][cells] = part
                color[:, *window][:, *cells] = film.color[:, *window][:, *nearest]
        return Shown(self.covering(film, cover, tinted(self.scene.color, color)))


class _InkedAttractor(Attractor):
    """An attractor that is lit all over, even where only the chaos game can draw it."""

    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        graphs = super().graphs_of(scene, compiled)
        return graphs if compiled.definition.has_default_weights else _with_faint_copy(graphs)
