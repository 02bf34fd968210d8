"""Planning motion blur: whether a frame has any, its sub-frames, and the sampler that adds them."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from hashlib import sha256
from itertools import pairwise
from threading import Lock
from typing import Any

from ifsrender.engine.packed_graph import PackedGraphs
from ifsrender.errors import SceneError
from ifsrender.film.film import Film
from ifsrender.graph import Graph
from ifsrender.planning.plan import Plan, plan
from ifsrender.planning.stills import still_at
from ifsrender.planning.travel import Pose, travel, travel_of_view
from ifsrender.projections.camera import Rectangle
from ifsrender.samplers.blur import BlurSampler, SubFrame
from ifsrender.samplers.chaos_game import ChaosGameSampler
from ifsrender.samplers.long_walk import LongWalk
from ifsrender.samplers.moving_walk import MovingWalkSampler, Piloted, knots_of
from ifsrender.samplers.pieces.sampler import PieceSampler
from ifsrender.samplers.sampler import Sampler, channels_for
from ifsrender.scene.model import Scene, with_keys
from ifsrender.scene.provenance import locating, quietly
from ifsrender.scene.shutter import Shutter, shutter_of, with_shutter
from ifsrender.scene.styles import Style
from ifsrender.scene.writer import data_of
from ifsrender.styles import style_of
from ifsrender.subjects.attractor import Attractor, as_drawn
from ifsrender.subjects.view import camera_for
from ifsrender.systems.compiler import colored, compile_system

_PROBES = 0.0, 0.382, 1.0  # parts of the span; uneven, so that no whole count of turns can hide
_NOT_BLURRED = ("title", "description", "image", "tonemap", "render", "figure")  # are the frame's
_FEWEST = 4  # sub-frames, where anything changes. Even, as things often jump at the frame itself
_UNKNOWN_TRAVEL = 32  # pixels, of a subject whose points cannot be followed
_CHEAP = 64  # sub-frames: up to so many, a streak has several to each cell
_CHEAP_IN_A_WALK = 320
_MOST_A_CELL = 4  # sub-frames
_FEWEST_WALKED = 16  # sub-frames of a plain IFS: fewer are as quickly compiled one by one
_PIXELS_A_COMPILING = 10_000  # whose usual samples are walked in the time of one
_WALKED_MASS = 0.5  # the least in view, of a set that is larger than that
_WALKED_WARM_UP = 256  # steps; orbits that need more would lag behind their maps
_WALKED_OFFSET = 4  # in views, from 0. Further out, a small error in a map moves the set far
_SMALL_FILM = 2**20  # cells; in a larger one, a sub-frame's own patches are costly
_FRAMES_A_PILOT = 16
_SAMPLES_A_LIT_CELL = 4  # that a sub-frame needs, if a single point decides what a cell shows

_planning = Lock()  # units plan their sub-frames, on any thread
_last_pilot: dict[tuple[Any, ...], Piloted | None] = {}


def framed(still: Scene, extent: Rectangle | None) -> Scene:
    """A still, with what its view leaves open taken from the whole animation's extent."""
    if not extent or still.view.address or still.view.snap:  # each frame finds its own centre
        return still
    view = still.view
    if view.seen_through.hidden_set:  # the default orbit follows the set, and must not move
        view = view.model_copy(update={"orbit": view.orbit or extent.orbit})
    return still.model_copy(update={"view": style_of(still).completed(view, extent)})


def exposed(still: Scene, shutter: Shutter) -> Scene:
    """A frame's still with its shutter, if anything changes while that is open."""
    animate = shutter.animate
    if not animate.blur or animate.sub_frames == 1:
        return still
    with quietly():
        stills = {each: still_at(shutter.animation, each) for each in map(shutter.moment, _PROBES)}
    seen = [_what_blurs(each) for each in stills.values()]
    if all(each == seen[0] for each in seen):
        return still
    keys = animate.blur, animate.shutter, animate.shutter_power, animate.sub_frames
    motion = sha256(repr((keys, seen)).encode()).hexdigest()[:16]
    return with_shutter(still, shutter._replace(stills=stills), motion)


def _what_blurs(still: Scene) -> dict[str, Any]:
    return {key: value for key, value in data_of(still).items() if key not in _NOT_BLURRED}


