"""A system's sets, by their measure, and the choice of the sampler that draws them."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from ifsrender.arrays import Floats
from ifsrender.engine.packed_graph import PackedGraph, PackedGraphs
from ifsrender.engine.splitter import NO_FADE, Fade, fade_for
from ifsrender.engine.survey import points_shown
from ifsrender.errors import Problem, SceneError
from ifsrender.graph import Graph, Graphs
from ifsrender.limit_sets.build import build_limit_set, is_set_wanted
from ifsrender.limit_sets.completion import GroupSampler
from ifsrender.limit_sets.sampler import LimitSetSampler
from ifsrender.maps.families.mobius import MOBIUS
from ifsrender.projections.camera import Camera
from ifsrender.projections.projection import Orbit, Projection
from ifsrender.samplers.chaos_game import ChaosGameSampler
from ifsrender.samplers.pieces.cut import rough_cut
from ifsrender.samplers.pieces.deep_zoom import first_pieces
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.sampler import Sampler, SamplerOptions
from ifsrender.scene.maps import Map
from ifsrender.scene.model import MAX_SAMPLES, Scene, View
from ifsrender.scene.provenance import warn
from ifsrender.subjects.extent import extent
from ifsrender.subjects.subject import Subject, Work
from ifsrender.subjects.view import is_point
from ifsrender.subjects.wholeness import missing_parts
from ifsrender.systems.compiler import Compiled, check_converges, compile_system, living_part
from ifsrender.systems.lines import direction_of_line
from ifsrender.systems.symmetry import expanded

_WALKABLE_VIEW = 0.02  # of the mass: the chaos game finds a view that has more

_SAMPLES_A_PIXEL = 200
_CARRIED_SAMPLES_A_PIXEL = 16  # they cost more, and are spread evenly
_FEWEST_DEFAULT_SAMPLES = 10_000_000
_BYTES_A_MAP = 4096  # most of them in the scene's own models


def sampler_for(packed: PackedGraphs, camera: Camera, options: SamplerOptions) -> Sampler:
    """The best one for this view. It must not depend on the samples, which a checkpoint raises."""
    graphs, graph = packed.unpacked, packed.unpacked.plain
    chaos_game = ChaosGameSampler(packed, camera, options.seed)
    if options.method == "chaos":
        return chaos_game

    # Limit sets go by size, and a group's is then completed.
    by_size = LimitSetSampler(packed.limit_set, camera, options) if packed.limit_set else None
    if by_size and not by_size.can_cut:
        by_size = None
    if graphs.group and graph.projection.can_cut(MOBIUS) and not packed.plain.coloring.lowest_wins:
        return GroupSampler(chaos_game, by_size)
    if by_size:
        return by_size

    # Other sets are cut into pieces if they have boxes.
    chaos_game.may_lack_parts = graphs.starves
    if not graph.boxes:
        return chaos_game
    pieces = PieceSampler(packed.plain, camera, options)
    if camera.digits:
        return pieces
    # A thinned cut is blotchy, so it is for views that the chaos game would hardly find.
    may_play = graphs.restarts or graph.has_roomy_boxes or pieces.needs_thinning()
    return chaos_game if may_play and chaos_game.trial() > _WALKABLE_VIEW else pieces


def misses_view(packed: PackedGraph, camera: Camera) -> bool:
    """Whether the sets' bounds prove that none of them is in view."""
    if not packed.graph.projection.is_affine:
        return packed.graph.projection.misses(camera)
    if not packed.graph.boxes:
        return False
    start = first_pieces(packed, camera, None, NO_FADE, np.random.default_rng(0))
    cover = rough_cut(packed, camera, start.pieces)
    return not (len(cover.pieces) or cover.is_random or start.is_random)


