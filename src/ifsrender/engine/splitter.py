"""Pieces, and splitting them into smaller ones while dropping those that miss the view.

Colours fade as pieces are split. In a zoom, the first maps of every address in view are the same,
and would settle the colour. So a map pulls the colour less as its piece is larger than the view.
That changes smoothly with the zoom.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Record, Records
from ifsrender.engine.pruning import lives, living_mass
from ifsrender.engine.tree import Tree, descend
from ifsrender.graph import Pruning
from ifsrender.jit.compiler import address_of, kernel
from ifsrender.jit.declarations import Routine, helper
from ifsrender.jit.pointers import at, call
from ifsrender.maps import affine
from ifsrender.maps.application import numbers_of
from ifsrender.maps.families.affine import identities
from ifsrender.maps.family import ClosedFamily
from ifsrender.projections.camera import Camera, Rectangle

_FULL, _OCTAVES = 0.5, 2  # a piece up to that many views wide pulls in full, and then ever less
_FIRST_ZOOM, _FULL_ZOOM = 8, 32  # the fade sets in between these

_OVERFLOW = -1
_MAX_SPLITS_PER_PLACE = 8  # of the room, so that `_split` ends even where pieces do not shrink
_NO_COLOR_TRANSFORMS = identities(1, 1).closed_family  # as a tree without colour has them
LEAST_MASS = 1e-280  # far down a cusp, the true mass would round to 0 and leave it dark

_MATRIX = ("f8", 12)

# A copy of a set. `transform` takes the set's points to the piece, and `color_transform` their
# colours. `node` tells sets apart: it is the vertex, or in a superIFS the level and screen, or the
# address. The centre, half-sides and area of its bound are in film cells, from the view's middle.
# Where maps do not compose, `transform` comes after its `word`. On a globe, it leads to one `facet`
# of the view.
PIECE = np.dtype(
    [("transform", _MATRIX), ("color_transform", _MATRIX), ("vertex", "i8"), ("node", "i8")]
    + [("word", "i4"), ("facet", "i4")]
    + [(name, "f8") for name in ("mass", "x", "y", "reach_x", "reach_y", "area")]
)


# Colours that follow the pieces in view.


class Fade(NamedTuple):
    """How far the colour that large pieces give is weakened. The default is not at all."""

    strength: float = 0.0  # from 0 to 1
    reach: float = 1.0  # in cells, of the largest piece that pulls in full
    by_size: bool = False  # a map that hardly shrinks, as in a cusp, pulls no more than that


NO_FADE = Fade()


def fade_for(camera: Camera, sets: Rectangle) -> Fade:
    """The fade that suits this view of sets with this extent: none, until it is zoomed in."""
    zoom = max(sets.width, sets.height) * camera.magnification / (2 * camera.half.max())
    strength = np.interp(np.log(max(zoom, 1)), np.log([_FIRST_ZOOM, _FULL_ZOOM]), [0, 1])
    return Fade(float(strength), float(_FULL * camera.half.max()))


@helper
def pull_of(fade: Fade, reach: Any, shrink: Any, gain: Any) -> Any:
    """The part of its pull that a map has, on a piece of this reach.

    It shrinks the piece by `shrink`, and at its full pull would keep `gain` of the colour.
    """
    pull = 1 - np.minimum(np.log2(np.maximum(reach / fade.reach, 1)) / _OCTAVES, 1)
    if fade.by_size:
        pull *= np.minimum(np.maximum(1 - shrink**1.5, 0) / np.maximum(1 - gain, 1e-9), 1)
    return 1 - fade.strength * (1 - pull)


# Splitting.


def _offset_of(kind: np.dtype[np.void], field: str) -> int:
    """Where a field starts in its record, in bytes."""
    assert kind.fields
    return kind.fields[field][1]


def edgeless_viewport(linear: Floats) -> Floats:
    """A viewport that is so wide that no piece is dropped for lying outside it."""
    return affine.from_parts(linear, [1e200, 1e200])


def matrices(records: Records, field: str) -> NDArray[np.float64]:
    """A writable view of one field of the records, shape (count, 3, 4)."""
    return records.getfield(np.dtype(("f8", (3, 4))), _offset_of(records.dtype, field))


_BOUND = _offset_of(PIECE, "x") // 8  # where x, y, reach_x, reach_y and area start


@helper
def _meets_view(bound: int, piece: Record, boxes: Floats, viewport: Floats) -> bool:
    """Write the piece's bound by the routine at `bound`, and tell whether it may touch the view."""
    box = at(boxes, piece.vertex * boxes.shape[1])
    call(bound, (at(piece.transform, 0), box, at(viewport, 0), at(piece.transform, _BOUND)))
    rounding = 1e-3 + 1e-14 * (piece.reach_x + piece.reach_y)
    return piece.reach_x == np.inf or (
        piece.reach_x >= 0
        and abs(piece.x) <= viewport[0, 2] + rounding + piece.reach_x
        and abs(piece.y) <= viewport[1, 2] + rounding + piece.reach_y
    )


