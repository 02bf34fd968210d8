"""A superIFS: a set for each member, and one for the mean of all realizations."""

from dataclasses import replace

import numpy as np

from ifsrender.graph import Variability
from ifsrender.scene.systems.superifs import Screens, SuperIfs
from ifsrender.systems.definition import (
    Definition,
    WrittenMap,
    equations_of,
    in_a_grid,
    written_geometry,
    written_maps,
)


def define(system: SuperIfs) -> Definition:
    members = enumerate(system.members)
    lists = [list(written_maps(("members", n, "maps"), each.maps)) for n, each in members]
    return of_members(system, lists, [each.weight for each in system.members], system.probabilities)


def of_members(
    system: Screens, lists: list[list[WrittenMap]], weights: list[float | None], rule: str
) -> Definition:
    written, counts = [each for own in lists for each in own], [len(each) for each in lists]
    chances = np.array([1.0 if weight is None else weight for weight in weights])
    chances /= chances.sum()

    # Vertex 0, the mean realization, has every map; then comes a vertex for each member.
    members = equations_of(written_geometry(written), counts, [0] * len(written))
    mean = replace(members, target=members.source, share=chances[members.target])
    screens = 0 if system.V == "inf" else system.V
    chosen = range(screens) if system.screen == "all" else [system.screen - 1]
    variability = Variability(screens, system.realization, system.step, chances)
    return Definition(
        mean.extended(members), written, in_a_grid(chosen, "screen"), variability, rule=rule
    )
