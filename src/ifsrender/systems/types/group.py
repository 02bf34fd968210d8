"""A group: an IFS of its generators and their inverses, with transitions."""

import numpy as np
from numpy.typing import NDArray

from ifsrender.errors import Problem, SceneError
from ifsrender.maps.maps import Maps, joined
from ifsrender.scene.systems.group import Group
from ifsrender.systems.definition import (
    Definition,
    equations_of,
    inverses,
    overlaid,
    written_geometry,
    written_maps,
)

_PROBES = np.array([[0.31, 0.83], [-1.27, 0.41], [0.59, -2.11], [3.7, 1.3]])


def define(system: Group) -> Definition:
    written = list(written_maps(("generators",), system.generators))
    maps = written_geometry(written)
    undone = inverses(written, maps, "use type: ifs")
    lacking = np.flatnonzero(~_are_equal(undone, maps).any(axis=1))
    written += [
        written[number]._replace(slot=slot, is_inverted=True)
        for slot, number in enumerate(lacking, len(written))
    ]
    maps, undone = joined([maps, undone[lacking]]), joined([undone, maps[lacking]])
    may_follow = ~_are_equal(undone, maps)
    weighs = np.array([each.map.weight != 0 for each in written])
    if not (may_follow & weighs)[weighs].any():
        message = "make a group of at most two maps, which has no limit set; add a generator"
        raise SceneError(Problem(("system", "generators"), message))
    return Definition(
        equations_of(maps, [len(maps)], [0] * len(maps)),
        written,
        overlaid([0]),
        transitions=[may_follow.astype(float)],
        final=system.final,
        rule=system.probabilities,
    )


def _are_equal(some: Maps, others: Maps) -> NDArray[np.bool_]:
    """For each pair."""
    probes = np.pad(_PROBES, [(0, 0), (0, some.dimension - 2)], constant_values=0.7)
    first, second = (
        maps.apply(
            np.repeat(np.arange(len(maps)), len(probes)), np.tile(probes, (len(maps), 1))
        ).reshape(len(maps), -1)
        for maps in (some, others)
    )
    spread = np.ptp(first.reshape(len(first), len(probes), -1), axis=1).max(axis=1)
    return np.abs(first[:, None] - second).max(axis=2) <= 1e-9 * spread[:, None]
