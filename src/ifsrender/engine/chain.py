"""What a walk does beside following edges: dealing, opacities, final maps and restarts."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.engine.tree import Tree, follow_edge
from ifsrender.graph import Chain
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.jit.pointers import at
from ifsrender.jit.vectors import VECTOR, short_hash, transpose
from ifsrender.maps.application import State
from ifsrender.randomness import fraction, hashed

_SLOT_BITS = 8  # the top bits of a draw, which index a chain's guide
_LOST = 1e10  # an orbit with a larger coordinate restarts, as in flam3

LaneNumbers = NDArray[np.uint32]  # numbers of lanes, or counts of them


class PackedChain(NamedTuple):
    """A `Chain` packed for the walk, and whether lost orbits restart."""

    above: NDArray[np.uint32]  # each edge's chances added up, of 2³¹; empty without transitions
    guide: NDArray[np.uint8]  # (edges, slots): the choice at each even step of those
    opacity: Floats  # of each edge, or empty
    final: int  # from this vertex on, each one's first edge is a final map; or −1
    restarts: bool

    @property
    def is_plain(self) -> bool:
        """Whether a walk only follows edges."""
        return not (len(self.above) or len(self.opacity) or self.final >= 0 or self.restarts)


def packed_chain(
    chain: Chain | None = None, vertices: int = 0, restarts: bool = False
) -> PackedChain:
    """Pack the chain of a graph with so many vertices. The default is a plain chaos game."""
    chances, opacity, finals = chain or (None, None, 0)
    sums = np.ones((0, 1)) if chances is None else np.cumsum(chances, axis=1)
    # In any order but C's, the walk would compile anew.
    above = np.rint(sums / sums[:, -1:] * 2**31).astype(np.uint32, order="C")
    steps = np.arange(2**_SLOT_BITS) << (31 - _SLOT_BITS)
    guide = np.array([np.searchsorted(row, steps, "right") for row in above], np.uint8)
    return PackedChain(
        above,
        guide.reshape(-1, len(steps)),
        np.zeros(0) if opacity is None else opacity,
        vertices - finals if finals else -1,
        restarts,
    )


@subroutine
def deal(
    chain: PackedChain, first_edge: int, counts: LaneNumbers, piles: LaneNumbers, key: uint64
) -> None:
    """Put each lane of one vertex in the pile of the edge that it takes next, by the transitions.

    The lanes are in the order of their last edges, and `counts` says how many took each. It becomes
    the piles' heights. `piles` has a row for each of the vertex's edges, which start at
    `first_edge`, and further rows to work in.
    """
    size = len(counts)
    draws = piles[size]
    before = at(piles, (size + 1) * piles.shape[1])

    # Draw 31 bits for each lane, and empty the piles.
    for lane in range(uint64(piles.shape[1])):
        draws[lane] = short_hash(key, lane) >> uint32(1)
    for last in range(size):
        before[last] = counts[last]
        counts[last] = 0

    # Look each draw up among the chances that follow its lane's last edge, and replace it by that.
    done = uint64(0)
    for last in range(size):
        row = uint64(first_edge + last)
        for lane in range(done, done + uint64(before[last])):
            choice = uint64(chain.guide[row, uint64(draws[lane] >> uint32(31 - _SLOT_BITS))])
            while draws[lane] >= chain.above[row, choice]:
                choice += uint64(1)
            draws[lane] = choice
        done += uint64(before[last])

    # Pile the lanes. A read may wait to learn where earlier writes go, so four are read at once.
    choices, piled, lanes = at(draws, 0), at(piles, 0), piles.shape[1]
    for first in range(0, lanes, 4):
        a, b, c, d = choices[first], choices[first + 1], choices[first + 2], choices[first + 3]
        places = _top(counts, a), _top(counts, b), _top(counts, c), _top(counts, d)
        piled[a * lanes + places[0]], piled[b * lanes + places[1]] = first, first + 1
        piled[c * lanes + places[2]], piled[d * lanes + places[3]] = first + 2, first + 3


@helper
def _top(counts: LaneNumbers, pile: uint32) -> int:
    """Make a pile one higher, and return the new place in it."""
    height = counts[pile]
    counts[pile] = height + uint32(1)
    return int(height)


@helper
def deal_vectors(old: State, new: State, shuffle: LaneNumbers, rotation: int) -> None:
    """Copy the orbits to other lanes a vector at a time, which is far faster than singly.

    Each new vector has one orbit from every eighth of the lanes, so no two stay together. It goes
    to its place in a `rotation` of the `shuffle`, which is a permutation of the vectors.
    """
    rows, lanes = old.shape
    stride = lanes // VECTOR
    for row in range(rows):
        for first in range(0, stride, VECTOR):
            places = at(shuffle, rotation + first)
            transpose(at(old, row * lanes + first), stride, at(new, row * lanes), places)


@helper
def mark_lost(state: State) -> int:
    """Make NaN of the points that are too far out, so that they are not drawn, and count them."""
    far = state.dtype.type(_LOST)
    lost = uint32(0)
    for lane in range(uint64(state.shape[1])):
        is_sound = (abs(state[0, lane]) <= far) & (abs(state[1, lane]) <= far)
        lost = uint32(lost + uint32(not is_sound))
    for lane in range(uint64(state.shape[1] if lost else 0)):
        if not (abs(state[0, lane]) <= far) & (abs(state[1, lane]) <= far):
            state[0, lane] = np.nan
    return int(lost)


@helper
def restart(state: State, dimension: int, key: uint64) -> None:
    """Put the points that are marked as lost anywhere between −1 and 1, at depth 0."""
    for lane in range(state.shape[1]):
        if np.isnan(state[0, lane]):
            for row in range(dimension):
                state[row, lane] = (2 * fraction(hashed(key, 3 * lane + row)) - 1) * (row < 2)


@helper
def through_final(tree: Tree, vertex: int, state: State, drawn: State, key: uint64) -> None:
    """Write to `drawn` the points of `state` after the final map, which is `vertex`'s first edge.

    Each point takes the map with the chance of that edge's share, and otherwise stays as it is.
    """
    rows, lanes = state.shape
    edge = tree.first_edge[vertex]
    chance = tree.edges[edge].mass
    old, new = at(state, 0), at(drawn, 0)
    for k in range(rows * lanes):
        new[k] = old[k]
    follow_edge(tree, edge, drawn, int(np.int64(0)), lanes, key)
    chosen, bound = hashed(key, -1), uint32(min(chance * 2.0**32, 2.0**32 - 1))
    for row in range(rows if chance < 1 else 0):
        mapped, plain = at(drawn, row * lanes), at(state, row * lanes)
        for lane in range(lanes):
            # Both are read, and one has 0 added, or LLVM would make a branch of the choice.
            first, second = mapped[lane] + state.dtype.type(0), plain[lane]
            mapped[lane] = first if short_hash(chosen, lane) < bound else second
