"""A plain IFS: one set, or with its repeller two."""

import numpy as np

from ifsrender.maps.maps import joined
from ifsrender.scene.systems.ifs import Ifs
from ifsrender.systems.condensation import with_condensation
from ifsrender.systems.definition import (
    Definition,
    equations_of,
    inverses,
    overlaid,
    written_geometry,
    written_maps,
)


def define(system: Ifs) -> Definition:
    written = list(written_maps(("maps",), system.maps))
    count, forward = len(written), written_geometry(written)
    directions = [False, True] if system.inverse == "both" else [system.inverse]
    maps = joined(
        [inverses(written, forward, "remove inverse") if back else forward for back in directions]
    )
    vertices = np.repeat(np.arange(len(directions)), count)
    equations = equations_of(maps, [count] * len(directions), vertices.tolist())
    transitions = None
    if system.transitions or system.probabilities == "balanced-transitions":
        matrix = np.array(system.transitions or np.ones((count, count)))
        # Undoing a word takes its maps in the opposite order.
        transitions = [matrix.T if back else matrix for back in directions]
    shown = overlaid(range(len(directions)))
    written = [each._replace(is_inverted=bool(back)) for back in directions for each in written]
    definition = Definition(
        equations,
        written,
        shown,
        transitions=transitions,
        final=system.final,
        rule=system.probabilities,
        restarts=system.restarts,
    )
    return with_condensation(definition, system.condensation) if system.condensation else definition
