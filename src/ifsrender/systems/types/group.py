"""A group: an IFS of its generators and their inverses, with transitions."""

import numpy as np

from ifsrender.errors import Problem, SceneError
from ifsrender.maps.maps import joined
from ifsrender.scene.systems.group import Group
from ifsrender.systems.definition import (
    Definition,
    equations_of,
    inverses,
    overlaid,
    written_geometry,
    written_maps,
)
from ifsrender.systems.groups import are_equal


def define(system: Group) -> Definition:
    written = list(written_maps(("generators",), system.generators))
    maps = written_geometry(written)
    undone = inverses(written, maps, "use type: ifs")
    lacking = np.flatnonzero(~are_equal(undone, maps).any(axis=1))
    written += [
        written[number]._replace(slot=slot, is_inverted=True)
        for slot, number in enumerate(lacking, len(written))
    ]
    maps, undone = joined([maps, undone[lacking]]), joined([undone, maps[lacking]])
    may_follow = ~are_equal(undone, maps)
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
