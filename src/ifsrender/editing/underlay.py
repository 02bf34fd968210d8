"""The picture under a scene as a fit's target: which maps can be fitted to it, and their fit."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ifsrender.arrays import Floats
from ifsrender.editing.edits import PlaceMap, PlaceMaps, Refused
from ifsrender.editing.new_maps import affine_part
from ifsrender.editing.places import Place, places_of
from ifsrender.fitting import MOST_MAPS
from ifsrender.fitting.likeness import Likeness, likeness
from ifsrender.fitting.reading import target_of
from ifsrender.fitting.refining import refined
from ifsrender.fitting.search import Fit, Options, search
from ifsrender.maps import affine
from ifsrender.scene.model import Scene

_MOST_STRETCH = 4.0  # that is undone before a search
_WORTH_A_JUMP = 0.005  # of a score: what other maps must gain over those near the user's
_OTHER_SYSTEMS = {"digraph": "a digraph", "superifs": "a superIFS", "group": "a group"}
# Keys of an IFS with which its set is not the union of its maps' copies of it.
_OTHER_SETS = {
    "final": "a final map",
    "condensation": "a condensation set",
    "forbid": "forbidden words",
    "inverse": "inverse maps",
}


def maps_to_fit(scene: Scene) -> Floats:
    """The scene's maps, of shape (count, 2, 3). Raises `Refused` if a fit cannot serve it."""
    places = places_of(scene)
    if why := _why_not_scene(scene, places) or next(filter(None, map(_why_not_map, places)), None):
        raise Refused(why)
    return np.array([affine_part(each.map) for each in places])


def _why_not_scene(scene: Scene, places: list[Place]) -> str | None:
    system = scene.system
    if system.type != "ifs":
        kind = _OTHER_SYSTEMS.get(system.type, f"of the type {system.type}")
        return f"only a plain IFS can be fitted, and this is {kind}"
    if any(each.map.has_variations for each in places):
        return "only affine maps can be fitted, and this is a flame, with variations"
    for key, name in _OTHER_SETS.items():
        if getattr(system, key):
            return f"a fit cannot allow for {name}; remove system.{key} first"
    if not np.all(getattr(system, "transitions", None) or 1):
        return "a fit cannot allow for transitions of 0; remove system.transitions first"
    if scene.subject != system.subject:
        return f"a fit is of the attractor alone; remove {scene.subject} first"
    if len(places) < 2:
        return "one map draws only a point; add another first"
    if len(places) > MOST_MAPS:
        return f"at most {MOST_MAPS} maps can be fitted, and there are {len(places):,}"
    return None


def _why_not_map(place: Place) -> str | None:
    matrix = affine_part(place.map)
    if matrix is None:
        why = "it is curved, and only affine maps can be"
    elif len(matrix) != 2:
        why = "it is in 3-D, and the picture is flat"
    elif getattr(place.map, "post", None):
        why = "it has a post map; remove that first"
    elif 0 in (getattr(place.map, "weight", None), getattr(place.map, "opacity", None)):
        why = "its weight or opacity is 0, so its copy is not drawn"
    elif not (why := place.why or ""):
        return None
    return f"map {place.number} cannot be fitted: {why}"