def blurred(job: Plan) -> Plan:
    """The plan with its frame's motion blur, if that has a shutter."""
    if not (shutter := shutter_of(job.scene)):
        return job
    sampler = _Moments(job, shutter).sampler
    return replace(job, work=job.work._replace(sampler=sampler, check=None, misses_view=bool))


def sub_frame_of(job: Plan) -> SubFrame:
    """A plan without blur, as a sampler and what is shown of its film."""
    scene = job.scene

    def shown(film: Film) -> Film:
        with locating(scene):
            return style_of(scene).shown(film).film

    is_plain = scene.style_name == "density"
    return SubFrame(job.work.sampler(), job.work.samples, None if is_plain else shown)


class _NotWalkable(Exception):
    """At some moment the scene is not one that a `MovingWalkSampler` can walk."""


def _can_follow(graph: Graph) -> bool:
    """Whether a plain IFS's orbits soon catch up with its maps, when those move."""
    is_affine = graph.equations.maps.is_affine and graph.projection.is_affine
    is_one_set = graph.equations.vertex_count == len(graph.shown) == 1 and not graph.variability
    return bool(graph.boxes and is_affine and is_one_set and graph.warm_up <= _WALKED_WARM_UP)


class _Moments:
    """The moments of one frame, each named by its part of the way through the shutter's span."""

    def __init__(self, job: Plan, shutter: Shutter) -> None:
        self.job, self.shutter = job, shutter

    def sampler(self) -> Sampler:
        scene, own = self.job.scene, sub_frame_of(self.job)
        with quietly():
            if (game := self._flame_game(own)) and (walked := self._walked(game)):
                return walked
            cells = self._travel(self._pose)
        if own.is_a_sum:  # with a whole number to each cell, a streak has no ripple
            cheap = _CHEAP if scene.image.cell_count <= _SMALL_FILM else _CHEAP // 4
            count = self._count(cells * min(max(cheap // (cells + 1), 1), _MOST_A_CELL))
            with quietly():
                if (game := self._plain_game(own, count)) and (walked := self._walked(game)):
                    return walked
        else:  # each has a whole film to make, and its pen or edges are a pixel wide
            count = self._count(cells / scene.image.supersample)
        is_coverage = own.sampler.is_coverage or not style_of(scene).is_toned
        weights = self.shutter.weights(count)
        return BlurSampler(own, weights, self._sub_frame, scene.render.seed, is_coverage)

    def _still(self, part: float) -> Scene:
        """The scene at a moment, in the frame's own image and the animation's framing."""
        frame, moment = self.job.scene, self.shutter.moment(part)
        still = self.shutter.stills.get(moment) or still_at(self.shutter.animation, moment)
        own = {key: getattr(frame, key) for key in _NOT_BLURRED}
        style = still.style or frame.style or Style.named("density")
        still = with_shutter(still.model_copy(update=own | {"style": style}), None, None)
        still = with_keys(still, "image", supersample=frame.image.supersample)
        still = with_keys(still, "view", orbit=still.view.orbit or frame.view.orbit)
        return framed(still, self.shutter.extent)

    def _sub_frame(self, part: float, samples: int, seed: int) -> SubFrame:
        scene, graph = self.job.scene, self.job.work.graph
        if style_of(scene).has_edges or (graph and graph.coloring and graph.coloring.lowest_wins):
            needed = _SAMPLES_A_LIT_CELL * self.job.camera.cell_count
            samples = max(samples, min(needed, self.job.work.samples))
        if scene.chaos_game or scene.is_silhouette:  # their seeds choose what is drawn
            seed = scene.render.seed
        with _planning, quietly():
            still = with_keys(self._still(part), "render", samples=samples, seed=seed)
            return sub_frame_of(plan(still))

    def _pose(self, part: float) -> Pose:
        from ifsrender.subjects.shapes import Shapes  # it needs Pillow, which is slow to import

        job = plan(self._still(part))
        if isinstance(job.subject, Shapes):
            return Pose(job.camera, layers=job.subject.layers)
        return Pose(job.camera, job.work.graph)

    def _travel(self, pose_at: Callable[[float], Pose]) -> float:
        """How many cells the fastest thing would move in the whole span."""
        fastest = 0.0
        for (start, first), (end, second) in pairwise((each, pose_at(each)) for each in _PROBES):
            of_subject = travel(first, second)
            if of_subject is None:
                of_subject = _UNKNOWN_TRAVEL * first.camera.supersample * (end - start)
            cells = of_subject + travel_of_view(first.camera, second.camera)
            fastest = max(fastest, cells / (end - start))
        return fastest

    def _count(self, wanted: float) -> int:
        """Of sub-frames, within the limits. Mere rounding must not add one."""
        return math.ceil(min(max(wanted - 0.01, _FEWEST), self.shutter.animate.sub_frames))

    def _flame_game(self, own: SubFrame) -> ChaosGameSampler | None:
        """The frame's own sampler, if that is a flame's."""
        game = own.sampler
        if type(game) is ChaosGameSampler and own.is_a_sum and LongWalk.suits(game.packed):
            return game if self.job.scene.subject == "attractor" else None
        return None

    def _plain_game(self, own: SubFrame, count: int) -> ChaosGameSampler | None:
        """A plain IFS's chaos game, if it looks the same and beats compiling `count` sub-frames."""
        scene, camera, subject = self.job.scene, self.job.camera, self.job.subject
        if count <= max(_FEWEST_WALKED, math.prod(scene.image.size) / _PIXELS_A_COMPILING):
            return None
        if type(subject) is not Attractor or type(own.sampler) not in (
            PieceSampler,
            ChaosGameSampler,
        ):
            return None
        graphs = subject.graphs
        if graphs.chaos or graphs.limit_set or graphs.starves or not _can_follow(graphs.plain):
            return None
        offset = math.hypot(*camera.center) * camera.magnification / (2 * camera.half.max())
        if camera.digits or offset > _WALKED_OFFSET or subject.fade(scene, camera).strength:
            return None
        game = ChaosGameSampler(subject.all_packed, camera, scene.render.seed)
        across = max(subject.extent.width, subject.extent.height) * camera.magnification
        would_fit = across <= 2 * camera.half.min()  # though it may only pass through the view
        return game if would_fit or game.trial() > _WALKED_MASS else None

    def _walked(self, sampler: ChaosGameSampler) -> MovingWalkSampler | None:
        """The quick sampler, whose maps move under this game's orbits, if they can throughout."""
        scene = self.job.scene
        compiled_at = cache(partial(self._compiled, sampler))
        try:
            # A flame's filter smooths it over a pixel, but its faint parts may be far the fastest.
            cells = self._travel(lambda part: compiled_at(part)[0])
            pixels = cells / scene.image.supersample
            count = self._count(max(pixels * max(_CHEAP_IN_A_WALK // (pixels + 1), 1), _CHEAP))
            knots = knots_of(lambda part: compiled_at(part)[1], 1 / count)
        except _NotWalkable:
            return None
        nearby = partial(self._nearby, sampler)
        return MovingWalkSampler(sampler, knots, self.shutter.weights(count), nearby)

    def _nearby(self, own: ChaosGameSampler) -> Piloted | None:
        """The pilot of the first of a few frames. It is the same whichever of them asks."""
        shutter, image = self.shutter, self.job.scene.image
        number = shutter.number - (shutter.number - shutter.animate.first_frame) % _FRAMES_A_PILOT
        key = shutter.token, number, image.size, image.supersample, own.channels
        with _planning, quietly():
            if not (shutter.token and key in _last_pilot):
                _last_pilot.clear()
                first = _Moments(self.job, shutter._replace(number=number))
                try:
                    _last_pilot[key] = Piloted.of(first._compiled(own, 0.5)[1])
                except (_NotWalkable, SceneError):  # that frame's own render tells of a fault
                    _last_pilot[key] = None
            return _last_pilot[key]

    def _compiled(self, own: ChaosGameSampler, part: float) -> tuple[Pose, LongWalk]:
        """The scene at a moment, without the survey of its extent that a whole plan takes."""
        still = self._still(part)
        if not still.view.is_complete or still.view.address or still.view.snap:
            raise _NotWalkable
        with locating(still):
            graphs = colored(still, as_drawn(still, compile_system(still)))
            camera = camera_for(still.view, still.image, 1)
        packed = PackedGraphs(graphs).chaos
        suits = LongWalk.suits(packed) if own.packed.restarts else _can_follow(graphs.plain)
        if not suits or channels_for(packed.coloring) is not own.channels:
            raise _NotWalkable
        return Pose(camera, graphs.plain), LongWalk(packed, camera)