class Attractor(Subject):
    """The shown sets of the scene's system. A subclass draws other sets by its own `graphs_of`."""

    def __init__(self, scene: Scene, compiled: Compiled | None = None) -> None:
        self.compiled = as_drawn(scene, living_part(scene, compiled or compile_system(scene)))
        is_toned = "tonemap" in scene.model_fields_set
        self._wants_ink = self.compiled.definition.condensed and not is_toned
        if scene.continuation or not self.compiled.restarts:
            check_converges(self.compiled)

        self.graphs = self.graphs_of(scene, self.compiled)
        self.all_packed = PackedGraphs(self.graphs)
        self.packed = self.all_packed.plain
        self.orbit = orbit_for(scene.view, self.all_packed)
        self.panel_count = self.graphs.plain.panel_count
        self.extent = extent(self.all_packed, scene.view.plane_rotation, self.orbit or (0.0, 0.0))
        self.memory = memory_of(self.graphs.plain) + self.packed.tree.guide.nbytes

    def graphs_of(self, scene: Scene, compiled: Compiled) -> Graphs:
        """The coloured sets to draw."""
        return build_limit_set(scene, compiled)

    @cached_property
    def line(self) -> float | None:
        return None if self.graphs.restarts else direction_of_line(self.graphs.plain)

    @property
    def usual_style(self) -> str:
        """By density, the trunk of a tree would be a faint hairline."""
        return "ink" if self._wants_ink and self.line is None else super().usual_style

    def with_defaults(self, scene: Scene) -> Scene:
        if is_point(self.extent) and not (scene.view.bounds or scene.view.width):
            assert self.compiled
            advice = _advice_for_a_point([each.map for each in self.compiled.definition.written])
            warn(scene, Problem(("system",), f"its attractor is a single point; {advice}"))
        if self.graphs.is_indiscrete:
            message = "is a group that is not discrete, so it has no limit set to draw whole"
            warn(scene, Problem(("system",), f"{message}; check its parameters"))
        return super().with_defaults(scene)

    def work(self, scene: Scene, camera: Camera) -> Work:
        work = sampled(self.all_packed, scene, camera, self.fade(scene, camera))
        if self._is_checked(scene):
            work = work._replace(check=partial(missing_parts, self.graphs, camera))
        return work

    def _is_checked(self, scene: Scene) -> bool:
        """Whether the whole set is wanted, and nothing proves that it is drawn."""
        assert self.compiled
        graph, camera = self.packed.graph, scene.view.camera
        if self.graphs.restarts or graph.equations.maps.needs_restarts or graph.variability:
            return False
        return (
            bool(self.graphs.limit_set or not graph.boxes)
            and not self.graphs.is_indiscrete
            and not (camera and camera.blur)  # which takes the light from where the points are
            and scene.render.method == "auto"
            and is_set_wanted(scene, self.compiled.definition)
        )

    def fade(self, scene: Scene, camera: Camera) -> Fade:
        """In a zoom, automatic colours follow the pieces in view."""
        assert self.compiled
        maps = [each.map for each in self.compiled.definition.written]
        is_auto = scene.color.mix == "auto" and all(each.mix is None for each in maps)
        follows = is_auto and scene.color.by == "map" and not scene.render.draws_as_0_1
        return fade_for(camera, self.extent) if follows else NO_FADE

    def affine_sets(self) -> PackedGraph | None:
        graph = self.packed.graph
        return self.packed if graph.boxes and graph.equations.maps.is_affine else None


def _advice_for_a_point(maps: list[Map]) -> str:
    """The set is more than a point once two maps that count have different fixed points."""
    if len(maps) == 1:
        return "add a second map, with translate or center to give it another fixed point"
    if any(each.weight == 0 for each in maps):
        return "a map of weight 0 is left out, so give weight to two with different fixed points"
    advice = "its maps need different fixed points, so add translate or center to one"
    keys = {key for each in maps for key in each.model_dump(by_alias=True, exclude_none=True)}
    if keys & {"scale", "rotate", "matrix"}:
        return advice
    if "affine" in keys:
        return f"{advice}; in affine, the last numbers are the translation"
    return f"{advice} that is written with scale, or change the numbers of one"


def as_drawn(scene: Scene, compiled: Compiled) -> Compiled:
    """With its symmetries expanded, unless a flame or a second IFS needs the written maps."""
    is_as_written = compiled.restarts or scene.color.by in ("ifs", "picture")
    return compiled if is_as_written else expanded(compiled)


def sampled(packed: PackedGraphs, scene: Scene, camera: Camera, fade: Fade = NO_FADE) -> Work:
    """The work of drawing these sets, with the scene's samples or else enough to look clean."""
    (width, height), sampling = scene.image.size, scene.render
    graph, limit_set = packed.unpacked.plain, packed.unpacked.limit_set
    is_carried = limit_set and (limit_set.witnesses.squares or not graph.projection.is_affine)
    is_slow = is_carried or (graph.variability and graph.variability.branching)
    each = _CARRIED_SAMPLES_A_PIXEL if is_slow and sampling.method == "auto" else _SAMPLES_A_PIXEL
    usual = round(max(each, sampling.quality or 0) * width * height)
    samples = sampling.samples or min(max(usual, _FEWEST_DEFAULT_SAMPLES), MAX_SAMPLES)
    options = SamplerOptions(sampling.seed, sampling.method, fade)
    sampler = partial(sampler_for, packed, camera, options)
    return Work(sampler, samples, graph, misses_view=partial(misses_view, packed.plain, camera))


def orbit_for(view: View, packed: PackedGraphs) -> Orbit | None:
    return orbit_among(view, packed.unpacked.plain.projection, partial(points_shown, packed))


def orbit_among(view: View, projection: Projection, survey: Callable[[], Floats]) -> Orbit | None:
    """The view's orbit, or the projection's default. `survey` gives points of the subject."""
    if view.orbit and not projection.can_orbit:
        message = "needs a 3-D system, the sphere or the disc; use rotate to turn a flat picture"
        raise SceneError(Problem(("view", "orbit"), message))
    return view.orbit or projection.default_orbit(survey)


def memory_of(graph: Graph) -> int:
    picture = graph.coloring.picture if graph.coloring else None
    return _BYTES_A_MAP * len(graph.equations.share) + (0 if picture is None else picture.nbytes)
