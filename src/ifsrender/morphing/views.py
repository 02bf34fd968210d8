"""Blending views: as flam3 moves its camera, or so as to follow the set."""

import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.errors import RenderWarning
from ifsrender.maps import affine
from ifsrender.morphing.systems import Data, written
from ifsrender.morphing.values import Between, UnlikeError, are_same, blended, ends
from ifsrender.projections.camera import Rectangle
from ifsrender.projections.view_camera import ViewCamera
from ifsrender.scene.model import Scene
from ifsrender.scene.provenance import locating
from ifsrender.styles import style_of
from ifsrender.subjects.view import completed

Place = tuple[Floats, float]  # as `SystemBlend.place` gives it

_SLACK = 0.02  # of the set's size: how much of the usual margin it may take up between keys
_OUTWARDS = np.array([[-1], [1]])  # for low edges, and for high ones


def extent_of(scene: Scene) -> Rectangle:
    with locating(scene), warnings.catch_warnings(action="ignore", category=RenderWarning):
        return style_of(scene).subject().extent


class Shot(NamedTuple):
    """A key's view, written out."""

    center: Floats
    sides: Floats
    orbit: tuple[float, float]

    @classmethod
    def of(cls, scene: Scene, extent: Rectangle | None) -> "Shot":
        view = completed(scene.view, extent) if extent else scene.view
        orbit = view.orbit or (extent.orbit if extent else (0.0, 0.0))
        if view.bounds:
            low, high = np.reshape(view.bounds, (2, 2))
            return cls((low + high) / 2, high - low, orbit)
        assert view.center and view.width
        shape = np.array(scene.image.size) / scene.image.size[0]
        return cls(np.array(view.center), view.width * shape, orbit)


class Views:
    """The keys' views, moved as flam3's camera is: pixels for a unit of length change evenly.

    `zooms` are the doublings of each key's magnification that change by equal factors instead.
    """

    def __init__(self, scenes: Sequence[Scene], zooms: Sequence[float]) -> None:
        views = [each.view for each in scenes]
        if any(each.address or each.snap for each in views):
            raise UnlikeError("a view has address or snap; give center instead")
        for key in ("flip", "stretch", "projection", "globe"):
            if not are_same([getattr(each, key) or None for each in views]):
                raise UnlikeError(f"they differ in view.{key}; set it alike in both")
        self._kept = ends(views)[0].model_dump(
            mode="json", include={"flip", "stretch", "projection", "globe"}, exclude_defaults=True
        )
        self._views, self._zooms = views, np.array(zooms)
        self._extents = [extent_of(each) if self._needs_extent(each) else None for each in scenes]
        self._shots = [Shot.of(*each) for each in zip(scenes, self._extents, strict=True)]
        self._shape = np.array(scenes[0].image.size) / scenes[0].image.size[0]
        self._has_orbit = any(each.orbit for each in views) or any(
            any(each.orbit) for each in self._shots
        )
        self._cameras = None
        if any(each.camera for each in views):
            own = written(next(each.camera for each in (*ends(views), *views) if each.camera))
            flags = {key: flag for key, flag in own.items() if isinstance(flag, bool)}
            self._cameras = [written(each.camera or ViewCamera()) | flags for each in views]

    def _needs_extent(self, scene: Scene) -> bool:
        return not scene.view.is_complete

    def angles(self, at: Between) -> Data:
        """The view without its rectangle."""
        view = self._kept | {"rotate": float(at.mean([each.rotate for each in self._views]))}
        if self._cameras:
            return view | {"camera": blended(self._cameras, at, ("view", "camera"))}
        if self._has_orbit:
            view["orbit"] = at.mean([each.orbit for each in self._shots]).tolist()
        return view

    def at(self, at: Between, place: Place) -> Data:
        """The section `view`. However a spline overshoots, its scale stays above 0."""
        sides = np.array([each.sides for each in self._shots])
        if not self._kept.get("stretch"):
            sides = (sides / self._shape).max(axis=1, keepdims=True) * self._shape
        scales = 1 / sides / 2 ** self._zooms[:, None]
        scale = np.maximum(at.mean(scales), scales.min(axis=0) / 100) * 2 ** at.mean(self._zooms)
        center = at.mean([each.center for each in self._shots])
        return self.angles(at) | as_bounds(center, 1 / scale)


class FollowingViews(Views):
    """Views that go with the set's place and size, and make room for what it does between keys.

    Each edge moves straight from key to key, but for one smooth bulge, so the camera never shakes.
    Edges (2, 2) are the low and the high ones, across the picture and up it, measured from the
    set's place in units of its size.
    """

    def __init__(self, scenes: Sequence[Scene], place_at: Callable[[Between], Place]) -> None:
        super().__init__(scenes, [0.0] * len(scenes))
        self._bulge = np.zeros((2, 2))
        self._of_views, self._of_sets = [], []
        for share, shot, extent in zip((0, 1), ends(self._shots), ends(self._extents), strict=True):
            assert extent
            at = Between.of(share, len(scenes))
            self._of_views.append(self._edges(shot.center, shot.sides, at, place_at(at)))
            self._of_sets.append(self._edges_of(extent, at, place_at(at)))

    def _needs_extent(self, scene: Scene) -> bool:
        return True

    def make_room(self, surveyed: Sequence[tuple[Between, Place, Rectangle]]) -> None:
        """Fit the bulges to the set's extents at these moments, which are between the keys."""
        needs = []
        for at, place, extent in surveyed:
            edges = self._edges_of(extent, at, place)
            beyond = _OUTWARDS * (edges - at.straight(self._of_sets))
            needs.append((beyond - _SLACK * (edges[1] - edges[0])) / _arch(at))
        if needs:  # the view may also close in a little, unless a key has chosen its own width
            is_free = not any(each.bounds or each.width for each in ends(self._views))
            self._bulge = np.maximum(np.max(needs, axis=0), -np.inf if is_free else 0)
            narrowest = np.ptp(np.mean(self._of_views, axis=0), axis=0)
            self._bulge = np.maximum(self._bulge, -narrowest / 5)

    def at(self, at: Between, place: Place) -> Data:
        low, high = at.straight(self._of_views) + _OUTWARDS * self._bulge * _arch(at)
        origin, rotation = self._axes(at, place)
        center = origin + place[1] * rotation.T @ (low + high) / 2
        return self.angles(at) | as_bounds(center, place[1] * (high - low))

    def _axes(self, at: Between, place: Place) -> tuple[Floats, Floats]:
        """The set's place in the view plane, and the rotation from there to the picture."""
        orbit = affine.orbit(*at.mean([each.orbit for each in self._shots]))
        rotation = affine.rotation(float(at.mean([each.plane_rotation for each in self._views])))
        return (orbit @ place[0])[:2], rotation

    def _edges(self, center: Floats, sides: Floats, at: Between, place: Place) -> Floats:
        origin, rotation = self._axes(at, place)
        return np.asarray((rotation @ (center - origin) + _OUTWARDS * sides / 2) / place[1])

    def _edges_of(self, extent: Rectangle, at: Between, place: Place) -> Floats:
        sides = np.array([extent.width, extent.height])
        return self._edges(np.array(extent.center), sides, at, place)


def _arch(at: Between) -> float:
    """0 at the keys, and 1 halfway."""
    return 4 * at.share * (1 - at.share)


def as_bounds(center: Floats, sides: Floats) -> Data:
    return {"bounds": [*(center - sides / 2).tolist(), *(center + sides / 2).tolist()]}
