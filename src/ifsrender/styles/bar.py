"""A set on a line as a bar code: each point is drawn out across the line."""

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


# What the styles of a set on a line share.


class OnALine(StyleRenderer):
    def with_defaults(self, subject: Subject) -> Scene:
        if subject.line is None:
            raise self.refusal()
        return self.scene

    def profile(self, density: Plane, color: Plane) -> Profile:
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
    is_toned = True

    def completed(self, view: View, sets: Rectangle) -> View:
        """The ends of a slanting bar need room."""
        room = _USUAL_HEIGHT * min(sets.width, sets.height)
        return completed(view, sets._replace(width=sets.width + room, height=sets.height + room))

    def shown(self, film: Film) -> Shown:
        assert self.scene.style and self.scene.style.bar
        density, color = np.zeros_like(film.density), np.zeros_like(film.color)
        given = self.scene.style.bar.height
        for panel in self.panels(film):
            planes = [
                each[..., *panel.slices] for each in (film.density, film.color, density, color)
            ]
            if is_steep(planes[0]):
                planes = [each.swapaxes(-1, -2) for each in planes]
            usual = min(_USUAL_HEIGHT * max(panel.width, panel.height), _HIGHEST * len(planes[0]))
            height = given * film.supersample if given else usual
            _draw_out(self.profile(*planes[:2]), height, *planes[2:])
        density /= density.sum(dtype=float) or 1
        return Shown(replace(film, density=density, color=color))


def _draw_out(profile: Profile, height: float, density: Plane, color: Plane) -> None:
    """Each cell near the line gets the column of its foot on the line."""
    (rows, width), slope = density.shape, profile.slope
    columns, count = np.arange(width), max(1, round(height * math.hypot(1, slope)))
    line = profile.start + slope * columns
    first = np.rint(line - (count - 1) / 2).astype(int)
    for step in range(max(0, -first.max()), min(count, rows - first.min())):
        row = first + step
        foot = np.rint(columns + (row - line) * slope / (1 + slope**2)).astype(int)
        fits = (row >= 0) & (row < rows) & (foot >= 0) & (foot < width)
        density[row[fits], columns[fits]] = profile.mass[foot[fits]]
        color[:, row[fits], columns[fits]] = profile.color[:, foot[fits]]
