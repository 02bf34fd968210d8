"""The top of a cut, which in a deep zoom needs more digits than float64 has.

There, pieces' affine maps are composed in fixed point, in Python's whole numbers, and lead straight
to cells from the view's middle. Once the pieces are small enough, float64 takes over.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Digits, Floats, Ints, Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.pruning import living_shares
from ifsrender.engine.splitter import LEAST_MASS, NO_FADE, Fade, faded, matrices, pull_of
from ifsrender.engine.tree import descend_each
from ifsrender.errors import RenderError
from ifsrender.maps.precise import precise_array, precise_inverse
from ifsrender.notation.digits import arithmetic
from ifsrender.projections.camera import Camera
from ifsrender.samplers.pieces.cut import CELL_PARTS, Cut, claims_for, merged, thinned

_SPARE_BITS = 96  # of fixed point, below a cell
_HANDED_OVER = 2.0**30  # cells: float64 places a piece of this reach well enough
_MOST_ROUNDS = 100_000
_FEWEST_PLACES, _MOST_PLACES = 2**10, 2**14  # for pieces, beyond which they are thinned
_AFTER_THINNING, _FEWEST_THINNED = 0.95, 256  # so that a heavy overlap takes a bounded time
_MERGED_ABOVE = 32  # pieces
_LEAST_MASS_IN_VIEW = 1e-220  # so that the pieces' own masses stay well above LEAST_MASS


class DeepPieces(NamedTuple):
    """Pieces of affine maps that are too large for float64 to place in a view."""

    pieces: Records  # with their bounds, but without their `transform`
    maps: Digits  # (count, 2, dimension + 1): to cells from the view's middle, in fixed point

    def take(self, chosen: Ints | NDArray[np.bool_]) -> "DeepPieces":
        return DeepPieces(self.pieces[chosen], self.maps[chosen])

    @property
    def reach(self) -> Floats:
        return np.maximum(self.pieces["reach_x"], self.pieces["reach_y"])


class DeepSplitter:
    """Splits `DeepPieces` for one camera, which must have its digits."""

    def __init__(self, packed: PackedGraph, camera: Camera, fade: Fade = NO_FADE) -> None:
        maps, boxes = packed.graph.equations.maps, packed.graph.boxes
        assert boxes and camera.digits
        self.packed, self.camera, self.fade = packed, camera, fade
        self._half = boxes.half
        size = float(max(np.abs(boxes.center).max(), boxes.half.max()))
        # Binary places: of lengths in cells, and of the maps' numbers.
        self._cell_bits = _SPARE_BITS + max(0, math.ceil(math.log2(size)))
        self._map_bits = _SPARE_BITS + max(
            0, math.ceil(math.log2(max(size, 1) * camera.magnification))
        )
        precise_maps = precise_array(maps.affine) if maps.precise is None else maps.precise
        self._maps = _whole(precise_maps, self._map_bits)
        self._centers = _whole(precise_array(boxes.center), self._map_bits)
        center, rotation = camera.digits
        self._linear = precise_array(camera.linear)
        to_view = np.column_stack([rotation[:2, : maps.dimension], -center])
        self._first = _whole(self._linear @ to_view, self._cell_bits)

    def shown(self, panel: int | None) -> DeepPieces:
        """The shown sets, or those of one panel, as pieces."""
        pieces = self.packed.shown_pieces(panel=panel)
        return self._bounded(pieces, np.tile(self._first, (len(pieces), 1, 1)))

    def split(self, whole: DeepPieces) -> DeepPieces:
        """Split each piece that is over half as large as the largest, keeping the order."""
        reach = whole.reach
        is_large = reach > reach.max() / 2
        parent, edge = self.packed.graph.equations.edges_of(whole.pieces["vertex"][is_large])
        parent = np.flatnonzero(is_large)[parent]
        nodes, vertices = whole.pieces["node"][parent], whole.pieces["vertex"][parent]
        shares = living_shares(self.packed.tree, self.packed.pruning, nodes, vertices, edge)
        if self.packed.pruning:
            lives = shares > 0
            parent, edge, shares = parent[lives], edge[lives], shares[lives]

        # Take a copy of its parent down each edge.
        pieces, outer = whole.take(parent)
        maps = (outer[..., :-1] @ self._maps[edge]) >> self._map_bits
        maps[..., -1] += outer[..., -1]
        nodes, vertices = pieces["node"].copy(), pieces["vertex"].copy()
        descend_each(self.packed.tree, edge, nodes, vertices)
        pieces["node"], pieces["vertex"] = nodes, vertices
        pieces["mass"] *= shares
        pull = pull_of(self.fade, reach[parent], 0, 0)
        faded(pieces, self.packed.coloring.color_transforms.matrix[edge], pull)
        children = self._bounded(pieces, maps)

        # Put the children where their parents were among the others.
        small = whole.take(~is_large)
        if not len(small.pieces):
            return children
        both = DeepPieces(
            np.concatenate([children.pieces, small.pieces]),
            np.concatenate([children.maps, small.maps]),
        )
        return both.take(np.argsort(np.append(parent, np.flatnonzero(~is_large)), kind="stable"))

    def in_view(self, given: DeepPieces) -> DeepPieces:
        """The pieces that may meet the view."""
        room = self.camera.half + 1
        pieces = given.pieces
        is_near = np.abs(pieces["x"]) <= pieces["reach_x"] * (1 + 1e-12) + room[0]
        is_near &= np.abs(pieces["y"]) <= pieces["reach_y"] * (1 + 1e-12) + room[1]
        given = given.take(is_near)

        # A long, slanting piece may still be parted from the view by one of its own sides.
        columns = np.concatenate([given.maps[..., :-1], self._middles(*given)[..., None]], axis=2)
        xs, ys = columns[:, 0], columns[:, 1]
        crosses = np.abs(
            _real(
                xs[:, :-1, None] * ys[:, None] - ys[:, :-1, None] * xs[:, None], 2 * self._cell_bits
            )
        )
        width = np.vecdot(crosses[..., :-1], self._half[given.pieces["vertex"], None])
        view = room[::-1] @ np.abs(_real(given.maps[..., :-1], self._cell_bits))
        return given.take(np.all(crosses[..., -1] <= (width + view) * (1 + 1e-12), axis=1))

    def in_floats(self, given: DeepPieces) -> Records:
        """The pieces with their `transform` in float64, as a `Splitter` takes them."""
        pieces = given.pieces.copy()
        maps = np.linalg.solve(self.camera.linear, _real(given.maps, self._cell_bits))
        transform = matrices(pieces, "transform")
        transform[:] = 0
        transform[:, :2, : maps.shape[2] - 1] = maps[..., :-1]
        transform[:, :2, 3] = maps[..., -1]
        return pieces

    def middles(self, given: DeepPieces) -> Digits:
        """The pieces' middles in the view plane, shape (count, 2)."""
        assert self.camera.digits
        cells = self._middles(*given) * arithmetic().ldexp(1, -self._cell_bits)
        return cells @ precise_inverse(self._linear).T + self.camera.digits.center

    def nearest_first(self, given: DeepPieces) -> Ints:
        """The pieces' indices, by how far their middles are from the view's, with all digits."""
        return np.argsort(np.sum(self._middles(*given) ** 2, axis=1), kind="stable")

    def names(self, given: DeepPieces, parts: int) -> Ints:
        """A number for each piece, equal for copies of a set that agree to 1/`parts` cells."""
        sizes = np.frexp(self._half.max(axis=1))[1][given.pieces["vertex"]].astype(object)
        shift = self._cell_bits - parts.bit_length() + 1
        halves = given.maps[..., :-1] >> (shift - 1 - sizes)[:, None, None]
        linear = (halves + 1) >> 1  # rounded to the nearest part
        rows = np.hstack([linear.reshape(len(linear), -1), self._middles(*given) >> shift]).tolist()
        numbers: dict[tuple[int, ...], int] = {}
        nodes = given.pieces["node"].tolist()
        return np.array(
            [
                numbers.setdefault((node, *row), len(numbers))
                for node, row in zip(nodes, rows, strict=True)
            ]
        )

    def _middles(self, pieces: Records, maps: Digits) -> Digits:
        """The pieces' middles in cells from the view's, in fixed point, shape (count, 2)."""
        moved = (maps[..., :-1] @ self._centers[pieces["vertex"], :, None])[..., 0]
        return (moved >> self._map_bits) + maps[..., -1]

    def _bounded(self, pieces: Records, maps: Digits) -> DeepPieces:
        """Write the bounds that these maps give into the pieces, and pair the two."""
        pieces["x"], pieces["y"] = _real(self._middles(pieces, maps), self._cell_bits).T
        sides = np.abs(_real(maps[..., :-1], self._cell_bits))
        reach = np.vecdot(sides, self._half[pieces["vertex"], None])
        pieces["reach_x"], pieces["reach_y"] = reach.T
        return DeepPieces(pieces, maps)