@helper
def fade_color_transform(fade: Fade, piece: Record, child: Record, gain: float) -> None:
    """Move the child's colour transform back towards the piece's, by the pull that has faded.

    `gain` is the part of a colour that the edge between them keeps.
    """
    reach = min(max(piece.reach_x, piece.reach_y), 1e300)
    pull = pull_of(fade, reach, max(child.reach_x, 0.0) / (reach + 1e-300), gain)
    for entry in range(12):
        child.color_transform[entry] = piece.color_transform[entry] + pull * (
            child.color_transform[entry] - piece.color_transform[entry]
        )


@kernel
def _split(  # noqa: PLR0917, as `pruning` must be an argument of its own
    tree: Tree,
    pruning: Pruning | None,
    routines: tuple[int, int, int],
    pieces: Records,
    viewport: Floats,
    limits: tuple[float, float, Fade],
    out: Records,
) -> int:
    """Split pieces until each is bounded and within the limits, keeping the order of address.

    Writes those that meet the view to the front of `out`, and returns their count, or _OVERFLOW.
    `viewport` (2, 3) takes an offset from the view's centre to cells; its last column is half the
    view. `limits` are the most reach in cells, the most mass, and the fade. `routines` are the
    addresses of those that bound a piece, compose maps and compose colour transforms.
    """
    bound, compose, compose_color_transforms = routines
    # Finished pieces fill `out` from the front, and waiting ones stack up from the back.
    # The last place holds the piece that is being split, whose own place a child may take.
    held = len(out) - 1
    finished, top = 0, held
    splits_left = _MAX_SPLITS_PER_PLACE * len(out)
    max_reach = min(limits[0], 1e300)
    max_mass = limits[1]
    fade = limits[2]
    for index in range(len(pieces)):
        # Push the next piece. It stays on the stack only if it meets the view.
        if finished >= top:
            return _OVERFLOW
        out[top - 1] = pieces[index]
        top -= _meets_view(bound, out[top - 1], tree.boxes, viewport)
        while top < held:
            # Pop a piece, and finish it if it is within the limits.
            piece: Record = out[top]
            top += 1
            if piece.reach_x <= max_reach and piece.reach_y <= max_reach and piece.mass <= max_mass:
                out[finished] = piece
                finished += 1
                continue

            # Make way for its children.
            first, end = tree.first_edge[piece.vertex], tree.first_edge[piece.vertex + 1]
            splits_left -= 1
            if top - (end - first) < finished or splits_left < 0:
                return _OVERFLOW
            out[held] = piece
            piece = out[held]
            if pruning is not None:  # the children that live share all its mass
                piece.mass /= living_mass(tree, pruning, piece.node, piece.vertex)

            # Push those that meet the view, last first, so that they come off in order.
            for edge in range(end - 1, first - 1, -1):
                if pruning is not None:  # noqa: SIM102, as Numba drops only a plain `if`
                    if not lives(tree, pruning, piece.node, tree.edges[edge]):
                        continue
                child: Record = out[top - 1]
                transform = numbers_of(tree.maps, edge)
                color_transform = numbers_of(tree.color_transforms, edge)
                call(compose, (at(piece.transform, 0), transform, at(child.transform, 0)))
                call(
                    compose_color_transforms,
                    (at(piece.color_transform, 0), color_transform, at(child.color_transform, 0)),
                )
                child.word = 0
                child.facet = piece.facet
                child.mass = max(piece.mass * tree.edges[edge].mass, LEAST_MASS)
                child.node, child.vertex = descend(tree, piece.node, tree.edges[edge])
                top -= _meets_view(bound, child, tree.boxes, viewport)
                if fade.strength:
                    fade_color_transform(fade, piece, child, color_transform[0])
    return finished


class Splitter:
    """Splits pieces of one tree, whose maps are of a closed family, for any view."""

    def __init__(
        self,
        tree: Tree,
        family: ClosedFamily,
        color_transforms: ClosedFamily = _NO_COLOR_TRANSFORMS,
        bound: Routine | None = None,
        *,
        pruning: Pruning | None = None,
    ) -> None:
        """`bound` stands in for the family's, and like that gets a row of the tree's boxes."""
        self.tree, self._pruning = tree, pruning
        self._routines = (
            address_of(bound or family.bound),
            address_of(family.compose),
            address_of(color_transforms.compose),
        )

    def __call__(
        self,
        pieces: Records,
        viewport: Floats,
        reach: float,
        mass: float,
        room: Records,
        *,
        fade: Fade = NO_FADE,
    ) -> Records | None:
        """The parts of `pieces` that meet the view, split to at most this `reach` and `mass`.

        `room` is an array of PIECE to work in. Returns None if it is too small.
        """
        limits = reach, mass, fade
        count = _split(self.tree, self._pruning, self._routines, pieces, viewport, limits, room)
        if count == _OVERFLOW:
            return None
        # As bytes, since NumPy would copy records field by field.
        return room[:count].view(np.uint8).copy().view(PIECE)


def faded(pieces: Records, color_transforms: Floats, pull: Floats) -> None:
    """Compose each piece's colour transform with a further one, in place, as far as its `pull`."""
    own = matrices(pieces, "color_transform")
    own += pull[:, None, None] * (affine.compose(own, color_transforms) - own)