class Underlay:
    """The set in a picture, at its place in the scene. Maps go in and out in the scene's terms.

    `corners` are where the picture's top left, top right and bottom left lie.
    """

    def __init__(self, pixels: NDArray[np.uint8], corners: ArrayLike) -> None:
        target = target_of(pixels)
        self.mask, self.taken = target.mask, target.taken
        width, height = target.size
        own_corners = (np.array([[0, 0], [width, 0], [0, height]]) - target.corner) / target.pitch
        self._to_scene = affine.between_triangles(own_corners, np.array(corners, float))
        lit = np.argwhere(self.mask)[:, ::-1].astype(float) + 0.5
        self._points = affine.apply(self._to_scene, lit)
        low, high = self._points.min(axis=0), self._points.max(axis=0)
        self.frame = low + (high - low) * np.array([[0, 0], [1, 0], [1, 1], [0, 1]])

    def likeness(self, maps: Floats) -> Likeness:
        return likeness(self.mask, _seen_through(affine.inverse(self._to_scene), maps))

    def fit(self, start: Floats, threads: int, on_best: Callable[[Floats, float], None]) -> Floats:
        """The maps that fit best, in the order of `start`.

        `on_best` is given the best so far, and the share of the search that is done.
        """
        mask, to_scene = self._with_square_pixels()

        # Small moves come first, and win a tie: a search may turn a symmetric copy for nothing.
        maps, score = refined(mask, _seen_through(affine.inverse(to_scene), start), _WORTH_A_JUMP)
        nearby = _seen_through(to_scene, maps)
        if score >= 1 - _WORTH_A_JUMP:
            return nearby
        on_best(nearby, 0)

        def better(fit: Fit) -> Floats:
            if fit.likeness.score < score + _WORTH_A_JUMP:
                return nearby
            return self._in_order(_seen_through(to_scene, fit.maps), start)

        options = Options(maps=len(start), threads=threads, start=maps)
        return better(search(mask, options, lambda fit, done: on_best(better(fit), done)))

    def placing(self, maps: Floats, slack: float) -> PlaceMaps:
        """The edit that gives these maps, whose rounding may move a copy by `slack` pixels."""
        pixel = affine.singular_values(self._to_scene)[-1]
        tolerance = float(slack * pixel / max(np.ptp(self.frame, axis=0).max(), 100 * pixel))
        placings = (
            PlaceMap(map=index, affine=(a, b, c, d, e, f), tolerance=tolerance)
            for index, ((a, b, e), (c, d, f)) in enumerate(maps.tolist())
        )
        return PlaceMaps(placings=tuple(placings))

    def _with_square_pixels(self) -> tuple[np.ndarray, Floats]:
        """The mask with the view's stretch undone, and the map from that to the scene.

        Only then is a similarity of the scene one that the search knows as such.
        """
        from scipy.ndimage import affine_transform

        _, lengths, axes = np.linalg.svd(self._to_scene[:, :2])
        if not 1.005 < lengths[0] / lengths[1] <= _MOST_STRETCH:
            return self.mask, self._to_scene
        stretch = axes.T @ np.diag(lengths / np.sqrt(lengths.prod())) @ axes
        height, width = self.mask.shape
        ends = np.array([[0, 0], [width, 0], [0, height], [width, height]]) @ stretch.T
        back = affine.inverse(affine.from_parts(stretch, -ends.min(axis=0)))
        shape = tuple(np.ceil(np.ptp(ends, axis=0)).astype(int)[::-1])

        # SciPy counts rows first, and from the middle of the first pixel.
        linear, offset = back[::-1, 1::-1], (affine.apply(back, np.full(2, 0.5)) - 0.5)[::-1]
        cover = affine_transform(self.mask.astype(float), linear, offset, shape, order=1)
        return cover > 0.4, affine.compose(self._to_scene, back)

    def _in_order(self, maps: Floats, start: Floats) -> Floats:
        """Each map takes the place of one whose copy was near, and so its name and colour."""
        from scipy.optimize import linear_sum_assignment

        points = self._points[:: 1 + len(self._points) // 200]
        old, new = (affine.apply(each[:, None], points) for each in (start, maps))
        steps = old[:, None] - new  # (old, new, point, 2)
        # How a copy lies counts for less than where, as a symmetric one may lie in several ways.
        costs = (steps.mean(axis=2) ** 2).sum(axis=-1) + 0.1 * steps.var(axis=2).sum(axis=-1)
        return maps[linear_sum_assignment(costs)[1]]


def _seen_through(change: Floats, maps: Floats) -> Floats:
    """The maps whose attractor is the image of these maps' attractor under `change`."""
    return (affine.square(change) @ affine.square(maps) @ affine.square(affine.inverse(change)))[
        :, :2
    ]
