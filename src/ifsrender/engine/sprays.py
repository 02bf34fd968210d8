"""A graph's points as the film takes them."""

from ifsrender.arrays import Floats, Points, Records
from ifsrender.engine.tables import Tables
from ifsrender.film.splats import Spray
from ifsrender.projections.camera import Window


def spray(
    tables: Tables,
    points: Points,
    pieces: Records,
    runs: Records,
    lens: Floats,
    window: Window,
    walked: Floats | None = None,
) -> Spray:
    """Points of the sets, to go through the pieces. The walker brings its own axes."""
    tree = tables.tree
    axes = tables.axes if walked is None else walked
    colors = tables.palette, tree.color_row, tree.address_row
    return Spray(points, pieces, runs, axes, lens, window, *colors, walked is not None)
