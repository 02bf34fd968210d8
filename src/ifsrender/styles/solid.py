"""A 3-D set as a lit, opaque body."""

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.film.film import Film
from ifsrender.maps import affine
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import is_importers_choice, warn
from ifsrender.styles.style import Shown, StyleRenderer, tinted
from ifsrender.subjects.attractor import Attractor
from ifsrender.subjects.solid import HAS_NO_BOXES, NOT_IN_SPACE, SolidBody
from ifsrender.subjects.subject import Subject
from ifsrender.subjects.view import camera_for
from ifsrender.tonemap.lighting import brightness

_DARKEST = 0.2  # a darker colour would show no shading


class SolidStyle(StyleRenderer):
    """The nearest surface in each cell, lit from the film's depth."""

    def subject(self) -> Subject:
        if self.scene.tiling:
            return super().subject()
        if self.scene.subject != "attractor":
            raise SceneError(NOT_IN_SPACE)
        try:
            return SolidBody(self.scene)
        except SceneError as error:
            if HAS_NO_BOXES in error.problems and is_importers_choice(self.scene, "style"):
                return _DensityInstead(self.scene)
            raise

    def shown(self, film: Film) -> Shown:
        assert film.depth and self.scene.style and self.scene.style.solid
        style = self.scene.style.solid
        beyond = film.depth.beyond
        camera = camera_for(self.scene.view, self.scene.image, film.panel_count)
        light = affine.orbit(*style.light)[2]
        lit = np.zeros_like(film.density)
        for panel in camera.panels:
            lit[panel.slices] = brightness(
                beyond[panel.slices] * np.float32(-camera.magnification), light, style.occlusion
            )

        # The cover takes the light's place row by row, to save memory.
        color = np.empty_like(film.color)
        cover = lit
        ink = tinted(self.scene.color, np.ones((3, 1), np.float32))
        for row in range(len(lit)):
            own = ink * film.color[:, row]
            color[:, row] = (own + np.maximum(_DARKEST - own.max(axis=0), 0)) * lit[row]
            cover[row] = np.isfinite(beyond[row])
        return Shown(self.covering(film, cover, color))


class _DensityInstead(Attractor):
    """An imported set that cannot be a solid, drawn by its density with a warning.

    The importer chose the style, and not the user, so that is no fault.
    """

    def with_defaults(self, scene: Scene) -> Scene:
        if scene.style and scene.style.solid:
            message = "a solid needs tight bounds, and none were found; the density is drawn"
            warn(scene, Problem(("style",), message))
            scene = scene.model_copy(update={"style": None})
        return super().with_defaults(scene)
