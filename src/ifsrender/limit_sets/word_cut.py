"""Cutting sets whose maps do not compose. A piece is then a word, and one square of a set.

The words grow by a letter at a time, on the inside. A square that comes out too large gives way to
the squares that each map takes into it.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.engine.packed_graph import PackedGraph
from ifsrender.engine.splitter import LEAST_MASS, Fade, faded, pull_of
from ifsrender.engine.words import NO_WORDS, Runs, carried
from ifsrender.film.splats import consecutive_runs
from ifsrender.graph import PROBE_STEP
from ifsrender.maps import affine

_MARGIN = 2.0  # times its side: a square that is nearer to the view is kept
_MOST_LETTERS = 3000
_MOST_WORK = 3 * 10**7  # letters, over all squares
_MOST_PIECES = 2**17
_WIDEST_UNDERLAY = 128  # cells
_SIDES_A_RADIUS = 24  # a whole set's radius, in sides of its squares


class _Front(NamedTuple):
    """Squares that are yet to be looked at, in the order of `owner` and then of `square`."""

    words: Records  # a piece for each, all of one length
    owner: Ints  # each square's index in `words`
    square: Ints  # its index in the `GridSquares`
    side: Floats  # in cells, once it is looked at
    before: Floats  # the side of a square that gave way to it
    share: Floats  # of it that is not drawn already, as a part of a larger square


class WordCut:
    """Cuts one view of sets that are laid out in grid squares.

    `in_squares` and `in_sets` take the shown sets as pieces, and return those in view. Their `word`
    is a row of the trie `words`, which grows with each cut. A square whose probes are all more than
    `far` cells outside the view is not near it, however large it is.
    """

    def __init__(self, packed: PackedGraph, viewport: Floats, far: float, fade: Fade) -> None:
        assert packed.witnesses and packed.witnesses.squares
        self.packed = packed
        self.viewport = viewport
        self.far = far
        self.squares = packed.witnesses.squares
        self.exponent = packed.witnesses.exponent
        self.words = NO_WORDS
        self._fade = fade._replace(by_size=True)
        self.has_gaps = False  # the cut had to end while some squares were far too large
        axes = packed.axes[self.squares.vertex].T[..., None]
        self._probes = (
            ((self.squares.probes - axes[:2]) / axes[3]).astype(np.float32, "C").reshape(2, -1)
        )

    def in_squares(self, shown: Records) -> Records:
        """Pieces of one square each, which is their `node`. `area` is a claim on the light."""
        finished = self._finished(shown, self.squares.side, are_whole=False)
        return np.concatenate([shown[:0], *finished])

    def in_sets(self, shown: Records, radius: float) -> Records:
        """Copies of whole sets, which do not overlap, of about this radius in cells."""
        sides = np.full(len(self.squares.side), radius / _SIDES_A_RADIUS)
        return np.concatenate([shown[:0], *self._finished(shown, sides, are_whole=True)])

    def _finished(self, shown: Records, sides: Floats, are_whole: bool) -> Iterator[Records]:
        """For each length of word, the pieces whose squares are within their `sides`, in cells.

        With `are_whole`, a word is one piece, and is finished only when all its squares are.
        """
        owner, square = np.nonzero(shown["vertex"][:, None] == self.squares.vertex)
        zeros = np.zeros(len(owner))
        front = _Front(shown, owner, square, zeros, zeros, zeros + 1)
        work = count = 0
        for length in range(_MOST_LETTERS + 1):
            # Measure the squares, and drop those that miss the view.
            front, pieces = self._in_view(front)
            if length:
                pieces["color_transform"] = self._colored(front)[front.owner]

            # Find those that are too large. Once a limit is reached, all have to do as they are.
            work += length * len(pieces)
            is_last = (
                length == _MOST_LETTERS or work > _MOST_WORK or count + len(pieces) > _MOST_PIECES
            )
            is_large = (front.side > sides[front.square]) & (not is_last)
            self.has_gaps |= is_last and bool(np.any(front.side > 4 * sides[front.square]))

            # Hand over the others, and go on with those.
            if are_whole:
                is_large = np.isin(front.owner, front.owner[is_large])
                pieces["node"] = pieces["vertex"]
                pieces["area"] = _SIDES_A_RADIUS * front.side
                done = pieces[~is_large & (np.diff(front.owner, prepend=-1) > 0)]
            else:
                done = pieces[~is_large]
            if not (length or are_whole):
                yield _underlay(pieces[is_large])
            count += len(done)
            yield done
            if not is_large.any():
                return
            front = self._lengthened(_part(front, is_large))

    def _in_view(self, front: _Front) -> tuple[_Front, Records]:
        """The part of the front that is near the view, with its sides, and a piece for each."""
        # Carry each square's probes through its word, to cells.
        pieces = front.words[front.owner]
        probe_count = self.squares.probes.shape[2]
        runs = consecutive_runs(np.full(len(pieces), probe_count))
        runs["start"] = probe_count * front.square
        allowed = (0.05 + 0.02 * front.before) / affine.norm(self.viewport)
        given = Runs(self._probes, pieces, runs, self.packed.axes, allowed, self.words)
        x, y = self.viewport[:, :2] @ carried(self.packed, given)

        # Measure its side, and its gap from the view.
        with np.errstate(all="ignore"):
            probes = np.nan_to_num(x + 1j * y).reshape(-1, 3, probe_count // 3)
            spots, ahead, behind = probes.transpose(1, 0, 2)
            # A cut lies on one side at most. In a cusp, the spread is far less than the derivative.
            steps = np.minimum(np.abs(ahead - spots), np.abs(behind - spots))
            side = steps.max(axis=1) / PROBE_STEP
            spread = 2 * np.abs(spots - spots[:, :1]).max(axis=1)
            side = np.where(self.squares.fullness[front.square] > 4, np.minimum(side, spread), side)
            half_x, half_y = self.viewport[:, 2]
            gap = np.maximum(np.abs(spots.real) - half_x, np.abs(spots.imag) - half_y)
            is_near = gap.min(axis=1) <= np.minimum(_MARGIN * side, self.far)

        # All of a square's probes may be beyond a cut, but hardly those of all its neighbours too.
        names = front.owner * len(self.squares.side)
        about = names[is_near, None] + self.squares.neighbours[front.square[is_near]]
        is_kept = np.isin(names + front.square, about)

        # Note on each piece where its square is, and its claim on the light.
        claims = (
            self.squares.fullness[front.square]
            * np.minimum(side, 1e9) ** self.exponent[pieces["vertex"]]
        )
        pieces["node"] = front.square
        pieces["area"] = claims * front.share
        pieces["x"], pieces["y"] = spots[:, 0].real, spots[:, 0].imag
        pieces["reach_x"] = pieces["reach_y"] = side
        return _part(front._replace(side=side), is_kept), pieces[is_kept]

    def _colored(self, front: _Front) -> Floats:
        """The words' colour transforms, after giving each its last letter's, faded by size."""
        words = front.words
        count = np.bincount(front.owner, None, len(words)) + 1e-9
        side, before = (
            np.bincount(front.owner, each, len(words)) / count
            for each in (front.side, front.before)
        )
        last_edges = self.words[words["word"], 1]
        color_transforms = self.packed.coloring.color_transforms.matrix[last_edges]
        shrink = side / (before + 1e-300)
        pull = pull_of(self._fade, _SIDES_A_RADIUS * before, shrink, color_transforms[:, 0, 0])
        faded(words, color_transforms, pull)
        return words["color_transform"]

    def _lengthened(self, front: _Front) -> _Front:
        """The next front: the squares that each map takes into these, under words one longer."""
        # List the links of each square.
        first = self.squares.first_link
        edges = self.packed.tree.edges
        counts = np.diff(first)[front.square]
        parent = np.repeat(np.arange(len(counts)), counts)
        links = self.squares.links[
            np.arange(len(parent)) + (first[front.square] - np.cumsum(counts) + counts)[parent]
        ]

        # Make a word for each pair of an old word and an edge.
        names, owner = np.unique(
            front.owner[parent] * len(edges) + links["edge"], return_inverse=True
        )
        outer, edge = np.divmod(names, len(edges))
        words = front.words[outer]
        self.words = np.vstack([self.words, np.column_stack([words["word"], edge])])
        words["word"] = np.arange(len(self.words) - len(words), len(self.words))
        words["vertex"] = edges["source"][edge]
        words["mass"] = np.maximum(words["mass"] * edges["mass"][edge], LEAST_MASS)

        # A square that several links lead to under one word comes once, with all their shares.
        pairs = owner * len(first) + links["child"]
        _, kept, which = np.unique(pairs, return_index=True, return_inverse=True)
        share = np.bincount(which, links["share"] * front.share[parent]).astype(float)
        return _Front(
            words,
            owner[kept],
            links["child"][kept],
            np.zeros(len(kept)),
            front.side[parent[kept]],
            share,
        )


def _part(front: _Front, kept: NDArray[np.bool_]) -> _Front:
    """The front with only these of its squares, and all of its words."""
    return _Front._make([front.words, *(each[kept] for each in front[1:])])


def _underlay(squares: Records) -> Records:
    """The shown sets' own squares, as a faint layer that fades out as a zoom makes them large.

    They have points in the sparsest dust, which long words may miss.
    """
    squares = squares[squares["reach_x"] < _WIDEST_UNDERLAY]
    squares["area"] *= 0.5 * (1 - squares["reach_x"] / _WIDEST_UNDERLAY) ** 2
    return squares