def _whole(numbers: Digits, places: int) -> Digits:
    """Numbers in fixed point, with so many binary places."""
    convert = np.vectorize(lambda each: int(arithmetic().ldexp(each, places)), otypes=[object])
    return convert(numbers)


def _real(numbers: Digits, places: int) -> Floats:
    """Numbers in fixed point, with so many binary places, as floats."""
    return (numbers / (1 << places)).astype(float)


def first_pieces(
    packed: PackedGraph, camera: Camera, panel: int | None, fade: Fade, random: np.random.Generator
) -> Cut:
    """Pieces that cover the view, of one panel's sets or of all, and that float64 can split."""
    if not camera.digits:
        return Cut(packed.shown_pieces(camera.center, camera.rotation, panel), False)
    splitter = DeepSplitter(packed, camera, fade)
    is_random = False
    log_mass = 0.0
    places = int(np.clip(6 * CELL_PARTS * camera.half.max(), _FEWEST_PLACES, _MOST_PLACES))
    deep = splitter.in_view(splitter.shown(panel))
    for _ in range(_MOST_ROUNDS):
        if not len(deep.pieces):
            break
        # The mass is carried as a logarithm, since it may be less than any float.
        total = deep.pieces["mass"].sum()
        deep.pieces["mass"] = np.maximum(deep.pieces["mass"] / total, LEAST_MASS)
        log_mass += math.log(total)
        if deep.reach.max() <= _HANDED_OVER:
            break

        # Merge the pieces that agree, thin them if too many remain, and split again.
        if len(deep.pieces) > _MERGED_ABOVE and not packed.coloring.lowest_wins:
            names = splitter.names(deep, CELL_PARTS)
            kept, pieces = merged(deep.pieces, names, camera.half, random)
            is_random |= len(kept) < len(deep.pieces)
            deep = DeepPieces(pieces, deep.maps[kept])
        if len(deep.pieces) > places:
            kept, pieces = thinned(deep.pieces, claims_for(deep.pieces, places), random)
            deep = DeepPieces(pieces, deep.maps[kept])
            is_random = True
            places = max(int(_AFTER_THINNING * places), _FEWEST_THINNED)
        deep = splitter.in_view(splitter.split(deep))
    else:
        raise RenderError("the maps shrink too slowly for so deep a zoom; widen the view")
    pieces = splitter.in_floats(deep)
    mass_in_view = max(math.exp(log_mass), _LEAST_MASS_IN_VIEW)
    pieces["mass"] = np.maximum(pieces["mass"] * mass_in_view, LEAST_MASS)
    return Cut(pieces, is_random)
