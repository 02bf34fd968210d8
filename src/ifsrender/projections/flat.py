"""The plane as it is, and space seen from afar."""

from abc import abstractmethod
from collections.abc import Callable

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.maps import affine
from ifsrender.maps.families.affine import OfPlane, OfSpace
from ifsrender.maps.family import ClosedFamily
from ifsrender.projections.camera import Camera
from ifsrender.projections.extent import is_bounded
from ifsrender.projections.projection import Chart, Facet, Orbit, Projection, in_two_discs


class Flat(Projection):
    """What the plane and the view of space share: both are affine."""

    is_affine = True

    def axes(self, camera: Camera) -> Floats:
        return np.array([*camera.center @ camera.rotation[:2], 1 / camera.magnification])

    def can_cut(self, family: ClosedFamily) -> bool:
        return True

    def facets(self, camera: Camera, family: ClosedFamily) -> list[Facet]:
        shift = family.of_affine(affine.from_parts(np.eye(2), -camera.center)[None])
        assert shift is not None
        return [Facet(shift[0], affine.from_parts(camera.linear, camera.half), np.eye(3, 4))]

    def seen(self, points: Floats, rotation: Floats) -> Floats:
        return points @ rotation[:2, : points.shape[-1]].T

    def inverse(self, spots: Floats, rotation: Floats) -> Floats:
        """In space, it is the point in the plane through the origin that faces the eye."""
        return spots @ rotation[:2, :2]

    def chart(self, sample: Floats) -> Chart:
        center = np.median(sample, axis=0)
        radii = np.linalg.norm(sample - center, axis=1)
        unit = float(2 * radii.max() if is_bounded(sample.T) else np.quantile(radii, 0.75)) or 1.0
        return lambda points: self.folded((points - center) / unit)

    @abstractmethod
    def folded(self, points: Floats) -> Floats:
        """A chart that leaves the unit ball as it is."""


class Space(Flat):
    """Space, seen from afar."""

    can_orbit = True
    project = staticmethod(OfSpace.project)

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit:
        return 35.0, 25.0  # at (30, 20) the faces of an octahedron are edge on

    def folded(self, points: Floats) -> Floats:
        return points / np.sqrt(np.maximum(np.sum(points**2, axis=1, keepdims=True), 1))


class FaceOn(Space):
    """Space as a flame is seen in it: down the z-axis, unless the view has an orbit."""

    def default_orbit(self, survey: Callable[[], Floats]) -> Orbit:
        return 0.0, 0.0


SPACE, FACE_ON = Space(), FaceOn()


class FlatPlane(Flat):
    """The plane, as it is."""

    of_space = SPACE
    project = staticmethod(OfPlane.project)

    def folded(self, points: Floats) -> Floats:
        return in_two_discs(points)


PLANE = FlatPlane()
