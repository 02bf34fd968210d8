"""The numbers that describe a scene's system."""

from typing import Any

import numpy as np

from ifsrender.analysis.measure import MEASURE_KEYS, measure_facts
from ifsrender.analysis.set_dimension import KEYS, set_facts
from ifsrender.analysis.survival import survival_of, with_empty_sets
from ifsrender.analysis.whole_sets import whole_sets
from ifsrender.constructions.transformation.itineraries import transformation_facts
from ifsrender.graph import Equations
from ifsrender.scene.model import Scene, without_camera
from ifsrender.scene.provenance import locating
from ifsrender.subjects.attractor import as_drawn
from ifsrender.systems.compiler import Compiled, compile_system
from ifsrender.systems.components import needed_part, weighted_components
from ifsrender.systems.definition import Definition, equations_of
from ifsrender.systems.spectral_radius import joint_spectral_radius
from ifsrender.systems.weights import walk_of_weights

# The keys that are None for a system without maps.
_OF_MAPS = (
    *("dimension", "joint_spectral_radius", "attractor", "components", "ambient_dimension"),
    *("bounds", "bounds_proven", "weights", "walk_probabilities", "survival", "empty_sets"),
)


def facts_of(scene: Scene) -> dict[str, Any]:
    """All that `info` reports, as data for JSON. What is not known is None."""
    facts: dict[str, Any] = {"title": scene.title, "type": scene.system.type} | dict.fromkeys(KEYS)
    facts |= dict.fromkeys(MEASURE_KEYS)
    facts["transformation"] = _transformation(scene)
    if not scene.system.has_maps:
        return facts | dict.fromkeys(_OF_MAPS)
    scene = without_camera(scene)
    with locating(scene):
        compiled = compile_system(scene)
    definition = compiled.definition

    # How far the maps contract.
    equations = compiled.graph.equations
    radius = None
    if equations.maps.is_affine:
        own = _without_condensation(definition) if definition.condensed else equations
        lower, upper = joint_spectral_radius(own)[:2]
        radius = {"lower": lower, "upper": upper}

    # The sets' dimensions, overlap and bounds, if there is an attractor.
    dimension = bounds = None
    if whole := whole_sets(scene, compiled):
        dimension = whole.dimension()
        extent = whole.attractor.extent
        facts |= set_facts(whole.compiled, dimension)
        facts |= measure_facts(as_drawn(scene, compiled), whole.compiled, dimension, facts)
        x, y = extent.center
        across = extent.width / 2
        up = extent.height / 2
        bounds = [x - across, y - up, x + across, y + up]
    if definition.variability and definition.variability.is_dead:
        bounds = None

    sets = whole.compiled if whole else compiled
    projection = scene.view.seen_through
    weights = compiled.weighed.share[definition.own_edges].tolist()
    weights = weights[: len(weights) - definition.condensed]
    facts |= {
        "survival": survival_of(definition),
        "dimension": dimension and dimension._asdict(),
        "joint_spectral_radius": radius,
        "attractor": _verdict(sets, radius),
        "components": _components(definition, compiled.weighed),
        "ambient_dimension": equations.maps.dimension,
        "bounds": bounds,
        "bounds_proven": bool(
            projection.domain
            or (sets.graph.boxes and not sets.graph.has_roomy_boxes and projection.is_affine)
        ),
        "weights": weights,
        "walk_probabilities": _walk(compiled.weighed) if definition.set_names else weights,
    }
    return with_empty_sets(scene.system, facts)


def _transformation(scene: Scene) -> dict[str, Any] | None:
    if not scene.transformation:
        return None
    with locating(scene):
        return transformation_facts(scene)


def _without_condensation(definition: Definition) -> Equations:
    count = len(definition.written) - definition.condensed
    return equations_of(definition.equations.maps[:count], [count], [0] * count)


def _verdict(compiled: Compiled, radius: dict[str, float] | None) -> dict[str, Any]:
    """Whether an attractor exists (None if that is not known), and the reason in words."""
    is_drawn = not compiled.is_lost.any()
    exists: bool | None
    if compiled.as_written and compiled.graph.boxes:
        exists = True
        reason = "its symmetries make a finite group, and the expanded maps contract"
    elif radius and (radius["upper"] < 1 - 1e-12 or compiled.graph.boxes):
        exists = True
        reason = "the joint spectral radius is below 1"
    elif radius and not compiled.graph.projection.reaches_infinity:
        exists = False if radius["lower"] >= 1 - 1e-12 else None
        reason = (
            f"the joint spectral radius {'is not' if exists is False else 'may not be'} below 1"
        )
        reason += (
            ", yet orbits contract on average, so it renders"
            if is_drawn
            else ", and orbits do not settle"
        )
    elif compiled.has_settled is None:
        exists = None
        reason = "it has variations, so it is drawn by short orbits, as a flame is"
    elif not is_drawn:
        exists = False
        reason = "orbits diverge"
    elif compiled.graph.boxes and compiled.has_settled:
        exists = True
        reason = "the maps are proven to keep a bounded region, and orbits in it meet"
    else:
        exists = None
        reason = "orbits that take the same maps " + (
            "meet, as near an attractor, but no bound was found"
            if compiled.has_settled
            else "stay apart"
        )
    return {"exists": exists, "reason": reason}


def _components(definition: Definition, equations: Equations) -> list[list[str]]:
    """Strongly connected components: of a digraph's sets, or of the maps under transitions."""
    names = dict.fromkeys(range(len(definition.shown) if not definition.variability else 1), "all")
    if definition.set_names:
        names = dict(enumerate(definition.set_names))
    elif definition.transitions:
        first = len(definition.transitions)
        maps = definition.written
        names = {first + n: each.map.name or f"maps[{each.slot}]" for n, each in enumerate(maps)}
        if definition.has_long_memory:
            return _maps_of_states(equations, list(names.values()), first)
    elif len(names) == 2:
        names = {0: "attractor", 1: "repeller"}
    found = (
        [names[each] for each in part.tolist() if each in names]
        for part in weighted_components(equations)
    )
    return [part for part in found if part]


def _maps_of_states(equations: Equations, names: list[str], sets: int) -> list[list[str]]:
    """The maps that lead to the states of each component that the first `sets` use."""
    first = sets + len(names)  # the states come after the sets and their maps
    last = equations.written[equations.first_edge[:-1]]
    is_used = np.diff(needed_part(equations, list(range(sets)))[1], prepend=-1) > 0
    parts = (part[(part >= first) & is_used[part]] for part in weighted_components(equations))
    found = dict.fromkeys(tuple(np.unique(last[part])) for part in parts if len(part))
    return [[names[map_] for map_ in maps] for maps in found]


def _walk(equations: Equations) -> list[float] | None:
    """The edges' chances in a random walk on the sets, if those are strongly connected."""
    return walk_of_weights(equations).tolist() if len(weighted_components(equations)) == 1 else None
