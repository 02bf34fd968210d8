"""All that is settled before sampling: what is drawn, by which sampler, and from where."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ifsrender.drawing import Layer
from ifsrender.errors import Problem, SceneError
from ifsrender.maps import affine
from ifsrender.orbits.packed_graph import PackedGraph
from ifsrender.orbits.survey import points_shown
from ifsrender.projections.camera import Camera, Rectangle
from ifsrender.rendering.view import camera_for, completed, is_point, precision_warnings
from ifsrender.samplers.choosing import sampler_for
from ifsrender.samplers.framing import extent
from ifsrender.samplers.sampler import Sampler
from ifsrender.scene.model import Scene, View
from ifsrender.scene.provenance import locating, warn
from ifsrender.scene.systems.connectedness import Connectedness
from ifsrender.scene.systems.eigenset import Eigenset
from ifsrender.scene.systems.roots import Roots
from ifsrender.systems.coloring import palette_of
from ifsrender.systems.compiling import best_trial, colored, compile_scene
from ifsrender.systems.types import definition_of

_SAMPLES_A_PIXEL = 200
_FEWEST_DEFAULT_SAMPLES = 10_000_000
_FINE_EDGES_UP_TO = 2**21  # pixels; up to here, shapes get a supersample of 3 by default


@dataclass(frozen=True)
class Plan:
    scene: Scene  # with its view and samples written out
    camera: Camera
    sets: Rectangle
    sampler: Callable[[], Sampler]
    packed: PackedGraph | None = None  # if the picture is of an attractor
    layers: list[Layer] | None = None  # if it is of shapes

    @property
    def samples(self) -> int:
        assert self.scene.render.samples
        return self.scene.render.samples


def plan(scene: Scene) -> Plan:
    """Compile and frame the scene, which finds the faults that validation cannot."""
    with locating(scene):
        if not scene.system.has_attractor or scene.tiling:
            _check_flat(scene.view)
        if isinstance(scene.system, Connectedness | Roots):
            job = _parameter_set(scene, scene.system)
        elif scene.has_shapes:
            job = _shapes(scene)
        else:
            job = _attractor(scene)
    for problem in precision_warnings(job.camera, job.sets):
        warn(scene, problem)
    return job


def _attractor(scene: Scene) -> Plan:
    graph = compile_scene(scene)
    if scene.tiling or scene.continuation:
        from ifsrender.systems.constructions.blow_ups import BlowUps

        blow_ups = BlowUps(
            definition_of(scene.system), graph, "tiling" if scene.tiling else "continuation"
        )
    if tiling := scene.tiling:
        sets = blow_ups.tiling_extent(tiling, scene.view.rotate)
        scene, camera = _aimed(scene, sets, 1)
        packed = PackedGraph(blow_ups.tiled(tiling, camera, scene.color))
    else:
        packed = PackedGraph(
            blow_ups.continued(scene.continuation, scene.color) if scene.continuation else graph
        )
        scene = _with_orbit(scene, packed)
        sets = extent(packed, scene.view.rotate, scene.view.orbit or (0.0, 0.0))
        if is_point(sets) and not (scene.view.bounds or scene.view.width):
            message = (
                "its attractor is a single point; give two maps different fixed points, and weight"
            )
            warn(scene, Problem(("system",), message))
        scene, camera = _aimed(scene, sets, packed.graph.panel_count)
    (width, height), sampling = scene.image.size, scene.render
    samples = sampling.samples or max(_SAMPLES_A_PIXEL * width * height, _FEWEST_DEFAULT_SAMPLES)
    sampler = partial(sampler_for, packed, camera, sampling.seed, sampling.method == "chaos")
    return Plan(_with_samples(scene, samples), camera, sets, sampler, packed)


def _shapes(scene: Scene) -> Plan:
    from ifsrender.samplers.shapes import painter as painting
    from ifsrender.systems.constructions import eigensets, initiators

    if isinstance(scene.system, Eigenset):
        layers, panel_count, is_curved = eigensets.layers_of(scene.system, scene.color), 1, False
    else:
        draw = scene.draw
        assert draw
        definition = definition_of(scene.system)  # a finite depth needs no attractor
        packed = PackedGraph(colored(scene, definition, best_trial(scene, definition)))
        scene = _with_orbit(scene, packed)
        orbit = affine.orbit(*scene.view.orbit or (0, 0))
        layers = initiators.layers_of(draw, packed, definition, orbit)
        is_curved = not packed.graph.equations.maps.is_affine
        panel_count = packed.graph.panel_count * len(draw.depth)
    if (
        "supersample" not in scene.image.model_fields_set
        and np.prod(scene.image.size) <= _FINE_EDGES_UP_TO
    ):
        scene = scene.model_copy(
            update={"image": scene.image.model_copy(update={"supersample": 3})}
        )
    sets = Rectangle((0.0, 0.0), 2.0, 2.0, scene.view.rotate, scene.view.orbit or (0.0, 0.0))
    if scene.view.seen_through.is_flat:
        sets = painting.extent_of(layers, sets, is_curved)
    scene, camera = _aimed(scene, sets, panel_count)
    layers = painting.with_widths(layers, camera, scene.draw.width if scene.draw else None)
    sampler = partial(painting.ShapePainter, layers, camera)
    return Plan(_with_samples(scene, camera.cell_count), camera, sets, sampler, layers=layers)


def _parameter_set(scene: Scene, system: Connectedness | Roots) -> Plan:
    from ifsrender.samplers.parameters.connectedness import ConnectednessPainter
    from ifsrender.samplers.parameters.roots import RootSampler

    width, height = (4.0, 3.0) if isinstance(system, Roots) else (2.0, 2.0)
    sets, palette = Rectangle((0.0, 0.0), width, height, scene.view.rotate), palette_of(scene.color)
    scene, camera = _aimed(scene, sets, 1)
    if isinstance(system, Roots):
        roots = partial(RootSampler, camera, system.degree, palette)
        return Plan(_with_samples(scene, RootSampler.count(system.degree)), camera, sets, roots)
    painter = partial(ConnectednessPainter, camera, system.depth, palette)
    return Plan(_with_samples(scene, camera.cell_count), camera, sets, painter)


def _check_flat(view: View) -> None:
    if not view.seen_through.is_flat or view.orbit:
        raise SceneError(
            Problem(("view",), "must be of the plane here; remove projection and orbit")
        )


def _with_orbit(scene: Scene, packed: PackedGraph) -> Scene:
    """With the default orbit, where there is something to turn."""
    view, projection = scene.view, packed.graph.projection
    if view.orbit and not projection.can_turn:
        message = "needs a 3-D system, the sphere or the disc; use rotate to turn a flat picture"
        raise SceneError(Problem(("view", "orbit"), message))
    orbit = view.orbit or projection.default_orbit(partial(points_shown, packed))
    return scene.model_copy(update={"view": view.model_copy(update={"orbit": orbit})})


def _aimed(scene: Scene, sets: Rectangle, panel_count: int) -> tuple[Scene, Camera]:
    view = completed(scene.view, sets)
    return scene.model_copy(update={"view": view}), camera_for(view, scene.image, panel_count)


def _with_samples(scene: Scene, samples: int) -> Scene:
    return scene.model_copy(update={"render": scene.render.model_copy(update={"samples": samples})})
