"""The numbers that describe a scene's system."""

import warnings
from typing import Any

from ifsrender.analysis.dimension import by_counting_boxes, by_formula
from ifsrender.errors import RenderWarning
from ifsrender.graph import Equations
from ifsrender.rendering.plan import plan
from ifsrender.rendering.renderer import Renderer
from ifsrender.rendering.view import is_point
from ifsrender.scene.model import Color, Image, Sampling, Scene, View
from ifsrender.scene.provenance import locating
from ifsrender.systems.compiling import Trial, best_trial
from ifsrender.systems.definition import Definition
from ifsrender.systems.spectral_radius import joint_spectral_radius
from ifsrender.systems.structure import weighted_components
from ifsrender.systems.types import definition_of
from ifsrender.systems.weights import walk_of_weights

_OF_MAPS = (
    *("dimension", "joint_spectral_radius", "attractor", "components"),
    *("bounds", "bounds_proven", "weights", "walk_probabilities"),
)
_COUNTING_SIDE = 4096
_SAMPLES_A_PIXEL = 6


def info(scene: Scene) -> dict[str, Any]:
    """What `ifsrender info --json` prints. A system that diverges is described, not refused."""
    if not isinstance(scene, Scene):
        raise TypeError("info takes a scene; get one from ifsrender.load")
    facts: dict[str, Any] = {"title": scene.title, "type": scene.system.type}
    if not scene.system.has_maps:
        return facts | dict.fromkeys(_OF_MAPS)
    with locating(scene):
        definition = definition_of(scene.system)
        trial = best_trial(scene, definition)
    equations, radius = trial.graph.equations, None
    if equations.maps.is_affine:
        radius = dict(zip(("lower", "upper"), joint_spectral_radius(equations)[:2], strict=True))
    dimension = bounds = None
    if scene.system.has_attractor and not trial.is_lost.any():
        whole = _as_a_whole(scene)
        # Nobody sees this picture, so its warnings would only confuse.
        with warnings.catch_warnings(action="ignore", category=RenderWarning):
            job = plan(whole)
            if is_point(job.sets):
                whole = _as_a_whole(scene, side=64)
            dimension = by_formula(trial.graph) or by_counting_boxes(
                Renderer(None).render(whole).density > 0
            )
        (x, y), across, up = job.sets.center, job.sets.width / 2, job.sets.height / 2
        bounds = [x - across, y - up, x + across, y + up]
    weights = trial.weighed.share[definition.own_edges].tolist()
    return facts | {
        "dimension": dimension and dimension._asdict(),
        "joint_spectral_radius": radius,
        "attractor": _verdict(trial, radius),
        "components": _components(definition, trial.weighed),
        "bounds": bounds,
        "bounds_proven": bool(trial.graph.boxes) or not scene.view.seen_through.is_flat,
        "weights": weights,
        "walk_probabilities": _walk(trial.weighed) if definition.set_names else weights,
    }


def _as_a_whole(scene: Scene, side: int = _COUNTING_SIDE) -> Scene:
    """The scene's sets in full, upright and uncoloured."""
    view = View().model_copy(
        update={"projection": scene.view.projection, "orbit": scene.view.orbit}
    )
    sampling = Sampling.model_validate({"samples": _SAMPLES_A_PIXEL * side**2})
    image = Image.model_validate({"size": side, "supersample": 1})
    return scene.model_copy(
        update={
            "view": view,
            "image": image,
            "render": sampling,
            "color": Color(),
            **dict.fromkeys(["draw", "tiling", "continuation"]),
        }
    )


def _verdict(trial: Trial, radius: dict[str, float] | None) -> dict[str, Any]:
    is_drawn = not trial.is_lost.any()
    exists: bool | None
    if radius and (radius["upper"] < 1 - 1e-12 or trial.graph.boxes):
        exists, reason = True, "the joint spectral radius is below 1"
    elif radius and trial.graph.projection.is_flat:
        exists = False if radius["lower"] >= 1 - 1e-12 else None
        reason = (
            f"the joint spectral radius {'is not' if exists is False else 'may not be'} below 1"
        )
        reason += (
            ", yet orbits contract on average, so it renders"
            if is_drawn
            else ", and orbits do not settle"
        )
    elif not is_drawn:
        exists, reason = False, "orbits diverge"
    elif trial.graph.boxes and trial.has_settled:
        exists, reason = True, "the maps are proven to keep a bounded region, and orbits in it meet"
    else:
        exists = None
        reason = "orbits that take the same maps " + (
            "meet, as near an attractor, but no bound was found"
            if trial.has_settled
            else "stay apart"
        )
    return {"exists": exists, "reason": reason}


def _components(definition: Definition, equations: Equations) -> list[list[str]]:
    """Strongly connected components: of a digraph's sets, or of the maps under transitions."""
    names = dict.fromkeys(range(len(definition.shown) if not definition.variability else 1), "all")
    if definition.set_names:
        names = dict(enumerate(definition.set_names))
    elif definition.transitions:
        first, maps = len(definition.transitions), definition.written
        names = {first + n: each.map.name or f"maps[{each.slot}]" for n, each in enumerate(maps)}
    elif len(names) == 2:
        names = {0: "attractor", 1: "repeller"}
    found = (
        [names[each] for each in part.tolist() if each in names]
        for part in weighted_components(equations)
    )
    return [part for part in found if part]


def _walk(equations: Equations) -> list[float] | None:
    return walk_of_weights(equations).tolist() if len(weighted_components(equations)) == 1 else None
