"""The bar code of a set on a line, and what all the styles of such a set share."""

import math
from dataclasses import replace

import numpy as np

from ifsrender.arrays import Plane
from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film
from ifsrender.film.profiles import Profile, is_steep, profile_of
from ifsrender.projections.camera import Rectangle
from ifsrender.scene.model import Scene, View
from ifsrender.styles.style import Shown, StyleRenderer
from ifsrender.subjects.subject import Subject
from ifsrender.subjects.view import completed

_USUAL_HEIGHT = 1 / 8  # of the picture's longer side
_HIGHEST = 0.6  # of its shorter side


class OnALine(StyleRenderer):
    """The base of the styles that need the set to lie on a line, and refuse any other."""

    def with_defaults(self, subject: Subject) -> Scene:
        if subject.line is None:
            raise self.refusal()
        return self.scene

    def profile(self, density: Plane, color: Plane) -> Profile:
        """One panel's mass and colour, column by column. Its lit cells must be on a line."""
        if not (profile := profile_of(density, color)):
            raise self.refusal()
        return profile

    def refusal(self) -> SceneError:
        message = (
            f"{self.scene.style_name} is for a set on a line, and this is not one; "
            "use ink or density"
        )
        return SceneError(Problem(("style",), message))


class BarCode(OnALine):
    """Each point of the set, drawn out across the line and then tone mapped."""

    is_toned = True

    def completed(self, view: View, sets: Rectangle) -> View:
        """The usual view, with room for the ends of a slanting bar."""
        room = _USUAL_HEIGHT * min(sets.width, sets.height)
        return completed(view, sets._replace(width=sets.width + room, height=sets.height + room))

    def shown(self, film: Film) -> Shown:
        assert self.scene.style and self.scene.style.bar
        density = np.zeros_like(film.density)
        color = np.zeros_like(film.color)
        given = self.scene.style.bar.height
        for panel in self.panels(film):
            planes = [
                each[..., *panel.slices] for each in (film.density, film.color, density, color)
            ]
            if is_steep(planes[0]):
                planes = [each.swapaxes(-1, -2) for each in planes]
            line_density, line_color, bar_density, bar_color = planes
            rows = len(line_density)
            usual = min(_USUAL_HEIGHT * max(panel.width, panel.height), _HIGHEST * rows)
            height = given * film.supersample if given else usual
            _draw_out(self.profile(line_density, line_color), height, bar_density, bar_color)
        density /= density.sum(dtype=float) or 1
        white = film.white and (float(density.max()) or 1.0)  # a film of dots is not metered
        return Shown(replace(film, density=density, color=color, white=white))


def _draw_out(profile: Profile, height: float, density: Plane, color: Plane) -> None:
    """Write a bar, `height` cells thick, into one panel's `density` and `color`.

    Each cell near the line gets the mass and colour of its foot on the line.
    """
    rows, width = density.shape
    slope = profile.slope
    columns = np.arange(width)
    count = max(1, round(height * math.hypot(1, slope)))
    line = profile.start + slope * columns
    first = np.rint(line - (count - 1) / 2).astype(int)
    for step in range(max(0, -first.max()), min(count, rows - first.min())):
        row = first + step
        foot = np.rint(columns + (row - line) * slope / (1 + slope**2)).astype(int)
        fits = (row >= 0) & (row < rows) & (foot >= 0) & (foot < width)
        density[row[fits], columns[fits]] = profile.mass[foot[fits]]
        color[:, row[fits], columns[fits]] = profile.color[:, foot[fits]]
