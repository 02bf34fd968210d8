"""A directed-graph IFS, whose set equations are written out."""

from ifsrender.scene.systems.digraph import Digraph
from ifsrender.systems.definition import (
    Definition,
    equations_of,
    in_a_grid,
    overlaid,
    written_geometry,
    written_maps,
)


def define(system: Digraph) -> Definition:
    vertex = {name: number for number, name in enumerate(system.sets)}
    written = [each for name in vertex for each in written_maps(("sets", name), system.sets[name])]
    written = [each._replace(slot=number) for number, each in enumerate(written)]
    lists = system.sets.values()
    sources = [vertex[piece.of] for pieces in lists for piece in pieces]
    chosen = [vertex[name] for name in system.show or system.sets]
    return Definition(
        equations_of(written_geometry(written), [len(pieces) for pieces in lists], sources),
        written,
        in_a_grid(chosen, "layout") if system.layout == "grid" else overlaid(chosen),
        rule=system.probabilities,
        set_names=list(vertex),
    )
