"""What a walk does beside following edges: transitions, opacities, a final map and restarts."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from ifsrender.arrays import Floats
from ifsrender.graph import Chain
from ifsrender.jit.declarations import helper, subroutine
from ifsrender.jit.pointers import at
from ifsrender.maps.applying import State
from ifsrender.randomness import fraction, hashed

_SLOT_BITS = 8
_LOST = 1e10  # flam3's

Lanes = NDArray[np.uint32]


class PackedChain(NamedTuple):
    above: NDArray[np.uint32]  # each edge's chances added up, of 2³¹; empty without transitions
    guide: NDArray[np.uint8]  # (edges, slots): the choice at each even step of those
    opacity: Floats  # or empty
    final: int  # the vertex, or −1
    restarts: bool


def packed_chain(
    chain: Chain | None = None, vertices: int = 0, restarts: bool = False
) -> PackedChain:
    chances, opacity, has_final = chain or (None, None, False)
    sums = np.ones((0, 1)) if chances is None else np.cumsum(chances, axis=1)
    above = np.rint(sums / sums[:, -1:] * 2**31).astype(
        np.uint32, order="C"
    )  # or the walk compiles anew
    steps = np.arange(2**_SLOT_BITS) << 31 - _SLOT_BITS
    guide = np.array([np.searchsorted(row, steps, "right") for row in above], np.uint8)
    return PackedChain(
        above,
        guide.reshape(-1, len(steps)),
        np.zeros(0) if opacity is None else opacity,
        vertices - 1 if has_final else -1,
        restarts,
    )


@subroutine
def deal(chain: PackedChain, first_edge: int, counts: Lanes, piles: Lanes, key: uint64) -> None:
    """Put each lane in the pile of the edge that it takes next.

    The lanes are in the order of their last edges, and `counts` says how many took each. It
    becomes the piles' heights. The further rows of `piles` are room to work in.
    """
    size = len(counts)
    draws, before = piles[size], at(piles, (size + 1) * piles.shape[1])
    for lane in range(uint64(piles.shape[1])):
        draws[lane] = hashed(key, lane + uint64(2)) >> uint64(33)
    for last in range(size):
        before[last], counts[last] = counts[last], 0
    done = uint64(0)
    for last in range(size):
        row = uint64(first_edge + last)
        for lane in range(done, done + uint64(before[last])):
            choice = uint64(chain.guide[row, uint64(draws[lane] >> uint32(31 - _SLOT_BITS))])
            while draws[lane] >= chain.above[row, choice]:
                choice += uint64(1)
            piles[choice, counts[choice]] = lane
            counts[choice] += uint32(1)
        done += uint64(before[last])


@helper
def mark_lost(state: State) -> int:
    """Make NaN of the points that are too far out, so that they are not drawn, and count them."""
    lost = 0
    for lane in range(uint64(state.shape[1])):
        is_sound = (abs(state[0, lane]) <= _LOST) & (abs(state[1, lane]) <= _LOST)
        state[0, lane] = state[0, lane] if is_sound else np.nan
        lost += not is_sound
    return lost


@helper
def restart(state: State, dimension: int, key: uint64) -> None:
    """Put the marked points anywhere between −1 and 1."""
    for lane in range(state.shape[1]):
        if np.isnan(state[0, lane]):
            for row in range(dimension):
                state[row, lane] = 2 * fraction(hashed(key, 3 * lane + row)) - 1
