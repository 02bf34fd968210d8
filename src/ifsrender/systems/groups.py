"""Telling when a system's maps are a group's."""

import numpy as np
from numpy.typing import NDArray

from ifsrender.maps.maps import Maps, joined
from ifsrender.systems.definition import Definition

_PROBES = np.array([[0.31, 0.83], [-1.27, 0.41], [0.59, -2.11], [3.7, 1.3]])


def are_equal(some: Maps, others: Maps) -> NDArray[np.bool_]:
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


def forbids_only_undoing(definition: Definition) -> bool:
    """Whether its transitions only keep each map from its inverse, which keeps the set."""
    maps = definition.equations.maps
    if not definition.transitions or len(definition.transitions) > 1:
        return False
    try:
        undone = joined([maps[number : number + 1].inverse() for number in range(len(maps))])
    except ValueError:
        return False
    return bool(np.all((definition.transitions[0] > 0) | are_equal(undone, maps)))
