"""Calling the kernels that a render needs last, with no points, so that they are compiled.

While the cache is empty, a second process does this as the first is bounding and cutting the set.
The arguments only have to be of the same types as a render's.
"""

import numpy as np

from ifsrender.engine.splitter import PIECE
from ifsrender.engine.stratified import Wanted, addressed
from ifsrender.engine.tree import tree_of
from ifsrender.film.binning import blank_room
from ifsrender.film.color_channels import BLENDED
from ifsrender.film.splats import RUN, ColorRows, Splats, palette_rows
from ifsrender.film.sums import Sums
from ifsrender.graph import Equations
from ifsrender.jit.compiler import address_of
from ifsrender.maps.families.affine import identities
from ifsrender.projections.camera import Window
from ifsrender.randomness import stream


def rehearse() -> None:
    """Draw a pool, splat it, and turn the sums into planes."""
    first = np.zeros(1, np.int64)
    maps = identities(1, 2)
    tree = tree_of(Equations(first, first, np.ones(1), first, maps))
    pieces, axes = np.zeros(0, PIECE), np.ones((1, 4))
    wanted = Wanted(pieces, np.zeros(0, np.int64), np.zeros(0), axes)
    points = addressed(tree, wanted, np.zeros((1, tree.rows, 1)), stream(0))

    colors = ColorRows(tree.color_row, palette_rows(None))
    splats = Splats(
        points, colors, pieces, np.zeros(0, RUN), axes, np.eye(2, 3), Window(0, 0, 1, 1)
    )
    sums = Sums(BLENDED, (1, 1))
    BLENDED.splat(address_of(maps.closed_family.project), splats, sums.cells, blank_room())
    sums.take_planes(threads=1)
