"""Making fewer of the pieces that overlap, without bias."""

import numpy as np

from ifsrender.arrays import Floats, Ints, Records
from ifsrender.orbits.pieces import matrices
from ifsrender.samplers.pieces.allotting import whole_numbers

_MIXTURE = np.random.default_rng(0).integers(2**63, size=9)
CELL_PARTS = 4  # along a side: maps that agree to within one of those are merged


def thinned(pieces: Records, claims: Floats, random: np.random.Generator) -> tuple[Ints, Records]:
    """The survivors' numbers, and they themselves with the mass of all.

    They are drawn along the order of position, so that each place keeps close to the mass it had.
    """
    order = np.lexsort((pieces["y"], pieces["x"]))
    chances = np.minimum(claims, 1)
    kept = np.sort(order[whole_numbers(chances[order], random) > 0])
    survivors = pieces.take(kept)
    survivors["mass"] /= chances[kept]
    return kept, survivors


def claims_for(pieces: Records, count: int) -> Floats:
    """By mass, and so that about `count` survive, though the heaviest cannot count twice."""
    claims = 0.9 * pieces["mass"] / pieces["mass"].sum() + 0.1 / len(pieces)
    for _ in range(8):
        claims *= count / np.minimum(claims, 1).sum()
    return claims


def merged(
    pieces: Records, names: Ints, half: Floats, random: np.random.Generator
) -> tuple[Ints, Records]:
    """Likewise one piece for each name, drawn by mass, with the mean of their shades.

    One that is within a row or column of cells takes no mass from one that is not.
    """
    for axis, middle in zip("xy", half, strict=True):
        place, reach = pieces[axis] + middle, pieces[f"reach_{axis}"]
        names = 2 * names + (np.floor(place - reach) == np.floor(place + reach))
    order = np.argsort(names, kind="stable")
    starts = np.flatnonzero(np.append(True, np.diff(names[order]) != 0))
    mass = pieces["mass"][order]
    # The first to finish of exponential clocks, each as fast as its piece is heavy.
    clocks, group = (
        random.exponential(size=len(order)) / mass,
        np.repeat(np.arange(len(starts)), np.diff(starts, append=len(order))),
    )
    winners = np.flatnonzero(clocks == np.minimum.reduceat(clocks, starts)[group])
    kept = order[winners[np.append(True, np.diff(group[winners]) > 0)]]
    survivors = pieces.take(kept)
    survivors["mass"] = np.add.reduceat(mass, starts)
    shares = mass / survivors["mass"][group]
    survivors["shade"] = np.add.reduceat(pieces["shade"][order] * shares[:, None], starts)
    back = np.argsort(kept)
    return kept[back], survivors.take(back)


def names_of(pieces: Records, lens: Floats, boxes: Floats) -> Ints:
    """Equal for copies of one set whose affine maps agree to within a part of a cell."""
    linear = matrices(pieces, "place")[:, :2, :3] * boxes[pieces["vertex"], None, 3:]
    middles = np.column_stack([pieces["x"], pieces["y"]]) + lens[:, 2]
    steps = np.hstack(
        [np.rint(lens[:, :2] @ linear * CELL_PARTS).reshape(-1, 6), np.floor(middles * CELL_PARTS)]
    )
    return np.column_stack([steps.clip(-4e18, 4e18).astype(np.int64), pieces["node"]]) @ _MIXTURE
