"""The set in even ink: a round pen, drawn over every cell that the set meets."""

import numpy as np

from ifsrender.film.film import Film
from ifsrender.film.pen import pen_marks
from ifsrender.graph import Graph
from ifsrender.rendering.exposing import tinted
from ifsrender.rendering.styles.look import Look, Shown
from ifsrender.rendering.subjects.attractor import Attractor
from ifsrender.rendering.subjects.subject import Subject
from ifsrender.scene.model import Scene
from ifsrender.systems.compiling import Compiled
from ifsrender.systems.even_trace import with_even_trace


class Inked(Look):
    has_edges = True

    def subject(self) -> Subject | None:
        return Whole(self.scene) if self.scene.subject == "attractor" else None

    def shown(self, film: Film) -> Shown:
        assert self.scene.style and self.scene.style.ink
        radius = self.pen(self.scene.style.ink.width) * film.supersample / 2
        cover, color = np.zeros_like(film.density), np.zeros_like(film.color)
        for panel in self.panels(film):
            own = panel.slices
            for cells, part, nearest in pen_marks(film.density[own] > 0, radius):
                cover[own][cells] = part
                color[:, *own][:, *cells] = film.color[:, *own][:, *nearest]
        return Shown(self.covering(film, cover, tinted(self.scene.color, color)))


LOOK = Inked


class Whole(Attractor):
    """The pieces sampler lights a whole set in any case. The chaos game needs help."""

    def graph_of(self, scene: Scene, compiled: Compiled) -> Graph:
        graph = super().graph_of(scene, compiled)
        return graph if compiled.definition.has_default_weights else with_even_trace(graph)
